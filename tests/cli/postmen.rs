//! Solving, checking and reducing walks.

use serde_json::{Value, json};

use crate::outputs::optimum_of;
use crate::support::Desk;

/// A triangle with a tail, a loop at the end of the tail, and an island that needs no visit.
pub const KITE: &str =
    "from,to,cost,required\na,b,3,1\nb,c,4,0\nc,a,5,0\nc,d,2,0\nd,d,1,1\nx,y,7,0\n";

fn walk(steps: &[(u32, &str, &str)]) -> String {
    let steps: Vec<Value> = steps
        .iter()
        .map(|(edge, from, to)| json!({"edge": edge, "from": from, "to": to}))
        .collect();
    json!({"routes": [{"steps": steps}]}).to_string()
}

#[test]
fn a_walk_starts_at_the_depot_and_marks_its_service() {
    let result = Desk::new().write("kite.csv", KITE).json("solve rpp kite.csv --depot d");
    assert_eq!([&result["objective"], &result["lower_bound"]], [17, 17]);
    let steps = result["solution"]["routes"][0]["steps"].as_array().unwrap();
    assert_eq!((&steps[0]["from"], &steps[5]["to"], steps.len()), (&json!("d"), &json!("d"), 6));
    for step in steps {
        assert_eq!(step["service"], step["edge"] == 1 || step["edge"] == 5);
    }
}

#[test]
fn every_method_writes_a_walk_that_checks_and_restarts() {
    let desk = Desk::new();
    for instance in
        ["ccpp village.csv --alpha 2", "rpp village.csv --depot Depot", "cpp village.csv"]
    {
        let optimum = desk.json(&format!("bound {instance}"))["lower_bound"].clone();
        for method in ["auto", "branch-and-cut", "heuristic", "grh"] {
            let result = desk
                .json(&format!("solve {instance} --method {method} --iterations 300 -o w.json"));
            let verdict = desk.json(&format!("check {instance} w.json --bound"));
            assert_eq!(
                [&verdict["objective"], &verdict["lower_bound"]],
                [&result["objective"], &optimum]
            );
            assert_eq!(
                desk.json(&format!("solve {instance} --initial w.json"))["objective"],
                optimum
            );
        }
        desk.run(&format!("export {instance} -o m.lp -o m.mps")).exits(0);
        assert!(
            ["m.lp", "m.mps"]
                .iter()
                .all(|file| optimum_of(&desk, file).round() == optimum.as_f64().unwrap())
        );
    }
}

#[test]
fn check_names_each_break_and_each_uncovered_edge() {
    let desk = Desk::new();
    desk.write("kite.csv", KITE)
        .write("w.json", walk(&[(2, "b", "c"), (3, "a", "c"), (2, "c", "a"), (9, "a", "c")]));
    let violations = [
        "the walk breaks: step 1 ends at `c`, and step 2 starts at `a`",
        "step 3 goes from `c` to `a`, but takes edge 2 (`b` to `c`)",
        "step 4 takes edge 9, which does not exist",
        "the walk is not closed: it starts at `b` and ends at `c`",
        "the walk does not pass the depot `d`",
        "edge 1 (`a` to `b`) is not covered",
        "edge 5 (`d` to `d`) is not covered",
    ];
    let verdict = desk.run("check rpp kite.csv w.json --depot d --json").exits(1).json();
    assert_eq!(verdict["violations"], json!(violations));
    desk.write("w.json", r#"{"routes": [{"steps": [{"edge": 1}]}]}"#);
    desk.refuses("check rpp kite.csv w.json", &["w.json", "step 1 of route 1"]);
}

#[test]
fn two_components_to_cover_are_infeasible_and_named() {
    let desk = Desk::new();
    desk.write("kite.csv", KITE);
    for (instance, one_side) in [
        ("cpp", "edge 1 (`a` to `b`)"),
        ("ccpp --radius 99", "edge 1"),
        ("cpp --depot a", "depot `a`"),
    ] {
        let result = desk.run(&format!("solve {instance} kite.csv --json")).exits(3).json();
        let message = result["message"].as_str().unwrap();
        assert!(message.contains(one_side) && message.contains("edge 6 (`x` to `y`)"), "{message}");
    }
}

#[test]
fn nothing_to_cover_gives_an_empty_walk() {
    let desk = Desk::new();
    let result = desk
        .write("n.csv", KITE.replace(",1\n", ",0\n"))
        .json("solve rpp n.csv --depot a -o w.json");
    assert_eq!(
        (&result["status"], &result["solution"]),
        (&json!("optimal"), &json!({"routes": [{"steps": []}]}))
    );
    assert_eq!(desk.json("check rpp n.csv w.json --depot a")["objective"], 0);
}

#[test]
fn alpha_is_rounded_half_up_and_a_wide_radius_leaves_one_edge() {
    let desk = Desk::new();
    desk.write("path.csv", "from,to,cost\na,b,2\nb,c,3\n");
    let result = desk.json("solve ccpp path.csv --alpha 1.8");
    assert_eq!([&result["options"]["radius"], &result["objective"]], [5, 4]);
    assert_eq!(desk.json("solve ccpp path.csv --alpha 1.79")["objective"], 10);
}

#[test]
fn listed_covers_go_one_way_and_may_cross_components() {
    let desk = Desk::new();
    desk.write("kite.csv", KITE)
        .write("c.csv", "edge,covers\n6,1\n6,5\n")
        .write("b.csv", "edge,covered_by\n1,5 6\n");
    assert_eq!(desk.json("solve ccpp kite.csv --required-only --covers c.csv")["objective"], 14);
    assert_eq!(desk.json("solve ccpp kite.csv --required-only --covers b.csv")["objective"], 1);
    desk.write("c.csv", "edge,covers\n1,7\n")
        .refuses("solve ccpp kite.csv --covers c.csv", &["c.csv, line 2", "no edge 7"]);
}

#[test]
fn reduce_shows_forced_edges_and_dominated_sets() {
    let desk = Desk::new();
    desk.write("kite.csv", KITE).write("c.csv", "edge,covered_by\n2,1\n3,4\n4,3 5\n5,4\n6,1\n");
    let report = desk.json("reduce ccpp kite.csv --covers c.csv");
    let counts: Vec<_> =
        report["rules"].as_array().unwrap().iter().map(|rule| &rule["count"]).collect();
    assert_eq!(counts, [1, 1, 2, 1]);
    assert_eq!(report["kept"], json!({"forced_edges": [1], "cover_sets": [[3, 4], [4, 5]]}));
}

#[test]
fn a_generated_network_is_the_same_in_both_layouts() {
    let desk = Desk::new();
    let optima = ["n.csv", "n.dat"].map(|file| {
        desk.run(&format!("generate rpp --vertices 40 --seed 3 -o {file}")).exits(0);
        desk.json(&format!("solve rpp {file}"))["lower_bound"].as_i64().unwrap()
    });
    assert!(optima[0] > 0 && optima[0] == optima[1]);
}

#[test]
fn missing_and_needless_options_are_refused() {
    let desk = Desk::new();
    desk.refuses("solve ccpp village.csv", &["--alpha", "--covers"]);
    desk.refuses("solve ccpp village.csv --alpha 1 --radius 5", &["exactly one"]);
    desk.refuses("solve rpp village.csv --alpha 1", &["--alpha", "rpp"]);
    desk.refuses("solve cpp village.csv --depot Nowhere", &["`Nowhere`"]);
    desk.refuses("solve cpp village.csv --method flow", &["grh"]);
}
