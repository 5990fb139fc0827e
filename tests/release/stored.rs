//! The results, certificates and campaign folder that release 0.1 wrote open whole.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs;
use std::path::Path;

use serde::Deserialize;
use serde_json::{Value, json};

use crate::RELEASE;
use crate::fields::{assert_kept, assert_same_shape};
use crate::support::Desk;

/// A run whose files are in `stored/`.
#[derive(Deserialize)]
struct Run {
    /// The files have this name, each with its own extension.
    name: String,
    /// The problem, the file and the options, as they were typed.
    instance: String,
    /// The stored solution has this objective.
    objective: Value,
    /// Whether the run proved that objective optimal.
    optimal: bool,
    /// The stored certificate proves this bound. It is null if there is no certificate.
    certified: Value,
}

fn runs(desk: &Desk) -> Vec<Run> {
    serde_json::from_str(&desk.read("runs.json")).unwrap()
}

/// The contents of each file in a folder, by name.
fn files(folder: &Path) -> BTreeMap<OsString, Vec<u8>> {
    let entries = fs::read_dir(folder).unwrap().map(Result::unwrap);
    entries.map(|entry| (entry.file_name(), fs::read(entry.path()).unwrap())).collect()
}

#[test]
fn the_stored_runs_give_the_same_results_again() {
    let desk = Desk::with_copy_of(RELEASE);
    for Run { name, instance, optimal, .. } in runs(&desk) {
        let mut old: Value =
            serde_json::from_str(&desk.read(&format!("stored/{name}.json"))).unwrap();
        let limit = if optimal { "--time-limit 600" } else { "--iterations 20" };
        let new =
            desk.json(&format!("solve {instance} --threads 1 {limit} --certificate new.cert"));
        // A later release may certify more.
        for field in ["certified_bound", "uncertified_because"] {
            old.as_object_mut().unwrap().remove(field);
        }
        if optimal {
            assert_kept(&old, &new);
        } else {
            assert_same_shape(&old, &new);
        }
    }
}

#[test]
fn stored_solutions_check_and_serve_as_a_start() {
    let desk = Desk::with_copy_of(RELEASE);
    let mut opened = 0;
    for Run { name, instance, objective, .. } in runs(&desk) {
        let files = ["json", "sol", "tour"].map(|form| format!("stored/{name}.{form}"));
        for file in files.iter().filter(|file| desk.path(file).exists()) {
            let expected = json!({
                "feasible": true, "objective": objective, "violations": [],
                "claimed_objective": objective, "claim_matches": true,
            });
            assert_kept(&expected, &desk.json(&format!("check {instance} {file}")));
            let result = desk.json(&format!("solve {instance} --initial {file} --time-limit 0"));
            assert_eq!(result["objective"], objective, "{file}");
            opened += 1;
        }
    }
    assert_eq!(opened, 20);
}

#[test]
fn stored_certificates_verify() {
    let desk = Desk::with_copy_of(RELEASE);
    let mut runs = runs(&desk);
    runs.retain(|run| !run.certified.is_null());
    assert_eq!(runs.len(), 16);
    for Run { name, instance, objective, certified, .. } in runs {
        let bound = if instance.contains("--maximize") { "upper_bound" } else { "lower_bound" };
        let expected = json!({
            "valid": true, bound: certified, "objective": objective,
            "optimal": certified == objective, "message": null,
        });
        assert_kept(&expected, &desk.json(&format!("verify {instance} stored/{name}.cert")));
    }
}

const CAMPAIGN: &str = "bench ctp instances/valley.ctp --methods auto,heuristic --seeds 0,1 --time-limit 1 --threads 1";

#[test]
fn the_stored_campaign_resumes_without_a_run_and_gives_the_same_table() {
    let desk = Desk::with_copy_of(RELEASE);
    let folder = desk.path("stored/campaign");
    let old_runs = files(&folder.join("runs"));
    let old_table = desk.read("stored/campaign/results.csv");
    let report = ["results.csv", "results.md", "means.svg", "profile.svg", "gaps.svg"];
    for file in report {
        fs::remove_file(folder.join(file)).unwrap();
    }
    desk.run(&format!("{CAMPAIGN} --out stored/campaign")).exits(0);
    assert_eq!(files(&folder.join("runs")), old_runs);
    assert!(report.iter().all(|file| folder.join(file).exists()));

    // Columns may be added at the end.
    let new_table = desk.read("stored/campaign/results.csv");
    assert_eq!(new_table.lines().count(), old_table.lines().count());
    for (old, new) in old_table.lines().zip(new_table.lines()) {
        assert!(format!("{new},").starts_with(&format!("{old},")), "{old} is now {new}");
    }
}

#[test]
fn a_new_campaign_has_run_files_of_the_same_names_and_fields() {
    let desk = Desk::with_copy_of(RELEASE);
    desk.run(&format!("{} --out new", CAMPAIGN.replace("0,1", "0").replace(",heuristic", "")))
        .exits(0);
    let [old, new] = ["stored/campaign", "new"].map(|folder| {
        let text = desk.read(&format!("{folder}/runs/valley.auto.0.b2d895be.json"));
        serde_json::from_str::<Value>(&text).unwrap()
    });
    assert_same_shape(&old, &new);
}
