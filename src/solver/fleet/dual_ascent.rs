//! A bound for cities by dual ascent, which needs no LP. See `formulations/fleet-cuts.md`.
//!
//! It takes the capacity cuts z(δ(S)) ≥ 2 k(S) − R(S), for the shores S that are components of what
//! lies beyond some distance from the depot. Each gets as its multiplier the range of distances for
//! which it is such a component. So an edge is charged at most the difference of its ends'
//! distances, and hence at most its cost. What is left of the costs pays for a T-join, since the
//! deadheading also has to make all degrees even.

use petgraph::unionfind::UnionFind;

use crate::cost::{Cost, Load};
use crate::graph::{Dijkstra, TJoin, Vertex, VertexSet};
use crate::routing::cuts::RelaxationGraph;
use crate::routing::{RoutingData, ServiceLists};
use crate::run::{BoundBasis, Scoreboard, Stopped};

/// The component of a vertex among those that are no nearer to the depot. These shores are nested
/// or disjoint, and so form a tree.
#[derive(Clone, Copy, Default)]
struct Shore {
    /// This is the demand of the tasks that touch it.
    demand: Load,
    /// It is set if any task touches it, even one without demand, unless the depot stands for the sites.
    has_task: bool,
    /// This is R(S), the number of tasks that leave it.
    crossing_tasks: i64,
    /// This is the vertex of the next larger shore. Only the depot's has none.
    parent: Option<Vertex>,
}

/// Raises the bound, unless the routes are open. With unloading sites, those take the place of the depot.
pub(super) fn raise_bound(
    data: &RoutingData,
    board: &Scoreboard<ServiceLists>,
) -> Result<(), Stopped> {
    let graph = &RelaxationGraph::new(data);
    if graph.is_open() {
        return Ok(());
    }
    let (network, depot) = (&graph.network, graph.base);
    let outwards: Vec<(Vertex, Cost)> = Dijkstra::new(network).start([depot]).collect();
    let shores = shores(graph, &outwards);
    let mut distances = vec![Cost::ZERO; network.order()];
    // `potentials[v]` adds up the multipliers of all the shores that hold vertex v.
    let mut potentials = vec![Cost::ZERO; network.order()];
    let mut bound = data.service_cost() + data.unloading_cost();
    for &(vertex, distance) in &outwards {
        distances[vertex] = distance;
        let Shore { demand, has_task, crossing_tasks, parent } = shores[vertex];
        let Some(parent) = parent else { continue };
        let vehicles = demand.vehicles(data.capacity).max(has_task.into());
        let need = 2 * vehicles as i64 - crossing_tasks;
        // A need of 1 is left to the parity, which makes better use of the edges.
        let multiplier = if need > 1 { distance - distances[parent] } else { Cost::ZERO };
        potentials[vertex] = potentials[parent] + multiplier;
        bound += multiplier * need;
    }
    let reduced = network.with_costs(|edge| {
        let (u, v) = network.ends(edge);
        network.cost(edge) - (potentials[u] - potentials[v]).max(potentials[v] - potentials[u])
    });
    assert!(reduced.edges().all(|edge| reduced.cost(edge) >= Cost::ZERO), "an edge is overcharged");
    board.raise_bound(bound, BoundBasis::Exact);

    let mut odd = VertexSet::with_capacity(network.order());
    for end in network.all_ends(graph.edges.iter().copied()) {
        odd.toggle(end);
    }
    bound += TJoin::new(&reduced, &odd, || board.poll())?.lower_bound();
    board.raise_bound(bound, BoundBasis::Exact);
    Ok(())
}

/// The shore of each vertex. `outwards` has the vertices by rising distance from the depot. Of an
/// edge's two ends, the shore of the nearer holds the farther.
fn shores(graph: &RelaxationGraph, outwards: &[(Vertex, Cost)]) -> Vec<Shore> {
    let network = &graph.network;
    let order = network.order();
    let mut shores = vec![Shore::default(); order];
    let mut is_beyond = vec![false; order];
    let mut forest = UnionFind::<Vertex>::new(order);
    // `latest[r]` is the vertex whose shore is the whole component with the representative r.
    let mut latest = Vec::from_iter(0..order);
    for &(vertex, _) in outwards.iter().rev() {
        let mut shore = Shore::default();
        for &(edge, other) in network.incident(vertex) {
            let inner = latest[forest.find_mut(other)];
            if is_beyond[other] && forest.union(vertex, other) {
                shores[inner].parent = Some(vertex);
                shore.demand += shores[inner].demand;
                shore.has_task |= shores[inner].has_task;
                shore.crossing_tasks += shores[inner].crossing_tasks;
            }
            if graph.demands[edge].is_some() && is_beyond[other] {
                shore.crossing_tasks -= 1;
            } else if let Some(demand) = graph.demands[edge] {
                shore.demand += demand;
                shore.has_task |= graph.needs_base(demand);
                shore.crossing_tasks += i64::from(other != vertex);
            }
        }
        shores[vertex] = shore;
        is_beyond[vertex] = true;
        latest[forest.find_mut(vertex)] = vertex;
    }
    shores
}
