//! From geodata to tracks: GeoJSON, OpenStreetMap, coordinates, targets, open walks and `inspect`.

use std::io::Write;

use geojson::FeatureCollection;
use serde_json::{Value, json};

use crate::support::Desk;

const TOWN: &str = "millbrook.osm --ignore-one-way --largest-component";

/// Lines on the equator, in thousandths of a degree: 111.32 m eastwards and 110.57 m northwards.
fn layer(lines: &[(Value, &[[f64; 2]])]) -> String {
    let feature = |(properties, points): &(Value, &[[f64; 2]])| {
        let coordinates: Vec<_> = points.iter().map(|point| point.map(|x| x / 1000.0)).collect();
        json!({"type": "Feature", "properties": properties, "geometry": {"type": "LineString", "coordinates": coordinates}})
    };
    json!({"type": "FeatureCollection", "features": lines.iter().map(feature).collect::<Value>()})
        .to_string()
}

/// By the usual series for the length of a degree, which the program does not use.
fn metres(points: impl Iterator<Item = [f64; 2]> + Clone) -> f64 {
    let step = |([x, y], [to_x, to_y]): ([f64; 2], [f64; 2])| {
        let middle = ((y + to_y) / 2.0).to_radians();
        let north = 111_132.954 - 559.822 * (2.0 * middle).cos() + 1.175 * (4.0 * middle).cos();
        let east =
            111_412.84 * middle.cos() - 93.5 * (3.0 * middle).cos() + 0.118 * (5.0 * middle).cos();
        (east * (to_x - x)).hypot(north * (to_y - y))
    };
    points.clone().zip(points.skip(1)).map(step).sum()
}

#[test]
fn tracks_read_back_whole_and_are_as_long_as_the_cost() {
    let desk = Desk::new();
    let options = "--demand length --capacity 2500 --depot 54.4993,2.5061 --iterations 20";
    let result =
        desk.json(&format!("solve carp {TOWN} {options} -o r.gpx -o r.geojson -o r.csv -o r.svg"));
    let (routes, cost) =
        (result["solution"]["routes"].as_array().unwrap(), result["objective"].as_f64().unwrap());
    let gpx = gpx::read(desk.read("r.gpx").as_bytes()).unwrap();
    assert!(
        gpx.tracks.len() == routes.len()
            && gpx.tracks.iter().all(|track| track.segments.len() == 1)
    );
    let length = |track: &gpx::Track| {
        metres(track.segments[0].points.iter().map(|p| [p.point().x(), p.point().y()]))
    };
    assert!((gpx.tracks.iter().map(length).sum::<f64>() - cost).abs() < 0.2);

    let features: FeatureCollection = desk.read("r.geojson").parse().unwrap();
    let (mut features, mut total) = (features.into_iter(), 0.0);
    for (route, number) in routes.iter().zip(1..) {
        let mut end = None;
        for (step, order) in route["steps"].as_array().unwrap().iter().zip(1..) {
            let feature = features.next().unwrap();
            let found =
                ["route", "order", "service"].map(|key| feature.property(key).unwrap().clone());
            assert_eq!(found, [json!(number), json!(order), step["service"].clone()]);
            assert_ne!(feature.property("name").unwrap(), "");
            let points: Vec<[f64; 2]> =
                serde_json::from_value(json!(feature.geometry)["coordinates"].take()).unwrap();
            assert!(end.replace(points[points.len() - 1]).is_none_or(|end| end == points[0]));
            total += metres(points.into_iter());
        }
    }
    assert!(features.next().is_none() && (total - cost).abs() < 0.2);
    assert_eq!(desk.read("r.svg").matches("<title>Route ").count(), routes.len());
}

#[test]
fn lines_join_at_shared_points_and_chains_become_edges() {
    let desk = Desk::new();
    let main = json!({"Name": "Main", "kind": "A"});
    desk.write(
        "t.geojson",
        layer(&[
            (main.clone(), &[[0.0, 0.0], [1.0, 0.0], [2.0, 0.0]]),
            (main, &[[4.0, 0.0], [3.0, 0.0], [2.0, 0.0]]),
            (json!({"name": "Side", "kind": "b"}), &[[1.0, 0.0], [1.0, 1.0]]),
        ]),
    );
    let survey = desk.json("inspect t.geojson");
    assert_eq!(
        ["layout", "vertices", "edges", "length"].map(|key| &survey[key]),
        [&json!("GeoJSON"), &json!(4), &json!(3), &json!(555.85)]
    );
    assert_eq!(desk.json("solve rpp t.geojson --required kind=B")["objective"], 221.14);
    let walk = desk.json(
        "solve rpp t.geojson --required name=side --start 0,0.0029 --end 0.001,0.001 -o cues.csv",
    );
    assert_eq!((&walk["objective"], &walk["lower_bound"]), (&json!(333.21), &json!(333.21)));
    let cues = desk.read("cues.csv");
    assert_eq!(
        cues.lines().skip(1).map(|row| row.split(",\"").next().unwrap()).collect::<Vec<_>>(),
        ["1,1,start,Main", "1,2,right,Side"]
    );
    desk.refuses("solve rpp t.geojson --required kind=C", &["no street has `kind=C`"]);
    desk.refuses("solve rpp t.geojson --depot 1,1", &["latitude first"]);
    desk.write("grid.geojson", layer(&[(json!({}), &[[4e8, 1e8], [5e8, 1e8]])]))
        .refuses("inspect grid.geojson", &["WGS 84"]);
}

#[test]
fn loose_ends_snap_to_points_and_to_the_middle_of_lines() {
    let desk = Desk::new();
    desk.write(
        "t.geojson",
        layer(&[
            (json!({"name": "Main"}), &[[0.0, 0.0], [4.0, 0.0]]),
            (json!({"name": "Tee"}), &[[2.0, 0.01], [2.0, 1.0]]),
            (json!({"name": "Next"}), &[[4.02, 0.0], [5.0, 0.0]]),
        ]),
    );
    let reply = desk.run("solve cpp t.geojson").exits(3);
    assert!(
        ["`Tee`", "`Next`", "--largest-component"].iter().all(|part| reply.stdout.contains(part)),
        "{}",
        reply.stdout
    );
    let parts = |snap| {
        desk.json(&format!("inspect t.geojson --snap {snap}"))["components"]
            .as_array()
            .unwrap()
            .len()
    };
    assert_eq!([1.0, 1.5, 2.5].map(parts), [3, 2, 1]);
    let result = desk.json("solve cpp t.geojson --largest-component");
    assert_eq!(
        (&result["objective"], result["left_out"].as_array().unwrap().len()),
        (&json!(890.56), 2)
    );
}

#[test]
fn one_way_streets_that_are_ignored_are_counted() {
    let desk = Desk::new();
    for (last, violations) in [("c,a,1,yes", 0), ("a,c,1,-1", 0), ("a,c,1,yes", 1)] {
        desk.write("ring.csv", format!("from,to,cost,oneway\na,b,1,yes\nb,c,1,true\n{last}\n"));
        assert_eq!(
            desk.json("solve cpp ring.csv --ignore-one-way -o r.json")["one_way_violations"],
            violations
        );
        assert_eq!(
            desk.json("check cpp ring.csv r.json --ignore-one-way")["one_way_violations"],
            violations
        );
    }
}

#[test]
fn each_kind_of_traffic_has_its_ways() {
    let desk = Desk::new();
    let length =
        |who| desk.json(&format!("inspect millbrook.osm --network {who}"))["length"].as_f64();
    assert!(length("drive") == length("bike") && length("bike") < length("walk"));
    let survey = desk.json("inspect millbrook.osm");
    assert_eq!(
        (&survey["one_way_edges"], &survey["skipped"], &survey["components"][1]["edges"]),
        (&json!(1), &json!(3), &json!(1))
    );
    assert_eq!(desk.json("inspect drill.tsp")["layout"], "points or TSPLIB");
}

/// A protocol buffer's field.
fn field(number: u8, bytes: &[u8]) -> Vec<u8> {
    [&[number << 3 | 2], &varint(bytes.len() as u64)[..], bytes].concat()
}

fn varint(value: u64) -> Vec<u8> {
    if value < 128 {
        vec![value as u8]
    } else {
        [vec![value as u8 | 128], varint(value >> 7)].concat()
    }
}

fn deltas(values: &[i64]) -> Vec<u8> {
    let steps = values.iter().zip([0].iter().chain(values)).map(|(value, before)| value - before);
    steps.flat_map(|step| varint((step << 1 ^ step >> 63) as u64)).collect()
}

#[test]
fn xml_pbf_and_compressed_files_give_the_same() {
    let xml = r#"<osm><way id="1"><nd ref="7"/><nd ref="5"/><nd ref="9"/><nd ref="404"/><tag k="highway" v="residential"/>
        <tag k="name" v="A &amp; B"/></way><node id="5" lat="1" lon="-2"/><node id="7" lat="1.001" lon="-2"/>
        <node id="9" lat="1" lon="-1.998"/></osm>"#;
    let strings = ["", "highway", "residential", "name", "A & B"]
        .map(|text| field(1, text.as_bytes()))
        .concat();
    let nodes = [
        field(1, &deltas(&[5, 7, 9])),
        field(8, &deltas(&[10_000_000, 10_010_000, 10_000_000])),
        field(9, &deltas(&[-20_000_000, -20_000_000, -19_980_000])),
    ];
    let way =
        [vec![8, 1], field(2, &[1, 3]), field(3, &[2, 4]), field(8, &deltas(&[7, 5, 9, 404]))];
    let block = [
        field(1, &strings),
        field(2, &field(2, &nodes.concat())),
        field(2, &field(3, &way.concat())),
    ]
    .concat();
    let blob = |kind: &str, data: &[u8]| {
        let body = field(1, data);
        let header = [field(1, kind.as_bytes()), vec![3 << 3], varint(body.len() as u64)].concat();
        [&(header.len() as u32).to_be_bytes()[..], &header, &body].concat()
    };
    let pbf = [blob("OSMHeader", &field(4, b"DenseNodes")), blob("OSMData", &block)].concat();
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    let mut bzip = bzip2::write::BzEncoder::new(Vec::new(), Default::default());
    gzip.write_all(xml.as_bytes()).and(bzip.write_all(xml.as_bytes())).unwrap();
    let desk = Desk::new();
    for contents in [xml.into(), pbf.clone(), gzip.finish().unwrap(), bzip.finish().unwrap()] {
        assert_eq!(
            desk.write("map", contents).json("solve cpp map --depot 7 -o cues.csv")["objective"],
            666.36
        );
        assert!(desk.read("cues.csv").contains("1,1,start,A & B,7,9,1,yes,333.18"));
    }
    desk.write("map", &pbf[..pbf.len() - 9]).refuses("inspect map", &["damaged"]);
}

#[test]
fn targets_are_served_from_the_street_or_named() {
    let desk = Desk::new();
    desk.write("e.csv", "from,to,cost\na,b,100\nb,c,100\nc,d,100\n")
        .write("n.csv", "id,x,y\na,0,0\nb,100,0\nc,200,0\nd,300,0\n");
    desk.write("m.csv", "id;x;y\nnear;150;30\nfar;229,5;40\n");
    let posed = "ccpp e.csv --nodes n.csv --targets m.csv --depot a --radius";
    assert_eq!(
        [50, 40].map(|radius| desk.json(&format!("solve {posed} {radius}"))["objective"].take()),
        [400, 600]
    );
    let reply = desk.run(&format!("solve {posed} 29 --json")).exits(3);
    assert!(reply.stderr.contains("within 29 of target `near`, target `far`"), "{}", reply.stderr);
    desk.json(&format!("solve {posed} 50 -o short.json"));
    assert!(
        desk.run(&format!("check {posed} 40 short.json"))
            .exits(1)
            .stdout
            .contains("target `far` is not covered")
    );
    desk.refuses("solve ccpp e.csv --targets m.csv --radius 50", &["--nodes"]);
    desk.refuses("solve cpp e.csv --nodes n.csv -o walk.gpx", &["latitudes"]);
    desk.refuses("solve cpp e.csv --nodes n.csv -o n.csv", &["input"]);
    desk.refuses("solve cpp n.csv", &["--nodes"]);
    assert_eq!(
        desk.json(&format!("solve ccpp {TOWN} --targets meters.csv --radius 50"))["status"],
        "optimal"
    );
}

#[test]
fn names_stay_text_in_every_output() {
    let desk = Desk::new();
    desk.write("e.csv", "from,to,cost,name\n@a,b,1,<script>\nb,@a,1,=1+1\n")
        .write("n.csv", "id,lat,lon\n@a,1,1\nb,1,2\n");
    desk.json("solve cpp e.csv --nodes n.csv --depot @a -o r.gpx -o r.geojson -o r.csv -o r.html -o r.svg");
    let gpx = gpx::read(desk.read("r.gpx").as_bytes()).unwrap();
    let mut names: Vec<_> =
        gpx.tracks[0].segments[0].points.iter().filter_map(|point| point.name.as_deref()).collect();
    names.sort();
    assert_eq!(names, ["<script>", "=1+1"]);
    assert!(desk.read("r.csv").contains(",'=1+1,") && desk.read("r.csv").contains(",'@a,"));
    assert!(desk.read("r.geojson").contains(r#""name":"=1+1""#));
    assert_eq!(desk.read("r.html").matches("<script").count(), 2);
}

#[test]
fn what_is_past_the_limits_is_refused() {
    let desk = Desk::new();
    desk.write("huge.dat", "1000000000\n1\n0 1 4 1\n1\n5\n")
        .refuses("inspect huge.dat", &["line 1", "at most 4000000"]);
    desk.write("deep.osm", format!("<osm>{}", "<a>".repeat(100_000)))
        .refuses("inspect deep.osm", &["nest"]);
    let opening = r#"{"type": "GeometryCollection", "geometries": ["#;
    desk.write("deep.json", opening.repeat(100_000) + &"]}".repeat(100_000))
        .refuses("inspect deep.json", &["recursion limit"]);
    desk.write("long.csv", format!("from,to,cost\n{}", "1,2,3\n".repeat(2_100_000)))
        .refuses("inspect long.csv", &["more than 2100000 rows"]);
}

#[test]
fn what_is_missing_is_not_guessed() {
    let desk = Desk::new();
    let (first, second): (&[_], &[_]) = (&[[0.0, 0.0], [1.0, 0.0]], &[[1.0, 0.0], [2.0, 0.0]]);
    desk.write(
        "t.geojson",
        layer(&[(json!({"required": true}), first), (json!({"required": null}), second)]),
    );
    desk.refuses("solve rpp t.geojson", &["no `required`, and others have"]);
    assert_eq!(desk.json("solve rpp t.geojson --required required=true")["objective"], 222.64);
    desk.refuses("solve rpp t.geojson --column required=salt", &["`salt`"]);
    desk.write("none.csv", "id,lat,lon\n")
        .refuses(&format!("solve ccpp {TOWN} --targets none.csv --radius 5"), &["no rows"]);
}
