//! Dijkstra's algorithm, for undirected and directed graphs.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Arc, Edge, Network, Vertex};
use crate::cost::Cost;

/// What a search needs to know of a graph. No cost is negative.
pub(crate) trait Graph {
    /// The number of vertices.
    fn order(&self) -> usize;

    /// Each edge by which one can leave a vertex, with its far end and its cost.
    fn exits(&self, vertex: Vertex) -> impl Iterator<Item = (Edge, Vertex, Cost)>;

    /// The vertex from which an edge leads to `head`.
    fn tail(&self, edge: Edge, head: Vertex) -> Vertex;
}

impl Graph for Network {
    fn order(&self) -> usize {
        self.order()
    }

    #[inline]
    fn exits(&self, vertex: Vertex) -> impl Iterator<Item = (Edge, Vertex, Cost)> {
        self.incident(vertex).iter().map(|&(edge, other)| (edge, other, self.cost(edge)))
    }

    fn tail(&self, edge: Edge, head: Vertex) -> Vertex {
        self.other_end(edge, head)
    }
}

/// A search, as an iterator over vertices and their distances, nearest first.
///
/// It can be started again and again, and each search costs only as much as it sees.
pub(crate) struct Dijkstra<'a, G = Network> {
    graph: &'a G,
    /// For each vertex that has been reached, this is its best distance and the last edge of that path.
    labels: Vec<Option<(Cost, Option<Edge>)>>,
    /// These are the vertices that have labels.
    labelled: Vec<Vertex>,
    /// It may also hold distances that have since been bettered.
    heap: BinaryHeap<Reverse<(Cost, Vertex)>>,
}

impl<'a, G: Graph> Dijkstra<'a, G> {
    pub fn new(graph: &'a G) -> Self {
        let labels = vec![None; graph.order()];
        Dijkstra { graph, labels, labelled: Vec::new(), heap: BinaryHeap::new() }
    }

    /// Forgets the last search, and starts one from all these vertices at once.
    pub fn start(&mut self, sources: impl IntoIterator<Item = Vertex>) -> &mut Self {
        for vertex in self.labelled.drain(..) {
            self.labels[vertex] = None;
        }
        self.heap.clear();
        for source in sources {
            self.reach(source, Cost::ZERO, None);
        }
        self
    }

    /// Runs the search to its end, so that it knows the path to every vertex within reach.
    pub fn finish(&mut self) {
        while self.next().is_some() {}
    }

    /// The last edge of the path to a vertex that the search has given. A source has none.
    pub fn last_edge(&self, vertex: Vertex) -> Option<Edge> {
        self.labels[vertex]?.1
    }

    /// That edge, with the vertex at which it starts.
    pub fn parent(&self, vertex: Vertex) -> Option<(Edge, Vertex)> {
        self.last_edge(vertex).map(|edge| (edge, self.graph.tail(edge, vertex)))
    }

    /// The edges of the path to such a vertex, from the last to the first.
    pub fn path(&self, vertex: Vertex) -> impl Iterator<Item = Edge> {
        std::iter::successors(self.parent(vertex), |&(_, at)| self.parent(at)).map(|step| step.0)
    }

    /// The distance of a vertex that the search has given. For another it may be too high, or `None`.
    pub fn distance(&self, vertex: Vertex) -> Option<Cost> {
        self.labels[vertex].map(|label| label.0)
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

impl Dijkstra<'_> {
    /// The path to a vertex that the search has given, walked backwards to its source.
    pub fn way_back(&self, vertex: Vertex) -> impl Iterator<Item = Arc> {
        let back = |at: Vertex| Some(self.graph.leaving(self.last_edge(at)?, at));
        std::iter::successors(back(vertex), move |arc| back(arc.to))
    }
}

impl<G: Graph> Iterator for Dijkstra<'_, G> {
    type Item = (Vertex, Cost);

    fn next(&mut self) -> Option<(Vertex, Cost)> {
        loop {
            let Reverse((distance, vertex)) = self.heap.pop()?;
            if self.labels[vertex].is_some_and(|(best, _)| best == distance) {
                for (edge, other, cost) in self.graph.exits(vertex) {
                    self.reach(other, distance + cost, Some(edge));
                }
                return Some((vertex, distance));
            }
        }
    }
}
