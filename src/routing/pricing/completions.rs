//! Completion bounds: the least price at which a route can be finished.

use super::label::Label;
use super::prices::{CLOSED, Price};
use super::space::Amount;

/// The table tells at most this many amounts apart.
const LEVELS: Amount = 256;

/// For each amount and node, a lower bound on the price of going on from the start of that node to the
/// depot within that amount.
pub(super) struct Completions {
    /// Each row stands for this many amounts.
    step: Amount,
    /// `least[a / step][n]` is the bound for amount a and node n.
    least: Vec<Vec<Price>>,
}

impl Completions {
    /// From the labels of the opposite direction, of which none up to the amount `limit` may be missing.
    pub fn new(labels: &[Label], nodes: usize, limit: Amount) -> Completions {
        let step = limit / LEVELS + 1;
        let mut least = vec![vec![CLOSED; nodes]; (limit / step) as usize + 1];
        for label in labels[1..].iter().filter(|label| label.used <= limit) {
            let cell = &mut least[(label.used / step) as usize][label.node as usize ^ 1];
            *cell = label.price.min(*cell);
        }
        for level in 1..least.len() {
            let (lighter, heavier) = least.split_at_mut(level);
            for (cell, &below) in heavier[0].iter_mut().zip(&lighter[level - 1]) {
                *cell = below.min(*cell);
            }
        }
        Completions { step, least }
    }

    /// For each node, the bound with this much of the resource left.
    pub fn within(&self, room: Amount) -> &[Price] {
        &self.least[((room / self.step) as usize).min(self.least.len() - 1)]
    }
}
