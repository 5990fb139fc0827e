//! What the tests against brute force share.

use crate::cost::Decimal;
use crate::format::Text;
use crate::run::{Outcome, Settings, Status};

pub(super) fn text(contents: &str) -> Text {
    Text::decode(contents.as_bytes().to_vec()).unwrap()
}

/// Every way to give each of so many things one of so many places.
pub(super) fn all_assignments(things: usize, places: usize) -> impl Iterator<Item = Vec<usize>> {
    let digit = move |code: usize, thing: usize| code / places.pow(thing as u32) % places;
    (0..places.pow(things as u32)).map(move |code| (0..things).map(|t| digit(code, t)).collect())
}

pub(super) fn briefly(seed: u64) -> Settings {
    Settings::default().threads(1).seed(seed).iterations(60)
}

#[track_caller]
pub(super) fn assert_proves<S>(outcome: &Outcome<S>, optimum: Option<Decimal>, seed: u64) {
    let status = if optimum.is_some() { Status::Optimal } else { Status::Infeasible };
    let found = (outcome.status, outcome.objective, outcome.internal_error.as_deref());
    assert_eq!(found, (status, optimum, None), "seed {seed}");
}

/// Asserts that a search that need not be complete claims nothing false, and says whether it found
/// the optimum.
#[track_caller]
pub(super) fn is_sound_and_best<S>(
    outcome: &Outcome<S>,
    optimum: Option<Decimal>,
    seed: u64,
) -> bool {
    assert_eq!(outcome.internal_error, None, "seed {seed}");
    assert!(optimum.is_none() || outcome.status != Status::Infeasible, "seed {seed}");
    assert!(optimum.is_none() || outcome.lower_bound <= optimum, "seed {seed}");
    outcome.objective == optimum
}
