//! `--certificate` and `verify`.

use serde_json::json;

use crate::support::Desk;

#[test]
fn certificates_verify_at_the_reported_bound() {
    let desk = Desk::new();
    for posed in [
        "ctp valley.ctp",
        "tsp drill.tsp",
        "csp drill.tsp --nearest 5",
        "ccpp millbrook.osm --ignore-one-way --targets meters.csv --radius 50",
        "rpp village.csv --start Depot --end Church",
        "cpp village.csv",
        "rnc village.csv --depot Depot --max-length 1000",
        "cmst cables.txt --capacity 4",
        "ocarp gritting.dat --extra-vehicles 1",
    ] {
        let result = desk.json(&format!("solve {posed} --certificate proof"));
        let verdict = desk.json(&format!("verify {posed} proof"));
        assert_eq!(
            (&verdict["lower_bound"], &result["certified_bound"]),
            (&result["objective"], &result["objective"]),
            "{posed}"
        );
        assert!(
            verdict["valid"] == true
                && verdict["optimal"] == true
                && result.get("uncertified_because").is_none()
        );
    }
}

#[test]
fn a_certificate_of_format_1_stays_valid() {
    let desk = Desk::new();
    assert!(
        desk.run("verify ctp valley.ctp valley.cert")
            .exits(0)
            .stdout
            .contains("the solution is optimal")
    );
}

#[test]
fn a_bound_beyond_the_certificate_says_why() {
    let desk = Desk::new();
    let result = desk.json("solve gap crews.txt --maximize --certificate proof");
    assert!(result["certified_bound"].as_f64() > result["upper_bound"].as_f64());
    assert!(result["uncertified_because"].as_str().unwrap().contains("MIP"));
    let verdict = desk.json("verify gap crews.txt --maximize proof");
    assert_eq!(
        (&verdict["upper_bound"], &verdict["optimal"]),
        (&result["certified_bound"], &json!(false))
    );
    assert!(desk.json("solve vrptw deliveries.txt --iterations 1 --certificate none")["certified_bound"].is_null());
    desk.refuses("verify vrptw deliveries.txt proof", &["no certificates"]);
    desk.refuses("solve tsp drill.tsp --method heuristic --certificate proof", &["no bound"]);
    desk.refuses("solve tsp drill.tsp --certificate drill.tsp", &["input"]);
}

#[test]
fn truncated_altered_and_foreign_certificates_are_rejected() {
    let desk = Desk::new();
    desk.json("solve tsp drill.tsp --certificate proof");
    let whole = std::fs::read(desk.path("proof")).unwrap();
    let rejection = |posed: &str| {
        let verdict = desk.run(&format!("verify {posed} --json")).exits(1).json();
        assert!(verdict["valid"] == false && verdict["lower_bound"].is_null());
        verdict["message"].as_str().unwrap().to_owned()
    };
    for at in (0..12).map(|part| 12 + part * (whole.len() - 13) / 11) {
        let mut altered = whole.clone();
        altered[at] ^= 16;
        for bytes in [&whole[..at], &altered] {
            desk.write("bad", bytes);
            assert!(rejection("tsp drill.tsp bad").starts_with("step "));
        }
    }
    assert!(rejection("csp drill.tsp --nearest 5 proof").contains("another instance"));
    assert!(rejection("cpp village.csv proof").contains("another problem"));
    assert!(rejection("tsp drill.tsp drill.tour").contains("no certificate"));
}

#[cfg(unix)]
#[test]
fn a_full_disk_loses_the_certificate_and_not_the_solution() {
    let desk = Desk::new();
    let script =
        r#"trap '' XFSZ; ulimit -f 0; exec "$0" solve tsp drill.tsp --certificate proof --json"#;
    let mut shell = std::process::Command::new("sh");
    desk.write("proof", "old");
    let output = shell
        .args(["-c", script, env!("CARGO_BIN_EXE_tourbound")])
        .current_dir(desk.path(""))
        .output()
        .unwrap();
    let result: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!((output.status.code(), desk.read("proof").as_str()), (Some(2), "old"));
    assert!(
        result["status"] == "optimal"
            && result["solution"].is_object()
            && result["certified_bound"].is_null()
    );
}
