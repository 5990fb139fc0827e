//! Capacity cuts on any shores, with their multipliers. They round up where the nested ones cannot.

use rustc_hash::FxHashSet;

use crate::cost::Cost;
use crate::graph::Network;
use crate::parameters::parameters;
use crate::routing::cuts::CutSetRow;

parameters! {
    /// Which cuts the Lagrangian bound keeps.
    struct Parameters ("lagrangian_pool") {
        /// A cut has at most this many edges.
        widest: usize = 100, in 0..=1_000_000;
        /// All together have at most this many for each edge of the network.
        density: usize = 10, in 0..=1000;
        /// A cut leaves once its mean multiplier is below this many mean costs of a street.
        least_multiplier: f32 = 0.001, in 0.0..=10.0;
    }
}

/// A cut in the LP.
pub(super) struct PooledCut {
    pub row: CutSetRow,
    /// This many traversals have to cross, with those of the tasks.
    pub crossings: f32,
    /// This is its present dual.
    pub dual: f32,
    /// This is the mean of its duals.
    pub multiplier: f32,
}

/// The cuts in the LP.
#[derive(Default)]
pub(super) struct CutPool(pub Vec<PooledCut>);

impl CutPool {
    /// The cuts that have a price.
    pub fn tight(&self) -> Vec<&CutSetRow> {
        self.0.iter().filter(|cut| cut.dual > 0.0).map(|cut| &cut.row).collect()
    }

    /// Drops the idle cuts, and takes as many `new` ones as fit. `is_task` tells that of each edge.
    pub fn renew(&mut self, mut new: Vec<CutSetRow>, size: usize, is_task: impl Fn(usize) -> bool) {
        let parameters = Parameters::get();
        self.0.retain(|cut| cut.dual > 0.0 || cut.multiplier >= parameters.least_multiplier);
        let known = FxHashSet::from_iter(self.0.iter().map(|cut| &cut.row.edges));
        new.retain(|row| row.edges.len() <= parameters.widest && !known.contains(&row.edges));
        new.sort_by_key(|row| row.edges.len());
        let mut terms: usize = self.0.iter().map(|cut| cut.row.edges.len()).sum();
        for row in new {
            terms += row.edges.len();
            if terms > parameters.density * size {
                break;
            }
            let tasks = row.edges.iter().filter(|&&edge| is_task(edge)).count();
            self.0.push(PooledCut {
                crossings: (row.least + tasks as i64) as f32,
                row,
                dual: 0.0,
                multiplier: 0.0,
            });
        }
    }

    /// Charges the edges with the multipliers, as far as their costs allow. Gives what is left of those, and
    /// the sum of the right-hand sides, each times its multiplier. `whole` turns one into a cost.
    pub fn charge(&self, network: &Network, whole: impl Fn(f32) -> Cost) -> (Network, i128) {
        let mut wanted = vec![0.0; network.size()];
        for cut in &self.0 {
            for &edge in &cut.row.edges {
                wanted[edge] += whole(cut.multiplier).as_f64();
            }
        }
        let mut left = Vec::from_iter(network.edges().map(|edge| network.cost(edge)));
        let mut value = 0;
        for cut in &self.0 {
            let edges = &cut.row.edges;
            let share = edges
                .iter()
                .map(|&e| network.cost(e).as_f64() / wanted[e].max(1.0))
                .fold(1.0, f64::min);
            let scaled = Cost((share * whole(cut.multiplier).as_f64()) as i64);
            let multiplier = edges.iter().map(|&edge| left[edge]).fold(scaled, Cost::min);
            for &edge in edges {
                left[edge] -= multiplier;
            }
            value += i128::from(multiplier.0) * i128::from(cut.row.least);
        }
        (network.with_costs(|edge| left[edge]), value)
    }
}
