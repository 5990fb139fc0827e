//! The acceptance rule of simulated annealing, over one epoch.

use rand::Rng;

use super::Random;
use crate::cost::Cost;

/// A temperature that falls in a straight line to 0.
#[derive(Default)]
pub(crate) struct Cooling {
    first_temperature: f64,
    length: usize,
    remaining: usize,
}

impl Cooling {
    pub fn new(first_temperature: f64, length: usize) -> Cooling {
        Cooling { first_temperature, length, remaining: length }
    }

    /// The steps that are left.
    pub fn remaining(&self) -> usize {
        self.remaining
    }

    /// Whether it never accepts a worse solution.
    pub fn is_descent(&self) -> bool {
        self.first_temperature == 0.0
    }

    /// Takes a step, and says whether the candidate should replace the current solution.
    pub fn accepts(&mut self, candidate: Cost, current: Cost, random: &mut Random) -> bool {
        self.remaining -= 1;
        let temperature = self.first_temperature * self.remaining as f64 / self.length as f64;
        candidate <= current + Cost(allowance(temperature, random) as i64)
    }
}

/// How much worse than the current solution the next may be.
pub(crate) fn allowance(temperature: f64, random: &mut Random) -> f64 {
    -temperature * (1.0 - random.random::<f64>()).ln()
}
