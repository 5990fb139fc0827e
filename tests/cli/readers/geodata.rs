//! Layers of lines, in the formats and coordinate systems of GIS programs.

use super::desk;

/// The best walk through the three streets that most of the files hold.
const THREE_STREETS: f64 = 731.7;

#[test]
fn every_format_and_system_gives_lengths_on_the_ground() {
    let desk = desk();
    for file in [
        "streets.geojsonl",
        "streets-utm.geojson",
        "streets-utm.gpkg.gz",
        "streets-mercator.gpkg.gz",
        "streets-shp.zip",
        "streets-wkt.csv --crs 4326",
        "gauss.shp --crs EPSG:31467",
    ] {
        desk.solves(&format!("cpp {file}"), THREE_STREETS);
    }
    desk.solves_and_warns("cpp streets-wkt.csv", THREE_STREETS, "names no coordinate system");
    desk.solves_silently("cpp dateline.geojson", 426.39);
}

#[test]
fn a_shapefile_has_its_properties_beside_it() {
    let desk = desk();
    desk.solves_silently("cpp gauss.shp", THREE_STREETS);
    desk.solves_silently("rpp gauss.shp --required name=łąkowa -o r.csv", 365.85);
    assert!(desk.read("r.csv").contains("Łąkowa"));
    desk.write("gauss.prj", desk.read("gauss.prj").replace("D_Deutsches", "D_Other"));
    desk.solves_and_warns("cpp gauss.shp", 731.78, "datum shift");
    std::fs::remove_file(desk.path("gauss.prj")).unwrap();
    desk.refuses("solve cpp gauss.shp", &["is not on the earth", "--crs"]);
    desk.refuses("solve cpp gauss.dbf", &["only a part of a Shapefile"]);
}

#[test]
fn of_several_layers_one_has_to_be_chosen() {
    let desk = desk();
    desk.refuses("solve cpp two-layers.gpkg.gz", &["`streets`, `paths`", "--layer"]);
    desk.solves_silently("cpp two-layers.gpkg.gz --layer streets", THREE_STREETS);
    desk.solves_silently("cpp two-layers.gpkg.gz --layer paths", 365.85);
}

#[test]
fn other_formats_are_refused_with_the_command_that_converts_them() {
    let desk = desk();
    for (start, name) in [
        ("fgb\u{3}fgb\0", "FlatGeobuf"),
        (r#"<?xml version="1.0"?><kml><Document/></kml>"#, "KML"),
        (r#"{"type": "Topology", "objects": {}, "arcs": []}"#, "TopoJSON"),
    ] {
        desk.write("streets", start).refuses("inspect streets", &[name, "ogr2ogr"]);
    }
}

#[test]
fn twin_lines_are_one_street() {
    desk().solves_and_warns("cpp osmnx-edges.geojson", 315.25, "each counts as one");
}

#[test]
fn properties_choose_streets_and_give_costs() {
    let desk = desk();
    desk.solves_silently("rpp osmnx-lists.geojson --required highway=residential", 365.85);
    desk.solves_silently("rpp done.geojson --required last_photo=", 509.24);
    desk.solves_silently("cpp minutes.geojson --column cost=minutes", 29.0);
    let instance = "rpp city-centrelines.geojson --required Street_ID=122";
    desk.solves_and_warns(instance, 365.85, "`Direction` is not read");
}

#[test]
fn geofabriks_letters_are_directions() {
    let desk = desk();
    assert_eq!(desk.json("inspect geofabrik-oneway.geojson")["one_way_edges"], 1);
    desk.solves_silently("cpp geofabrik-oneway.geojson --ignore-one-way", 365.85);
}

#[test]
fn a_shared_demand_keeps_its_sum() {
    desk().solves_silently("carp small-demand.geojson --depot 50,8 --capacity 0.008", 652.66);
}

#[test]
fn a_depot_snaps_to_a_line_or_to_a_vertex_close_by() {
    let desk = desk();
    for (depot, vertex) in [("50,8.02", "50,8.02"), ("50.0001,8.0002", "50,8")] {
        let result = desk.solves(&format!("cpp long-street.geojson --depot {depot}"), 5735.66);
        assert_eq!(result["solution"]["routes"][0]["steps"][0]["from"], vertex);
    }
}

#[test]
fn two_loose_ends_meet_one_line_at_one_place() {
    desk().solves_silently("cpp snap-crossroads.geojson --snap 5", THREE_STREETS);
}
