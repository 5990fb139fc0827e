//! The routes that a master has met, by number.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::routing::Service;
use crate::routing::pricing::Route;
use crate::run::scramble;

/// It gives each route a number that never changes, by which the tree knows it as a column.
#[derive(Default)]
pub(super) struct ColumnPool {
    /// `routes[n]` is the route with the number n.
    pub routes: Vec<Arc<Route>>,
    /// It finds a number by a hash of the route's services. Of two routes that collide, only the
    /// later is found again.
    numbers: FxHashMap<u64, usize>,
}

impl ColumnPool {
    /// The route's number, which is new if the route is. In a symmetric graph, a route and its
    /// reverse have one number.
    pub fn number(&mut self, mut route: Route, is_symmetric: bool) -> usize {
        if is_symmetric
            && route.services.first().map(|s| s.task) > route.services.last().map(|s| s.task)
        {
            route.services = route.services.iter().rev().map(|s| s.reversed()).collect();
        }
        let mix = |key: u64, s: &Service| scramble(key >> 1 ^ ((s.mode << 32) + s.task) as u64);
        let key = route.services.iter().fold(2 * route.terminal as u64, mix);
        if let Some(&known) = self.numbers.get(&key)
            && self.routes[known].services == route.services
            && self.routes[known].terminal == route.terminal
        {
            return known;
        }
        let number = self.routes.len();
        self.numbers.insert(key, number);
        self.routes.push(Arc::new(route));
        number
    }
}
