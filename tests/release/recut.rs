//! Routes that release 0.1 stored for files whose edges are now cut, folded or numbered differently.

use serde_json::Value;

use crate::RELEASE;
use crate::support::Desk;

fn desk() -> Desk {
    Desk::with_copy_of(&format!("{RELEASE}/recut"))
}

fn cost(verdict: &Value) -> f64 {
    verdict["objective"].as_f64().unwrap()
}

#[test]
fn routes_check_although_a_closed_street_has_moved_the_numbers() {
    let desk = desk();
    let instance =
        "carp crossing.osm --required highway=residential --demand length --capacity 300 --depot 1";
    for file in ["crossing.json", "crossing.sol"] {
        assert_eq!(cost(&desk.json(&format!("check {instance} {file}"))), 1305.28);
        let result = desk.json(&format!("solve {instance} --initial {file} --time-limit 0"));
        assert!(cost(&result) <= 1305.28);
    }
    let verdict = desk.json(&format!("check {instance} crossing.json"));
    assert!(verdict["warnings"].to_string().contains("each takes the street between its ends"));
}

#[test]
fn a_step_may_span_the_edges_into_which_its_street_is_now_cut() {
    let verdict = desk().json("check cpp long-street.geojson far-depot.json --depot 50,8.01");
    assert_eq!(cost(&verdict), 5735.66);
}

#[test]
fn routes_that_serve_both_twins_serve_the_street_once() {
    let desk = desk();
    let loads = "--demand length --capacity 2000";
    let rows = desk.json(&format!("check carp osmnx-edges.csv twin-rows.json {loads} --depot 1"));
    assert_eq!(cost(&rows), 900.0);
    let lines = format!("check carp osmnx-edges.geojson twin-lines.json {loads} --depot 50,10");
    assert_eq!(cost(&desk.json(&lines)), 630.5);
}

#[test]
fn a_depot_that_has_moved_is_named_with_its_old_id() {
    let desk = desk();
    let check = "check carp long-street.geojson far-fleet.json --demand length --capacity 5000";
    let reply = desk.run(&format!("{check} --depot 50,8.01")).exits(1);
    assert!(reply.stderr.contains("give the id `50,8` instead"), "{}", reply.stderr);
    let verdict = desk.json(&format!("{check} --depot 50,8"));
    assert_eq!(cost(&verdict), 5735.66);
}

#[test]
fn routes_that_are_no_longer_legal_are_not_moved_to_other_streets() {
    let desk = desk();
    desk.run("check cpp bus-access.osm bus-lane.json").exits(1);
    desk.run("check cpp bollard.osm bollard.json").exits(1);
}
