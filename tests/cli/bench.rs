//! Benchmark campaigns and their reports.

use std::fs;
use std::process::Stdio;

use crate::support::{Desk, wait_for};
use crate::tours::SQUARE;

#[test]
fn a_benchmark_has_a_row_for_each_instance_method_and_seed() {
    let desk = Desk::new();
    desk.write("=square.ctp", SQUARE)
        .write("known.csv", "instance,options,lower,upper\n=square,,30,40\n");
    desk.run("bench ctp =square.ctp valley.ctp --methods auto,grasp1 --seeds 0,1 --iterations 40 --best-known known.csv --out r")
        .exits(0);
    let table = desk.read("r/results.csv");
    assert_eq!(table.lines().count(), 1 + 8);
    let first = table.lines().nth(1).unwrap();
    assert!(
        first.starts_with("1,ctp,'=square,,auto,0,") && first.ends_with(",30,40,-12.500,"),
        "{first}"
    );
    assert_eq!(desk.read("r/results.md").matches("| valley").count(), 4);
}

#[test]
fn a_contradiction_with_the_table_fails_loudly() {
    let desk = Desk::new();
    desk.write("square.ctp", SQUARE);
    for (row, code) in [
        ("--radius 3.0,,34", 1),
        ("--radius 3,36,", 1),
        ("--radius 3,35,35", 0),
        ("--radius 4,36,", 0),
    ] {
        desk.write("known.csv", format!("instance,options,lower,upper\nsquare,{row}\n"));
        let reply = desk
            .run("bench ctp square.ctp --radius 3 --best-known known.csv --out r -q")
            .exits(code);
        assert_eq!(reply.stderr.contains("CONTRADICTION on square"), code == 1);
    }
}

#[test]
fn the_samples_meet_their_best_known_values() {
    let desk = Desk::new();
    for row in desk.read("best-known.csv").lines().skip(1) {
        let [problem, file, _, options, lower, upper, ..] = row.split(',').collect::<Vec<_>>()[..]
        else {
            panic!("{row}")
        };
        let result = desk.json(&format!("solve {problem} {file} {options}"));
        assert_eq!(
            [result["lower_bound"].to_string(), result["objective"].to_string()],
            [lower, upper]
        );
    }
}

const CAMPAIGN: &str =
    "bench ctp valley.ctp square.ctp --methods auto,grasp1 --seeds 0,1 --iterations 40 --threads 1";

/// The CSV without its times.
fn table(desk: &Desk, folder: &str) -> Vec<String> {
    let text = desk.read(&format!("{folder}/results.csv"));
    let seconds = text.split(',').position(|name| name == "seconds").unwrap();
    let timeless = |line: &str| {
        let mut cells: Vec<&str> = line.split(',').collect();
        cells.remove(seconds);
        cells.join(",")
    };
    text.lines().map(timeless).collect()
}

fn runs(desk: &Desk, folder: &str) -> Vec<String> {
    let files = fs::read_dir(desk.path(folder).join("runs")).into_iter().flatten();
    let mut names: Vec<_> =
        files.map(|file| file.unwrap().file_name().into_string().unwrap()).collect();
    names.retain(|name| name.ends_with(".json"));
    names.sort();
    names
}

#[test]
fn shards_equal_a_single_run_in_one_folder_or_copied_together() {
    let desk = Desk::new();
    desk.write("square.ctp", SQUARE).run(&format!("{CAMPAIGN} --out whole")).exits(0);
    let shard =
        |number, folder| desk.command(&format!("{CAMPAIGN} -q --shard {number}/3 --out {folder}"));
    let together =
        [1, 2, 3].map(|number| shard(number, "shared").stdout(Stdio::null()).spawn().unwrap());
    assert!(together.map(|mut shard| shard.wait().unwrap().success()) == [true; 3]);
    assert_eq!(table(&desk, "shared"), table(&desk, "whole"));

    for (number, folder) in [(1, "a"), (2, "b"), (3, "a")] {
        assert!(shard(number, folder).output().unwrap().status.success());
    }
    assert_eq!(runs(&desk, "a").len() + runs(&desk, "b").len(), 8);
    for name in runs(&desk, "b") {
        fs::copy(desk.path("b/runs").join(&name), desk.path("a/runs").join(&name)).unwrap();
    }
    assert_eq!(desk.run(&format!("{CAMPAIGN} --out a")).exits(0).stderr, "");
    assert_eq!(table(&desk, "a"), table(&desk, "whole"));
    for shard in ["0/3", "4/3", "1/0", "2"] {
        desk.refuses(&format!("{CAMPAIGN} --out a --shard {shard}"), &["from 1 to N"]);
    }
}

#[test]
fn only_missing_runs_and_those_of_changed_inputs_are_done_again() {
    let desk = Desk::new();
    let count = |more: &str| {
        desk.run(&format!("{CAMPAIGN} --out r {more}")).exits(0).stderr.lines().count()
    };
    desk.write("square.ctp", SQUARE);
    assert_eq!(count(""), 8);
    let first = format!("r/runs/{}", runs(&desk, "r")[0]);
    assert_eq!(desk.json(&format!("check ctp square.ctp {first}"))["claim_matches"], true);
    desk.write(&first, "{");
    desk.refuses(&format!("{CAMPAIGN} --out r"), &["square.auto.0.", "delete it"]);
    fs::remove_file(desk.path(first)).unwrap();
    assert_eq!([count(""), count(""), count("--no-reduce")], [1, 0, 8]);
    desk.write("square.ctp", format!("{SQUARE}\n"));
    assert_eq!(count(""), 4);
}

/// Its name and its fields are those of the first release.
#[test]
fn a_stored_run_is_taken_as_it_is() {
    let desk = Desk::new();
    fs::create_dir_all(desk.path("r/runs")).unwrap();
    desk.write("square.ctp", SQUARE).write(
        "r/runs/square.auto.0.998aec6d.json",
        r#"{"schema":1,"problem":"ctp","instance":"square","method":"auto","seed":0,"threads":7,
        "status":"feasible","stopped_by":"time","objective":40.5,"lower_bound":27,"gap_percent":50.0,
        "seconds":8.0,"message":null,"statistics":{"nodes":3},"history":[[0.5,54,null],[2.0,40.5,27]]}"#,
    );
    desk.run("bench ctp square.ctp --out r").exits(0);
    assert_eq!(table(&desk, "r")[1], "1,ctp,square,,auto,0,7,feasible,time,40.5,27,,50.000,3,,,,,",);
    let means = desk.read("r/means.svg");
    assert!(means.contains(">8.000<") && means.contains(">50.000<"));
    for chart in ["profile", "gaps"] {
        assert!(desk.read(&format!("r/{chart}.svg")).contains("<path d=\"M"));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_campaign_outlives_a_crash_and_resumes_after_a_kill() {
    let desk = Desk::new();
    desk.run("generate tsp --vertices 3000 -o hard.tsp").exits(0);
    let line = "bench tsp hard.tsp drill.tsp --threads 1 --out r";
    let start = || {
        let campaign =
            desk.command(line).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        let children = format!("/proc/{0}/task/{0}/children", campaign.id());
        (campaign, wait_for(|| fs::read_to_string(&children).ok()?.trim().parse::<u32>().ok()))
    };
    let (mut campaign, run) = start();
    crate::support::signal("-KILL", run);
    assert_eq!(campaign.wait().unwrap().code(), Some(70));
    let rows = table(&desk, "r");
    assert!(rows[1].contains("unknown,crash") && rows[2].contains("optimal,proof"), "{rows:?}");

    // The crashed run is tried again. It ends with its campaign, and keeps what it has.
    let (mut campaign, _) = start();
    campaign.kill().unwrap();
    campaign.wait().unwrap();
    let unfinished = format!("r/runs/{}", runs(&desk, "r")[1]);
    assert!(unfinished.ends_with(".unfinished.json"));
    wait_for(|| desk.read(&unfinished).contains(r#""stopped_by": "interrupt""#).then_some(()));
}
