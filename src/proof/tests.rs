//! The verifier's side conditions. Each is needed, so a certificate that breaks only that one is
//! refused. Together they are enough, so whatever is accepted holds for every solution.

mod forged_rows;
mod forged_steps;
mod pricing;
mod solutions;
mod valid_rows;

use std::path::Path;

use super::{Checked, Kind, Step, Subject, Verification, follow};
use crate::cost::Decimal;
use crate::error::Result;
use crate::solver::cmst::tests::{tiny as tiny_tree_instance, trees as all_trees};
use crate::solver::fleet::tests::tiny_instance as tiny_fleet_instance;
use crate::solver::gap::tests::tiny as tiny_assignment_instance;
use crate::solver::postman::tests::tiny_instance as tiny_postman_instance;
use crate::solver::rnc::tests::tiny_instance as tiny_covering_instance;
use crate::solver::tour::tests::tiny_instance as tiny_tour_instance;

/// The instance that `read` makes of a file with these contents.
fn instance<I>(contents: &str, read: impl FnOnce(&Path) -> Result<I>) -> I {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, contents).unwrap();
    read(file.path()).unwrap()
}

/// Reads a step such as `bound 0 | 0 1 | 2.5 1.0`: its kind, and its lists between bars.
fn step(line: &str) -> Step {
    let (name, lists) = line.split_once(' ').unwrap_or((line, ""));
    let is_named = |kind: &Kind| format!("{kind:?}").eq_ignore_ascii_case(name);
    Step {
        kind: Kind::ALL.into_iter().find(is_named).unwrap(),
        lists: if lists.is_empty() { Vec::new() } else { lists.split('|').map(list).collect() },
    }
}

/// A number with a point is a multiplier, and becomes units of 2⁻³². JSON becomes its bytes.
fn list(text: &str) -> Vec<i128> {
    if text.contains('{') {
        return text.bytes().map(i128::from).collect();
    }
    let number = |word: &str| {
        if word.contains('.') {
            (word.parse::<f64>().unwrap() * 2f64.powi(32)) as i128
        } else {
            word.parse().unwrap()
        }
    };
    text.split_whitespace().map(number).collect()
}

/// The verdict on a right start and then these steps, one a line.
fn verdict<S: Subject>(subject: &S, lines: &str) -> Verification {
    let start = format!("start {} {}", S::FAMILY, subject.fingerprint());
    let lines = lines.lines().map(str::trim).filter(|line| !line.is_empty());
    follow(subject, [start.as_str()].into_iter().chain(lines).map(step).map(Checked::Ok))
}

/// A piece of an honest certificate, what a forger puts in its place, and why that is refused.
type Forgery<'a> = (&'a str, &'a str, &'a str);

/// Asserts that the honest certificate proves `bound`, and that each forgery of it is refused.
#[track_caller]
fn assert_only_honest_holds(subject: &impl Subject, honest: &str, bound: i64, forged: &[Forgery]) {
    let accepted = verdict(subject, honest);
    assert_eq!((accepted.failure, accepted.lower_bound), (None, Some(Decimal::from(bound))));
    for &(piece, replacement, reason) in forged {
        assert_eq!(honest.matches(piece).count(), 1, "`{piece}` should occur once");
        let refused = verdict(subject, &honest.replace(piece, replacement));
        let failure = refused.failure.unwrap_or_default();
        assert!(failure.contains(reason), "`{replacement}` gave `{failure}`, not `{reason}`");
        assert_eq!(refused.lower_bound, None);
    }
}
