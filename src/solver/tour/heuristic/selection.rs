//! Moves that choose the vertices: repair, drop and replace.

use rand::Rng;
use rand::seq::IndexedRandom;

use super::LocalSearch;
use crate::cost::Cost;
use crate::graph::Vertex;
use crate::run::Stopped;
use crate::solver::tour::cycle::Insertion;

/// In a tour this short, trying every place is faster than finding the near ones.
const SHORT_TOUR: usize = 24;
/// Repair looks at about this many vertices of a cover set.
const SAMPLE: usize = 40;

impl LocalSearch<'_> {
    /// Inserts the `missing` vertices, then covers all sets, if possible without the `shunned`.
    pub(super) fn repair(&mut self, missing: &[Vertex], shunned: &[Vertex]) -> Result<(), Stopped> {
        for &vertex in missing {
            self.board.poll()?;
            self.add(vertex, self.insertion(vertex));
        }
        let reduced = self.reduced;
        let mut uncovered = fixedbitset::FixedBitSet::with_capacity(reduced.cover_sets.len());
        uncovered.extend(self.cycle.uncovered());
        // How much covering more sets at once is worth varies from repair to repair.
        let greed = self.random.random_range(0.0..1.5);
        let base = 1.0 + 0.05 * self.cycle.cost().as_f64() / (self.cycle.len() + 1) as f64;
        while !uncovered.is_clear() {
            self.board.poll()?;
            let rank = self.random.random_range(0..uncovered.count_ones(..));
            let members = &reduced.cover_sets[uncovered.ones().nth(rank).unwrap_or(0)];
            let sample: Vec<Vertex> =
                members.choose_multiple(&mut self.random, SAMPLE).copied().collect();
            let choices = sample.into_iter().map(|vertex| {
                let insertion = self.insertion(vertex);
                let newly = reduced.sets_of[vertex].intersection_count(&uncovered) as f64;
                let price = (insertion.extra.as_f64().max(0.0) + base) / newly.powf(greed);
                (
                    (shunned.contains(&vertex), price * self.random.random_range(1.0..1.3)),
                    vertex,
                    insertion,
                )
            });
            let best = choices.reduce(|best, choice| if choice.0 < best.0 { choice } else { best });
            let (_, vertex, insertion) = best.expect("a feasible instance has no empty cover set");
            self.work += 150 * members.len().min(SAMPLE) as u64;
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
        let (reduced, saving) = (self.reduced, self.cycle.saving(vertex));
        let duties: Vec<usize> = self.cycle.duties(vertex).collect();
        let Some(members) =
            duties.iter().map(|&set| &reduced.cover_sets[set]).min_by_key(|set| set.len())
        else {
            if saving >= Cost::ZERO {
                self.take_out(vertex);
            }
            return saving >= Cost::ZERO;
        };
        self.work += 200 + 20 * members.len() as u64;
        let (before, after) = (self.cycle.previous(vertex), self.cycle.next(vertex));
        let can_stand_in = |&&other: &&Vertex| {
            other != vertex && duties.iter().all(|&set| reduced.sets_of[other].contains(set))
        };
        let options = members.iter().filter(can_stand_in).map(|&other| {
            let in_place =
                Insertion { after: Some(before), extra: reduced.detour(before, other, after) };
            let elsewhere = self.insertion(other);
            let is_apart = elsewhere.after != Some(before) && elsewhere.after != Some(vertex);
            (other, if is_apart && elsewhere.extra < in_place.extra { elsewhere } else { in_place })
        });
        let best = options.min_by_key(|(_, insertion)| insertion.extra);
        let Some((other, insertion)) = best.filter(|(_, insertion)| insertion.extra < saving)
        else {
            return false;
        };
        self.take_out(vertex);
        self.add(other, insertion);
        true
    }

    /// A cheap place for a vertex that is not visited.
    pub(super) fn insertion(&self, vertex: Vertex) -> Insertion {
        let cycle = &self.cycle;
        let near =
            self.candidates(vertex, Cost(i64::MAX)).flat_map(|(v, _)| [v, cycle.previous(v)]);
        let near = (cycle.len() > SHORT_TOUR).then(|| cycle.best_insertion(vertex, near));
        near.flatten().unwrap_or_else(|| cycle.cheapest_insertion(vertex))
    }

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

    pub(super) fn take_out(&mut self, vertex: Vertex) {
        self.wake_around(vertex);
        self.cycle.remove(vertex);
    }
}
