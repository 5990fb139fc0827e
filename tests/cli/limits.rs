//! Each reason to stop leaves a checked solution and a valid bound.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use serde_json::Value;

use crate::support::Desk;

/// With `hard.tsp`, which no method finishes soon.
fn desk() -> Desk {
    let desk = Desk::new();
    desk.run("generate tsp --vertices 3000 -o hard.tsp").exits(0);
    desk
}

#[track_caller]
fn assert_stopped(result: &Value, reason: &str) {
    assert_eq!([&result["status"], &result["stopped_by"]], ["feasible", reason]);
    assert!(result["lower_bound"].as_i64() < result["objective"].as_i64());
}

#[test]
fn no_time_at_all_still_gives_a_tour() {
    let desk = Desk::new();
    for method in ["auto", "branch-and-cut", "flow", "heuristic", "grasp1", "grasp2"] {
        assert_stopped(
            &desk.json(&format!("solve ctp valley.ctp --method {method} --time-limit 0")),
            "time",
        );
    }
}

#[test]
fn iterations_and_gap_stop_the_run() {
    let desk = desk();
    for threads in [1, 2] {
        assert_stopped(
            &desk.json(&format!("solve tsp hard.tsp --iterations 2 --threads {threads}")),
            "iterations",
        );
        let result = desk.json(&format!("solve tsp hard.tsp --gap 30 --threads {threads}"));
        assert_stopped(&result, "gap");
        assert!(result["gap_percent"].as_f64().unwrap() <= 30.0);
    }
}

#[cfg(unix)]
#[test]
fn a_signal_ends_the_run_with_its_result() {
    let desk = desk();
    desk.run("generate tsp --vertices 150 -o medium.tsp").exits(0);
    for (signal, what) in [("-INT", "hard.tsp"), ("-TERM", "medium.tsp --method flow")] {
        let mut command = desk.command(&format!("solve tsp {what} --json -o saved.json"));
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let mut progress = BufReader::new(child.stderr.take().unwrap()).lines();
        assert!(progress.next().unwrap().unwrap().contains("bound"));
        assert!(
            Command::new("sh")
                .args(["-c", &format!("kill {signal} {}", child.id())])
                .status()
                .unwrap()
                .success()
        );
        let output = child.wait_with_output().unwrap();
        assert_eq!(output.status.code(), Some(0));
        assert_eq!(output.stdout, desk.read("saved.json").as_bytes());
        assert_stopped(&serde_json::from_slice(&output.stdout).unwrap(), "interrupt");
    }
}

#[test]
fn quiet_means_nothing_on_standard_error() {
    let reply = Desk::new().run("solve ctp valley.ctp --quiet").exits(0);
    assert!(reply.stdout.contains("optimal") && reply.stderr.is_empty());
}
