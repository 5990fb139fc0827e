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
        let run = child_of(campaign.id());
        (campaign, run)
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

#[test]
fn a_campaign_needs_files_and_leaves_them_alone() {
    let desk = Desk::new();
    desk.refuses("bench tsp drill.tsp - --out r", &["standard input", "file"]);
    desk.refuses("bench ccpp village.csv --covers /dev/stdin --out r", &["standard input"]);
    assert!(!desk.path("r").exists());
    desk.write("results.csv", desk.read("village.csv"));
    desk.refuses("bench cpp results.csv --out .", &["results.csv", "input"]);
    assert_eq!(desk.read("results.csv"), desk.read("village.csv"));
}

/// The first process that this one has started and that is still there.
#[cfg(target_os = "linux")]
fn child_of(process: u32) -> u32 {
    let children = format!("/proc/{process}/task/{process}/children");
    wait_for(|| fs::read_to_string(&children).ok()?.split(' ').next()?.parse().ok())
}

#[cfg(target_os = "linux")]
#[test]
fn an_interrupted_campaign_says_so_in_its_exit_code() {
    let desk = Desk::new();
    desk.run("generate tsp --vertices 3000 -o hard.tsp").exits(0);
    for (files, undone) in [("hard.tsp drill.tsp", "2 of 2"), ("drill.tsp hard.tsp", "1 of 2")] {
        let mut command = desk.command(&format!("bench tsp {files} --threads 1 --out r"));
        let campaign = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
        let is_hard = || {
            let line = fs::read_to_string(format!("/proc/{}/cmdline", child_of(campaign.id())));
            line.ok()?.contains(r#""instance":"hard""#).then_some(())
        };
        wait_for(is_hard);
        crate::support::signal("-TERM", campaign.id());
        let output = campaign.wait_with_output().unwrap();
        assert_eq!(output.status.code(), Some(130));
        assert!(String::from_utf8(output.stderr).unwrap().contains(undone));
    }
}

/// Runs the recipe in a shell. It notes the last argument of each command in `calls`.
#[cfg(unix)]
fn recipe(desk: &Desk, shell: &str, arguments: &str) -> std::process::Command {
    desk.write("parallel.sh", include_str!("../../recipes/parallel.sh"));
    desk.write(
        "spy",
        "#!/bin/sh\nfor last; do :; done\necho $last >>calls\nexec \"$REAL\" \"$@\"\n",
    );
    desk.write("calls", "");
    let setup = "chmod +x spy && export REAL=\"$TOURBOUND\" TOURBOUND=./spy JOBS=2";
    desk.shell(&format!("{setup}; exec {shell} parallel.sh tsp {arguments} --out r"))
}

#[cfg(unix)]
fn calls(desk: &Desk) -> Vec<String> {
    let mut calls: Vec<String> = desk.read("calls").lines().map(str::to_owned).collect();
    calls.sort();
    calls
}

/// The names take 160 kB together, which is too much for a single argument of any process.
#[cfg(unix)]
#[test]
fn the_recipe_shares_out_a_campaign_of_many_files() {
    let desk = Desk::new();
    let name = format!("it's {{}} {}.tsp", "x".repeat(200));
    for number in 0..800 {
        fs::create_dir(desk.path(format!("d{number}"))).unwrap();
        desk.write(&format!("d{number}/{name}"), desk.read("drill.tsp"));
    }
    let command = recipe(&desk, "sh", "d*/*.tsp --seeds 0,1 --iterations 1");
    let reply = crate::support::Reply::of(command).exits(0);
    assert_eq!(calls(&desk), ["1/2", "2/2", "r"]);
    assert_eq!((runs(&desk, "r").len(), reply.stderr.lines().count()), (2, 2));
}

#[cfg(target_os = "linux")]
#[test]
fn the_recipe_stops_on_a_signal_and_keeps_its_runs() {
    use std::os::unix::process::CommandExt;

    // Ctrl-C goes to the whole process group, and `kill` to the script alone.
    for (shell, signal, to) in
        [("bash --posix", "INT", "-"), ("sh", "INT", "-"), ("bash", "TERM", ""), ("sh", "TERM", "")]
    {
        let desk = Desk::new();
        desk.run("generate tsp --vertices 3000 -o hard.tsp").exits(0);
        let mut command = recipe(&desk, shell, "hard.tsp --seeds 0,1 -q");
        let mut script = command.process_group(0).stderr(Stdio::null()).spawn().unwrap();
        wait_for(|| (calls(&desk).len() == 2).then_some(()));
        // A run is ready for signals once it has a second thread.
        let threads = format!("/proc/{}/task", child_of(child_of(script.id())));
        wait_for(|| (fs::read_dir(&threads).ok()?.count() > 1).then_some(()));
        crate::support::signal(&format!("-s {signal} --"), format!("{to}{}", script.id()));
        assert_eq!(script.wait().unwrap().code(), Some(130), "{shell} {signal}");
        assert_eq!(calls(&desk), ["1/2", "2/2"], "{shell} {signal}");
        assert!(table(&desk, "r")[1].contains("feasible,interrupt"), "{shell} {signal}");
    }
}
