//! The schedule of simulated annealing, which every heuristic that anneals follows.
//!
//! A search runs in epochs. Within each the temperature falls from hot to cold, and a worse solution
//! is accepted by the Metropolis rule. Epochs get longer, so that a good answer comes early.

use std::time::{Duration, Instant};

use rand::Rng;

use super::{Random, Scoreboard};
use crate::cost::Cost;
use crate::parameters::parameters;

parameters! {
    /// How long epochs are. A sweep is one step for each element of the problem.
    struct Parameters ("annealing") {
        /// The first epoch has this many sweeps.
        first_sweeps: usize = 20, in 1..=10_000;
        /// Until epochs have their full length, each is this many times as long as the last.
        growth: usize = 10, in 2..=100;
        /// After that, each grows by one part in this many.
        late_growth: usize = 30, in 1..=1000;
        /// With fewer elements than this, a full epoch has fewer sweeps in proportion.
        small_problem: usize = 50, in 1..=10_000;
        /// An epoch that the clock hurries ends after this share of the time that was left.
        time_share: f64 = 0.97, in 0.01..=1.0;
    }
}

/// The temperatures at the start and at the end of an epoch, in units of cost.
#[derive(Clone, Copy, Default)]
pub(crate) struct Temperatures {
    /// If it is 0, the search is a descent.
    pub first: f64,
    /// If it is positive the temperature falls geometrically, and otherwise in a straight line.
    pub last: f64,
}

impl Temperatures {
    /// A straight line from `first` down to 0.
    pub fn falling_to_zero(first: f64) -> Temperatures {
        Temperatures { first, last: 0.0 }
    }

    /// The temperature when this share of an epoch has passed.
    pub fn at(self, progress: f64) -> f64 {
        let progress = progress.min(1.0);
        if self.last > 0.0 {
            self.first * (self.last / self.first).powf(progress)
        } else {
            self.first * (1.0 - progress)
        }
    }
}

/// One annealing, from hot to cold. The default one has no steps, and so is over.
#[derive(Default)]
pub(crate) struct Epoch {
    /// Epochs are counted from 0.
    pub number: usize,
    /// This many steps have been taken.
    pub steps: usize,
    /// It is complete after this many steps.
    length: usize,
    /// From this length on, epochs grow only slowly.
    full_length: usize,
    /// If the clock is allowed to matter, this is the epoch's start and the time that it may take.
    clock: Option<(Instant, Duration)>,
}

impl Epoch {
    /// An epoch of so many steps, which does not look at the clock.
    pub fn of_length(length: usize) -> Epoch {
        Epoch { length, ..Epoch::default() }
    }

    /// The first of a series of growing epochs, in which a full one has so many `sweeps`.
    pub fn first<S>(elements: usize, sweeps: usize, board: &Scoreboard<S>) -> Epoch {
        let parameters = Parameters::get();
        let sweeps = sweeps.min(sweeps * elements / parameters.small_problem);
        Epoch {
            full_length: sweeps * elements,
            clock: clock(board),
            ..Epoch::of_length(parameters.first_sweeps * elements)
        }
    }

    /// The next of such a series.
    pub fn next<S>(&self, board: &Scoreboard<S>) -> Epoch {
        let parameters = Parameters::get();
        let late_length = self.length + self.length / parameters.late_growth;
        let length = (parameters.growth * self.length).min(self.full_length.max(late_length));
        Epoch { number: self.number + 1, length, steps: 0, clock: clock(board), ..*self }
    }

    /// The share of its steps or of its time that has passed. It is 1 or more once the epoch is over.
    pub fn progress(&self) -> f64 {
        let by_steps = self.steps as f64 / self.length as f64;
        match self.clock {
            Some((start, span)) => by_steps.max(start.elapsed().as_secs_f64() / span.as_secs_f64()),
            None => by_steps,
        }
    }

    /// The number of steps that it still has to take.
    pub fn remaining(&self) -> usize {
        self.length.saturating_sub(self.steps)
    }

    /// Whether it has had all its steps.
    pub fn is_complete(&self) -> bool {
        self.steps >= self.length
    }

    /// Counts a step, and says whether its candidate replaces the current solution.
    pub fn accepts(
        &mut self,
        temperatures: Temperatures,
        candidate: Cost,
        current: Cost,
        random: &mut Random,
    ) -> bool {
        self.steps += 1;
        candidate <= current + Cost(allowance(temperatures.at(self.progress()), random) as i64)
    }
}

/// The Metropolis rule: a random amount by which the next solution may be worse than the current.
pub(crate) fn allowance(temperature: f64, random: &mut Random) -> f64 {
    -temperature * (1.0 - random.random::<f64>()).ln()
}

/// A run on one thread that may end on a proof, a gap or a count has to be repeatable, so it has none.
fn clock<S>(board: &Scoreboard<S>) -> Option<(Instant, Duration)> {
    let settings = board.settings();
    let may_hurry =
        settings.iterations.is_none() && (settings.threads > 1 || board.bound().is_none());
    may_hurry.then(|| (Instant::now(), board.time_left().mul_f64(Parameters::get().time_share)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::run::random;

    #[test]
    fn temperatures_fall_geometrically_or_in_a_line() {
        let geometric = Temperatures { first: 16.0, last: 1.0 };
        assert_eq!([0.0, 0.5, 1.0, 2.0].map(|at| geometric.at(at)), [16.0, 4.0, 1.0, 1.0]);
        let linear = Temperatures::falling_to_zero(16.0);
        assert_eq!([0.0, 0.5, 1.0, 2.0].map(|at| linear.at(at)), [16.0, 8.0, 0.0, 0.0]);
    }

    #[test]
    fn a_rise_of_one_temperature_is_accepted_once_in_e_times() {
        let mut random = random(0, 0);
        let accepted = (0..10_000).filter(|_| allowance(5.0, &mut random) >= 5.0).count();
        assert!((3500..3850).contains(&accepted), "{accepted}");
    }
}
