//! Branch-cut-and-price over routes. See `formulations/fleet-columns.md`.
//!
//! The tree first runs with pricing. Once the gap is so small that the routes of all better
//! solutions can be enumerated, it starts again on those routes alone.
//!
//! | file | its job |
//! |---|---|
//! | `master` | the master problem's rows and columns |
//! | `column_pool` | a number for each route |
//! | `generator` | column generation, reduced-cost fixing and route enumeration |
//! | `pool_pricing` | the exchange of routes with the heuristic |
//! | `separator` | cuts, rows to branch on, and rounding |
//! | `witness` | the root's bound in a certificate |

mod column_pool;
mod generator;
mod master;
mod pool_pricing;
mod separator;
mod witness;

use std::sync::Mutex;

use self::generator::{Generator, PricingState};
use self::master::Master;
use self::pool_pricing::PoolPricing;
use self::separator::RouteSeparator;
use crate::certify::CertificateWriter;
use crate::error::{Error, Result};
use crate::graph::Graph;
use crate::mip::branch_and_cut;
use crate::routing::cuts::{CutFamily, CutSetRow, CutSetSeparator, RelaxationGraph};
use crate::routing::distances::DistanceMatrix;
use crate::routing::pricing::{Limit, MAX_TASKS, Pricer, Resource, ShortestPathTrees, Space};
use crate::routing::search::SharedPool;
use crate::routing::{RoutingData, Service, ServiceLists};
use crate::run::team::Pause;
use crate::run::{Scoreboard, Stopped, locked};

/// Each round of pricing adds up the trees between all vertices.
const MAX_VERTICES: usize = 1500;
/// A directed graph may have this many states.
const MAX_STATES: usize = 6000;
/// Its tasks may have this many modes in all.
const MAX_MODES: usize = 3000;

/// Refuses data that is too large for pricing.
pub(crate) fn check_size(data: &RoutingData) -> Result<()> {
    let states = data.graph.transitions().order();
    let modes: usize = data.modes.iter().map(Vec::len).sum();
    match (data.tasks().len(), data.network().order()) {
        (..=MAX_TASKS, ..=MAX_VERTICES) if states <= MAX_STATES && modes <= MAX_MODES => Ok(()),
        (..=MAX_TASKS, ..=MAX_VERTICES) => Err(Error::usage(
            format!(
                "columns takes {MAX_STATES} states and {MAX_MODES} modes, and the rules make {states} and {modes}"
            ),
            "solve it with --method auto",
        )),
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
    /// It has the tasks, and the distances between them.
    pub matrix: &'a DistanceMatrix<'a>,
    /// No route's load, or length, may exceed it.
    pub limit: Limit,
    /// Only solutions with at most this many routes are looked for.
    pub most_routes: usize,
    /// These families of cut-set rows are separated.
    pub families: &'a [CutFamily],
    /// These rows stay in the master from the start.
    pub cuts: &'a [CutSetRow],
    /// These are the master's first routes. Each is within the limit.
    pub routes: Vec<Vec<Service>>,
    /// This is the heuristic's pool of routes, if one runs alongside.
    pub pool: Option<&'a SharedPool>,
    /// The root's bound is written to it.
    pub certificate: &'a CertificateWriter,
}

impl Columns<'_> {
    /// Raises the bound until it meets the best solution, there can be none, or pricing gets too hard.
    pub fn solve(
        &self,
        board: &Scoreboard<ServiceLists>,
        pause: Pause,
    ) -> std::result::Result<(), Stopped> {
        board.poll()?;
        let matrix = self.matrix;
        let graph = &RelaxationGraph::new(matrix.data);
        let trees = &ShortestPathTrees::new(matrix, graph, || board.poll())?;
        let resource = &Resource::new(matrix, self.limit);
        let state = &Mutex::new(PricingState::new(Space::new(matrix)));

        // Runs one tree. It gives the enumerated routes if it ended because it has them.
        let mut search = |is_priced, more: Vec<_>| {
            let known = self.routes.iter().map(|services| trees.route(services.clone()));
            let routes = known.chain(more).collect();
            let vehicles = matrix.data.fewest_routes..=self.most_routes;
            let master = Master::new(graph, self.cuts, vehicles, is_priced, routes);
            let generator = || Generator {
                master: &master,
                state,
                pricer: Pricer::new(matrix, resource, trees, board),
                pool_pricing: self.pool.map(|pool| PoolPricing::new(pool, matrix, trees)),
                board,
                is_certified: self.certificate.is_open(),
            };
            let separator = || RouteSeparator {
                matrix,
                master: &master,
                cut_sets: CutSetSeparator::new(graph, self.families, false, board),
                generator: is_priced.then(generator),
                board,
            };
            let result = branch_and_cut(&master, separator, board, pause);
            let mut state = locked(state);
            if let Some(root) = state.root.take() {
                root.certify(&master, &state.space.neighbourhoods, self.certificate);
            }
            if result.is_err() {
                // The generator stops the tree too, which is no reason to stop the run.
                board.poll()?;
            }
            Ok(state.enumerated.take())
        };
        if let Some(routes) = search(true, Vec::new())? {
            board.tally("enumerated_routes", routes.len() as u64);
            search(false, routes)?;
        }
        Ok(())
    }
}
