//! Moves that choose the vertices: repair, drop and replace.

use rand::Rng;
use rand::seq::IndexedRandom;

use super::LocalSearch;
use crate::cost::Cost;
use crate::graph::Vertex;
use crate::run::Stopped;
use crate::solver::tour::cycle::Insertion;

impl LocalSearch<'_> {
    /// Inserts the `missing` vertices, then covers all sets, if possible without the `avoided`.
    pub(super) fn repair(&mut self, missing: &[Vertex], avoided: &[Vertex]) -> Result<(), Stopped> {
        for &vertex in missing {
            self.board.poll()?;
            self.add(vertex, self.insertion(vertex));
        }
        let LocalSearch { reduced, parameters, .. } = *self;
        let mut uncovered = fixedbitset::FixedBitSet::with_capacity(reduced.cover_sets.len());
        uncovered.extend(self.cycle.uncovered());
        // How much covering more sets at once is worth varies from repair to repair.
        let greed = self.random.random_range(0.0..parameters.most_greed);
        let base = 1.0
            + parameters.base_price * self.cycle.cost().as_f64() / (self.cycle.len() + 1) as f64;
        while !uncovered.is_clear() {
            self.board.poll()?;
            let rank = self.random.random_range(0..uncovered.count_ones(..));
            let members = &reduced.cover_sets[uncovered.ones().nth(rank).unwrap_or(0)];
            let mut best: Option<((bool, f64), Vertex, Insertion)> = None;
            for &vertex in members.choose_multiple(&mut self.random, parameters.sample) {
                let insertion = self.insertion(vertex);
                let newly = reduced.sets_of[vertex].intersection_count(&uncovered) as f64;
                let price = (insertion.extra.as_f64().max(0.0) + base) / newly.powf(greed);
                let noise = self.random.random_range(1.0..parameters.noise);
                let key = (avoided.contains(&vertex), price * noise);
                if best.is_none_or(|(least, ..)| key < least) {
                    best = Some((key, vertex, insertion));
                }
            }
            let (_, vertex, insertion) = best.expect("a feasible instance has no empty cover set");
            self.work += 150 * members.len().min(parameters.sample) as u64;
            self.add(vertex, insertion);
            uncovered.difference_with(&reduced.sets_of[vertex]);
        }
        if self.cycle.len() == 0 {
            self.add(0, self.insertion(0));
        }
        Ok(())
    }

    /// Drops a visited vertex, or lets another take over its cover sets, if that pays.
    pub(super) fn drop_or_replace(&mut self, vertex: Vertex) -> bool {
        if !self.reduced.is_optional(vertex) || self.cycle.len() == 1 {
            return false;
        }
        let reduced = self.reduced;
        let saving = self.cycle.saving(vertex);
        let relying: Vec<usize> = self.cycle.sets_relying_on(vertex).collect();
        let smallest =
            relying.iter().map(|&set| &reduced.cover_sets[set]).min_by_key(|set| set.len());
        let Some(members) = smallest else {
            if saving >= Cost::ZERO {
                self.take_out(vertex);
            }
            return saving >= Cost::ZERO;
        };
        self.work += 200 + 20 * members.len() as u64;
        let before = self.cycle.previous(vertex);
        let after = self.cycle.next(vertex);
        let mut best: Option<(Vertex, Insertion)> = None;
        for &other in members {
            if other == vertex || !relying.iter().all(|&set| reduced.sets_of[other].contains(set)) {
                continue;
            }
            let in_place =
                Insertion { after: Some(before), extra: reduced.detour(before, other, after) };
            let elsewhere = self.insertion(other);
            // A place beside the old vertex was priced with that vertex still there.
            let is_apart = elsewhere.after != Some(before) && elsewhere.after != Some(vertex);
            let insertion =
                if is_apart && elsewhere.extra < in_place.extra { elsewhere } else { in_place };
            if insertion.extra < best.map_or(saving, |(_, least)| least.extra) {
                best = Some((other, insertion));
            }
        }
        let Some((other, insertion)) = best else { return false };
        self.take_out(vertex);
        self.add(other, insertion);
        true
    }

    /// A cheap place for a vertex that is not visited.
    pub(super) fn insertion(&self, vertex: Vertex) -> Insertion {
        let cycle = &self.cycle;
        if cycle.len() > self.parameters.short_tour {
            let near = self.candidates(vertex, Cost(i64::MAX));
            let places = near.flat_map(|(v, _)| [v, cycle.previous(v)]);
            if let Some(insertion) = cycle.best_insertion(vertex, places) {
                return insertion;
            }
        }
        cycle.cheapest_insertion(vertex)
    }

    /// Inserts a vertex, and wakes those that this concerns.
    pub(super) fn add(&mut self, vertex: Vertex, insertion: Insertion) {
        // Whoever covered one of its sets alone may now be redundant.
        for set in self.reduced.sets_of[vertex].ones() {
            if let Some(relieved) = self.cycle.sole_visitor(set) {
                self.wake(relieved);
            }
        }
        self.cycle.insert(vertex, insertion.after);
        self.wake_around(vertex);
        self.work += 200 + self.cycle.len() as u64;
    }

    /// Removes a vertex, and wakes those beside it.
    pub(super) fn take_out(&mut self, vertex: Vertex) {
        self.wake_around(vertex);
        self.cycle.remove(vertex);
    }
}
