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
pub(super) struct CoverSet {
    pub target: Vertex,
    pub coverers: VertexSet,
}

impl Members for CoverSet {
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

/// A tour problem as "visit every forced vertex, and a vertex of each cover set". Its vertices are
/// 0 to `order() − 1`, and an optimal tour of it is optimal in the instance.
pub(super) struct Reduced<'a> {
    pub instance: &'a Instance,
    /// `original[v]` is the instance's number for vertex v. The numbers rise.
    pub original: Vec<Vertex>,
    /// A certificate needs these, in the instance's numbering: each cover set's target, and the
    /// vertices that were removed, in order.
    pub record: [Vec<Vertex>; 2],
    /// `table[u * order + v]` is the distance from u to v. It is empty in a large instance.
    table: Vec<Cost>,
    /// Every tour visits these vertices.
    pub forced: VertexSet,
    /// A tour visits at least one vertex of each.
    pub cover_sets: Vec<Vec<Vertex>>,
    /// `sets_of[v]` has the cover sets that hold vertex v.
    pub sets_of: Vec<FixedBitSet>,
}

impl<'a> Reduced<'a> {
    /// Numbers the visitable vertices anew. All arguments are in the instance's numbering.
    pub fn new(
        instance: &'a Instance,
        visitable: &VertexSet,
        forced: &VertexSet,
        sets: &[CoverSet],
        removed: Vec<Vertex>,
    ) -> Self {
        let original: Vec<Vertex> = visitable.ones().collect();
        let order = original.len();
        let mut renumbered = vec![0; visitable.len()];
        for (new, &old) in original.iter().enumerate() {
            renumbered[old] = new;
        }
        let renumber = |set: &VertexSet| set.ones().map(|old| renumbered[old]).collect::<Vec<_>>();

        let cover_sets: Vec<Vec<Vertex>> = sets.iter().map(|set| renumber(&set.coverers)).collect();
        let mut sets_of = vec![FixedBitSet::with_capacity(cover_sets.len()); order];
        for (id, set) in cover_sets.iter().enumerate() {
            for &vertex in set {
                sets_of[vertex].insert(id);
            }
        }
        let mut table = Vec::new();
        if order <= TABULATED {
            table.reserve_exact(order * order);
            for &u in &original {
                table.extend(original.iter().map(|&v| instance.distances.between(u, v)));
            }
        }
        Reduced {
            instance,
            table,
            forced: vertex_set(order, renumber(forced)),
            original,
            record: [sets.iter().map(|set| set.target).collect(), removed],
            cover_sets,
            sets_of,
        }
    }

    /// The number of vertices.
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

    /// This instance in the input's ids.
    pub fn kept(&self) -> Kept<'a> {
        let id = |vertex: Vertex| self.instance.ids()[self.original[vertex]].as_str();
        let ids = |set: &Vec<Vertex>| set.iter().copied().map(id).collect();
        Kept {
            must_visit: self.forced.ones().map(id).collect(),
            optional: self.forced.zeroes().map(id).collect(),
            cover_sets: self.cover_sets.iter().map(ids).collect(),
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
