//! Dual ascent on capacity cuts.
//!
//! It takes the cuts z(δ(S)) ≥ 2 k(S) − R(S), for the shores S that are components of what lies beyond
//! some distance from the base. Each gets as its multiplier the range of distances for which it is such a
//! component. So an edge is charged at most the difference of its ends' distances, and hence at most its
//! length in the metric of those.

use petgraph::unionfind::UnionFind;

use crate::cost::{Cost, Load};
use crate::graph::{Dijkstra, Network, Vertex};
use crate::routing::cuts::RelaxationGraph;

/// The component of a vertex among those that are no nearer to the base. These shores are nested
/// or disjoint, and so form a tree.
#[derive(Clone, Copy, Default)]
struct Shore {
    /// This is the demand of the tasks that touch it.
    demand: Load,
    /// It is there if any task touches the shore, even one without demand, unless the base stands for the
    /// sites. It is the most that one vehicle can take of those tasks.
    room: Option<Load>,
    /// This is R(S), the number of tasks that leave it.
    crossing_tasks: i64,
    /// This is the vertex of the next larger shore. Only the base's has none.
    parent: Option<Vertex>,
}

/// The multipliers of nested capacity cuts.
pub(super) struct Ascent {
    /// This is the sum of their right-hand sides, each times its multiplier.
    pub value: i128,
    /// `potentials[v]` adds up the multipliers of all the shores that hold vertex v. So an edge is charged
    /// the difference at its ends.
    pub potentials: Vec<Cost>,
}

/// Charges no edge more than its cost in `metric`. A vehicle that comes to vertex v can take `rooms[v]`.
pub(super) fn ascend(graph: &RelaxationGraph, metric: &Network, rooms: &[Load]) -> Ascent {
    let outwards: Vec<(Vertex, Cost)> = Dijkstra::new(metric).start([graph.base]).collect();
    let shores = shores(graph, &outwards, rooms);
    let mut distances = vec![Cost::ZERO; metric.order()];
    let mut ascent = Ascent { value: 0, potentials: vec![Cost::ZERO; metric.order()] };
    for &(vertex, distance) in &outwards {
        distances[vertex] = distance;
        let Shore { demand, room, crossing_tasks, parent } = shores[vertex];
        let Some(parent) = parent else { continue };
        let vehicles = room.map_or(0, |room| demand.vehicles(room).clamp(1, graph.edges.len()));
        let need = 2 * vehicles as i64 - crossing_tasks;
        // A need of 1 is left to the parity, which makes better use of the edges.
        let multiplier = if need > 1 { distance - distances[parent] } else { Cost::ZERO };
        ascent.potentials[vertex] = ascent.potentials[parent] + multiplier;
        ascent.value += i128::from(multiplier.0) * i128::from(need);
    }
    ascent
}

/// The shore of each vertex. `outwards` has the vertices by rising distance from the base. Of an
/// edge's two ends, the shore of the nearer holds the farther.
fn shores(graph: &RelaxationGraph, outwards: &[(Vertex, Cost)], rooms: &[Load]) -> Vec<Shore> {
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
                shore.room = shore.room.max(shores[inner].room);
                shore.crossing_tasks += shores[inner].crossing_tasks;
            }
            if graph.demands[edge].is_some() && is_beyond[other] {
                shore.crossing_tasks -= 1;
            } else if let Some(demand) = graph.demands[edge] {
                let room = rooms[vertex].max(rooms[other]);
                shore.demand += demand;
                shore.room = shore.room.max(graph.needs_base(demand).then_some(room));
                shore.crossing_tasks += i64::from(other != vertex);
            }
        }
        shores[vertex] = shore;
        is_beyond[vertex] = true;
        latest[forest.find_mut(vertex)] = vertex;
    }
    shores
}
