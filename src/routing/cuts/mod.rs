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
//! | `separate` | the order in which shores are looked for |
//! | `parity`, `connectivity` | exact separation of those cuts |
//! | `shore`, `tightest` | separation of capacity cuts, by local search and by an integer program |

mod connectivity;
mod family;
mod graph;
mod model;
mod parity;
mod separate;
mod shore;
#[cfg(test)]
mod tests;
mod tightest;

use std::sync::{Arc, Mutex};

use rand::Rng;

pub(crate) use self::connectivity::disconnected_shores;
pub use self::family::CutFamily;
pub(crate) use self::graph::{CutSetRow, RelaxationGraph};
pub(crate) use self::model::{Column, Model, Row};
pub(crate) use self::parity::odd_shores;
pub(crate) use self::separate::CutSetSeparator;
use crate::certify::CertificateWriter;
use crate::graph::take;
use crate::mip::{Effort, Point, Separator, TOLERANCE};
use crate::parameters::parameters;
use crate::routing::distances::{DistanceMatrix, Distances};
use crate::routing::{RoutingData, ServedArcs, Service, split};
use crate::run::team::Pause;
use crate::run::{ROUNDING_STREAM, Random, Scoreboard, Stopped, locked, random};

parameters! {
    /// How the relaxation's points are rounded to routes.
    struct Parameters ("cut_rounding") {
        /// An integer point gets random Euler tours with about this many services in all.
        services: usize = 20_000, in 0..=100_000_000;
    }
}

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
    board: &Scoreboard<ServedArcs>,
    pause: Pause,
) -> Result<Vec<CutSetRow>, Stopped> {
    board.poll()?;
    let most_branchings = if let Depth::Branchings(most) = depth { most } else { usize::MAX };
    let graph = RelaxationGraph::new(data);
    let root_cuts = Mutex::default();
    let model = &Model::new(&graph, most_branchings);
    let separator = || RelaxationSeparator {
        model,
        matrix,
        graph: &graph,
        cut_sets: CutSetSeparator::new(&graph, families, depth == Depth::Exhaustive, board),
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
    /// These rows were binding in the root's latest round.
    root_cuts: &'a Mutex<Vec<Arc<Row>>>,
    board: &'a Scoreboard<'a, ServedArcs>,
    /// It picks the turns of the Euler tours.
    random: Random,
}

impl RelaxationSeparator<'_> {
    /// The tasks in the order of a random walk that takes each edge so many `times`. Where the
    /// degrees are odd or the edges fall apart, it jumps.
    fn giant_tour(&mut self, times: &[u32]) -> Vec<Service> {
        let data = self.graph.data;
        let network = &self.graph.network;
        let mut left = data.required.clone();
        let mut tour = Vec::new();
        let mut start = Some(self.graph.base);
        while let Some(vertex) = start {
            for arc in network.euler_tour(times, vertex, |ways| self.random.random_range(0..ways)) {
                if take(&mut left, arc.edge) {
                    tour.push(data.service(arc));
                }
            }
            start = left.minimum().map(|edge| network.ends(edge).0);
        }
        tour
    }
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
        let cuts = self.cut_sets.separate(&deadheading, &tight, effort)?;
        Ok(cuts.into_iter().map(Row::CutSet).collect())
    }

    /// Splits random Euler tours of the rounded point into routes.
    fn round(&mut self, point: &Point<Column>, effort: Effort) -> Result<(), Stopped> {
        let Some(matrix) = self.matrix else { return Ok(()) };
        let is_integer = point.iter().all(|(_, value)| (value - value.round()).abs() <= TOLERANCE);
        let tries = if is_integer {
            1 + Parameters::get().services / matrix.tasks.len()
        } else {
            usize::from(effort == Effort::Thorough)
        };
        let deadheading = self.model.deadheading(point.iter().copied());
        let mut times = Vec::with_capacity(deadheading.len());
        for (z, demand) in deadheading.iter().zip(&self.graph.demands) {
            times.push(z.round() as u32 + u32::from(demand.is_some()));
        }
        for _ in 0..tries {
            self.board.poll()?;
            if let Some(routes) = split(matrix, &self.giant_tour(&times), matrix.data.most_routes) {
                matrix.offer(&routes, self.board);
            }
        }
        Ok(())
    }
}
