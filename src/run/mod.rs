//! One run of a solver: its limits, the scoreboard that all workers share, and the outcome.

mod annealing;
mod memory;
mod outcome;
mod profile;
mod scheduler;
mod score;
mod scoreboard;
mod settings;
pub(crate) mod team;
#[cfg(test)]
mod tests;

use std::sync::{Mutex, MutexGuard, PoisonError};

pub(crate) use annealing::{Epoch, Temperatures, allowance};
pub(crate) use outcome::gap_percent;
pub use outcome::{BoundBasis, Outcome, Progress, Status, StoppedBy};
pub(crate) use profile::Phase;
pub(crate) use scheduler::NAP;
pub(crate) use scoreboard::{Objective, Scoreboard, Stopped};
pub use settings::Settings;

/// The one random generator: fast, and the same on every platform.
pub(crate) type Random = rand_pcg::Pcg64Mcg;

/// The tree's separators draw from this stream. Heuristic threads count theirs from 0.
pub(crate) const SEPARATION_STREAM: u64 = u64::MAX;
/// The tree's rounding draws from this one.
pub(crate) const ROUNDING_STREAM: u64 = u64::MAX - 1;

/// An independent stream of random numbers for each `stream` of a seed.
pub(crate) fn random(seed: u64, stream: u64) -> Random {
    rand::SeedableRng::seed_from_u64(seed ^ stream.wrapping_mul(0x9E37_79B9_7F4A_7C15))
}

/// A panic ends the run by way of the scoreboard, so a lock that it poisoned is of no concern.
pub(crate) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A number that looks random, and depends only on this one.
pub(crate) fn scramble(number: u64) -> u64 {
    let spread = (number + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    (spread ^ spread >> 29).wrapping_mul(0xBF58_476D_1CE4_E5B9).rotate_left(32)
}
