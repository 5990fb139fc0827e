//! The instance that the methods see: a network, and sets of edges of which to walk one each.

use super::walk::Walk;
use crate::cost::Cost;
use crate::graph::{Edge, EdgeSet, Network, Vertex, vertex_set};
use crate::solver::dominance::Members;

/// A position in [`Reduced::cover_sets`].
pub(super) type SetId = usize;

/// A set of edges of which every feasible walk takes at least one.
pub(super) struct CoverSet {
    /// This is the edge, or the point, to be covered.
    pub target: usize,
    /// These edges cover it. They are in rising order, and there is at least one.
    pub edges: Vec<Edge>,
}

impl Members for CoverSet {
    fn members(&self) -> impl Iterator<Item = usize> {
        self.edges.iter().copied()
    }
}

/// The problem of finding the cheapest closed walk that meets every cover set.
///
/// An open walk is closed by a last edge that has to be walked, and costs as much as a shortest path
/// between its ends. For a depot that is a loop of cost 0. So no method needs to know about either.
pub(super) struct Reduced {
    /// It has the instance's edges under their own numbers, and then the closing edge, if there is
    /// one.
    pub network: Network,
    /// These are the edges of the components that can cover everything. Only listed covers give
    /// several.
    pub usable: EdgeSet,
    /// `component[v]` is the number of the component of vertex v.
    pub component: Vec<usize>,
    /// They hold usable edges only.
    pub cover_sets: Vec<CoverSet>,
    /// `sets_of[e]` are the cover sets that hold edge e, in rising order.
    pub sets_of: Vec<Vec<SetId>>,
    /// These edges are a cover set by themselves, so every walk takes them.
    pub forced: EdgeSet,
}

impl Reduced {
    pub fn new(network: Network, usable: EdgeSet, cover_sets: Vec<CoverSet>) -> Reduced {
        let mut sets_of = vec![Vec::new(); network.size()];
        for (id, set) in cover_sets.iter().enumerate() {
            debug_assert!(!set.edges.is_empty() && set.edges.is_sorted());
            for &edge in &set.edges {
                sets_of[edge].push(id);
            }
        }
        let alone = cover_sets.iter().filter(|set| set.edges.len() == 1);
        let forced = vertex_set(network.size(), alone.map(|set| set.edges[0]));
        let component = network.component_labels(network.edges());
        Reduced { network, usable, component, cover_sets, sets_of, forced }
    }

    pub fn component_of(&self, edge: Edge) -> usize {
        self.component[self.network.ends(edge).0]
    }

    /// The edges of a cover set that a walk through `vertex` could take.
    pub fn reachable(&self, set: SetId, vertex: Vertex) -> impl Iterator<Item = Edge> {
        let edges = self.cover_sets[set].edges.iter().copied();
        edges.filter(move |&edge| self.component_of(edge) == self.component[vertex])
    }

    /// What it costs to walk each forced edge once.
    pub fn forced_cost(&self) -> Cost {
        self.forced.ones().map(|edge| self.network.cost(edge)).sum()
    }

    pub fn cost(&self, walk: &Walk) -> Cost {
        walk.edges().map(|edge| self.network.cost(edge) * walk.times[edge].into()).sum()
    }

    /// Whether these edges are connected, and meet every cover set.
    pub fn is_spanned_by(&self, edges: &EdgeSet) -> bool {
        let labels = self.network.component_labels(edges.ones());
        let label = |edge| labels[self.network.ends(edge).0];
        edges.ones().all(|edge| Some(label(edge)) == edges.minimum().map(label))
            && self.cover_sets.iter().all(|set| set.edges.iter().any(|&edge| edges[edge]))
    }
}
