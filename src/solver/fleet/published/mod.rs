//! The published heuristics, as baselines. Where a paper is silent, these are our reconstructions.

mod genetic;
mod hga;
mod scanning;

pub(super) use genetic::Genetic;
pub(super) use hga::Hga;
pub(super) use scanning::{PathScanning, Rule};

use crate::cost::Cost;
use crate::routing::ServiceLists;
use crate::run::Scoreboard;

/// Counts the iterations since the board's best last changed.
#[derive(Default)]
struct Stagnation {
    /// This was the best cost after the last iteration.
    best: Option<Cost>,
    /// This many iterations in a row have ended with it.
    iterations: usize,
}

impl Stagnation {
    /// Counts an iteration that has just ended.
    fn record(&mut self, board: &Scoreboard<ServiceLists>) {
        let best = board.best_cost();
        self.iterations = if best == self.best { self.iterations + 1 } else { 0 };
        self.best = best;
    }
}
