//! Descent to a local optimum, which looks only at vertices near a change.

use std::collections::VecDeque;

use rand::seq::SliceRandom;

use crate::cost::Cost;
use crate::graph::{Vertex, VertexSet};
use crate::parameters::parameters;
use crate::problem::tour::Tour;
use crate::run::team::Work;
use crate::run::{Random, Scoreboard, Stopped};
use crate::solver::tour::cycle::Cycle;
use crate::solver::tour::neighbours::Neighbours;
use crate::solver::tour::reduced::Reduced;

parameters! {
    /// How far the local search looks, and how it repairs a tour.
    pub(super) struct Parameters ("tour_search") {
        /// Moves join a vertex to one of this many nearest visited vertices, or to a bridge.
        breadth: usize = 6, in 1..=1000;
        /// A Lin-Kernighan chain makes at most this many steps that do not yet shorten the tour.
        deepest: usize = 8, in 0..=1000;
        /// In a tour of up to this many vertices, an insertion tries every place.
        short_tour: usize = 24, in 0..=1_000_000;
        /// Repair looks at this many vertices of a cover set.
        sample: usize = 40, in 1..=1_000_000;
        /// It divides a vertex's price by the sets that it covers, to a random power below this.
        most_greed: f64 = 1.5, in 0.001..=10.0;
        /// That price is the detour, and this share of the mean edge.
        base_price: f64 = 0.05, in 0.0..=100.0;
        /// It is multiplied by a random factor from 1 to this.
        noise: f64 = 1.3, in 1.001..=100.0;
    }
}

/// A tour with the moves that improve it, which the other files of this folder add.
///
/// A move wakes the vertices whose edges it changed, and a descent looks only at those. This is the
/// scheme of don't-look bits.
pub(in crate::solver::tour) struct LocalSearch<'a> {
    pub(super) reduced: &'a Reduced<'a>,
    pub(super) neighbours: &'a Neighbours,
    pub(super) board: &'a Scoreboard<'a, Tour>,
    pub(super) parameters: &'static Parameters,
    pub(super) random: Random,
    /// It is feasible after each restart, kick and descent.
    pub(super) cycle: Cycle<'a>,
    /// This much work was done since it was last taken.
    pub(super) work: Work,
    /// These vertices are awake, each once.
    queue: VecDeque<Vertex>,
    /// It holds the same vertices.
    is_queued: VertexSet,
}

impl<'a> LocalSearch<'a> {
    pub fn new(
        reduced: &'a Reduced<'a>,
        neighbours: &'a Neighbours,
        board: &'a Scoreboard<'a, Tour>,
        random: Random,
    ) -> Self {
        LocalSearch {
            reduced,
            neighbours,
            board,
            parameters: Parameters::get(),
            random,
            cycle: Cycle::new(reduced, &[]),
            work: 0,
            queue: VecDeque::new(),
            is_queued: VertexSet::with_capacity(reduced.order()),
        }
    }

    /// Completes any list of different vertices to a feasible tour, and improves that.
    pub(super) fn restart(&mut self, vertices: &[Vertex]) -> Result<(), Stopped> {
        self.cycle = Cycle::new(self.reduced, vertices);
        for &vertex in vertices {
            self.wake(vertex);
        }
        let mut missing: Vec<Vertex> =
            self.reduced.forced.ones().filter(|&vertex| !self.cycle.visits(vertex)).collect();
        missing.shuffle(&mut self.random);
        self.repair(&missing, &[])?;
        self.descend()
    }

    /// Makes improving moves until no vertex is awake.
    pub(super) fn descend(&mut self) -> Result<(), Stopped> {
        let mut looks = 0u32;
        while let Some(vertex) = self.queue.pop_front() {
            self.is_queued.remove(vertex);
            if self.cycle.visits(vertex) && !self.drop_or_replace(vertex) {
                self.lin_kernighan(vertex);
            }
            looks += 1;
            if looks.is_multiple_of(256) {
                self.board.poll()?;
            }
        }
        Ok(())
    }

    /// Has the descent look at a vertex again.
    pub(super) fn wake(&mut self, vertex: Vertex) {
        if !self.is_queued.put(vertex) {
            self.queue.push_back(vertex);
        }
    }

    /// Wakes a visited vertex and those beside it.
    pub(super) fn wake_around(&mut self, vertex: Vertex) {
        for vertex in [vertex, self.cycle.previous(vertex), self.cycle.next(vertex)] {
            self.wake(vertex);
        }
    }

    /// The visited neighbours nearer than `reach`, with their distances.
    #[inline]
    pub(super) fn candidates(
        &self,
        vertex: Vertex,
        reach: Cost,
    ) -> impl Iterator<Item = (Vertex, Cost)> {
        let in_reach =
            move |list: &'a [(Vertex, Cost)]| list.iter().copied().take_while(move |n| n.1 < reach);
        let near = in_reach(self.neighbours.near(vertex)).filter(|n| self.cycle.visits(n.0));
        let bridges = in_reach(self.neighbours.bridges(vertex)).filter(|n| self.cycle.visits(n.0));
        near.take(self.parameters.breadth).chain(bridges)
    }
}
