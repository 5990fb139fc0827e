//! Walks under traffic rules, from each source of rules.

use serde_json::{Value, json};

use crate::support::Desk;

const BLOCK: &str = "from,to,cost,required\na,b,10,1\nb,c,10,0\nc,d,10,0\nd,b,10,0\n";
const TRIANGLE: &str = "from,to,cost\na,b,10\nb,c,10\nc,a,10\n";

/// The optimum of a problem on `streets.csv`, whose walk has passed `check` and whose certificate `verify`.
#[track_caller]
fn optimum(desk: &Desk, problem: &str, options: &str) -> Value {
    let instance = format!("{problem} streets.csv");
    let result =
        desk.json(&format!("solve {instance} {options} -o walk.json --certificate walk.cert"));
    assert_eq!(result["status"], "optimal");
    assert_eq!(
        desk.json(&format!("check {instance} walk.json {options}"))["objective"],
        result["objective"]
    );
    assert_eq!(
        desk.json(&format!("verify {instance} walk.cert {options}"))["lower_bound"],
        result["objective"]
    );
    result["objective"].clone()
}

fn desk_with(streets: &str) -> Desk {
    let desk = Desk::new();
    desk.write("streets.csv", streets);
    desk
}

/// The violations of a walk along these ids.
fn violations(desk: &Desk, instance: &str, walk: &str) -> String {
    let reply = desk.write("walk.txt", walk).run(&format!("check {instance} walk.txt --json"));
    reply.json()["violations"].to_string()
}

#[test]
fn directions_come_from_every_kind_of_table() {
    for (streets, cost) in [
        ("from,to,cost,One way?\na,b,10,yes\nb,c,10,no\na,c,10,yes\nc,a,25,no\n", 80),
        ("from,to,cost,reverse_cost\na,b,30,10\nb,c,30,10\nc,a,5,50\n", 65),
        ("source,target,cost,reverse_cost\n1,2,-1,7\n1,2,4,-1\n2,3,-1,-1\n2,1,1,\n", 13),
        ("u,v,key,length\na,b,0,10\nb,a,0,10\nb,c,0,10\nc,b,0,3\nc,a,0,1\na,c,0,1\n", 14),
        ("from,to,cost,junction\na,b,1,roundabout\na,b,1,roundabout\nb,a,5,\n", 12),
        (
            "VERTICES : 2\nARISTAS_REQ : 2\nLISTA_ARISTAS_REQ :\n(1,2) coste 99999999 4\n(1,2) coste 9 1\n1 40 50\n",
            13,
        ),
        (
            "#Nodes: 2\n#Edges: 1\n#Arcs: 2\n#Required E: 0\n#Required A: 2\nNrE1 1 2 5\nA1 1 2 1 1 1\nA2 1 2 1 1 1\n",
            12,
        ),
    ] {
        assert_eq!(optimum(&desk_with(streets), "cpp", ""), cost, "{streets}");
    }
}

#[test]
fn a_street_that_is_closed_both_ways_keeps_its_number_and_gets_a_warning() {
    let desk = desk_with("from,to,cost,reverse_cost\na,b,-1,-1\na,b,2,3\n");
    let result = desk.json("solve cpp streets.csv");
    assert_eq!(result["solution"]["routes"][0]["steps"][0]["edge"], 2);
    assert!(
        result["warnings"][0].as_str().unwrap().contains("in both directions, the first on line 2")
    );
    desk.write("streets.csv", "from,to,cost\na,b,-1\n")
        .refuses("solve cpp streets.csv", &["negative"]);
}

#[test]
fn u_turns_are_free_priced_or_banned() {
    let desk = desk_with(BLOCK);
    for (rule, cost) in [("", json!(20)), ("--u-turn 7.5", json!(27.5)), ("--u-turn no", json!(50))]
    {
        assert_eq!(optimum(&desk, "rpp", &format!("--depot a {rule}")), cost);
    }
    // Without a depot, the walk also turns at the dead end.
    assert_eq!(optimum(&desk, "rpp", "--u-turn 7"), 34);
    assert!(
        violations(&desk, "rpp streets.csv --u-turn no", "a b a")
            .contains("step 2 makes a banned U-turn at `b`")
    );
    desk.refuses("solve rpp streets.csv --u-turn never", &["--u-turn", "give `no`"]);
}

#[test]
fn a_file_of_turns_outranks_the_other_rules_and_its_faults_have_lines() {
    let desk = desk_with(TRIANGLE);
    desk.write("turns.csv", "from_edge;via;to_edge;cost\n1;b;2;No\n3;c;2;4,5\n");
    assert_eq!(optimum(&desk, "cpp", "--depot a --turns turns.csv"), 34.5);
    let faults = violations(&desk, "cpp streets.csv --turns turns.csv", "b c a b");
    assert!(faults.contains("step 1 makes a banned turn at `b`, from edge 1"), "{faults}");
    for (row, part) in [
        ("1,c,2,no", "do not meet at `c`"),
        ("1,b,9,no", "there is no edge 9"),
        ("1,b,2,-3", "negative"),
        ("1,b,2,", "write `no`"),
        ("2,b,1,6", "an earlier row"),
    ] {
        desk.write("turns.csv", format!("from_edge,via,to_edge,cost\n2,b,1,5\n{row}\n"));
        desk.refuses("solve cpp streets.csv --turns turns.csv", &["turns.csv, line 3", part]);
    }
    desk.write("streets.csv", BLOCK).write("turns.csv", "from_edge,via,to_edge,cost\n1,b,1,2\n");
    assert_eq!(optimum(&desk, "rpp", "--depot a --u-turn no --turns turns.csv"), 22);
}

#[test]
fn left_and_right_come_from_the_coordinates() {
    let desk = desk_with("from,to,cost,oneway\na,b,10,1\nb,c,10,1\nc,a,10,1\n");
    desk.refuses("solve cpp streets.csv --turn-cost left=1", &["needs coordinates"]);
    desk.refuses("solve cpp streets.csv --turn-cost up=1", &["left=30,right=5"]);
    desk.write("nodes.csv", "id,x,y\na,0,0\nb,10,0\nc,5,8\n");
    assert_eq!(optimum(&desk, "cpp", "--nodes nodes.csv --turn-cost left=2,right=100"), 36);
    desk.run("solve cpp streets.csv --nodes nodes.csv --turn-cost left=2 --depot a -o cues.csv")
        .exits(0);
    assert!(desk.read("cues.csv").lines().last().unwrap().contains(",left,,c,a,3,yes,12,34,"));
}

#[test]
fn sides_and_free_ends() {
    assert_eq!(optimum(&desk_with(TRIANGLE), "cpp", "--both-sides"), 60);
    let missed = violations(&desk_with(TRIANGLE), "cpp streets.csv --both-sides", "a b c a");
    assert!(missed.contains("the side of edge 1 (`a` to `b`) that is driven from `b`"), "{missed}");
    let desk = desk_with("from,to,cost\na,b,3\nb,c,4\nc,a,5\nc,d,7\nd,e,2\ne,f,2\nf,d,2\n");
    for (ends, cost) in
        [("--open", 25), ("--start a", 30), ("--end e", 27), ("--start a --end a", 32)]
    {
        assert_eq!(optimum(&desk, "cpp", ends), cost, "{ends}");
    }
}

#[test]
fn a_step_round_a_loop_says_which_way() {
    let desk = desk_with("from,to,cost,reverse_cost\na,a,9,2\n");
    let walk = |options| {
        desk.json(&format!("solve cpp streets.csv {options}"))["solution"]["routes"][0].clone()
    };
    assert_eq!(walk("")["steps"][0]["reversed"], true);
    assert_eq!(optimum(&desk, "cpp", "--both-sides"), 11);
    assert_eq!(
        desk.write("walk.txt", "a a").json("check cpp streets.csv walk.txt")["objective"],
        2
    );
}

#[test]
fn a_plain_walk_takes_the_open_one_of_parallel_streets_and_a_wrong_way_is_named() {
    let desk = desk_with("from,to,cost,oneway\na,b,1,yes\nb,a,5,yes\nb,c,1,yes\nc,a,1,no\n");
    assert_eq!(
        desk.write("walk.txt", "a b a b c a").json("check cpp streets.csv walk.txt")["objective"],
        9
    );
    let faults = violations(&desk, "cpp streets.csv", "a c b a b a");
    assert!(faults.contains("step 2 goes from `c` to `b`, the wrong way along edge 3"), "{faults}");
}

#[test]
fn a_trap_is_named_with_its_remedy() {
    let desk = desk_with("from,to,cost,oneway\na,b,10,no\nb,Pit,10,yes\nb,Well,1,yes\n");
    for options in ["", "--depot a", "--open"] {
        let reply = desk.run(&format!("solve cpp streets.csv {options}")).exits(3);
        let text = reply.stdout + &reply.stderr;
        assert!(text.contains("`Pit`") && text.contains("--largest-component"), "{text}");
    }
    assert_eq!(optimum(&desk, "cpp", "--largest-component"), 20);
    let survey = desk.json("inspect streets.csv");
    assert_eq!([&survey["cannot_be_left"]["edges"], &survey["cannot_be_entered"]["edges"]], [2, 0]);
    desk.refuses("solve cpp streets.csv --method grh", &["grh needs a symmetric instance"]);
}

/// A ladder of six nodes, whose rails are the ways 1 to 4 and whose rungs are 5 to 7, with one relation.
///
///     4 -3- 5 -4- 6
///     5     6     7
///     1 -1- 2 -2- 3
fn ladder(members: &str, tags: &str) -> String {
    let mut text = "<osm>".to_owned();
    for node in 0..6 {
        text +=
            &format!(r#"<node id="{}" lat="0.00{}" lon="0.00{}"/>"#, node + 1, node / 3, node % 3);
    }
    for ((a, b), id) in
        [(1, 2), (2, 3), (4, 5), (5, 6), (1, 4), (2, 5), (3, 6)].into_iter().zip(1..)
    {
        let tags = format!(r#"<tag k="highway" v="residential"/><tag k="name" v="W{id}"/>"#);
        text += &format!(r#"<way id="{id}"><nd ref="{a}"/><nd ref="{b}"/>{tags}</way>"#);
    }
    text += r#"<relation id="1"><tag k="type" v="restriction"/>"#;
    for member in members.split(' ') {
        let [role, kind, id] = member.split(':').collect::<Vec<_>>()[..] else { unreachable!() };
        text += &format!(r#"<member role="{role}" type="{kind}" ref="{id}"/>"#);
    }
    for (key, value) in tags.split(' ').map(|tag| tag.split_once('=').unwrap()) {
        text += &format!(r#"<tag k="{key}" v="{value}"/>"#);
    }
    text + "</relation></osm>"
}

#[test]
fn the_restrictions_of_a_map_bind_whom_they_are_meant_to() {
    let desk = Desk::new();
    let at_node = "from:way:1 via:node:2 to:way:6";
    let along_way = "from:way:1 via:way:6 to:way:3";
    let along_two = "from:way:1 via:way:7 via:way:2 to:way:4";
    for (members, tags, options, walk, is_banned) in [
        (at_node, "restriction=no_left_turn", "", "1 2 5", true),
        (at_node, "restriction=no_left_turn", "", "5 2 1", false),
        (at_node, "restriction=no_left_turn", "--network walk", "1 2 5", false),
        (at_node, "restriction=no_left_turn", "--ignore-one-way", "1 2 5", false),
        (at_node, "restriction=only_left_turn", "", "1 2 5", false),
        (at_node, "restriction=only_left_turn", "", "1 2 3", true),
        (at_node, "restriction=only_left_turn", "", "1 2 1", true),
        (at_node, "restriction=no_left_turn except=psv;bicycle", "", "1 2 5", true),
        (at_node, "restriction=no_left_turn except=psv;bicycle", "--network bike", "1 2 5", false),
        (at_node, "restriction:motorcar=no_left_turn", "", "1 2 5", true),
        (at_node, "restriction:hgv=no_left_turn", "", "1 2 5", false),
        (at_node, "restriction:conditional=no_left_turn@(07:00-09:00)", "", "1 2 5", true),
        (at_node, "restriction=no_right_turn_on_red", "", "1 2 5", false),
        (along_way, "restriction=no_u_turn", "", "1 2 5 4", true),
        (along_way, "restriction=no_u_turn", "", "3 2 5 4", false),
        (along_way, "restriction=no_u_turn", "", "1 2 5 6", false),
        (along_way, "restriction=only_u_turn", "", "1 2 5 6", true),
        (along_way, "restriction=only_u_turn", "", "3 2 5 6", false),
        (along_two, "restriction=no_u_turn", "", "1 2 3 6 5", true),
        (along_two, "restriction=no_u_turn", "", "5 2 3 6 5", false),
    ] {
        desk.write("map.osm", ladder(members, tags));
        let faults = violations(&desk, &format!("cpp map.osm --open {options}"), walk);
        assert_eq!(
            faults.contains("banned"),
            is_banned,
            "{members} {tags} {options} {walk}: {faults}"
        );
    }
    for members in
        ["from:way:1 via:node:2 to:way:99", "from:way:1 via:node:6 to:way:4", "from:way:1 to:way:2"]
    {
        let survey = desk
            .write("map.osm", ladder(members, "restriction=no_left_turn"))
            .json("inspect map.osm");
        assert_eq!(survey["turn_restrictions"], 0);
        assert!(
            survey["warnings"][0]
                .as_str()
                .unwrap()
                .starts_with("1 turn restriction cannot be applied")
        );
    }
}

#[test]
fn a_depot_goes_to_a_street_that_can_be_left() {
    let line = |oneway, points: Value| json!({"type": "Feature", "properties": {"oneway": oneway}, "geometry": {"type": "LineString", "coordinates": points}});
    let lines =
        [line("no", json!([[0, 0], [0.001, 0]])), line("yes", json!([[0.001, 0], [0.003, 0]]))];
    let desk = Desk::new();
    desk.write("map.geojson", json!({"type": "FeatureCollection", "features": lines}).to_string());
    let result = desk.json("solve cpp map.geojson --largest-component --depot 0,0.002");
    assert_eq!(result["solution"]["routes"][0]["steps"][0]["from"], "0,0.001");
}

#[test]
fn the_other_commands_work_under_the_rules() {
    let desk = Desk::new();
    let town = "millbrook-traffic.osm --largest-component --u-turn no";
    let best = desk.json(&format!("solve cpp {town} -o walk.json"))["objective"].clone();
    assert_eq!(desk.json(&format!("bound cpp {town}"))["lower_bound"], best);
    let again = desk
        .json(&format!("solve cpp {town} --initial walk.json --method heuristic --iterations 0"));
    assert_eq!(again["objective"], best);
    assert_eq!(desk.json("inspect millbrook-traffic.osm")["turn_restrictions"], 1);
    assert!(
        desk.json(&format!("reduce ccpp {town} --radius 200"))["kept"]["cover_sets"][0].is_array()
    );
    desk.run(&format!("export rpp {town} -o model.lp")).exits(0);
    assert!(desk.read("model.lp").contains("_back"));

    for file in ["random.csv", "random.dat"] {
        desk.run(&format!("generate cpp --vertices 30 --one-way-share 0.5 -o {file}")).exits(0);
        assert!(desk.json(&format!("inspect {file}"))["one_way_edges"].as_u64().unwrap() > 3);
    }
    desk.run("bench cpp random.csv random.dat --u-turn 5 --out campaign --quiet").exits(0);
    assert_eq!(desk.read("campaign/results.csv").matches("optimal").count(), 2);
    desk.refuses("generate tsp --one-way-share 0.5 -o points.tsp", &["--one-way-share"]);
}
