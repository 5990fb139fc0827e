//! Routes met in good solutions, kept for recombination.

use rustc_hash::FxHashMap;

use super::draft::Draft;
use super::trip::Trip;
use crate::cost::Cost;
use crate::run::scramble;
use crate::solver::fleet::atlas::Atlas;
use crate::solver::fleet::tasks::{Service, Task};

/// At twice this size, the routes of the worse solutions are forgotten.
const KEPT: usize = 30_000;

#[derive(Clone)]
pub(super) struct Pooled {
    pub route: Vec<Service>,
    pub cost: Cost,
    /// The best score of a solution that had it.
    merit: f64,
}

/// For each set of tasks, by a hash of it, the cheapest route.
#[derive(Default)]
pub(crate) struct Pool(FxHashMap<u64, Pooled>);

impl Pool {
    /// Adds the feasible ones of the trips that have just changed.
    pub(super) fn add_changes(&mut self, draft: &Draft, merit: f64) {
        let changed = draft.changed.iter().map(|&index| &draft.trips[index]);
        changed
            .filter(|trip| trip.len() > 0 && draft.excess(trip) == 0)
            .for_each(|trip| self.add(draft.atlas, trip, merit));
    }

    pub(super) fn add(&mut self, atlas: &Atlas, trip: &Trip, merit: f64) {
        self.merge(key(trip.tasks()), trip.cost(), merit, || trip.services(atlas));
    }

    /// Takes a route that repeats no task, and ranks it with those of a solution of this score.
    pub fn adopt(&mut self, atlas: &Atlas, route: &[Service], merit: f64) {
        let tasks = route.iter().map(|service| service.task);
        self.merge(key(tasks), atlas.cost(route), merit, || route.to_vec());
    }

    pub(super) fn absorb(&mut self, other: Pool) {
        other
            .0
            .into_iter()
            .for_each(|(key, new)| self.merge(key, new.cost, new.merit, || new.route));
    }

    /// So many routes from the best solutions.
    pub(super) fn best(&self, most: usize) -> Vec<Pooled> {
        self.ranked().into_iter().take(most).map(|key| self.0[&key].clone()).collect()
    }

    pub fn best_routes(&self, most: usize) -> Vec<Vec<Service>> {
        self.best(most).into_iter().map(|pooled| pooled.route).collect()
    }

    fn merge(&mut self, key: u64, cost: Cost, merit: f64, route: impl FnOnce() -> Vec<Service>) {
        match self.0.get_mut(&key) {
            Some(known) if known.cost <= cost => known.merit = known.merit.min(merit),
            known => {
                let merit = known.map_or(merit, |known| known.merit.min(merit));
                self.0.insert(key, Pooled { route: route(), cost, merit });
            }
        }
        if self.0.len() > 2 * KEPT {
            self.ranked()[KEPT..].iter().for_each(|key| drop(self.0.remove(key)));
        }
    }

    fn ranked(&self) -> Vec<u64> {
        let mut ranks: Vec<(f64, u64)> =
            self.0.iter().map(|(&key, known)| (known.merit, key)).collect();
        ranks.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        ranks.into_iter().map(|(_, key)| key).collect()
    }
}

/// The same for any order of the tasks.
fn key(tasks: impl Iterator<Item = Task>) -> u64 {
    tasks.map(|task| scramble(task as u64)).fold(0, u64::wrapping_add)
}
