//! The one-index relaxation of Belenguer and Benavent, with odd and capacity cuts. See
//! `formulations/fleet-cuts.md`.
//!
//! Its variable z_e counts the deadheading on edge e, by all vehicles together. A *shore* is a set S
//! of vertices, and δ(S) are the edges that leave it.
//!
//! | file | its job |
//! |---|---|
//! | `graph` | the relaxation's graph, and the cut-set row of a shore |
//! | `model` | the rows and columns |
//! | `directions` | the flows that make the deadheading legal |
//! | `rounding` | routes from the relaxation's points |
//! | `separate` | the order in which shores are looked for |
//! | `parity`, `connectivity` | exact separation of those cuts |
//! | `shore`, `tightest` | separation of capacity cuts, by local search and by an integer program |

mod connectivity;
mod directions;
mod family;
mod graph;
mod model;
mod parity;
mod rounding;
mod separate;
mod shore;
#[cfg(test)]
mod tests;
mod tightest;

use std::sync::{Arc, Mutex};

pub(crate) use self::connectivity::disconnected_shores;
pub use self::family::CutFamily;
pub(crate) use self::graph::{CutSetRow, RelaxationGraph};
pub(crate) use self::model::{Column, Model, Row};
pub(crate) use self::parity::odd_shores;
use self::rounding::Rounding;
pub(crate) use self::separate::CutSetSeparator;
use crate::certify::CertificateWriter;
use crate::mip::{Effort, Point, Separator};
use crate::routing::distances::DistanceMatrix;
use crate::routing::{RoutingData, ServiceLists};
use crate::run::team::Pause;
use crate::run::{ROUNDING_STREAM, Random, Scoreboard, Stopped, locked, random};

/// How far to go towards the relaxation's optimum.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Depth {
    /// The tree ends after this many branchings.
    Branchings(usize),
    /// The tree runs to its end, with exact separation at the root.
    Exhaustive,
}

/// Raises the bound, and gives the cuts that were tight at the root. With a distance matrix it also
/// rounds points to routes.
pub(crate) fn solve(
    data: &RoutingData,
    matrix: Option<&DistanceMatrix>,
    families: &[CutFamily],
    depth: Depth,
    certificate: &CertificateWriter,
    board: &Scoreboard<ServiceLists>,
    pause: Pause,
) -> Result<Vec<CutSetRow>, Stopped> {
    board.poll()?;
    let most_branchings = if let Depth::Branchings(most) = depth { most } else { usize::MAX };
    let graph = RelaxationGraph::new(data);
    let by_length = graph.by_length();
    let root_cuts = Mutex::default();
    let model = &Model::new(&graph, most_branchings);
    let separator = || RelaxationSeparator {
        model,
        matrix,
        graph: &graph,
        cut_sets: CutSetSeparator::new(&graph, families, depth == Depth::Exhaustive, board),
        length_cuts: by_length
            .as_ref()
            .filter(|_| families.contains(&CutFamily::Capacity))
            .map(|graph| CutSetSeparator::new(graph, &[CutFamily::Capacity], false, board)),
        root_cuts: &root_cuts,
        board,
        random: random(board.settings().seed, ROUNDING_STREAM),
    };
    certificate.branch_and_cut(model, separator, board, pause)?;
    Ok(locked(&root_cuts).iter().filter_map(|row| row.cut_set()).cloned().collect())
}

/// One worker's separation and rounding.
struct RelaxationSeparator<'a> {
    /// Without it, no point is rounded.
    matrix: Option<&'a DistanceMatrix<'a>>,
    graph: &'a RelaxationGraph<'a>,
    model: &'a Model<'a>,
    cut_sets: CutSetSeparator<'a>,
    /// It separates the capacity cuts on the length of routes, if there are any.
    length_cuts: Option<CutSetSeparator<'a>>,
    /// These rows were binding in the root's latest round.
    root_cuts: &'a Mutex<Vec<Arc<Row>>>,
    board: &'a Scoreboard<'a, ServiceLists>,
    /// It picks the turns of the Euler tours.
    random: Random,
}

impl Separator<Model<'_>> for RelaxationSeparator<'_> {
    fn separate(
        &mut self,
        point: &Point<Column>,
        binding: &[Arc<Row>],
        effort: Effort,
    ) -> Result<Vec<Row>, Stopped> {
        if effort == Effort::Thorough {
            *locked(self.root_cuts) = binding.to_vec();
        }
        let tight: Vec<&CutSetRow> = binding.iter().filter_map(|row| row.cut_set()).collect();
        let deadheading = self.model.deadheading(point.iter().copied());
        let mut cuts = self.cut_sets.separate(&deadheading, &tight, effort)?;
        if let Some(length_cuts) = &mut self.length_cuts {
            cuts.extend(length_cuts.separate(&deadheading, &tight, effort)?);
        }
        Ok(cuts.into_iter().map(Row::CutSet).collect())
    }

    fn round(&mut self, point: &Point<Column>, effort: Effort) -> Result<(), Stopped> {
        let Some(matrix) = self.matrix else { return Ok(()) };
        let rounding =
            Rounding { matrix, graph: self.graph, model: self.model, random: &mut self.random };
        rounding.offer(point, effort, self.board)
    }
}
