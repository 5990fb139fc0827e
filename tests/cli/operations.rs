//! Fleets with shifts, unloading sites, several depots and stops, from the options to every output.

use serde_json::{Value, json};

use crate::support::Desk;

/// A one-way block behind the yard, with a tip beside it.
const BLOCK: &str = "from,to,cost,oneway,demand\nyard,b,12,no,0\nb,c,10,yes,4\nc,d,10,yes,4\nd,b,10,yes,4\nd,tip,5,no,0\n";
const NODES: &str =
    "id,lat,lon\nyard,50,8\nb,50,8.001\nc,50.001,8.001\nd,50.001,8.002\ntip,50.002,8.002\n";

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("block.csv", BLOCK)
        .write("nodes.csv", NODES)
        .write("bins.csv", "id,demand\nc,1\ntip,1\n");
    desk
}

/// The optimum of an instance, whose routes have passed `check` in both forms and whose certificate `verify`.
#[track_caller]
fn optimum(desk: &Desk, instance: &str) -> Value {
    let result = desk
        .json(&format!("solve {instance} -o routes.json -o routes.sol --certificate routes.cert"));
    assert_eq!(result["status"], "optimal");
    for file in ["routes.json", "routes.sol"] {
        assert_eq!(
            desk.json(&format!("check {instance} {file}"))["objective"],
            result["objective"]
        );
    }
    assert!(
        desk.json(&format!("verify {instance} routes.cert"))["lower_bound"].as_f64()
            <= result["objective"].as_f64()
    );
    result["objective"].clone()
}

#[test]
fn each_option_changes_the_optimum_as_it_should() {
    let desk = desk();
    for (options, cost) in [
        ("carp --capacity 8 --depot yard", json!(108)),
        ("carp --capacity 8 --depot yard --depot c", json!(60)),
        ("carp --capacity 8 --depot yard --dump-cost 0.25", json!(108.5)),
        ("carp --capacity 8 --depot yard --dump tip --dump-cost 1", json!(106)),
        ("carp --capacity 8 --depot yard --dump tip --max-length 100", json!(104 + 54)),
        ("carp --capacity 12 --start yard --end tip", json!(67)),
        ("carp --capacity 14 --depot yard --stops bins.csv", json!(64)),
        ("ocarp --capacity 8", json!(30)),
        ("rnc --vehicles 2 --depot yard --depot tip --stops bins.csv", json!(40)),
        ("rnc --max-length 67 --start yard --end tip", json!(1)),
    ] {
        let (problem, options) = options.split_once(' ').unwrap();
        assert_eq!(optimum(&desk, &format!("{problem} block.csv {options}")), cost, "{options}");
    }
    desk.write("lane.csv", "from,to,cost,demand\na,b,10,7\n");
    assert_eq!(optimum(&desk, "carp lane.csv --depot a --capacity 7 --both-sides"), 20);
    assert_eq!(optimum(&desk, "carp lane.csv --depot a --capacity 3.5 --both-sides"), 40);
}

#[test]
fn benchmark_files_need_no_options() {
    let desk = Desk::new();
    let nearp = "Name: t\nCapacity: 5\nDepot Node: 1\n#Nodes: 3\n#Edges: 1\n#Arcs: 2\n#Required N: 1\n#Required E: 1\n\
                 #Required A: 0\nReN. DEMAND S. COST\nN3 3 99\nE1 1 2 4 3 99\nNrA1 2 3 1\nNrA2 3 1 2\n";
    let mixed = "NODES : 3\nREQ_EDGES : 2\nNOREQ_EDGES : 0\nREQ_ARCS : 0\nNOREQ_ARCS : 1\nCAPACITY : 5\nDUMPING_COST : 100\n\
                 MAX_TRIP : 999\nLIST_REQ_EDGES :\n(-1,2) serv_cost 20 trav_cost 4 demand 3\n(2,3) serv_cost 1 trave_cost 2 demand 3\n\
                 LIST_NOREQ_ARCS :\n(3,-1) cost 1\nDEPOT : -1\nDUMPING_SITES : 2,3\n";
    let turns = "Capacity: 5\nDepot: 1\n#Nodes: 3\n#Edges: 3\n#Arcs: 0\n#Required-N: 1\n#Required-E: 1\n#Required-A: 0\n#Nb-Turns: 2\n\
                 ---NODES---\n1 0 0 0 0\n2 1 1 0 0\n3 0 0 0 0\n---EDGES---\nI J QTY\n1 2 1 1 4\n2 3 0 0 4\n3 1 0 0 4\n\
                 ---TURNS---\n1 2 3 7 L\n2 3 1 1 R\n";
    for (text, cost) in [(nearp, 14), (&nearp.repeat(2), 14), (mixed, 222), (turns, 20)] {
        assert_eq!(optimum(desk.write("file.dat", text), "carp file.dat"), cost, "{text}");
        let cut = &text[..text.trim_end().rfind('\n').unwrap()];
        desk.write("file.dat", cut.trim_end_matches("DEPOT : -1"))
            .refuses("solve carp file.dat", &["file.dat, line"]);
    }
    desk.write("file.dat", mixed)
        .refuses("solve rnc file.dat --vehicles 1", &["line 11", "serving this edge costs 1"]);
    desk.write("file.dat", nearp).refuses("solve rpp file.dat", &["line 11", "required vertex"]);
    // HGS-CARP numbers the vertices first, and may name one before the arc that reaches it.
    desk.write("file.dat", turns)
        .write("hgs.sol", "20\n 0 1 1 2 20 4 (D 0,1,1) (S 1,1,2) (S 2,1,2) (D 0,1,1)\n");
    assert_eq!(desk.json("check carp file.dat hgs.sol")["objective"], 20);
}

#[test]
fn check_lists_all_that_is_wrong_with_stops_loads_and_ends() {
    let desk = desk();
    let step = |edge: usize, from: &str, to: &str| json!({"edge": edge, "from": from, "to": to, "service": edge > 1});
    let stop =
        |after: usize, at: &str, action: &str| json!({"after": after, "at": at, "action": action});
    let steps = [step(1, "yard", "b"), step(2, "b", "c"), step(3, "c", "d"), step(4, "d", "b")];
    let stops = [
        stop(1, "c", "serve"),
        stop(2, "c", "serve"),
        stop(1, "b", "serve"),
        stop(3, "d", "unload"),
        stop(9, "b", "serve"),
    ];
    desk.write("routes.json", json!({"routes": [{"steps": steps, "stops": stops}]}).to_string());
    let options =
        "--capacity 8 --depot yard --depot b --dump tip --stops bins.csv --max-length 41 --json";
    let violations =
        desk.run(&format!("check carp block.csv routes.json {options}")).json()["violations"]
            .clone();
    let expected = [
        "route 1: stop 1 is at `c`, but the route is then at `b`",
        "route 1: stop 3 comes after step 1, and so before the last one",
        "route 1: stop 4 unloads at `d`, which is no site",
        "route 1: stop 5 comes after step 9, which does not exist",
        "route 1 ends at `b`, not at the depot `yard`",
        "route 1 serves 13 on its trip 1, above the capacity 8",
        "route 1 ends with a load of 13, and not empty",
        "route 1 is 42 long, above the limit 41",
        "the stop `tip` is not served",
    ];
    assert_eq!(violations, json!(expected));
}

#[test]
fn a_task_that_no_route_can_serve_is_named_and_an_unknown_place_is_refused() {
    let desk = desk();
    for (options, reason) in [
        ("--depot yard --capacity 3", "has demand 4, above the capacity 3"),
        ("--depot yard --capacity 8 --max-length 50", "--max-length 54 reaches every task"),
        (
            "--depot yard --capacity 8 --turns turns.csv",
            "lies on no legal route from the depot `yard` and back",
        ),
    ] {
        desk.write("turns.csv", "from_edge,via,to_edge,cost\n2,c,3,no\n");
        let reply = desk.run(&format!("solve carp block.csv {options} --json")).exits(3);
        assert!(reply.json().to_string().contains(reason), "{options}");
    }
    desk.write("far.csv", "id,demand\nc,1\nnowhere,1\n");
    for (options, parts) in [
        ("--depot yard --depot x", &["the depot `x`"][..]),
        ("--depot yard --dump x", &["the dump `x`"]),
        ("--depot yard --stops far.csv", &["far.csv, line 3", "the stop `nowhere`"]),
        ("--start yard", &["both --start and --end"]),
        ("--depot yard --method genetic", &["genetic does not take traffic rules"]),
    ] {
        desk.refuses(&format!("solve carp block.csv --capacity 8 {options}"), parts);
    }
}

#[test]
fn every_output_shows_stops_and_unloadings() {
    let desk = desk();
    desk.write("bins.csv", "id,lat,lon,demand\nbin,50.00101,8.001,1\n");
    let outputs = ["json", "csv", "gpx", "geojson", "svg", "html", "sol"]
        .map(|form| format!("-o r.{form}"))
        .join(" ");
    let options = "--nodes nodes.csv --capacity 13 --depot yard --dump tip --stops bins.csv";
    desk.run(&format!("solve carp block.csv {options} {outputs}")).exits(0);
    for (file, parts) in [
        ("r.json", [r#""at":"c","action":"serve""#, r#""at":"tip","action":"unload""#]),
        ("r.csv", ["serve,,c,c,", "unload,,tip,tip,"]),
        ("r.gpx", ["Route 1: serve at c", "Route 1: unload at tip"]),
        ("r.geojson", [r#""action":"serve""#, r#""action":"unload""#]),
        ("r.svg", ["to be served", "unloading site"]),
        ("r.html", [r#","serve"]"#, r#","unload"]"#]),
        ("r.sol", ["(c,c)", "[tip]"]),
    ] {
        assert!(parts.iter().all(|part| desk.read(file).contains(part)), "{file}");
    }
}

#[test]
fn a_fleet_of_given_size_shares_out_its_work() {
    let desk = Desk::new();
    desk.write("star.csv", "from,to,cost\no,far,100\no,a,30\no,b,20\no,c,10\n");
    let result = desk.json("solve rnc star.csv --depot o --vehicles 3");
    let steps = result["solution"]["routes"]
        .as_array()
        .unwrap()
        .iter()
        .map(|route| route["steps"].as_array().unwrap().len());
    let mut steps = Vec::from_iter(steps);
    steps.sort_unstable();
    assert_eq!((&result["objective"], steps), (&json!(200), vec![2, 2, 4]));

    let town = "millbrook.osm --ignore-one-way --largest-component --depot 54.4993,2.5061";
    let result = desk.json(&format!("solve rnc {town} --vehicles 10"));
    assert_eq!((&result["status"], &result["objective"]), (&json!("optimal"), &json!(1702.1)));
    assert_eq!(result["solution"]["routes"].as_array().unwrap().len(), 10);
}
