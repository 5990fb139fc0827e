//! Separates capacity cuts by a small integer program, when the searches find none.

use good_lp::{Expression, Variable, constraint, variable};

use super::graph::RelaxationGraph;
use crate::cost::Cost;
use crate::graph::{VertexSet, vertex_set};
use crate::mip::{CompactModel, Event, Knapsack, Limits, TOLERANCE};
use crate::routing::ServedArcs;
use crate::run::{Scoreboard, Stopped};

/// Beyond this many edges the program takes longer than its cuts are worth.
const MAX_EDGES: usize = 500;
const MOST_NODES: u64 = 200;
/// The program's costs are whole, in this fraction of a crossing.
const RESOLUTION: f64 = 1e4;

/// Minimises the traffic across a shore less twice the vehicles that its demand needs.
pub(super) fn tightest_shores(
    graph: &RelaxationGraph,
    traffic: &[f64],
    board: &Scoreboard<ServedArcs>,
) -> Result<Vec<VertexSet>, Stopped> {
    let network = &graph.network;
    if network.size() > MAX_EDGES {
        return Ok(Vec::new());
    }
    let mut model = CompactModel::default();
    let price = |crossings: f64| Cost((crossings * RESOLUTION).round() as i64);
    let share = || variable().min(0).max(1);
    let inside: Vec<Variable> = (0..network.order())
        .map(|v| {
            model.column(
                String::new(),
                share().integer().max(u8::from(v != graph.base)),
                Cost::ZERO,
            )
        })
        .collect();
    // HiGHS cannot tell large loads apart to the unit. The caller weighs each shore exactly.
    let weights = graph.demands.iter().map(|demand| demand.unwrap_or_default().0).collect();
    let loads = Knapsack { weights, capacity: graph.data.capacity.0 }.rounded();
    let mut demand = Expression::default();
    for edge in network.edges().filter(|&edge| traffic[edge] > TOLERANCE) {
        let (u, v) = (inside[network.ends(edge).0], inside[network.ends(edge).1]);
        let crosses = model.column(String::new(), share(), price(traffic[edge]));
        if u != v {
            model.row(String::new(), constraint!(crosses >= u - v));
            model.row(String::new(), constraint!(crosses >= v - u));
            model.row(String::new(), constraint!(crosses <= u + v));
            model.row(String::new(), constraint!(crosses + u + v <= 2));
        }
        let half = loads.weights[edge] as f64 / 2.0;
        demand += if u == v { 2.0 * half * u } else { half * (u + v + crosses) };
    }
    let most = graph.data.fewest_routes as f64;
    let vehicles = model.column(String::new(), variable().integer().min(1).max(most), price(-2.0));
    model.row(String::new(), constraint!(demand >= loads.capacity as f64 * (vehicles - 1) + 1));

    let mut shores = Vec::new();
    let limits =
        Limits { cutoff: Some(price(-0.02)), nodes: Some(MOST_NODES), ..Limits::default() };
    model.search(limits, board, |event| {
        if let Event::Solution(values) = event {
            shores.push(vertex_set(
                network.order(),
                (0..network.order()).filter(|&v| values[v] > 0.5),
            ));
        }
    })?;
    board.tally("exact_separations", 1);
    Ok(shores)
}
