//! Connectivity cuts: z(δ(S)) ≥ 2, for a set S of junctions without the depot that holds whole pieces of
//! the tasks.
//!
//! Some route serves a task in S, so it enters S and leaves it again, whichever way the streets run.

use super::graph::RelaxationGraph;
use crate::graph::{FlowNetwork, VertexSet, components};
use crate::mip::MARGIN;
use crate::run::Stopped;

/// For each connected piece of the tasks, the shore around it that is crossed least, if that is less
/// than twice. `deadheading[e]` is z for edge e.
pub(crate) fn disconnected_shores(
    graph: &RelaxationGraph,
    deadheading: &[f64],
    poll: impl Fn() -> Result<(), Stopped>,
) -> Result<Vec<VertexSet>, Stopped> {
    let network = &graph.network;
    let traffic = graph.traffic(deadheading);
    let busy = network.edges().filter(|&edge| traffic[edge] > 0.0);
    let widths = busy.map(|edge| (network.ends(edge).0, network.ends(edge).1, traffic[edge]));
    let mut flow = FlowNetwork::new(network.order(), widths);
    flow.add_drain(graph.base, f64::INFINITY);

    let mut shores = Vec::new();
    for piece in components(network.order(), graph.edges.iter().map(|&e| network.ends(e))) {
        poll()?;
        if graph.has_task(piece[0]) && !piece.contains(&graph.base) {
            let sources = Vec::from_iter(piece.iter().map(|&vertex| (vertex, f64::INFINITY)));
            if flow.min_cut(&sources, 2.0 - MARGIN).is_some() {
                shores.push(flow.shore());
            }
        }
    }
    Ok(shores)
}
