//! The reduced graph of Pham, Deville, Do and Ho (2010): the depot and the ends of required edges,
//! joined by shortest paths.
//!
//! The paper joins every pair. A path through a third such vertex is two shorter ones, and is left out
//! here. A required edge stays beside a shorter path between its ends, which the paper loses.

use crate::cost::Cost;
use crate::graph::{Arc, Dijkstra, Edge, Network, Vertex, VertexSet, vertex_set};
use crate::problem::rnc::Instance;
use crate::run::Stopped;

/// A smaller network with the same distances between the vertices that it keeps.
pub(super) struct Reduced {
    /// Its edge t is task t. The edges after those stand for shortest paths.
    pub network: Network,
    /// This is the depot's number in that network.
    pub depot: Vertex,
    /// `vertices[v]` is the instance's number for vertex v. They are in rising order.
    pub vertices: Vec<Vertex>,
}

impl Reduced {
    /// Reduces an instance's network. Unless `apply` is set, every vertex is kept.
    pub fn new(
        instance: &Instance,
        apply: bool,
        poll: impl Fn() -> Result<(), Stopped>,
    ) -> Result<Reduced, Stopped> {
        let whole = &instance.streets.network;
        let required = &instance.streets.required;
        let mut kept = vertex_set(whole.order(), whole.all_ends(required.ones()));
        let depot = instance.operation.terminals[0][0];
        kept.insert(depot);
        if !apply {
            kept.insert_range(..);
        }
        let vertices: Vec<Vertex> = kept.ones().collect();
        let local = |vertex| vertices.binary_search(&vertex).expect("the vertex is kept");
        let mut network = Network::with_order(vertices.len());
        for Arc { edge, from, to, .. } in required.ones().map(|edge| whole.arc(edge)) {
            network.add_edge(local(from), local(to), whole.cost(edge));
        }

        let mut paths = DirectPaths::new(whole, &kept);
        for &source in &vertices {
            poll()?;
            for (vertex, distance, back) in paths.ends_from(source) {
                let is_task = back.to == source && required[back.edge];
                let u = local(source);
                let v = local(vertex);
                let is_same =
                    |&(edge, other): &(Edge, Vertex)| other == v && network.cost(edge) == distance;
                if !is_task && !network.incident(u).iter().any(is_same) {
                    network.add_edge(u, v, distance);
                }
            }
        }
        Ok(Reduced { network, depot: local(depot), vertices })
    }
}

/// A search for *direct* paths: shortest paths that pass no kept vertex between their ends.
struct DirectPaths<'a> {
    network: &'a Network,
    kept: &'a VertexSet,
    search: Dijkstra<'a>,
    /// `leads_on[v]` is set if a direct path can go on from vertex v. It holds for the vertices that
    /// the current search has settled.
    leads_on: Vec<bool>,
}

impl<'a> DirectPaths<'a> {
    fn new(network: &'a Network, kept: &'a VertexSet) -> Self {
        DirectPaths {
            network,
            kept,
            search: Dijkstra::new(network),
            leads_on: vec![false; network.order()],
        }
    }

    /// The kept vertices that direct paths reach from `source`, each with its distance and the first
    /// step of the way back.
    fn ends_from(&mut self, source: Vertex) -> Vec<(Vertex, Cost, Arc)> {
        let network = self.network;
        let neighbours = |vertex| network.incident(vertex).iter().map(|&(_, other)| other);
        self.search.start([source]).next();
        let mut is_settled = vertex_set(network.order(), [source]);
        // The search ends when all vertices that a direct path could reach are settled.
        let mut is_open = vertex_set(network.order(), neighbours(source).filter(|&v| v != source));
        let mut left = is_open.count_ones(..);
        let mut ends = Vec::new();
        while left > 0
            && let Some((vertex, distance)) = self.search.next()
        {
            is_settled.insert(vertex);
            left -= usize::from(is_open[vertex]);
            let back =
                self.search.way_back(vertex).next().expect("only the source has no way back");
            let is_direct = back.to == source || self.leads_on[back.to];
            self.leads_on[vertex] = is_direct && !self.kept[vertex];
            if self.leads_on[vertex] {
                for other in neighbours(vertex) {
                    if !is_settled[other] && !is_open.put(other) {
                        left += 1;
                    }
                }
            } else if is_direct {
                ends.push((vertex, distance, back));
            }
        }
        ends
    }
}
