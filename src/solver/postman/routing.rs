//! A postman problem on the routing core: one task of each cover set is served.

use std::sync::OnceLock;

use super::walk::Walk;
use crate::graph::Arc;
use crate::routing::RoutingData;
use crate::routing::distances::{DistanceMatrix, PathExpansion};
use crate::routing::search::CoverSets;
use crate::run::Stopped;

/// A problem in the core's terms, which all threads share.
pub(super) struct Routing<'a> {
    pub data: &'a RoutingData<'a>,
    pub sets: CoverSets<'a>,
    /// The first thread that needs it builds it, so that a quick proof does not wait for it.
    matrix: OnceLock<Result<DistanceMatrix<'a>, Stopped>>,
}

impl<'a> Routing<'a> {
    pub fn new(data: &'a RoutingData<'a>, sets: CoverSets<'a>) -> Self {
        Routing { data, sets, matrix: OnceLock::new() }
    }

    /// The distances between all vertices.
    pub fn matrix(
        &self,
        poll: impl Fn() -> Result<(), Stopped>,
    ) -> Result<&DistanceMatrix<'a>, Stopped> {
        let build = || DistanceMatrix::new(self.data, &self.data.graph.hierarchy(&poll)?, &poll);
        self.matrix.get_or_init(build).as_ref().map_err(|&stopped| stopped)
    }

    /// The closed undirected walk along these arcs, with shortest paths between them.
    pub fn walk(&self, served: &[Arc]) -> Walk {
        let arcs = PathExpansion::new(self.data.graph, &[]).cycle(served);
        Walk::new(self.data.network().size(), arcs.map(|arc| arc.edge))
    }
}
