//! A tour under construction: an array of vertices, its cost, and what it covers.

use super::reduced::{Reduced, SetId};
use crate::cost::Cost;
use crate::graph::Vertex;

/// The position of a vertex that is not visited.
const ABSENT: usize = usize::MAX;

/// The visited vertices of one cover set.
#[derive(Clone, Copy, Default)]
struct Visitors {
    /// There are this many.
    count: usize,
    /// This is their exclusive or, which names the visitor when there is only one.
    mix: Vertex,
}

/// A place for a vertex, and what putting it there adds to the cost.
#[derive(Clone, Copy)]
pub(super) struct Insertion {
    /// The vertex goes in after this one. Only in an empty cycle is there none.
    pub after: Option<Vertex>,
    /// The cost rises by this much, which is negative for a shortcut.
    pub extra: Cost,
}

/// A cycle through some of the vertices, each once, that the heuristics change in place. It need
/// not be feasible. Every change keeps its cost and its counts of visitors up to date.
#[derive(Clone)]
pub(super) struct Cycle<'a> {
    reduced: &'a Reduced<'a>,
    /// These vertices are visited, in this order. The last is joined to the first.
    order: Vec<Vertex>,
    /// `position[v]` is the index of vertex v in `order`, or [`ABSENT`].
    position: Vec<usize>,
    /// `visitors[s]` counts the visited vertices of cover set s.
    visitors: Vec<Visitors>,
    /// This is the sum of its edges.
    cost: Cost,
}

impl<'a> Cycle<'a> {
    pub fn new(reduced: &'a Reduced<'a>, vertices: &[Vertex]) -> Self {
        let mut cycle = Cycle {
            reduced,
            order: Vec::new(),
            position: vec![ABSENT; reduced.order()],
            visitors: vec![Visitors::default(); reduced.cover_sets.len()],
            cost: Cost::ZERO,
        };
        for &vertex in vertices {
            cycle.insert(vertex, cycle.order.last().copied());
        }
        cycle
    }

    /// Like `clone`, without allocating.
    pub fn copy_from(&mut self, other: &Cycle) {
        self.order.clone_from(&other.order);
        self.position.copy_from_slice(&other.position);
        self.visitors.copy_from_slice(&other.visitors);
        self.cost = other.cost;
    }

    pub fn vertices(&self) -> &[Vertex] {
        &self.order
    }

    pub fn len(&self) -> usize {
        self.order.len()
    }

    pub fn cost(&self) -> Cost {
        self.cost
    }

    #[inline]
    pub fn visits(&self, vertex: Vertex) -> bool {
        self.position[vertex] != ABSENT
    }

    #[inline]
    pub fn next(&self, vertex: Vertex) -> Vertex {
        *self.order.get(self.position[vertex] + 1).unwrap_or(&self.order[0])
    }

    #[inline]
    pub fn previous(&self, vertex: Vertex) -> Vertex {
        self.order[self.position[vertex].checked_sub(1).unwrap_or(self.len() - 1)]
    }

    /// The vertex beside a visited one, in either direction.
    #[inline]
    pub fn step(&self, vertex: Vertex, forwards: bool) -> Vertex {
        if forwards { self.next(vertex) } else { self.previous(vertex) }
    }

    /// Whether `b` is on the way from `a` to `c`, ends included.
    #[inline]
    pub fn is_between(&self, [a, b, c]: [Vertex; 3], forwards: bool) -> bool {
        let [a, b, c] = [a, b, c].map(|vertex| self.position[vertex]);
        let (from, to) = if forwards { (a, c) } else { (c, a) };
        if from <= to { from <= b && b <= to } else { from <= b || b <= to }
    }

    pub fn is_covered(&self, set: SetId) -> bool {
        self.visitors[set].count > 0
    }

    pub fn uncovered(&self) -> impl Iterator<Item = SetId> {
        (0..self.visitors.len()).filter(|&set| !self.is_covered(set))
    }

    /// The visited vertex of a cover set, if there is exactly one.
    pub fn sole_visitor(&self, set: SetId) -> Option<Vertex> {
        (self.visitors[set].count == 1).then_some(self.visitors[set].mix)
    }

    /// The cover sets that only this visited vertex meets.
    pub fn sets_relying_on(&self, vertex: Vertex) -> impl Iterator<Item = SetId> {
        self.reduced.sets_of[vertex].ones().filter(|&set| self.visitors[set].count == 1)
    }

    /// Whether the tour stays feasible without this visited vertex.
    pub fn is_redundant(&self, vertex: Vertex) -> bool {
        self.reduced.is_optional(vertex)
            && self.len() > 1
            && self.sets_relying_on(vertex).next().is_none()
    }

    /// What leaving out a visited vertex saves.
    pub fn saving(&self, vertex: Vertex) -> Cost {
        self.reduced.detour(self.previous(vertex), vertex, self.next(vertex))
    }

    /// The best of the places after the given visited vertices.
    pub fn best_insertion(
        &self,
        vertex: Vertex,
        after: impl Iterator<Item = Vertex>,
    ) -> Option<Insertion> {
        let place =
            |u| Insertion { after: Some(u), extra: self.reduced.detour(u, vertex, self.next(u)) };
        after.map(place).min_by_key(|insertion| insertion.extra)
    }

    /// The best of all places.
    pub fn cheapest_insertion(&self, vertex: Vertex) -> Insertion {
        let anywhere = self.best_insertion(vertex, self.order.iter().copied());
        anywhere.unwrap_or(Insertion { after: None, extra: Cost::ZERO })
    }

    /// Visits a new vertex after a visited one or, with none, at the front.
    pub fn insert(&mut self, vertex: Vertex, after: Option<Vertex>) {
        debug_assert!(!self.visits(vertex));
        let at = after.map_or(0, |after| self.position[after] + 1);
        self.order.insert(at, vertex);
        self.renumber(at..self.len());
        self.cost += self.saving(vertex);
        for set in self.reduced.sets_of[vertex].ones() {
            self.visitors[set].count += 1;
            self.visitors[set].mix ^= vertex;
        }
    }

    /// Leaves out a visited vertex.
    pub fn remove(&mut self, vertex: Vertex) {
        self.cost -= self.saving(vertex);
        let at = std::mem::replace(&mut self.position[vertex], ABSENT);
        self.order.remove(at);
        self.renumber(at..self.len());
        for set in self.reduced.sets_of[vertex].ones() {
            self.visitors[set].count -= 1;
            self.visitors[set].mix ^= vertex;
        }
    }

    /// The 2-opt move that turns a b … c d into a c … b d, in whichever direction that reads.
    pub fn exchange(&mut self, [a, b, c, d]: [Vertex; 4]) {
        let cost = |u, v| self.reduced.cost(u, v);
        self.cost += cost(a, c) + cost(b, d) - cost(a, b) - cost(c, d);
        let [a, b, c, d] = if self.next(a) == b { [a, b, c, d] } else { [d, c, b, a] };
        debug_assert!(self.next(a) == b && self.next(c) == d);
        let length = self.len();
        let inner = (self.position[c] + length - self.position[b]) % length + 1;
        // Reversing the rest gives the same cycle, so reverse whichever is shorter.
        let (first, last, count) =
            if 2 * inner <= length { (b, c, inner) } else { (d, a, length - inner) };
        let mut i = self.position[first];
        let mut j = self.position[last];
        for _ in 0..count / 2 {
            self.order.swap(i, j);
            self.position[self.order[i]] = i;
            self.position[self.order[j]] = j;
            i = if i + 1 == length { 0 } else { i + 1 };
            j = if j == 0 { length - 1 } else { j - 1 };
        }
    }

    /// Cuts the cycle after four different vertices, and turns the pieces A B C D into A D C B.
    pub fn double_bridge(&mut self, cuts: [Vertex; 4]) {
        let joints =
            |cycle: &Self| cuts.iter().map(|&v| cycle.reduced.cost(v, cycle.next(v))).sum();
        self.cost -= joints(self);
        let mut ends = cuts.map(|vertex| self.position[vertex] + 1);
        ends.sort_unstable();
        let [a, b, c, d] = ends;
        for piece in [a..b, b..c, c..d, a..d] {
            self.order[piece].reverse();
        }
        self.renumber(a..d);
        self.cost += joints(self);
    }

    /// Brings `position` up to date for these indices of `order`.
    fn renumber(&mut self, positions: std::ops::Range<usize>) {
        for position in positions {
            self.position[self.order[position]] = position;
        }
    }
}
