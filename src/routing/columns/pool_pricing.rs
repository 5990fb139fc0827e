//! The exchange of routes with the heuristic. Its routes fit together better than those that pricing
//! finds, which steadies the master, and the master's give it something new to recombine.

use crate::parameters::parameters;
use crate::routing::distances::{DistanceMatrix, Distances};
use crate::routing::pricing::{Price, Prices, Route, ShortestPathTrees};
use crate::routing::search::SharedPool;
use crate::run::locked;

parameters! {
    /// How the master draws on the heuristic's pool.
    struct Parameters ("pool_pricing") {
        /// This many routes from the best solutions are priced.
        kept: usize = 5000, in 0..=1_000_000;
        /// A round gives at most this many of them to the master.
        per_round: usize = 50, in 0..=100_000;
        /// The pool is read again after this many rounds.
        period: usize = 30, in 1..=1_000_000;
    }
}

/// One worker's pricing by inspection of the heuristic's routes.
pub(super) struct PoolPricing<'a> {
    pool: &'a SharedPool,
    matrix: &'a DistanceMatrix<'a>,
    /// They expand a pooled route into the edges that it deadheads.
    trees: &'a ShortestPathTrees<'a>,
    /// These were the pool's best routes when it was last read.
    routes: Vec<Route>,
    /// This many rounds have been priced.
    rounds: usize,
}

impl<'a> PoolPricing<'a> {
    pub fn new(
        pool: &'a SharedPool,
        matrix: &'a DistanceMatrix,
        trees: &'a ShortestPathTrees,
    ) -> Self {
        PoolPricing { pool, matrix, trees, routes: Vec::new(), rounds: 0 }
    }

    /// The cheapest pooled routes whose price is below `threshold`.
    pub fn take(&mut self, prices: &Prices, threshold: Price) -> Vec<Route> {
        let parameters = Parameters::get();
        if self.rounds.is_multiple_of(parameters.period) || self.routes.is_empty() {
            let best = locked(self.pool).best(parameters.kept);
            self.routes = best
                .into_iter()
                .filter(|pooled| self.matrix.is_feasible(&pooled.services))
                .map(|pooled| self.trees.route(pooled.services))
                .collect();
        }
        self.rounds += 1;
        let priced = self.routes.iter().map(|route| Some((prices.below(route, threshold)?, route)));
        let mut cheap: Vec<_> = priced.flatten().collect();
        cheap.sort_by_key(|&(price, _)| price);
        cheap.into_iter().take(parameters.per_round).map(|(_, route)| route.clone()).collect()
    }

    /// Pools the routes of an LP point as if they were those of a solution with this cost.
    pub fn give(&self, routes: &[&Route], merit: f64) {
        let mut pool = locked(self.pool);
        for route in routes.iter().filter(|route| route.is_elementary()) {
            pool.add(self.matrix, &route.services, merit);
        }
    }
}
