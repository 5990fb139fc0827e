//! Routes met in good solutions, kept for recombination.

use rustc_hash::FxHashMap;

use super::draft::Draft;
use super::trip::Trip;
use crate::cost::Cost;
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
        let mix = |task: Task| {
            let spread = (task as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
            (spread ^ spread >> 29).wrapping_mul(0xBF58_476D_1CE4_E5B9).rotate_left(32)
        };
        let key = trip.tasks().map(mix).fold(0, u64::wrapping_add);
        self.merge(key, trip.cost(), merit, || trip.services(atlas));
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

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn best_routes(&self, most: usize) -> impl Iterator<Item = Vec<Service>> {
        self.best(most).into_iter().map(|pooled| pooled.route)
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
