//! Lengths as the LP sees them: rounded down to a few digits, so that its numbers stay tame.
//!
//! A route within the true limit is within the rounded one, so every row on these lengths is valid.

use crate::cost::Cost;
use crate::graph::{Dijkstra, Edge, Network, Vertex, VertexSet, components, vertex_set};
use crate::parameters::parameters;
use crate::routing::cuts::{CutFamily, CutSetRow, RelaxationGraph};

parameters! {
    /// How the length-flow relaxation is set up.
    struct Parameters ("length_flow") {
        /// Rings begin at this many distances from the depot, evenly spaced.
        radii: i64 = 12, in 0..=1000;
    }
}

/// The rounded limit is below this. The verifier rounds in the same way.
const FINEST: i64 = 20_000;

/// The lengths of a network and their limit, all in one coarser unit.
pub(super) struct RoundedLengths {
    /// `lengths[e]` is the length of edge e, or the limit plus 1 if it is longer.
    pub lengths: Vec<i64>,
    /// No route may be longer.
    pub limit: i64,
    /// `distances[v]` is the distance from the depot to vertex v, or the limit plus 1 if that is
    /// less.
    pub distances: Vec<i64>,
}

impl RoundedLengths {
    pub fn new(graph: &RelaxationGraph, limit: Cost) -> RoundedLengths {
        let network = &graph.network;
        let unit = limit.0 / FINEST + 1;
        let limit = limit.0 / unit;
        let lengths: Vec<i64> =
            network.edges().map(|edge| (network.cost(edge).0 / unit).min(limit + 1)).collect();
        let rounded: Network = network.with_costs(|edge| Cost(lengths[edge]));
        let mut distances = vec![limit + 1; network.order()];
        for (vertex, distance) in Dijkstra::new(&rounded).start([graph.base]) {
            distances[vertex] = distance.0.min(limit + 1);
        }
        RoundedLengths { lengths, limit, distances }
    }

    /// What a route has left for elsewhere if it takes an edge and goes home from its end `to`, when
    /// the edge counts half and the way home twice.
    pub fn spare(&self, edge: Edge, to: Vertex) -> i64 {
        self.limit - 2 * self.distances[to] - self.lengths[edge]
    }

    /// Whether a route within the limit can take the edge.
    pub fn is_usable(&self, network: &Network, edge: Edge) -> bool {
        let (u, v) = network.ends(edge);
        self.distances[u] + self.lengths[edge] + self.distances[v] <= self.limit
    }

    /// The *rings*: the components of what lies beyond each of several distances, if they hold a
    /// task.
    pub fn rings(&self, graph: &RelaxationGraph) -> Vec<VertexSet> {
        let network = &graph.network;
        let radii = Parameters::get().radii;
        let mut rings = Vec::new();
        let ends = vertex_set(network.order(), network.all_ends(graph.edges.iter().copied()));
        let farthest = ends.ones().map(|end| self.distances[end]).max().unwrap_or(0);

        for radius in (0..radii).map(|ring| farthest * ring / radii) {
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

    /// The cut x(δ(S)) ≥ 2 max(1, ⌈required length inside S / (L − 2 d(S))⌉), for a shore S without
    /// the depot, if it asks for anything.
    ///
    /// Each visit crosses twice, and has for the edges inside only what is left of the limit L
    /// after the ways there and back.
    pub fn vehicle_cut(&self, graph: &RelaxationGraph, shore: VertexSet) -> Option<CutSetRow> {
        let mut edges = Vec::new();
        let mut inside = 0;
        let mut nearest = self.limit;
        let mut has_task = false;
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
        let crossing_tasks = edges.iter().filter(|&&edge| graph.demands[edge].is_some()).count();
        let least = 2 * visits - crossing_tasks as i64;
        (least > 0).then_some(CutSetRow {
            shore,
            edges,
            least,
            family: CutFamily::Capacity,
            counts_length: false,
        })
    }
}
