//! Solving, bounding, checking and reducing tours.

use serde_json::json;

use crate::support::Desk;

/// A square of side 10 to visit or not, and one vertex to cover, 3 from the far corner.
pub const SQUARE: &str = "NAME : square\nTYPE : CTP\nDIMENSION : 5\nEDGE_WEIGHT_TYPE : CEIL_2D
COVER_DISTANCE : 3\nNODE_COORD_SECTION\n1 0 0\n2 10 0\n3 10 10\n4 0 10\n5 13 10
MUST_VISIT_SECTION\n1 2 -1\nMUST_COVER_SECTION\n5\n-1\nEOF\n";

#[test]
fn a_result_has_the_promised_shape() {
    let mut result =
        Desk::new().write("square.ctp", SQUARE).json("solve ctp square.ctp --threads 1");
    assert!(result["seconds"].take().is_number() && result["statistics"].take().is_object());
    let expected = json!({
        "schema": 1, "version": env!("CARGO_PKG_VERSION"), "problem": "ctp", "instance": "square",
        "options": {"radius": 3}, "method": "auto", "seed": 0, "threads": 1, "warnings": [],
        "status": "optimal", "stopped_by": "proof", "objective": 35, "lower_bound": 35,
        "gap_percent": 0.0, "bound_basis": "exact", "seconds": null, "message": null,
        "solution": {"tour": ["1", "2", "3"]}, "statistics": null,
    });
    assert_eq!(result, expected);
}

#[test]
fn all_methods_agree_and_say_how_they_know() {
    let desk = Desk::new();
    let optimum = desk.json("solve ctp clinics.csv --radius 9")["objective"].clone();
    for (method, basis) in [("branch-and-cut", "exact"), ("flow", "floating")] {
        let result =
            desk.json(&format!("solve ctp clinics.csv --radius 9 --method {method} --no-reduce"));
        assert_eq!((&result["lower_bound"], &result["bound_basis"]), (&optimum, &json!(basis)));
    }
    for method in ["heuristic", "grasp1", "grasp2"] {
        let result = desk.json(&format!("solve ctp clinics.csv --radius 9 --method {method}"));
        assert_eq!((&result["objective"], &result["lower_bound"]), (&optimum, &json!(null)));
        assert_eq!(
            (&result["status"], &result["stopped_by"]),
            (&json!("feasible"), &json!("done"))
        );
    }
}

#[test]
fn bound_gives_the_bound_alone() {
    let desk = Desk::new();
    let result = desk.write("square.ctp", SQUARE).json("bound ctp square.ctp");
    assert_eq!(
        [&result["lower_bound"], &result["objective"], &result["solution"]],
        [&json!(35), &json!(null), &json!(null)]
    );
    desk.refuses("bound ctp square.ctp --method grasp1", &["no bound"]);
}

#[test]
fn each_cut_family_can_be_switched_off() {
    let desk = Desk::new();
    let solve = |cuts| desk.json(&format!("solve tsp drill.tsp --threads 1 {cuts}"));
    let (all, one) = (solve(""), solve("--cuts connectivity"));
    assert_eq!(all["lower_bound"], one["lower_bound"]);
    assert!(one["statistics"]["root_bound"].as_i64() < all["statistics"]["root_bound"].as_i64());
    desk.refuses("solve ctp valley.ctp --cuts gomory", &["`gomory`", "blossom"]);
}

#[test]
fn a_vertex_that_nothing_covers_is_named() {
    let desk = Desk::new();
    let result = desk.run("solve ctp clinics.csv --radius 7.7 --json").exits(3).json();
    assert_eq!([&result["status"], &result["lower_bound"]], [&json!("infeasible"), &json!(null)]);
    let message = result["message"].as_str().unwrap();
    assert!(message.contains("North Farm") && !message.contains("Lakeside"), "{message}");
    for command in ["bound", "reduce", "export -o m.lp"] {
        let reply = desk.run(&format!("{command} ctp clinics.csv --radius 7.7")).exits(3);
        assert!((reply.stdout + &reply.stderr).contains("North Farm"));
    }
}

#[test]
fn check_lists_every_violation() {
    let desk = Desk::new();
    desk.write("square.ctp", SQUARE).write("bad.json", r#"{"tour": ["1", 4, "4", "9"]}"#);
    let violations = [
        "vertex `9` is not in the instance",
        "vertex `2` must be visited, and is not",
        "vertex `4` is visited 2 times",
        "vertex `5` is not covered",
    ];
    let verdict = desk.run("check ctp square.ctp bad.json --json").exits(1).json();
    assert_eq!(
        verdict,
        json!({"feasible": false, "objective": null, "violations": violations, "warnings": []})
    );
    for (tour, violation) in [("[]", "empty"), ("[1, 2, 5]", "may only be covered")] {
        desk.write("bad.json", format!(r#"{{"tour": {tour}}}"#));
        assert!(desk.run("check ctp square.ctp bad.json").exits(1).stdout.contains(violation));
    }
}

#[test]
fn check_reports_a_false_claim_and_the_gap() {
    let desk = Desk::new();
    desk.write("square.ctp", SQUARE)
        .write("t.json", r#"{"objective": 7, "solution": {"tour": [1, 2, 3, 4]}}"#);
    let verdict = desk.json("check ctp square.ctp t.json --bound");
    assert_eq!([&verdict["feasible"], &verdict["claim_matches"]], [true, false]);
    assert_eq!([&verdict["objective"], &verdict["lower_bound"]], [40, 35]);
    assert_eq!(verdict["gap_percent"], 100.0 * 5.0 / 35.0);
    desk.write("t.json", r#"{"schema": 2, "solution": {"tour": [1, 2, 3]}}"#);
    desk.refuses("check ctp square.ctp t.json", &["schema 2", "upgrade"]);
}

#[test]
fn a_warm_start_is_used_or_refused() {
    let desk = Desk::new();
    let optimum = desk.json("solve ctp valley.ctp -o best.tour")["objective"].clone();
    assert_eq!(
        desk.json("solve ctp valley.ctp --initial best.tour --iterations 0 --method grasp1")["objective"],
        optimum
    );
    desk.write("bad.json", r#"{"tour": ["1"]}"#);
    desk.refuses("solve ctp valley.ctp --initial bad.json", &["bad.json", "`2` must be visited"]);
}

#[test]
fn reduce_counts_each_rule() {
    let report = Desk::new().write("square.ctp", SQUARE).json("reduce ctp square.ctp");
    let counts: Vec<_> =
        report["rules"].as_array().unwrap().iter().map(|rule| &rule["count"]).collect();
    assert_eq!(counts, [1, 1, 0, 1]);
    assert_eq!(
        report["kept"],
        json!({"must_visit": ["1", "2", "3"], "optional": [], "cover_sets": []})
    );
}

#[test]
fn a_vertex_that_covers_nothing_stays_if_it_is_a_shortcut() {
    let desk = Desk::new();
    desk.write("m.tsp", "DIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n10 1 1");
    assert_eq!(desk.json("solve ctp m.tsp --can-visit 3 --must-visit 2")["objective"], 12);
}

#[test]
fn the_default_radius_gives_each_target_two_optional_coverers() {
    let desk = Desk::new();
    desk.write("line.csv", "x,y\n0,0\n10,0\n14,0\n20,0\n11,0\n19,0\n");
    assert_eq!(
        desk.json("solve ctp line.csv --can-visit 4 --must-visit 1")["options"]["radius"],
        5
    );
}

#[test]
fn ties_for_the_nearest_go_to_the_higher_index() {
    let desk = Desk::new();
    desk.write("line.csv", "x,y\n-1,0\n0,0\n1,0\n").write("t.json", r#"{"tour": [2]}"#);
    let verdict = desk.run("check csp line.csv t.json --nearest 1 --json").exits(1).json();
    assert_eq!(verdict["violations"], json!(["vertex `1` is not covered"]));
}

#[test]
fn options_that_would_be_ignored_are_refused() {
    let desk = Desk::new();
    desk.refuses("solve tsp drill.tsp --radius 5", &["--radius", "tsp"]);
    desk.refuses("solve csp drill.tsp", &["--nearest"]);
    desk.refuses("solve ctp drill.tsp", &["drill.tsp", "--can-visit"]);
    desk.refuses("solve ctp drill.tsp --can-visit 99", &["1 to 60"]);
    desk.refuses("solve ctp valley.ctp --can-visit 9", &["already"]);
    desk.refuses("solve ctp clinics.csv", &["--radius"]);
    desk.refuses("solve ctp valley.ctp --method tabu", &["`tabu`", "grasp2"]);
    desk.refuses("solve ctp valley.ctp --time-limit -1", &["--time-limit"]);
}
