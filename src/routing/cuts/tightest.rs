//! Separates capacity cuts by a small integer program, when the searches find none.
//!
//! The cut is x(δ(S)) ≥ 2 k, where x is the traffic and the demand that touches S exceeds what k − 1
//! vehicles carry. The program chooses both S and k.

use good_lp::{Expression, Variable, constraint, variable};

use super::graph::RelaxationGraph;
use crate::cost::{Cost, Load};
use crate::graph::{VertexSet, vertex_set};
use crate::mip::{CompactModel, Event, Knapsack, Limits, TOLERANCE};
use crate::parameters::parameters;
use crate::routing::ServiceLists;
use crate::run::{Scoreboard, Stopped};

parameters! {
    /// How much is spent on the integer program.
    struct Parameters ("exact_capacity_cuts") {
        /// Beyond this many edges it takes longer than its cuts are worth.
        most_edges: usize = 500, in 0..=1_000_000;
        /// Its search ends after this many nodes.
        most_nodes: u64 = 200, in 1..=1_000_000_000;
        /// It looks only for cuts that are violated by this much.
        least_violation: f64 = 0.02, in 0.001..=2.0;
    }
}

/// The program's costs are whole, in this fraction of a crossing.
const RESOLUTION: f64 = 1e4;

/// Minimises the traffic across a shore less twice the vehicles that its demand needs.
pub(super) fn tightest_shores(
    graph: &RelaxationGraph,
    traffic: &[f64],
    board: &Scoreboard<ServiceLists>,
) -> Result<Vec<VertexSet>, Stopped> {
    let parameters = Parameters::get();
    let network = &graph.network;
    if network.size() > parameters.most_edges {
        return Ok(Vec::new());
    }
    let mut model = CompactModel::default();
    let price = |crossings: f64| Cost((crossings * RESOLUTION).round() as i64);
    let share = || variable().min(0).max(1);
    let mut inside: Vec<Variable> = Vec::new();
    for vertex in 0..network.order() {
        let binary = share().integer().max(u8::from(vertex != graph.base));
        inside.push(model.column(String::new(), binary, Cost::ZERO));
    }
    // HiGHS cannot tell large loads apart to the unit. The caller weighs each shore exactly.
    let weights = graph.demands.iter().map(|demand| demand.unwrap_or_default().0).collect();
    let loads = Knapsack { weights, capacity: graph.capacity.0 }.rounded();
    let mut demand = Expression::default();
    for edge in network.edges().filter(|&edge| traffic[edge] > TOLERANCE) {
        let u = inside[network.ends(edge).0];
        let v = inside[network.ends(edge).1];
        let crosses = model.column(String::new(), share(), price(traffic[edge]));
        if u != v {
            model.row(String::new(), constraint!(crosses >= u - v));
            model.row(String::new(), constraint!(crosses >= v - u));
            model.row(String::new(), constraint!(crosses <= u + v));
            model.row(String::new(), constraint!(crosses + u + v <= 2));
        }

        // An edge touches the shore if u + v + crosses is 2, and otherwise that sum is 0.
        let half = loads.weights[edge] as f64 / 2.0;
        demand += if u == v { 2.0 * half * u } else { half * (u + v + crosses) };
    }
    let total: Load = graph.demands.iter().flatten().copied().sum();
    let most = graph.data.fewest_routes.max(total.vehicles(graph.capacity)) as f64;
    let vehicles = model.column(String::new(), variable().integer().min(1).max(most), price(-2.0));
    model.row(String::new(), constraint!(demand >= loads.capacity as f64 * (vehicles - 1) + 1));

    let mut shores = Vec::new();
    let limits = Limits {
        cutoff: Some(price(-parameters.least_violation)),
        nodes: Some(parameters.most_nodes),
        ..Limits::default()
    };
    model.search(limits, board, |event| {
        if let Event::Solution(values) = event {
            let members = (0..network.order()).filter(|&vertex| values[vertex] > 0.5);
            shores.push(vertex_set(network.order(), members));
        }
    })?;
    board.tally("exact_separations", 1);
    Ok(shores)
}
