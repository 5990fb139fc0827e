//! Poses a postman problem to the routing core: each edge is a task, and one of each cover set is served.

use std::sync::OnceLock;

use super::reduced::Reduced;
use super::walk::Walk;
use crate::graph::{Arc, vertex_set};
use crate::routing::distances::{DistanceMatrix, PathExpansion};
use crate::routing::search::CoverSets;
use crate::routing::{RoutingData, StateGraph};
use crate::run::Stopped;

/// A problem in the core's terms, which all threads share. A task has the number of its edge.
pub(super) struct Routing<'a> {
    data: &'a RoutingData<'a>,
    pub sets: CoverSets<'a>,
    /// The first thread that needs it builds it, so that a quick proof does not wait for it.
    matrix: OnceLock<Result<DistanceMatrix<'a>, Stopped>>,
}

/// Calls `solve` with the problem in the core's terms.
pub(super) fn with_routing<T>(reduced: &Reduced, solve: impl FnOnce(&Routing) -> T) -> T {
    let network = &reduced.network;
    let graph = StateGraph::two_way(network);
    let data = RoutingData::new(&graph, vertex_set(network.size(), network.edges()), None);
    let members = reduced.cover_sets.iter().map(|set| &set.edges[..]).collect();
    let sets = CoverSets { members, sets_of: &reduced.sets_of };
    solve(&Routing { data: &data, sets, matrix: OnceLock::new() })
}

impl<'a> Routing<'a> {
    /// The distances between all vertices.
    pub fn matrix(
        &self,
        poll: impl Fn() -> Result<(), Stopped>,
    ) -> Result<&DistanceMatrix<'a>, Stopped> {
        let build = || DistanceMatrix::new(self.data, &self.data.graph.hierarchy(&poll)?, &poll);
        self.matrix.get_or_init(build).as_ref().map_err(|&stopped| stopped)
    }

    /// The closed walk along these arcs, with shortest paths between them.
    pub fn walk(&self, served: &[Arc]) -> Walk {
        let arcs = PathExpansion::new(self.data.graph, None).cycle(served);
        Walk::new(self.data.network().size(), arcs.map(|arc| arc.edge))
    }
}
