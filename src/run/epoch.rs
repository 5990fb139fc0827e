//! One annealing, from hot to cold. Epochs get longer, so that a good answer comes early.

use std::time::{Duration, Instant};

use super::Scoreboard;

/// The first epoch's steps for each element.
const FIRST_SWEEPS: usize = 20;
/// An epoch that the clock hurries ends after this share of the time that was left.
const TIME_SHARE: f64 = 0.97;

pub(crate) struct Epoch {
    pub number: usize,
    /// From this length on, epochs grow only slowly.
    full: usize,
    length: usize,
    pub steps: usize,
    /// Its start, and the time that it may take if the clock is allowed to matter.
    clock: Option<(Instant, Duration)>,
}

impl Epoch {
    /// A full epoch has so many `sweeps` for each element, or fewer if those are few.
    pub fn first<S>(elements: usize, sweeps: usize, board: &Scoreboard<S>) -> Epoch {
        let full = sweeps.min(sweeps * elements / 50) * elements;
        Epoch { number: 0, full, length: FIRST_SWEEPS * elements, steps: 0, clock: clock(board) }
    }

    pub fn next<S>(&self, board: &Scoreboard<S>) -> Epoch {
        let length = (10 * self.length).min(self.full.max(self.length + self.length / 30));
        Epoch { number: self.number + 1, length, steps: 0, clock: clock(board), ..*self }
    }

    /// From 0 to 1, and beyond once it is over.
    pub fn progress(&self) -> f64 {
        let by_time = self
            .clock
            .map_or(0.0, |(start, span)| start.elapsed().as_secs_f64() / span.as_secs_f64());
        (self.steps as f64 / self.length as f64).max(by_time)
    }

    /// Whether it has had all its steps.
    pub fn is_complete(&self) -> bool {
        self.steps >= self.length
    }
}

/// A run on one thread that may end on a proof, a gap or a count has to be repeatable.
fn clock<S>(board: &Scoreboard<S>) -> Option<(Instant, Duration)> {
    let settings = board.settings();
    let may_hurry =
        settings.iterations.is_none() && (settings.threads > 1 || board.bound().is_none());
    may_hurry.then(|| (Instant::now(), board.time_left().mul_f64(TIME_SHARE)))
}
