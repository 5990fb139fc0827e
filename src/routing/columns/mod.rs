//! Branch-cut-and-price over routes. See `formulations/fleet-columns.md`.

mod column_pool;
mod generator;
mod master;
mod pool_pricing;
mod separator;
mod witness;

use std::sync::Mutex;

use self::generator::{Generator, Knowledge};
use self::master::Master;
use self::pool_pricing::PoolPricing;
use self::separator::RouteSeparator;
use crate::certify::CertificateWriter;
use crate::error::{Error, Result};
use crate::mip::branch_and_cut;
use crate::routing::cuts::{CutFamily, CutSetRow, CutSetSeparator, RelaxationGraph};
use crate::routing::distances::DistanceMatrix;
use crate::routing::pricing::{Limit, MAX_TASKS, Pricer, Resource, ShortestPathTrees, Space};
use crate::routing::search::SharedPool;
use crate::routing::{RoutingData, ServedArcs, Service};
use crate::run::team::Pause;
use crate::run::{Scoreboard, Stopped, locked};

/// Each round of pricing adds up the trees between all vertices.
const MAX_VERTICES: usize = 1500;

pub(crate) fn check_size(data: &RoutingData) -> Result<()> {
    match (data.tasks().len(), data.network().order()) {
        (..=MAX_TASKS, ..=MAX_VERTICES) => Ok(()),
        (tasks, vertices) => Err(Error::usage(
            format!(
                "columns takes {MAX_TASKS} tasks and {MAX_VERTICES} vertices, and there are {tasks} and {vertices}"
            ),
            "solve it with --method auto",
        )),
    }
}

/// The search for the cheapest routes within a limit, and what it has to start from.
pub(crate) struct Columns<'a> {
    pub matrix: &'a DistanceMatrix<'a>,
    pub limit: Limit,
    pub most_routes: usize,
    pub families: &'a [CutFamily],
    pub cuts: &'a [CutSetRow],
    /// Each within the limit.
    pub routes: Vec<Vec<Service>>,
    pub pool: Option<&'a SharedPool>,
    pub certificate: &'a CertificateWriter,
}

impl Columns<'_> {
    /// Raises the bound until it meets the best solution, which the board must have, or pricing gets
    /// too hard.
    pub fn solve(
        &self,
        board: &Scoreboard<ServedArcs>,
        pause: Pause,
    ) -> std::result::Result<(), Stopped> {
        board.poll()?;
        let (matrix, graph) = (self.matrix, &RelaxationGraph::new(self.matrix.data));
        let trees = &ShortestPathTrees::new(matrix, graph, || board.poll())?;
        let resource = &Resource::new(matrix.data, self.limit);
        let knowledge = &Mutex::new(Knowledge::new(Space::new(matrix)));
        let mut search = |is_priced, more: Vec<_>| {
            let known = self.routes.iter().map(|services| trees.route(services.clone()));
            let vehicles = matrix.data.fewest_routes..=self.most_routes;
            let master =
                Master::new(graph, self.cuts, vehicles, is_priced, known.chain(more).collect());
            let generator = || Generator {
                master: &master,
                knowledge,
                pricer: Pricer::new(matrix, resource, trees, board),
                pool_pricing: self.pool.map(|pool| PoolPricing::new(pool, trees)),
                board,
                is_patient: self.certificate.is_open(),
            };
            let separator = || RouteSeparator {
                matrix,
                master: &master,
                separator: CutSetSeparator::new(graph, self.families, false, board),
                generator: is_priced.then(generator),
                board,
            };
            let result = branch_and_cut(&master, separator, board, pause);
            let mut knowledge = locked(knowledge);
            if let Some(root) = knowledge.root.take() {
                root.certify(&master, &knowledge.space.neighbourhoods, self.certificate);
            }
            result.or_else(|Stopped| board.poll()).map(|()| knowledge.enumerated.take())
        };
        if let Some(routes) = search(true, Vec::new())? {
            board.tally("enumerated_routes", routes.len() as u64);
            search(false, routes)?;
        }
        Ok(())
    }
}
