//! `rnc`: both objectives, the checker, and the other commands.

use serde_json::json;

use crate::outputs::optimum_of;
use crate::support::Desk;

/// Three spokes, whose round trips are 2, 4 and 7 long.
const STAR: &str = "from,to,cost\nhub,a,1\nhub,b,2\nhub,c,3.5\n";

fn star() -> Desk {
    let desk = Desk::new();
    desk.write("star.csv", STAR);
    desk
}

#[test]
fn the_objective_is_the_vehicles_or_the_longest_route() {
    let desk = star();
    for (option, optimum) in
        [("--max-length 7", 2), ("--max-length 13", 1), ("--vehicles 1", 13), ("--vehicles 9", 7)]
    {
        for method in ["auto", "exact"] {
            let result = desk.json(&format!(
                "solve rnc star.csv --depot hub {option} --method {method} -o r.sol"
            ));
            assert_eq!([&result["objective"], &result["lower_bound"]], [optimum; 2], "{option}");
            assert_eq!(
                desk.json(&format!("check rnc star.csv r.sol --depot hub {option}"))["objective"],
                optimum
            );
        }
        desk.run(&format!("export rnc star.csv --depot hub {option} -o m.lp")).exits(0);
        assert!((optimum_of(&desk, "m.lp") - f64::from(optimum)).abs() < 1e-4, "{option}");
    }
}

#[test]
fn a_limit_that_is_too_short_gets_the_edge_and_the_remedy() {
    let desk = star();
    let result = desk.run("solve rnc star.csv --depot hub --max-length 6.9 --json").exits(3).json();
    let message = result["message"].as_str().unwrap();
    assert!(message.contains("edge 3 (`hub` to `c`)") && message.ends_with("is 7"), "{message}");
    desk.refuses("solve rnc star.csv --depot hub", &["--max-length L or --vehicles M"]);
    desk.refuses("solve rnc star.csv --depot hub --max-length 7 --vehicles 2", &["give one"]);
    desk.refuses("solve rnc star.csv --depot hub --vehicles 2 --method tabu", &["length limit"]);
}

#[test]
fn deadheading_covers_and_every_violation_is_listed() {
    let desk = star();
    let step = |edge, from, to| json!({"edge": edge, "from": from, "to": to});
    let steps =
        [step(1, "hub", "a"), step(1, "a", "hub"), step(3, "hub", "c"), step(3, "c", "hub")];
    desk.write("r.json", json!({"routes": [{"steps": steps}]}).to_string());
    let verdict =
        desk.run("check rnc star.csv r.json --depot hub --max-length 8 --json").exits(1).json();
    assert_eq!(
        verdict["violations"],
        json!(["route 1 is 9 long, above the limit 8", "edge 2 (`hub` to `b`) is not covered"])
    );

    let rest = [step(2, "hub", "b"), step(2, "b", "hub")];
    desk.write("r.json", json!({"routes": [{"steps": steps}, {"steps": rest}]}).to_string());
    let verdict = desk.json("check rnc star.csv r.json --depot hub --vehicles 2 --bound");
    assert_eq!([&verdict["objective"], &verdict["lower_bound"]], [9, 7]);
    assert_eq!(
        desk.json("solve rnc star.csv --depot hub --max-length 9 --initial r.json --time-limit 0")
            ["objective"],
        2
    );
}

#[test]
fn a_generated_grid_carries_its_depot_and_limit() {
    let desk = Desk::new();
    desk.run("generate rnc --vertices 16 --required-share 0.5 --seed 1 -o grid.dat").exits(0);
    let optimum = desk.json("solve rnc grid.dat")["objective"].as_i64();
    for method in ["tabu", "tabu --no-reduce", "heuristic"] {
        assert!(
            desk.json(&format!("solve rnc grid.dat --method {method}"))["objective"].as_i64()
                >= optimum
        );
    }
    let reduction = desk.json("reduce rnc grid.dat");
    assert!(reduction["after"]["vertices"].as_i64() < Some(16));
    desk.run("bench rnc grid.dat --out table").exits(0);
    desk.refuses("generate rnc --vertices 20 -o grid.dat", &["square number, such as 25"]);
}
