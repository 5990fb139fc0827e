//! The heuristic's routes as columns. They fit together better than those that pricing finds, which
//! steadies the master.

use std::sync::PoisonError;

use super::prices::{Price, Prices};
use super::route::{Route, Ways};
use crate::solver::fleet::heuristic::SharedPool;

/// Of so many routes from the best solutions, a round gives at most so many.
const KEPT: usize = 5000;
const PER_ROUND: usize = 50;

pub(super) struct Reserve<'a> {
    pool: &'a SharedPool,
    shortest: &'a Ways<'a>,
    routes: Vec<Route>,
    /// The size that the pool had when they were read.
    read_at: usize,
}

impl<'a> Reserve<'a> {
    pub fn new(pool: &'a SharedPool, shortest: &'a Ways) -> Self {
        Reserve { pool, shortest, routes: Vec::new(), read_at: 0 }
    }

    /// The cheapest of those whose price is below `threshold`.
    pub fn routes(&mut self, prices: &Prices, threshold: Price) -> Vec<Route> {
        let pool = self.pool.lock().unwrap_or_else(PoisonError::into_inner);
        if std::mem::replace(&mut self.read_at, pool.len()) != pool.len() {
            self.routes =
                pool.best_routes(KEPT).map(|services| self.shortest.route(services)).collect();
        }
        let priced = self.routes.iter().map(|route| (prices.of(route), route));
        let mut cheap: Vec<_> = priced.filter(|found| found.0 < threshold).collect();
        cheap.sort_by_key(|found| found.0);
        cheap.into_iter().take(PER_ROUND).map(|found| found.1.clone()).collect()
    }
}
