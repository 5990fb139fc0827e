//! The hidden option `--set`, and the command that lists what it can change.

use crate::support::Desk;

#[test]
fn a_parameter_changes_the_search_and_a_wrong_one_is_refused() {
    let desk = Desk::new();
    assert!(desk.run("parameters").exits(0).stdout.contains("ruin.least_patience=5 in 0..=1000"));
    let solve = "solve carp gritting.dat --method heuristic --threads 1";
    let iterations = |patience: usize| {
        let options = format!("--set ruin.patient_tasks=0 --set ruin.least_patience={patience}");
        desk.json(&format!("{solve} {options}"))["statistics"]["heuristic_iterations"].as_u64()
    };
    assert!(iterations(0) < iterations(2));
    desk.refuses(&format!("{solve} --set ruin.blink=2"), &["ruin.blink", "0.0..=0.9"]);
    desk.refuses(&format!("{solve} --set blink=0"), &["no parameter is named `blink`"]);
}
