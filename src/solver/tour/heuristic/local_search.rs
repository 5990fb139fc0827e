//! Descent to a local optimum, which looks only at vertices near a change.

use std::collections::VecDeque;

use rand::seq::SliceRandom;

use crate::cost::Cost;
use crate::graph::{Vertex, VertexSet};
use crate::problem::tour::Tour;
use crate::run::team::Work;
use crate::run::{Random, Scoreboard, Stopped};
use crate::solver::tour::cycle::Cycle;
use crate::solver::tour::neighbours::Neighbours;
use crate::solver::tour::reduced::Reduced;

/// Moves join a vertex to one of this many nearest visited vertices, or to a bridge.
const BREADTH: usize = 6;

pub(in crate::solver::tour) struct LocalSearch<'a> {
    pub(super) reduced: &'a Reduced<'a>,
    pub(super) neighbours: &'a Neighbours,
    pub(super) board: &'a Scoreboard<'a, Tour>,
    pub(super) random: Random,
    pub(super) cycle: Cycle<'a>,
    pub(super) work: Work,
    queue: VecDeque<Vertex>,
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
        vertices.iter().for_each(|&vertex| self.wake(vertex));
        let mut missing: Vec<Vertex> =
            self.reduced.forced.ones().filter(|&vertex| !self.cycle.visits(vertex)).collect();
        missing.shuffle(&mut self.random);
        self.repair(&missing, &[])?;
        self.descend()
    }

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
        near.take(BREADTH).chain(bridges)
    }
}
