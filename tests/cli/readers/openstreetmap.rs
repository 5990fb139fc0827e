//! OpenStreetMap as editors, Overpass and osmium write it.

use super::desk;

/// The best walk through `three-ways.osm`.
const THREE_WAYS: f64 = 731.7;
/// The same without its third way.
const TWO_WAYS: f64 = 365.85;

#[test]
fn every_form_of_the_data_gives_the_same_streets() {
    let desk = desk();
    desk.solves_silently("rpp three-ways.osm --required HIGHWAY=residential", THREE_WAYS);
    desk.solves_silently("cpp overpass.json", THREE_WAYS);
    desk.solves_silently("cpp locations-on-ways.osm.pbf", THREE_WAYS);
    desk.solves_silently("cpp overpass-geom-relation.osm", TWO_WAYS);
}

#[test]
fn each_way_counts_once_in_its_latest_version() {
    let desk = desk();
    desk.solves_and_warns("cpp way-twice.osm", TWO_WAYS, "repeats 1 way");
    desk.solves_and_warns("cpp history.osh.pbf", TWO_WAYS, "holds history");
}

#[test]
fn what_cannot_be_read_whole_is_refused_by_name() {
    let desk = desk();
    desk.refuses("solve cpp overpass-remark.osm", &["timed out"]);
    desk.refuses("solve cpp lz4.osm.pbf", &["lz4", "osmium cat"]);
}

#[test]
fn reserved_ways_are_closed() {
    let desk = desk();
    for users in ["farm", "emergency", "bus", "military"] {
        desk.solves_silently(&format!("cpp {users}-access.osm"), TWO_WAYS);
    }
    desk.solves_silently("cpp motorroad.osm --network walk", TWO_WAYS);
    desk.solves_silently("cpp motorroad.osm", 509.25);
}

#[test]
fn a_bollard_stops_cars_and_both_its_sides_are_served() {
    let desk = desk();
    desk.solves_silently("cpp bollard.osm", 2.0 * TWO_WAYS);
    desk.solves_silently("cpp bollard.osm --network bike", TWO_WAYS);
}

/// The outline is 365.85 m long, and each of the two dead ends 71.69 m.
#[test]
fn a_square_joins_the_paths_that_end_on_its_outline() {
    desk().solves_silently("cpp square.osm --network walk", 652.62);
}
