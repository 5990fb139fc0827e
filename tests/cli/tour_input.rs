//! TSPLIB files and lists of points: as they are specified, as they are saved, and damaged.

use rand::{Rng, SeedableRng};
use serde_json::json;
use tourbound::tour::{Definition, Instance};

use crate::support::Desk;
use crate::tours::SQUARE;

#[test]
fn every_weight_type_gives_its_distance() {
    let desk = Desk::new();
    for (kind, from, to, distance) in [
        ("EUC_2D", "0 0", "1 2", 2),
        ("EUC_2D", "0 0", "1.5e0 2", 3),
        ("CEIL_2D", "0 0", "1 2", 3),
        ("EUC_3D", "0 0 0", "2 3 6", 7),
        ("MAN_2D", "0 0", "-1.3 2.3", 4),
        ("MAN_3D", "0 0 0", "1 2 3", 6),
        ("MAX_2D", "0 0", "1 2.4", 2),
        ("MAX_3D", "0 0 0", "1 2 -5", 5),
        ("ATT", "0 0", "10 0", 4),
        ("GEO", "0 0", "0 1.30", 167),
        ("GEO", "-0.30 0", "0.30 0", 112),
        ("XRAY1", "350 0 0", "10 5 7", 2000),
        ("XRAY2", "0 0 0", "10 30 7", 2000),
    ] {
        desk.write(
            "f.tsp",
            format!("DIMENSION:2\nEDGE_WEIGHT_TYPE:{kind}\nNODE_COORD_SECTION\n1 {from}\n2 {to}"),
        );
        assert_eq!(desk.json("solve tsp f.tsp")["objective"], 2 * distance, "{kind}");
    }
}

#[test]
fn every_matrix_layout_gives_the_same_distances() {
    let desk = Desk::new();
    desk.write("t.json", r#"{"tour": [1, 2, 3, 4]}"#);
    for (layouts, entries) in [
        ("FULL_MATRIX", "999 1 2 4\n1 999 8 16\n2 8 999 32.5\n4 16 32.5 999"),
        ("UPPER_ROW LOWER_COL", "1 2 4 8\n16 32.5"),
        ("LOWER_ROW UPPER_COL", "1 2 8 4 16 32.5"),
        ("UPPER_DIAG_ROW LOWER_DIAG_COL", "0 1 2 4 0 8 16 0 32.5 0"),
        ("LOWER_DIAG_ROW UPPER_DIAG_COL", "0 1 0 2 8 0 4 16 32.5 0"),
    ] {
        for layout in layouts.split(' ') {
            let header = "DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT:";
            desk.write("m.tsp", format!("{header} {layout}\nEDGE_WEIGHT_SECTION\n{entries}\nEOF"));
            assert_eq!(desk.json("check tsp m.tsp t.json")["objective"], 45.5, "{layout}");
        }
    }
}

#[test]
fn a_malformed_file_gets_its_line_and_cause() {
    let desk = Desk::new();
    for (good, bad, line, cause) in [
        ("TYPE : CTP", "TYPE : ATSP", 2, "`ATSP`"),
        ("DIMENSION : 5", "DIMENSION : 1000000000", 3, "1 to 20000"),
        ("DIMENSION : 5", "DIMENSION : 6", 11, "has 5 vertices"),
        ("CEIL_2D", "SPECIAL", 4, "`SPECIAL`"),
        ("DISTANCE : 3", "DISTANCE : -3", 5, "negative"),
        ("COVER_DISTANCE", "COVER_DISTANSE", 5, "`COVER_DISTANSE`"),
        ("2 10 0", "2 10 NaN", 8, "`NaN`"),
        ("2 10 0", "2 10 1e12", 8, "beyond"),
        ("2 10 0", "2 10", 8, "2 values"),
        ("3 10 10", "2 10 10", 9, "already on line 8"),
        ("1 2 -1", "1 7 -1", 13, "no vertex 7"),
        ("1 2 -1", "1 2", 13, "-1"),
        ("1 2 -1", "1 5 -1", 15, "both"),
        ("MUST_COVER_SECTION\n5\n-1\nEOF\n", "", 13, "MUST_COVER_SECTION"),
        ("EOF", "FIXED_EDGES_SECTION\n1 3\n-1", 18, "edge 1-3"),
    ] {
        desk.write("f.ctp", SQUARE.replace(good, bad));
        desk.refuses("solve ctp f.ctp", &[&format!("f.ctp, line {line}:"), cause]);
    }
    let header = "DIMENSION: 2\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION";
    for (entries, cause) in
        [("0 1\n2 0", "symmetric"), ("0 1\n1", "3 entries"), ("0 1\n-1 0", "negative")]
    {
        desk.write("m.tsp", format!("{header}\n{entries}"))
            .refuses("solve tsp m.tsp", &["line 6", cause]);
    }
    desk.write("empty.tsp", "").refuses("solve tsp empty.tsp", &["empty"]);
    desk.refuses("solve tsp missing.tsp", &["missing.tsp", "cannot read"]);
}

#[test]
fn points_read_alike_however_they_were_saved() {
    let desk = Desk::new();
    let saved: [&[u8]; 5] = [
        "id,x,y,role\n007,0,0,visit\nCôte,1000.5,0,optional\n7,1001,0,cover".as_bytes(),
        b"Stops for May;;;\r\n\r\nRole;ID;X (km);Y (km)\r\nVISIT;007;0;0\r\n;;;\r\nOptional;C\xf4te;1000,5;0\r\ncover;7;1001;0\r\n",
        "\u{feff}id\tx\ty\trole\n007\t0\t0\tvisit\nCôte\t1,000.5\t0\toptional\n7\t1,001\t0\tcover\n".as_bytes(),
        "\"id\",\"x\",\"y\",\"role\",\n007,0,0,visit,\n\"Côte\",\"1000,5\",0,optional,\n7,1001,0,cover,".as_bytes(),
        "sep=;\nid; x; y; role\n007; 0; 0; visit\nCôte; 1.000,5; 0; optional\n7; 1.001; 0; cover".as_bytes(),
    ];
    for bytes in saved {
        let result = desk.write("p.csv", bytes).json("solve ctp p.csv --radius 0.5");
        assert_eq!(
            (&result["objective"], &result["solution"]["tour"]),
            (&json!(2001), &json!(["007", "Côte"]))
        );
    }
}

#[test]
fn a_bad_point_gets_its_line_and_cause() {
    let desk = Desk::new();
    for (row, cause) in [
        ("b,,0,visit", "blank"),
        ("a,1,1,visit", "twice"),
        ("b,1,1,depot", "`depot`"),
        ("b,1,5,0,visit", "more cells"),
        ("b,\"1,234\",0,visit", "thousands"),
        ("b,1e15,0,visit", "1e9"),
    ] {
        desk.write("p.csv", format!("id,x,y,role\na,0,0,visit\n\n{row}\n"));
        desk.refuses("solve ctp p.csv --radius 1", &["p.csv, line 4:", cause]);
    }
}

#[test]
fn distances_between_points_are_rounded_up() {
    let desk = Desk::new();
    desk.write("p.csv", "id,x,y\na,0,0\nb,1,1\n")
        .write("exact.csv", "id,x,y\na,0.1,0.1\nb,0.4,0.5\n");
    assert_eq!(desk.json("solve tsp p.csv")["objective"], 2.83);
    assert_eq!(desk.json("solve tsp p.csv --decimals 0")["objective"], 4);
    assert_eq!(desk.json("solve tsp exact.csv")["objective"], 1);
}

/// Calls `read` on many copies of a file, each damaged in a few places. Some must get through.
pub fn damage(desk: &Desk, original: &str, read: impl Fn(&std::path::Path) -> bool) {
    let pieces = [
        "",
        "\n",
        " ",
        "-",
        "-1",
        "0",
        "9e9",
        "999999999999999999999",
        ",",
        ";",
        "\"",
        ":",
        "é",
        "(",
        ".",
    ];
    let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(0);
    let mut accepted = 0;
    for _ in 0..1000 {
        let mut bytes = original.as_bytes().to_vec();
        for _ in 0..random.random_range(1..=3) {
            let start = random.random_range(0..=bytes.len());
            let end = (start + random.random_range(0..4)).min(bytes.len());
            bytes.splice(start..end, pieces[random.random_range(0..pieces.len())].bytes());
        }
        accepted += usize::from(read(&desk.write("damaged", bytes).path("damaged")));
    }
    assert!((1..1000).contains(&accepted), "{accepted} accepted");
}

#[test]
fn damaged_files_never_panic() {
    let desk = Desk::new();
    let matrix = "DIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n1 2 3
DISPLAY_DATA_SECTION\n1 0 0\n2 1 1\n3 2 2\nMUST_VISIT_SECTION\n1 -1\nEOF";
    for original in [SQUARE, matrix, &desk.read("clinics.csv")] {
        damage(&desk, original, |path| Instance::read(path, &Definition::ctp().radius(9)).is_ok());
    }
    let instance = Instance::read(desk.path("clinics.csv"), &Definition::tsp()).unwrap();
    for original in [
        "COMMENT: Length = 5\nTOUR_SECTION\n1 2 3 -1",
        r#"{"objective": 1.5, "solution": {"tour": [1, "Base"]}}"#,
    ] {
        damage(&desk, original, |path| {
            instance.read_tour(path).map(|tour| instance.check(&tour)).is_ok()
        });
    }
}
