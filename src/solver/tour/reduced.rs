//! The instance that the methods see: only the vertices that can be visited, numbered anew.

use std::ops::Range;

use fixedbitset::FixedBitSet;

use crate::cost::Cost;
use crate::graph::{Vertex, VertexSet, vertex_set};
use crate::problem::tour::{Instance, Tour};
use crate::solver::dominance::Members;

/// Up to this many vertices, distances are kept in a table (of 18 MB).
const TABULATED: usize = 1500;

/// A position in [`Reduced::cover_sets`].
pub(super) type SetId = usize;

/// A vertex to be covered, and those that cover it.
pub(super) struct Need {
    pub target: Vertex,
    pub coverers: VertexSet,
}

impl Members for Need {
    fn members(&self) -> impl Iterator<Item = usize> {
        self.coverers.ones()
    }
}

/// A reduced instance, in the input's ids.
#[derive(serde::Serialize)]
pub(crate) struct Kept<'a> {
    must_visit: Vec<&'a str>,
    optional: Vec<&'a str>,
    cover_sets: Vec<Vec<&'a str>>,
}

pub(super) struct Reduced<'a> {
    pub instance: &'a Instance,
    /// Each vertex's number in the instance, rising.
    pub original: Vec<Vertex>,
    /// For a certificate, in the instance's numbering: each cover set's target, and the vertices
    /// that were removed, in order.
    pub record: [Vec<Vertex>; 2],
    table: Vec<Cost>,
    pub forced: VertexSet,
    /// A tour visits at least one vertex of each.
    pub cover_sets: Vec<Vec<Vertex>>,
    /// For each vertex, the cover sets that hold it.
    pub sets_of: Vec<FixedBitSet>,
}

impl<'a> Reduced<'a> {
    /// The sets are in the instance's numbering.
    pub fn new(
        instance: &'a Instance,
        visitable: &VertexSet,
        forced: &VertexSet,
        needs: &[Need],
        removed: Vec<Vertex>,
    ) -> Self {
        let original: Vec<Vertex> = visitable.ones().collect();
        let order = original.len();
        let mut renumbered = vec![0; visitable.len()];
        original.iter().enumerate().for_each(|(new, &old)| renumbered[old] = new);
        let renumber = |set: &VertexSet| set.ones().map(|old| renumbered[old]).collect::<Vec<_>>();

        let cover_sets: Vec<Vec<Vertex>> =
            needs.iter().map(|need| renumber(&need.coverers)).collect();
        let mut sets_of = vec![FixedBitSet::with_capacity(cover_sets.len()); order];
        for (id, set) in cover_sets.iter().enumerate() {
            set.iter().for_each(|&vertex| sets_of[vertex].insert(id));
        }
        let pairs = original.iter().flat_map(|&u| original.iter().map(move |&v| (u, v)));
        let pairs = pairs.take(if order <= TABULATED { order * order } else { 0 });
        Reduced {
            instance,
            table: pairs.map(|(u, v)| instance.distances.between(u, v)).collect(),
            forced: vertex_set(order, renumber(forced)),
            original,
            record: [needs.iter().map(|need| need.target).collect(), removed],
            cover_sets,
            sets_of,
        }
    }

    pub fn order(&self) -> usize {
        self.original.len()
    }

    pub fn vertices(&self) -> Range<Vertex> {
        0..self.order()
    }

    pub fn is_optional(&self, vertex: Vertex) -> bool {
        !self.forced.contains(vertex)
    }

    #[inline]
    pub fn cost(&self, u: Vertex, v: Vertex) -> Cost {
        match self.table.get(u * self.order() + v) {
            Some(&cost) => cost,
            None => self.instance.distances.between(self.original[u], self.original[v]),
        }
    }

    /// What going from `u` to `v` by way of `via` costs more than going directly.
    #[inline]
    pub fn detour(&self, u: Vertex, via: Vertex, v: Vertex) -> Cost {
        self.cost(via, u) + self.cost(via, v) - self.cost(u, v)
    }

    /// The smallest set that every tour meets.
    pub fn anchor(&self) -> Vec<Vertex> {
        let smallest_set = self.cover_sets.iter().min_by_key(|set| set.len());
        match (self.forced.minimum(), smallest_set) {
            (Some(vertex), _) => vec![vertex],
            (None, Some(set)) => set.clone(),
            (None, None) => self.vertices().collect(),
        }
    }

    pub fn kept(&self) -> Kept<'a> {
        let id = |vertex: Vertex| self.instance.ids()[self.original[vertex]].as_str();
        Kept {
            must_visit: self.forced.ones().map(id).collect(),
            optional: self.forced.zeroes().map(id).collect(),
            cover_sets: self
                .cover_sets
                .iter()
                .map(|set| set.iter().copied().map(id).collect())
                .collect(),
        }
    }

    /// The vertex's position in the file, from 1.
    pub fn label(&self, vertex: Vertex) -> usize {
        self.original[vertex] + 1
    }

    /// The instance's tour through these vertices.
    pub fn lift(&self, vertices: &[Vertex]) -> Tour {
        self.instance.tour(vertices.iter().map(|&vertex| self.original[vertex]).collect())
    }

    /// A feasible tour without the vertices that were removed: still feasible, and no longer.
    /// It is empty if none of its vertices had any use.
    pub fn project(&self, tour: &Tour) -> Vec<Vertex> {
        let in_instance = tour.ids().iter().filter_map(|id| self.instance.vertex(id));
        in_instance.filter_map(|vertex| self.original.binary_search(&vertex).ok()).collect()
    }
}
