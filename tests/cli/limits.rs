//! Each reason to stop leaves a checked solution and a valid bound.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use serde_json::Value;

use crate::support::{Desk, wait_for};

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

/// Sends a signal to a run once it shows progress, and gives the result that it prints and saves.
#[cfg(unix)]
fn signalled(desk: &Desk, setup: &str, what: &str, signal: &str) -> Value {
    let outputs = "--json -o saved.json --certificate saved.cert";
    let mut command =
        desk.shell(&format!("{setup} exec \"$TOURBOUND\" solve tsp {what} {outputs}"));
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut progress = BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(progress.next().unwrap().unwrap().contains("bound"));
    crate::support::signal(signal, child.id());
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(0), "{signal}");
    assert_eq!(output.stdout, desk.read("saved.json").as_bytes());
    assert_eq!(desk.litter(), [""; 0]);
    serde_json::from_slice(&output.stdout).unwrap()
}

#[cfg(unix)]
#[test]
fn a_signal_ends_the_run_with_its_result() {
    // If the tests run under `nohup`, this keeps the runs from inheriting that.
    signal_hook::flag::register(signal_hook::consts::SIGHUP, Default::default()).unwrap();
    let desk = desk();
    desk.run("generate tsp --vertices 150 -o medium.tsp").exits(0);
    assert_stopped(&signalled(&desk, "", "medium.tsp --method flow", "-TERM"), "interrupt");
    let hangup = cfg!(target_os = "linux").then_some("-HUP");
    for signal in ["-INT", "-XCPU", "-USR1", "-USR2"].into_iter().chain(hangup) {
        assert_stopped(&signalled(&desk, "", "hard.tsp", signal), "interrupt");
    }
}

#[cfg(unix)]
#[test]
fn a_run_under_nohup_outlives_a_hangup() {
    let result = signalled(&desk(), "trap '' HUP;", "hard.tsp --threads 1 --time-limit 2", "-HUP");
    assert_stopped(&result, "time");
}

#[test]
fn a_killed_run_leaves_its_best_in_every_file() {
    let desk = desk();
    desk.run("generate carp --vertices 500 -o hard.dat").exits(0);
    for (instance, form) in [("tsp hard.tsp", "tour"), ("carp hard.dat", "sol")] {
        let (result, other) = (format!("{form}.json"), format!("best.{form}"));
        let mut child =
            desk.command(&format!("solve {instance} -q -o {other} -o {result}")).spawn().unwrap();
        let cost = || {
            let text = std::fs::read_to_string(desk.path(&result)).ok()?;
            serde_json::from_str::<Value>(&text).unwrap()["objective"].as_i64()
        };
        let first = wait_for(cost);
        wait_for(|| cost().filter(|&later| later < first));
        child.kill().unwrap();
        child.wait().unwrap();
        assert_stopped(&serde_json::from_str(&desk.read(&result)).unwrap(), "interrupt");
        for file in [&result, &other] {
            assert!(
                desk.json(&format!("check {instance} {file}"))["objective"].as_i64().unwrap()
                    < first
            );
        }
    }
}

#[test]
fn a_run_that_is_refused_late_leaves_an_old_file_alone() {
    let desk = Desk::new();
    desk.write("old.json", "precious").run("generate ctp --vertices 8000 -o large.ctp").exits(0);
    desk.refuses("solve ctp large.ctp --method flow -q -o old.json", &["flow"]);
    assert_eq!(desk.read("old.json"), "precious");
}

#[test]
fn the_memory_limit_ends_the_exact_search_and_not_the_heuristic() {
    let desk = Desk::new();
    for line in
        ["tsp drill.tsp", "ccpp village.csv --radius 120", "carp gritting.dat", "gap crews.txt"]
    {
        let optimum = desk.json(&format!("solve {line} --memory-limit 4G"));
        assert_eq!(optimum["statistics"]["memory_limit_reached"], Value::Null);
        let reply = desk
            .run(&format!("solve {line} --memory-limit 1 --threads 1 --iterations 200 --json"))
            .exits(0);
        let result = reply.json();
        assert!(
            reply.stderr.contains("memory limit")
                && result["statistics"]["memory_limit_reached"] == 1
        );
        assert!(result["lower_bound"].as_f64().unwrap() <= optimum["objective"].as_f64().unwrap());
        assert!(result["statistics"]["heuristic_iterations"].as_i64() > Some(0), "{line}");
        assert_eq!(result["statistics"]["lp_solves"].as_i64().unwrap_or(0), 0);
    }
    desk.refuses("solve tsp drill.tsp --memory-limit lots", &["megabytes"]);
}

#[test]
fn completions_know_the_commands_and_the_options() {
    for shell in ["bash", "zsh", "fish"] {
        let script = Desk::new().run(&format!("completions {shell}")).exits(0).stdout;
        assert!(script.contains("memory-limit") && script.contains("bench"), "{shell}");
    }
}

#[test]
fn quiet_means_nothing_on_standard_error() {
    let reply = Desk::new().run("solve ctp valley.ctp --quiet").exits(0);
    assert!(reply.stdout.contains("optimal") && reply.stderr.is_empty());
}

/// Separating capacity cuts takes an integer program here, which HiGHS fails on with exact loads.
#[test]
fn loads_of_ten_digits_give_the_bound() {
    let desk = Desk::new();
    desk.write(
        "heavy.csv",
        "from,to,cost,demand,required\n0,2,4,4192555179,1\n1,3,16,0,0\n5,2,28,0,0\n\
         2,6,6,8393788626,1\n1,4,26,0,0\n0,1,20,0,0\n2,5,20,4663487631,1\n0,1,5,2296741031,1\n\
         1,2,18,0,0\n",
    );
    let instance = "carp heavy.csv --capacity 19546572467 --vehicles 1 --depot 1";
    for method in ["branch-and-cut", "rfb"] {
        let result = desk.json(&format!("solve {instance} --method {method} --seed 2 --threads 1"));
        assert_eq!(result["lower_bound"], 70, "{method}");
        assert_eq!(result["statistics"]["failed_mips"], Value::Null, "{method}");
    }
}

/// A ring of edges that cost 1.
fn ring(edges: usize) -> String {
    let rows = (0..edges).map(|vertex| format!("{vertex},{},1\n", (vertex + 1) % edges));
    "from,to,cost\n".to_owned() + &rows.collect::<String>()
}

#[test]
fn cover_sets_past_the_limit_are_refused_however_short_the_time() {
    let desk = Desk::new();
    desk.write("ring.csv", ring(16_001));
    for command in
        ["solve --time-limit 1", "solve --time-limit 0", "bound --time-limit 0", "reduce"]
    {
        desk.refuses(&format!("{command} ccpp ring.csv --radius 3000"), &["30000000", "radius"]);
    }
}

/// Finding the 14,000 or so steps that cover something new would take as long as the cover sets.
#[test]
fn a_run_that_ends_before_its_cover_sets_are_listed_serves_each_edge_once() {
    let desk = Desk::new();
    desk.write("ring.csv", ring(16_001));
    let result = desk.json("solve ccpp ring.csv --radius 900 --time-limit 0");
    assert_stopped(&result, "time");
    let steps = result["solution"]["routes"][0]["steps"].as_array().unwrap();
    assert_eq!(steps.iter().filter(|step| step["service"] == true).count(), 16_001);
}
