//! Lengths as the LP sees them: rounded down to a few digits, so that its numbers stay tame.
//!
//! A route within the true limit is within the rounded one, so every row on these lengths is valid.

use crate::cost::Cost;
use crate::graph::{Dijkstra, Edge, Network, Vertex, VertexSet, components, vertex_set};
use crate::routing::cuts::{CutFamily, CutSetRow, RelaxationGraph};

const FINEST: i64 = 20_000;
const RINGS: i64 = 12;

pub(super) struct Ranges {
    pub lengths: Vec<i64>,
    pub limit: i64,
    /// From the depot. What it cannot reach is beyond the limit.
    pub distances: Vec<i64>,
}

impl Ranges {
    pub fn new(graph: &RelaxationGraph, limit: Cost) -> Ranges {
        let (network, unit) = (&graph.network, limit.0 / FINEST + 1);
        let limit = limit.0 / unit;
        let lengths: Vec<i64> =
            network.edges().map(|edge| (network.cost(edge).0 / unit).min(limit + 1)).collect();
        let rounded: Network = network.with_costs(|edge| Cost(lengths[edge]));
        let mut distances = vec![limit + 1; network.order()];
        Dijkstra::new(&rounded)
            .start([graph.base])
            .for_each(|(vertex, distance)| distances[vertex] = distance.0.min(limit + 1));
        Ranges { lengths, limit, distances }
    }

    /// What a route has left for elsewhere if it takes an edge and goes home from its end `to`, when
    /// the edge counts half and the way home twice.
    pub fn spare(&self, edge: Edge, to: Vertex) -> i64 {
        self.limit - 2 * self.distances[to] - self.lengths[edge]
    }

    pub fn is_usable(&self, network: &Network, edge: Edge) -> bool {
        let (u, v) = network.ends(edge);
        self.distances[u] + self.lengths[edge] + self.distances[v] <= self.limit
    }

    /// The connected parts of what lies beyond each of several distances, if they hold a task.
    pub fn rings(&self, graph: &RelaxationGraph) -> Vec<VertexSet> {
        let (network, mut rings) = (&graph.network, Vec::new());
        let ends = vertex_set(network.order(), network.all_ends(graph.data.edges.iter().copied()));
        let farthest = ends.ones().map(|end| self.distances[end]).max().unwrap_or(0);

        for radius in (0..RINGS).map(|ring| farthest * ring / RINGS) {
            let is_beyond = |vertex: Vertex| self.distances[vertex] > radius;
            let inner = network
                .edges()
                .map(|edge| network.ends(edge))
                .filter(|&(u, v)| is_beyond(u) && is_beyond(v));
            let parts = components(network.order(), inner).into_iter();
            let parts =
                parts.filter(|part| part.len() > 1 && part.iter().any(|&vertex| ends[vertex]));
            rings.extend(parts.map(|part| vertex_set(network.order(), part)));
        }
        rings.sort();
        rings.dedup();
        rings
    }

    /// The cut that counts the visits to a shore without the depot. A visit has for the edges inside
    /// what is left of the limit after the ways there and back.
    pub fn vehicle_cut(&self, graph: &RelaxationGraph, shore: VertexSet) -> Option<CutSetRow> {
        let (mut edges, mut inside, mut nearest, mut has_task) = (Vec::new(), 0, self.limit, false);
        for vertex in shore.ones() {
            for &(edge, other) in graph.network.incident(vertex) {
                let is_task = graph.demands[edge].is_some();
                has_task |= is_task;
                if !shore[other] {
                    edges.push(edge);
                    nearest = nearest.min(self.distances[other] + self.lengths[edge]);
                } else if is_task && vertex <= other {
                    inside += self.lengths[edge];
                }
            }
        }
        let room = (self.limit - 2 * nearest).max(1);
        let visits = ((inside + room - 1) / room).max(has_task.into());
        let least =
            2 * visits - edges.iter().filter(|&&edge| graph.demands[edge].is_some()).count() as i64;
        (least > 0).then_some(CutSetRow { shore, edges, least, family: CutFamily::Capacity })
    }
}
