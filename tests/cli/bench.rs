//! Benchmark tables.

use crate::support::Desk;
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
