//! Shortest paths: searches that can stop early, and a table of all of them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Arc, Edge, Network, Vertex};
use crate::cost::Cost;
use crate::run::Stopped;

/// Dijkstra's algorithm, as an iterator over vertices and their distances, nearest first.
/// A search costs only as much as it sees.
pub(crate) struct Dijkstra<'a> {
    network: &'a Network,
    /// The best distance so far, and the last edge of its path.
    labels: Vec<Option<(Cost, Option<Edge>)>>,
    labelled: Vec<Vertex>,
    heap: BinaryHeap<Reverse<(Cost, Vertex)>>,
}

impl<'a> Dijkstra<'a> {
    pub fn new(network: &'a Network) -> Self {
        Dijkstra {
            network,
            labels: vec![None; network.order()],
            labelled: Vec::new(),
            heap: BinaryHeap::new(),
        }
    }

    pub fn start(&mut self, sources: impl IntoIterator<Item = Vertex>) -> &mut Self {
        self.labelled.drain(..).for_each(|vertex| self.labels[vertex] = None);
        self.heap.clear();
        sources.into_iter().for_each(|source| self.reach(source, Cost::ZERO, None));
        self
    }

    /// The last edge of the path to a vertex that the search has given. `None` at a source.
    pub fn last_edge(&self, vertex: Vertex) -> Option<Edge> {
        self.labels[vertex]?.1
    }

    /// The walk from such a vertex back to its source.
    pub fn way_back(&self, mut at: Vertex) -> impl Iterator<Item = Arc> {
        std::iter::from_fn(move || {
            let edge = self.last_edge(at)?;
            let to = self.network.other_end(edge, at);
            Some(Arc { edge, from: std::mem::replace(&mut at, to), to })
        })
    }

    /// The edges of that walk.
    pub fn path(&self, vertex: Vertex) -> impl Iterator<Item = Edge> {
        self.way_back(vertex).map(|arc| arc.edge)
    }

    fn reach(&mut self, vertex: Vertex, distance: Cost, by: Option<Edge>) {
        match self.labels[vertex] {
            Some((known, _)) if known <= distance => return,
            Some(_) => {}
            None => self.labelled.push(vertex),
        }
        self.labels[vertex] = Some((distance, by));
        self.heap.push(Reverse((distance, vertex)));
    }
}

impl Iterator for Dijkstra<'_> {
    type Item = (Vertex, Cost);

    fn next(&mut self) -> Option<(Vertex, Cost)> {
        loop {
            let Reverse((distance, vertex)) = self.heap.pop()?;
            if self.labels[vertex].is_some_and(|(best, _)| best == distance) {
                for &(edge, other) in self.network.incident(vertex) {
                    self.reach(other, distance + self.network.cost(edge), Some(edge));
                }
                return Some((vertex, distance));
            }
        }
    }
}

/// Shortest paths between all pairs, in 12 bytes a pair. Ask only about pairs that are connected.
pub(crate) struct PathTable {
    order: usize,
    distances: Vec<Cost>,
    last_edges: Vec<u32>,
}

impl PathTable {
    pub fn new(
        network: &Network,
        poll: impl Fn() -> Result<(), Stopped>,
    ) -> Result<PathTable, Stopped> {
        let order = network.order();
        let mut table = PathTable { order, distances: Vec::new(), last_edges: Vec::new() };
        table.distances.reserve_exact(order * order);
        table.last_edges.reserve_exact(order * order);
        let mut search = Dijkstra::new(network);
        for source in 0..order {
            poll()?;
            table.distances.resize((source + 1) * order, Cost::ZERO);
            for (vertex, distance) in search.start([source]) {
                table.distances[source * order + vertex] = distance;
            }
            table
                .last_edges
                .extend((0..order).map(|vertex| search.last_edge(vertex).unwrap_or(0) as u32));
        }
        Ok(table)
    }

    #[inline]
    pub fn distance(&self, from: Vertex, to: Vertex) -> Cost {
        self.distances[from * self.order + to]
    }

    /// The edges of a shortest path, from its end backwards.
    pub fn path(
        &self,
        network: &Network,
        from: Vertex,
        mut to: Vertex,
    ) -> impl Iterator<Item = Edge> {
        std::iter::from_fn(move || {
            let edge = (to != from).then(|| self.last_edges[from * self.order + to] as Edge)?;
            to = network.other_end(edge, to);
            Some(edge)
        })
    }
}
