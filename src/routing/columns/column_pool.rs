//! The routes that a master has met, by number.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::routing::Service;
use crate::routing::pricing::Route;
use crate::run::scramble;

#[derive(Default)]
pub(super) struct ColumnPool {
    pub routes: Vec<Arc<Route>>,
    /// By a hash of their services. Of two that collide, only the later is found again.
    numbers: FxHashMap<u64, usize>,
}

impl ColumnPool {
    /// In a symmetric graph, a route and its reverse have one number.
    pub fn number(&mut self, mut route: Route, is_symmetric: bool) -> usize {
        if is_symmetric
            && route.services.first().map(|s| s.task) > route.services.last().map(|s| s.task)
        {
            route.services = route.services.iter().rev().map(|s| s.reversed()).collect();
        }
        let mix = |key: u64, s: &Service| scramble(key >> 1 ^ s.number() as u64);
        let key = route.services.iter().fold(0, mix);
        let known = self.numbers.get(&key).copied();
        known.filter(|&known| self.routes[known].services == route.services).unwrap_or_else(|| {
            self.numbers.insert(key, self.routes.len());
            self.routes.push(Arc::new(route));
            self.routes.len() - 1
        })
    }
}
