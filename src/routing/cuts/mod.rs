//! The odd and capacity cut relaxation. See `formulations/fleet-cuts.md`.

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
pub(crate) use self::separate::CutSetSeparator;
use crate::certify::CertificateWriter;
use crate::mip::{Effort, Point, Separator, TOLERANCE};
use crate::routing::distances::{DistanceMatrix, Distances};
use crate::routing::{RoutingData, ServedArcs, Service, split};
use crate::run::team::Pause;
use crate::run::{ROUNDING_STREAM, Random, Scoreboard, Stopped, locked, random};

/// An integer point gets Euler tours with about this many steps in all.
const ROUNDING_STEPS: usize = 20_000;

/// How far to go towards the relaxation's optimum.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Depth {
    Branchings(usize),
    /// All the way, with exact separation at the root.
    Exhaustive,
}

/// Raises the bound, and gives the cuts that were tight at the root. With an atlas it also rounds
/// points to routes.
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
    let (graph, root_cuts) = (RelaxationGraph::new(data), Mutex::default());
    let model = &Model::new(&graph, most_branchings);
    let separator = || FleetSeparator {
        model,
        matrix,
        graph: &graph,
        separator: CutSetSeparator::new(&graph, families, depth == Depth::Exhaustive, board),
        root_cuts: &root_cuts,
        board,
        random: random(board.settings().seed, ROUNDING_STREAM),
    };
    certificate.branch_and_cut(model, separator, board, pause)?;
    Ok(locked(&root_cuts).iter().filter_map(|row| row.crossing()).cloned().collect())
}

struct FleetSeparator<'a> {
    matrix: Option<&'a DistanceMatrix<'a>>,
    graph: &'a RelaxationGraph<'a>,
    model: &'a Model<'a>,
    separator: CutSetSeparator<'a>,
    root_cuts: &'a Mutex<Vec<Arc<Row>>>,
    board: &'a Scoreboard<'a, ServedArcs>,
    random: Random,
}

impl FleetSeparator<'_> {
    /// The tasks in the order of a random walk that takes each edge so many `times`. Where the
    /// degrees are odd or the edges fall apart, it jumps.
    fn giant_tour(&mut self, times: &[u32]) -> Vec<Service> {
        let (data, network) = (self.graph.data, &self.graph.network);
        let (mut left, mut tour) = (data.required.clone(), Vec::new());
        let mut start = Some(self.graph.base);
        while let Some(vertex) = start {
            for arc in network.euler_tour(times, vertex, |ways| self.random.random_range(0..ways)) {
                if crate::graph::take(&mut left, arc.edge) {
                    tour.push(data.service(arc));
                }
            }
            start = left.minimum().map(|edge| network.ends(edge).0);
        }
        tour
    }
}

impl Separator<Model<'_>> for FleetSeparator<'_> {
    fn separate(
        &mut self,
        point: &Point<Column>,
        binding: &[Arc<Row>],
        effort: Effort,
    ) -> Result<Vec<Row>, Stopped> {
        if effort == Effort::Thorough {
            *locked(self.root_cuts) = binding.to_vec();
        }
        let tight: Vec<&CutSetRow> = binding.iter().filter_map(|row| row.crossing()).collect();
        let cuts = self.separator.separate(
            &self.model.deadheading(point.iter().copied()),
            &tight,
            effort,
        )?;
        Ok(cuts.into_iter().map(Row::CutSet).collect())
    }

    fn round(&mut self, point: &Point<Column>, effort: Effort) -> Result<(), Stopped> {
        let Some(matrix) = self.matrix else { return Ok(()) };
        let is_integer = point.iter().all(|(_, value)| (value - value.round()).abs() <= TOLERANCE);
        let tries = if is_integer {
            1 + ROUNDING_STEPS / matrix.tasks.len()
        } else {
            usize::from(effort == Effort::Thorough)
        };
        let served = self.graph.demands.iter().map(|demand| u32::from(demand.is_some()));
        let times = self
            .model
            .deadheading(point.iter().copied())
            .into_iter()
            .zip(served)
            .map(|(z, served)| z.round() as u32 + served);
        let times: Vec<u32> = times.collect();
        for _ in 0..tries {
            self.board.poll()?;
            let routes = split(matrix, &self.giant_tour(&times), matrix.data.most_routes);
            routes.inspect(|routes| matrix.offer(routes, self.board));
        }
        Ok(())
    }
}
