//! A walk as a cycle of served arcs, with shortest paths between them.

use crate::cost::Cost;
use crate::graph::{Arc, Edge, Vertex};
use crate::routing::distances::{DistanceMatrix, Site};
use crate::solver::postman::reduced::{Reduced, SetId};

/// A distance matrix that is looked up by vertices.
pub(super) struct VertexDistances<'a> {
    matrix: &'a DistanceMatrix<'a>,
    /// `sites[v]` is the site of vertex v, if an edge ends there.
    sites: Vec<Site>,
}

impl<'a> VertexDistances<'a> {
    pub fn new(matrix: &'a DistanceMatrix) -> Self {
        let mut sites = vec![0; matrix.data.network().order()];
        for (state, site) in matrix.states.iter().zip(0..) {
            if let Some(vertex) = *state {
                sites[vertex] = site;
            }
        }
        VertexDistances { matrix, sites }
    }

    #[inline]
    pub fn distance(&self, from: Vertex, to: Vertex) -> Cost {
        self.matrix.distance(self.sites[from], self.sites[to])
    }
}

/// The way into the arc at this position from the one before it.
pub(super) type Gap = usize;

/// The solution that GRH works on. Each arc keeps the direction in which it was put in.
pub(super) struct Sequence<'a> {
    reduced: &'a Reduced,
    distances: &'a VertexDistances<'a>,
    /// These are the served arcs, in order. After the last comes the first.
    arcs: Vec<Arc>,
    /// `visits[s]` counts the arcs that are in cover set s.
    visits: Vec<u32>,
    /// This is the cost of the arcs and of the gaps between them.
    cost: Cost,
}

impl<'a> Sequence<'a> {
    pub fn new(reduced: &'a Reduced, distances: &'a VertexDistances<'a>) -> Self {
        Sequence {
            reduced,
            distances,
            arcs: Vec::new(),
            visits: vec![0; reduced.cover_sets.len()],
            cost: Cost::ZERO,
        }
    }

    pub fn arcs(&self) -> &[Arc] {
        &self.arcs
    }

    pub fn len(&self) -> usize {
        self.arcs.len()
    }

    pub fn cost(&self) -> Cost {
        self.cost
    }

    pub fn is_covered(&self, set: SetId) -> bool {
        self.visits[set] > 0
    }

    /// The cover sets in which this served edge is alone.
    pub fn sole_sets(&self, edge: Edge) -> impl Iterator<Item = SetId> {
        self.reduced.sets_of[edge].iter().copied().filter(|&set| self.visits[set] == 1)
    }

    /// Where a gap starts and ends.
    #[inline]
    pub fn ends(&self, gap: Gap) -> (Vertex, Vertex) {
        (self.arcs[gap.checked_sub(1).unwrap_or(self.len() - 1)].to, self.arcs[gap].from)
    }

    /// The length of a shortest path across a gap.
    #[inline]
    pub fn length(&self, gap: Gap) -> Cost {
        let (from, to) = self.ends(gap);
        self.distances.distance(from, to)
    }

    /// The cheaper direction in which to take an edge on the way between two vertices, and its detour.
    #[inline]
    pub fn detour(&self, edge: Edge, (from, to): (Vertex, Vertex)) -> (Cost, Arc) {
        let arc = self.reduced.network.arc(edge);
        let distance = |u, v| self.distances.distance(u, v);
        let forwards = distance(from, arc.from) + distance(to, arc.to);
        let backwards = distance(from, arc.to) + distance(to, arc.from);
        let rest = self.reduced.network.cost(edge) - distance(from, to);
        if forwards <= backwards {
            (rest + forwards, arc)
        } else {
            (rest + backwards, arc.reversed())
        }
    }

    /// The ends of the gap that removing an arc would leave.
    pub fn around(&self, position: usize) -> (Vertex, Vertex) {
        (self.ends(position).0, self.ends((position + 1) % self.len()).1)
    }

    /// What removing an arc saves.
    pub fn saving(&self, position: usize) -> Cost {
        if self.len() == 1 {
            return self.cost;
        }
        let (from, to) = self.around(position);
        let arc = self.arcs[position];
        let distance = |u, v| self.distances.distance(u, v);
        distance(from, arc.from) + self.reduced.network.cost(arc.edge) + distance(to, arc.to)
            - distance(from, to)
    }

    pub fn insert(&mut self, position: usize, arc: Arc) {
        self.arcs.insert(position, arc);
        self.count(arc.edge, 1);
        self.cost += match self.len() {
            1 => self.reduced.network.cost(arc.edge) + self.length(0),
            _ => self.saving(position),
        };
    }

    pub fn remove(&mut self, position: usize) -> Arc {
        self.cost -= self.saving(position);
        self.count(self.arcs[position].edge, -1);
        self.arcs.remove(position)
    }

    /// What the 2-opt move between two different gaps saves.
    #[inline]
    pub fn reversal_gain(&self, first: Gap, second: Gap) -> Cost {
        let (a, b) = self.ends(first);
        let (c, d) = self.ends(second);
        let distance = |u, v| self.distances.distance(u, v);
        distance(a, b) + distance(c, d) - distance(a, c) - distance(b, d)
    }

    /// Makes that move: it reverses the arcs between the two gaps.
    pub fn reverse(&mut self, first: Gap, second: Gap) {
        self.cost -= self.reversal_gain(first, second);
        let stretch = &mut self.arcs[first.min(second)..first.max(second)];
        stretch.reverse();
        for arc in stretch {
            *arc = arc.reversed();
        }
    }

    /// Changes the visits of each cover set that holds the edge.
    fn count(&mut self, edge: Edge, change: i32) {
        for &set in &self.reduced.sets_of[edge] {
            self.visits[set] = self.visits[set].wrapping_add_signed(change);
        }
    }
}
