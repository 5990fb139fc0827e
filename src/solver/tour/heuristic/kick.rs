//! Random local changes that lead out of a local optimum.

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use super::LocalSearch;
use crate::cost::Cost;
use crate::graph::Vertex;
use crate::parameters::parameters;
use crate::run::Stopped;

parameters! {
    /// Which kick is taken, and how far it reaches.
    struct Parameters ("tour_kick") {
        /// If a random vertex is not visited, it is brought in with this probability.
        bring_in: f64 = 0.3, in 0.0..=1.0;
        /// At a forced vertex the kick is a double bridge with this probability, or else a ruin.
        bridge_at_forced: f64 = 0.7, in 0.0..=1.0;
        /// At an optional vertex that probability is this.
        bridge_at_optional: f64 = 0.1, in 0.0..=1.0;
        /// The cuts of a double bridge lie a random walk of at least this many steps apart.
        shortest_walk: i32 = 3, in 1..=1000;
        /// The walk has up to this many more.
        extra_walk: i32 = 9, in 0..=1000;
        /// A ruin removes at most this many vertices.
        most_ruined: usize = 10, in 1..=1000;
        /// It goes on along the tour with this probability, and otherwise jumps to a neighbour.
        follow_tour: f64 = 0.75, in 0.0..=1.0;
        /// The repair avoids up to this many of the optional vertices that were removed.
        most_avoided: usize = 2, in 0..=1000;
    }
}

impl LocalSearch<'_> {
    /// Changes the tour near a random place, and leaves it feasible.
    pub(super) fn kick(&mut self) -> Result<(), Stopped> {
        let parameters = Parameters::get();
        let vertex = self.random.random_range(self.reduced.vertices());
        if !self.cycle.visits(vertex) && self.random.random_bool(parameters.bring_in) {
            return self.bring_in(vertex);
        }
        let centre = *self.cycle.vertices().choose(&mut self.random).expect("a tour has a vertex");
        let bridging = if self.reduced.is_optional(centre) {
            parameters.bridge_at_optional
        } else {
            parameters.bridge_at_forced
        };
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
        let &Parameters { shortest_walk, extra_walk, .. } = Parameters::get();
        let steps = self.random.random_range(shortest_walk..=shortest_walk + extra_walk);
        let mut cuts = [centre; 4];
        for index in 1..4 {
            cuts[index] = cuts[index - 1];
            for _ in 0..steps {
                cuts[index] = self.wander(cuts[index]);
            }
            if cuts[..index].contains(&cuts[index]) {
                return false;
            }
        }
        for vertex in cuts {
            self.wake(self.cycle.next(vertex));
        }
        for vertex in cuts {
            self.wake(vertex);
        }
        self.cycle.double_bridge(cuts);
        true
    }

    /// Removes a few short strings of the tour near `centre`, and repairs it.
    fn ruin(&mut self, centre: Vertex) -> Result<(), Stopped> {
        let parameters = Parameters::get();
        let count = self.random.random_range(1..=parameters.most_ruined.min(self.cycle.len()));
        let mut ruined = vec![centre];
        let mut vertex = centre;
        for _ in 1..count {
            vertex = if self.random.random_bool(parameters.follow_tour) {
                self.cycle.next(vertex)
            } else {
                self.wander(vertex)
            };
            if !ruined.contains(&vertex) {
                ruined.push(vertex);
            }
        }
        for &vertex in &ruined {
            self.take_out(vertex);
        }
        ruined.shuffle(&mut self.random);
        let (optional, forced): (Vec<Vertex>, Vec<Vertex>) =
            ruined.into_iter().partition(|&vertex| self.reduced.is_optional(vertex));
        let avoided = self.random.random_range(0..=optional.len().min(parameters.most_avoided));
        self.repair(&forced, &optional[..avoided])
    }

    /// A random visited vertex near this one.
    fn wander(&mut self, vertex: Vertex) -> Vertex {
        let count = self.candidates(vertex, Cost(i64::MAX)).count();
        let rank = self.random.random_range(0..=count);
        match self.candidates(vertex, Cost(i64::MAX)).nth(rank) {
            Some((near, _)) => near,
            None => self.cycle.next(vertex),
        }
    }
}
