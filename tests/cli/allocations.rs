//! `gap`, `cmst`, `exams` and `vrptw`, and `--method vlsn`.

use serde_json::json;

use crate::support::Desk;

const POSED: [&str; 7] = [
    "gap crews.txt",
    "gap crews.txt --maximize",
    "cmst cables.txt --capacity 4",
    "exams college.stu --periods 12 --seats 40",
    "vrptw deliveries.txt",
    "vrptw deliveries.txt --windows type1",
    "vrptw deliveries.txt --windows type3 --slack 10 --max-wait 5",
];

#[test]
fn each_problem_runs_through_every_command() {
    let desk = Desk::new();
    for posed in POSED {
        let (bound, brief) = (
            if posed.ends_with("maximize") { "upper_bound" } else { "lower_bound" },
            "--threads 1 --iterations 200",
        );
        let result = desk.json(&format!("solve {posed} {brief} -o result.json"));
        assert_eq!(desk.json(&format!("solve {posed} {brief}"))["solution"], result["solution"]);
        assert_eq!(desk.json(&format!("bound {posed} {brief}"))[bound], result[bound]);
        let verdict = desk.json(&format!("check {posed} result.json --bound {brief}"));
        assert!(verdict["claim_matches"] == true && verdict[bound].is_number(), "{verdict}");
        let warm =
            desk.json(&format!("solve {posed} --method vlsn --initial result.json --iterations 0"));
        assert_eq!((&warm["objective"], &warm[bound]), (&result["objective"], &json!(null)));
        desk.run(&format!("bench {posed} {brief} --methods auto,vlsn --out table")).exits(0);
        assert_eq!(desk.read("table/results.csv").lines().count(), 3);
    }
}

#[test]
fn vlsn_finds_the_optima_of_the_routing_samples() {
    let desk = Desk::new();
    for posed in ["tsp drill.tsp", "carp gritting.dat", "ocarp gritting.dat"] {
        let found = desk.json(&format!("solve {posed} --method vlsn --threads 1 --iterations 500"));
        assert_eq!(found["objective"], desk.json(&format!("solve {posed}"))["lower_bound"]);
    }
    desk.refuses("solve csp drill.tsp --nearest 5 --method vlsn", &["every vertex"]);
}

#[test]
fn profits_have_an_upper_bound() {
    let desk = Desk::new();
    desk.write("two.txt", "2\n1 1 7 1 1\n2 3\n5 4 1\n1 2.5 3\n1 1 1\n1 1 1\n1 2\n");
    desk.refuses("solve gap two.txt", &["1 to 2", "--name"]);
    let result = desk.json("solve gap two.txt --name 2 --maximize");
    assert_eq!(result["solution"], json!({"assignment": {"1": 1, "2": 2, "3": 2}}));
    assert_eq!(
        [&result["objective"], &result["upper_bound"], &result["lower_bound"]],
        [&json!(10.5), &json!(10.5), &json!(null)]
    );
    desk.write("known.csv", "instance,options,lower,upper\ntwo-2,--maximize,11,11\n");
    let reply =
        desk.run("bench gap two.txt --maximize --best-known known.csv --out table").exits(1);
    assert!(reply.stderr.contains("CONTRADICTION on two-2") && reply.stderr.contains("two-1 "));
}

#[test]
fn a_tree_file_may_hold_demands_and_several_instances() {
    let desk = Desk::new();
    desk.write(
        "all.txt",
        "priz.dat\n2 3\n-----\na.dat\n3\n0 1 9\n2 0 5\n9 5 0\n-----\nb.txt\n2\n0 7 4 7 0 4 4 4 0\n",
    );
    desk.refuses("solve cmst all.txt --capacity 5", &["2 instances", "`a`, `b`"]);
    let tree = |options| desk.json(&format!("solve cmst all.txt {options}"));
    assert_eq!(tree("--name a --capacity 5")["solution"], json!({"parent": {"1": "2", "2": "3"}}));
    assert_eq!(tree("--name a --capacity 4")["objective"], 14);
    assert_eq!(tree("--name B.txt --capacity 5")["objective"], 8);
}

#[test]
fn check_lists_every_violation() {
    let desk = Desk::new();
    desk.write("jobs.txt", "2 3\n1 1 1 1 1 1\n2 2 2 2 2 2\n3 3\n")
        .write("tree.txt", format!("4\n{}", "1 ".repeat(25)));
    desk.write("three.stu", "01 02\n\n2 3\n")
        .write("two.txt", "T\n1 5\n0 0 0 0 0 30 0\n1 3 4 3 10 12 2\n2 6 8 3 0 20 2\n");
    let cases: [(&str, _, &[&str]); 4] = [
        (
            "gap jobs.txt",
            json!({"assignment": {"1": 1, "2": 1, "3": 3, "4": 1}}),
            &["agent 3 is not", "no job `4`", "load 4"],
        ),
        (
            "cmst tree.txt --capacity 1",
            json!({"parent": {"1": 5, "2": "1", "3": "3"}}),
            &["4 is left out", "3 is not joined", "demand 2"],
        ),
        (
            "exams three.stu --periods 2 --seats 2",
            json!({"assignment": {"1": 2, "02": 2, "3": 1}}),
            &["01 and 02 share period 2", "3 seats"],
        ),
        (
            "vrptw two.txt",
            json!({"routes": [{"visits": [1, 2], "starts": [4, 21]}]}),
            &["there before 5", "be before 10", "after 20", "back at 33", "load 6"],
        ),
    ];
    for (posed, solution, expected) in cases {
        let reply = desk
            .write("theirs.json", solution.to_string())
            .run(&format!("check {posed} theirs.json --json"))
            .exits(1);
        let verdict = reply.json();
        let violations = verdict["violations"].as_array().unwrap();
        assert_eq!(violations.len(), expected.len(), "{verdict}");
        assert!(
            violations.iter().zip(expected).all(|(v, part)| v.as_str().unwrap().contains(part)),
            "{verdict}"
        );
    }
}

#[test]
fn routes_without_times_get_them() {
    let desk = Desk::new();
    let result =
        desk.json("solve vrptw deliveries.txt --windows type1 --iterations 50 -o routes.sol");
    let verdict = desk.json("check vrptw deliveries.txt routes.sol --windows type1");
    assert!(
        ["distance", "late_or_early"].iter().all(|key| verdict[key] == result["solution"][key])
    );
    assert_ne!(verdict["late_or_early"], 0);
    desk.run("check vrptw deliveries.txt routes.sol").exits(1);
}

#[test]
fn the_impossible_gets_3_and_the_unfound_4() {
    let desk = Desk::new();
    desk.write("heavy.txt", "2 2\n1 1 1 1\n9 1 9 1\n3 3\n")
        .write("awkward.txt", "2 3\n1 1 1 1 1 1\n2 2 2 2 2 2\n3 3\n");
    desk.write("ring.stu", "1 2\n2 3\n3 4\n4 5\n5 1\n")
        .write("far.txt", "T\n1 5\n0 0 0 0 0 9 0\n1 3 4 3 0 9 0\n");
    for (posed, reason) in [
        ("gap heavy.txt", "job 1 is above"),
        ("gap awkward.txt", "exhaustive"),
        ("cmst cables.txt --capacity 0.5", "vertex 1 has demand 1"),
        ("exams college.stu --periods 3", "there are 3 periods"),
        ("exams college.stu --periods 9 --seats 5", "has 5 seats"),
        ("vrptw far.txt", "customer 1 cannot be served before 5"),
    ] {
        let reply = desk.run(&format!("solve {posed} --json --threads 1 --iterations 99")).exits(3);
        assert!(reply.stderr.contains(reason), "{}", reply.stderr);
    }
    for posed in ["gap awkward.txt --method vlsn", "exams ring.stu --periods 2"] {
        let result = desk.run(&format!("solve {posed} --iterations 50 --json")).exits(4).json();
        assert!(result["solution"].is_null());
    }
}

#[test]
fn bad_files_are_refused_by_line() {
    let desk = Desk::new();
    for (problem, contents, parts) in [
        ("gap", "2 2\n1 1\n1 x\n", ["line 3", "`x`"]),
        ("gap", "1 2\n1 1\n1\n", ["line 3", "weight 2 of 2"]),
        ("gap", "1 1\n1\n1\n1\n1\n", ["line 5", "follows"]),
        ("gap", "1000000000 1000000000\n", ["line 1", "product"]),
        ("cmst --capacity 2", "2\n0 1 1\n1 0\n", ["line 1", "5 entries"]),
        ("cmst --capacity 2", "1\n0 1\n-1 0\n", ["line 3", "negative"]),
        ("exams --periods 2", "1 2\n3 maths\n", ["line 2", "`maths`"]),
        ("vrptw", "T\n1 5\n0 0 0 0 0 9 0\n1 3 4 3 0 9\n", ["line 4", "6 fields"]),
        ("vrptw", "T\n1 5\n0 0 0 0 0 9 0\n1 3 4 3 8 7 0\n", ["line 4", "after the due date"]),
        ("vrptw", "T\n1 5\n0 0 0 0 0 9 0\n1 1 1 1 0 9 0\n1 2 2 1 0 9 0\n", ["line 5", "another's"]),
    ] {
        desk.write("bad.txt", contents).refuses(&format!("solve {problem} bad.txt"), &parts);
    }
    desk.refuses("solve vrptw deliveries.txt --slack 5", &["type3"]);
    desk.refuses("solve exams college.stu", &["--periods"]);
    desk.refuses("solve gap crews.txt --capacity 5", &["does not apply"]);
}
