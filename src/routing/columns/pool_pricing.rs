//! The exchange of routes with the heuristic. Its routes fit together better than those that pricing
//! finds, which steadies the master, and the master's give it something new to recombine.

use crate::routing::distances::DistanceMatrix;
use crate::routing::pricing::{Price, Prices, Route, ShortestPathTrees};
use crate::routing::search::SharedPool;
use crate::run::locked;

/// Of so many routes from the best solutions, a round gives at most so many.
const KEPT: usize = 5000;
const PER_ROUND: usize = 50;
/// The pool is read again after so many rounds.
const PERIOD: usize = 30;

pub(super) struct PoolPricing<'a> {
    pool: &'a SharedPool,
    trees: &'a ShortestPathTrees<'a>,
    routes: Vec<Route>,
    rounds: usize,
}

impl<'a> PoolPricing<'a> {
    pub fn new(pool: &'a SharedPool, trees: &'a ShortestPathTrees) -> Self {
        PoolPricing { pool, trees, routes: Vec::new(), rounds: 0 }
    }

    /// The cheapest of those whose price is below `threshold`.
    pub fn take(&mut self, prices: &Prices, threshold: Price) -> Vec<Route> {
        if self.rounds.is_multiple_of(PERIOD) || self.routes.is_empty() {
            let best = locked(self.pool).best(KEPT);
            self.routes =
                best.into_iter().map(|pooled| self.trees.route(pooled.services)).collect();
        }
        self.rounds += 1;
        let priced = self.routes.iter().map(|route| Some((prices.below(route, threshold)?, route)));
        let mut cheap: Vec<_> = priced.flatten().collect();
        cheap.sort_by_key(|found| found.0);
        cheap.into_iter().take(PER_ROUND).map(|found| found.1.clone()).collect()
    }

    /// Pools the routes of an LP point as if they were those of a solution with this cost.
    pub fn give(&self, matrix: &DistanceMatrix, routes: &[&Route], merit: f64) {
        let mut pool = locked(self.pool);
        for route in routes.iter().filter(|route| route.is_elementary()) {
            pool.add(matrix, &route.services, merit);
        }
    }
}
