//! A bound for cities that needs no LP. See `formulations/fleet-cuts.md`.
//!
//! A *basin* is a component of what lies beyond some distance from the depot. Each gets as the
//! multiplier of its capacity cut the range of distances for which it lasts. The parity of the
//! deadheading is then paid for with what is left of the edges' costs.

use petgraph::unionfind::UnionFind;

use crate::cost::{Cost, Load};
use crate::graph::{Dijkstra, TJoin, Vertex, VertexSet};
use crate::routing::{RoutingData, ServedArcs};
use crate::run::{BoundBasis, Scoreboard, Stopped};

/// The basin that begins when a vertex joins those beyond it.
#[derive(Clone, Copy, Default)]
struct Basin {
    /// Of the tasks that touch it.
    demand: Load,
    has_task: bool,
    crossing_tasks: i64,
    /// The vertex whose basin swallows it.
    outlet: Option<Vertex>,
}

pub(super) fn raise_bound(
    data: &RoutingData,
    board: &Scoreboard<ServedArcs>,
) -> Result<(), Stopped> {
    let Some(depot) = data.depot else { return Ok(()) };
    let network = data.network();
    let outwards: Vec<(Vertex, Cost)> = Dijkstra::new(network).start([depot]).collect();
    let (basins, mut distances) = (basins(data, &outwards), vec![Cost::ZERO; network.order()]);
    // For each vertex, the multipliers of all the basins that it is in.
    let (mut levels, mut bound) = (vec![Cost::ZERO; network.order()], data.service_cost());
    for &(vertex, distance) in &outwards {
        distances[vertex] = distance;
        let Basin { demand, has_task, crossing_tasks, outlet } = basins[vertex];
        let Some(outlet) = outlet else { continue };
        let vehicles = demand.vehicles(data.capacity).max(has_task.into());
        let need = 2 * vehicles as i64 - crossing_tasks;
        // A need of 1 is left to the parity, which makes better use of the edges.
        let multiplier = if need > 1 { distance - distances[outlet] } else { Cost::ZERO };
        levels[vertex] = levels[outlet] + multiplier;
        bound += multiplier * need;
    }
    let rest = network.with_costs(|edge| {
        let (u, v) = network.ends(edge);
        network.cost(edge) - (levels[u] - levels[v]).max(levels[v] - levels[u])
    });
    assert!(rest.edges().all(|edge| rest.cost(edge) >= Cost::ZERO), "an edge is overcharged");
    board.raise_bound(bound, BoundBasis::Exact);

    let mut odd = VertexSet::with_capacity(network.order());
    network.all_ends(data.edges.iter().copied()).for_each(|end| odd.toggle(end));
    bound += TJoin::new(&rest, &odd, || board.poll())?.lower_bound();
    board.raise_bound(bound, BoundBasis::Exact);
    Ok(())
}

/// For each vertex. Of an edge's two ends, the basin of the nearer holds the farther.
fn basins(data: &RoutingData, outwards: &[(Vertex, Cost)]) -> Vec<Basin> {
    let (network, order) = (data.network(), data.network().order());
    let (mut basins, mut is_beyond) = (vec![Basin::default(); order], vec![false; order]);
    let (mut forest, mut latest) = (UnionFind::<Vertex>::new(order), Vec::from_iter(0..order));
    for &(vertex, _) in outwards.iter().rev() {
        let mut basin = Basin::default();
        for &(edge, other) in network.incident(vertex) {
            let inner = latest[forest.find_mut(other)];
            if is_beyond[other] && forest.union(vertex, other) {
                basins[inner].outlet = Some(vertex);
                basin.demand += basins[inner].demand;
                basin.has_task |= basins[inner].has_task;
                basin.crossing_tasks += basins[inner].crossing_tasks;
            }
            if data.required[edge] && is_beyond[other] {
                basin.crossing_tasks -= 1;
            } else if data.required[edge] {
                basin.demand += data.demands[data.task(edge)];
                basin.has_task = true;
                basin.crossing_tasks += i64::from(other != vertex);
            }
        }
        (basins[vertex], is_beyond[vertex], latest[forest.find_mut(vertex)]) =
            (basin, true, vertex);
    }
    basins
}
