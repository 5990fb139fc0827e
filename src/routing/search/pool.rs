//! The pool of routes that good solutions have had, from which others are recombined.

use std::sync::Mutex;

use rustc_hash::FxHashMap;

use super::solution::{Excess, WorkingSolution};
use crate::cost::Cost;
use crate::parameters::parameters;
use crate::routing::distances::{DistanceMatrix, Distances};
use crate::routing::{Service, Task};
use crate::run::scramble;

parameters! {
    /// How many routes are remembered.
    struct Parameters ("pool") {
        /// At twice this size, the pool keeps only this many routes, from the best solutions.
        kept: usize = 30_000, in 1..=10_000_000;
    }
}

/// The pool to which all threads of a run contribute.
pub(crate) type SharedPool = Mutex<RoutePool>;

/// A route that keeps its limits and repeats no task.
#[derive(Clone)]
pub(crate) struct PooledRoute {
    pub services: Vec<Service>,
    pub cost: Cost,
    /// This is the best score of a solution that had its set of tasks. Lower is better.
    merit: f64,
}

/// For each set of tasks, by a hash of it, the cheapest route that has been met.
#[derive(Default)]
pub(crate) struct RoutePool(FxHashMap<u64, PooledRoute>);

impl RoutePool {
    /// Adds the routes of a solution with this score that have just changed, and keep their limits.
    pub fn add_changes(&mut self, solution: &WorkingSolution, merit: f64) {
        for route in solution.changed.iter().map(|&index| &solution.routes[index]) {
            if route.len() > 0 && solution.limits.excess(route) == Excess::default() {
                let services = || route.services(solution.matrix);
                self.merge(key(route.tasks()), route.cost(), merit, services);
            }
        }
    }

    /// Adds a route, and ranks it with those of a solution of this score.
    pub fn add(&mut self, matrix: &DistanceMatrix, route: &[Service], merit: f64) {
        let tasks = route.iter().map(|service| service.task);
        self.merge(key(tasks), matrix.route_cost(route), merit, || route.to_vec());
    }

    /// Adds all routes of another pool.
    pub fn absorb(&mut self, other: RoutePool) {
        for (key, route) in other.0 {
            self.merge(key, route.cost, route.merit, || route.services);
        }
    }

    /// At most so many routes, from the best solutions.
    pub fn best(&self, most: usize) -> Vec<PooledRoute> {
        self.ranked().into_iter().take(most).map(|key| self.0[&key].clone()).collect()
    }

    fn merge(&mut self, key: u64, cost: Cost, merit: f64, services: impl FnOnce() -> Vec<Service>) {
        match self.0.get_mut(&key) {
            Some(known) if known.cost <= cost => known.merit = known.merit.min(merit),
            known => {
                let merit = known.map_or(merit, |known| known.merit.min(merit));
                self.0.insert(key, PooledRoute { services: services(), cost, merit });
            }
        }
        let kept = Parameters::get().kept;
        if self.0.len() > 2 * kept {
            for key in &self.ranked()[kept..] {
                self.0.remove(key);
            }
        }
    }

    /// All keys, by merit.
    fn ranked(&self) -> Vec<u64> {
        let mut ranks = Vec::from_iter(self.0.iter().map(|(&key, route)| (route.merit, key)));
        ranks.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        ranks.into_iter().map(|(_, key)| key).collect()
    }
}

/// A hash that is the same for any order of the tasks.
fn key(tasks: impl Iterator<Item = Task>) -> u64 {
    tasks.map(|task| scramble(task as u64)).fold(0, u64::wrapping_add)
}
