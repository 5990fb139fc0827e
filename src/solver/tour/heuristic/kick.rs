//! Random local changes that lead out of a local optimum.

use rand::Rng;
use rand::seq::IndexedRandom;

use super::LocalSearch;
use crate::cost::Cost;
use crate::graph::Vertex;
use crate::run::Stopped;

const MOST_RUINED: usize = 10;

impl LocalSearch<'_> {
    /// Leaves the tour feasible.
    pub(super) fn kick(&mut self) -> Result<(), Stopped> {
        let vertex = self.random.random_range(self.reduced.vertices());
        if !self.cycle.visits(vertex) && self.random.random_bool(0.3) {
            return self.bring_in(vertex);
        }
        let centre = *self.cycle.vertices().choose(&mut self.random).expect("a tour has a vertex");
        let bridging = if self.reduced.is_optional(centre) { 0.1 } else { 0.7 };
        if self.random.random_bool(bridging) && self.double_bridge(centre) {
            return Ok(());
        }
        self.ruin(centre)
    }

    /// Visits another vertex in place of those that it makes redundant, and perhaps of one more.
    fn bring_in(&mut self, vertex: Vertex) -> Result<(), Stopped> {
        let sets = self.reduced.sets_of[vertex].ones();
        let relieved: Vec<Vertex> = sets.filter_map(|set| self.cycle.sole_visitor(set)).collect();
        self.add(vertex, self.insertion(vertex));
        let ousted = relieved.choose(&mut self.random).copied();
        for other in relieved {
            let is_ousted = Some(other) == ousted && self.reduced.is_optional(other);
            if self.cycle.visits(other) && (is_ousted || self.cycle.is_redundant(other)) {
                self.take_out(other);
            }
        }
        self.repair(&[], ousted.as_slice())
    }

    /// A double bridge between vertices a short random walk apart. False if they coincide.
    fn double_bridge(&mut self, centre: Vertex) -> bool {
        let steps = self.random.random_range(3..=12);
        let mut cuts = [centre; 4];
        for index in 1..4 {
            cuts[index] = (0..steps).fold(cuts[index - 1], |vertex, _| self.wander(vertex));
            if cuts[..index].contains(&cuts[index]) {
                return false;
            }
        }
        cuts.into_iter().for_each(|vertex| self.wake(self.cycle.next(vertex)));
        cuts.into_iter().for_each(|vertex| self.wake(vertex));
        self.cycle.double_bridge(cuts);
        true
    }

    /// Removes a few short strings of the tour near `centre`, and repairs it.
    fn ruin(&mut self, centre: Vertex) -> Result<(), Stopped> {
        let count = self.random.random_range(1..=MOST_RUINED.min(self.cycle.len()));
        let mut ruined = vec![centre];
        let mut vertex = centre;
        for _ in 1..count {
            vertex = if self.random.random_bool(0.75) {
                self.cycle.next(vertex)
            } else {
                self.wander(vertex)
            };
            if !ruined.contains(&vertex) {
                ruined.push(vertex);
            }
        }
        ruined.iter().for_each(|&vertex| self.take_out(vertex));
        rand::seq::SliceRandom::shuffle(&mut ruined[..], &mut self.random);
        let (optional, forced): (Vec<Vertex>, Vec<Vertex>) =
            ruined.into_iter().partition(|&vertex| self.reduced.is_optional(vertex));
        let shunned = self.random.random_range(0..=optional.len().min(2));
        self.repair(&forced, &optional[..shunned])
    }

    /// A random visited vertex near this one.
    fn wander(&mut self, vertex: Vertex) -> Vertex {
        let count = self.candidates(vertex, Cost(i64::MAX)).count();
        let rank = self.random.random_range(0..=count);
        self.candidates(vertex, Cost(i64::MAX))
            .nth(rank)
            .map_or(self.cycle.next(vertex), |near| near.0)
    }
}
