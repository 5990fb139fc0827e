//! Chooses the directions of a walk in which all degrees are even, by Win's method for the windy postman.
//!
//! Each edge's net flow has a known parity, and its cost is convex in steps of two. So a minimum-cost flow
//! finds the best directions.

use super::{ArcNumber, FlowArc, Network, min_cost_flow};
use crate::cost::Cost;
use crate::run::Stopped;

/// For each arc, how often it is driven beyond `fixed[a]` times, in the cheapest balanced way to drive
/// each edge e at least `free[e]` times more. All those make even degrees. A closed arc has no `cost`.
pub(crate) fn cheapest_orientation(
    network: &Network,
    cost: impl Fn(ArcNumber) -> Option<Cost>,
    fixed: &[u32],
    free: &[u32],
    poll: impl Fn() -> Result<(), Stopped>,
) -> Result<Option<Vec<u32>>, Stopped> {
    // Each edge starts in its cheaper direction. A unit of flow adds two traversals, or turns one round.
    let mut times = vec![0; 2 * network.size()];
    let mut flow_arcs = Vec::new();
    let mut numbers = Vec::new();
    for edge in network.edges() {
        let open = [2 * edge, 2 * edge + 1].into_iter().filter_map(|arc| Some((cost(arc)?, arc)));
        let Some((least, cheaper)) = open.clone().min() else {
            if free[edge] > 0 {
                return Ok(None);
            }
            continue;
        };
        times[cheaper] = free[edge];
        for (cost, arc) in open {
            let along = network.numbered(arc);
            let deadheading =
                FlowArc { from: along.from, to: along.to, capacity: None, cost: cost * 2 };
            if arc != cheaper && free[edge] > 0 {
                let capacity = Some(free[edge].into());
                flow_arcs.push(FlowArc { capacity, cost: cost - least, ..deadheading });
                numbers.push(arc);
            }
            flow_arcs.push(deadheading);
            numbers.push(arc);
        }
    }
    let mut surpluses = vec![0; network.order()];
    for arc in network.arcs() {
        let count = i64::from(fixed[arc.number()] + times[arc.number()]);
        surpluses[arc.from] -= count;
        surpluses[arc.to] += count;
    }
    let supplies = surpluses.into_iter().map(|surplus| surplus / 2).collect();
    let Some(flows) = min_cost_flow(&flow_arcs, supplies, poll)? else { return Ok(None) };
    let mut added = vec![0; times.len()];
    for ((flow_arc, arc), flow) in flow_arcs.iter().zip(numbers).zip(flows) {
        if flow_arc.capacity.is_some() {
            times[arc ^ 1] -= flow as u32;
            times[arc] += flow as u32;
        } else {
            added[arc] = 2 * flow as u32;
        }
    }
    Ok(Some(times.into_iter().zip(added).map(|(times, added)| times + added).collect()))
}
