//! An undirected multigraph with costs, and Euler tours in it.

use super::{Dijkstra, Vertex, VertexSet, components};
use crate::cost::Cost;

/// Edges are numbered from 0.
pub(crate) type Edge = usize;

/// A set of edges, with a bit for each.
pub(crate) type EdgeSet = fixedbitset::FixedBitSet;

/// An arc's number is twice its edge, plus 1 if it starts at the edge's second end.
pub(crate) type ArcNumber = usize;

/// A set of arcs, with a bit for each number.
pub(crate) type ArcSet = fixedbitset::FixedBitSet;

/// An edge, walked in one direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Arc {
    pub edge: Edge,
    /// The step starts at this end of the edge.
    pub from: Vertex,
    /// It arrives at the other, which for a loop is the same.
    pub to: Vertex,
    /// Whether it runs from the edge's second end to its first. That gives a loop its direction.
    pub is_back: bool,
}

impl Arc {
    pub fn reversed(self) -> Arc {
        Arc { from: self.to, to: self.from, is_back: !self.is_back, ..self }
    }

    pub fn number(self) -> ArcNumber {
        2 * self.edge + usize::from(self.is_back)
    }
}

/// An undirected multigraph with a cost on each edge. Loops, parallel edges and zero costs are
/// ordinary. Vertices and edges keep their numbers, since none is ever removed.
#[derive(Clone, Debug, Default)]
pub(crate) struct Network {
    /// `edges[e]` are the two ends of edge e, and its cost.
    edges: Vec<(Vertex, Vertex, Cost)>,
    /// `incident[v]` are the edges at vertex v in rising order, each with its other end. A loop is
    /// listed once.
    incident: Vec<Vec<(Edge, Vertex)>>,
}

impl Network {
    /// A network of this many vertices, with no edges.
    pub fn with_order(order: usize) -> Network {
        Network { edges: Vec::new(), incident: vec![Vec::new(); order] }
    }

    pub fn add_vertex(&mut self) -> Vertex {
        self.incident.push(Vec::new());
        self.order() - 1
    }

    pub fn add_edge(&mut self, u: Vertex, v: Vertex, cost: Cost) -> Edge {
        let edge = self.edges.len();
        self.edges.push((u, v, cost));
        self.incident[u].push((edge, v));
        if u != v {
            self.incident[v].push((edge, u));
        }
        edge
    }

    /// The number of vertices.
    pub fn order(&self) -> usize {
        self.incident.len()
    }

    /// The number of edges.
    pub fn size(&self) -> usize {
        self.edges.len()
    }

    pub fn edges(&self) -> std::ops::Range<Edge> {
        0..self.size()
    }

    #[inline]
    pub fn ends(&self, edge: Edge) -> (Vertex, Vertex) {
        (self.edges[edge].0, self.edges[edge].1)
    }

    /// The edge, from its first end to its second.
    pub fn arc(&self, edge: Edge) -> Arc {
        let (from, to) = self.ends(edge);
        Arc { edge, from, to, is_back: false }
    }

    /// The arc that has this number.
    pub fn numbered(&self, number: ArcNumber) -> Arc {
        let arc = self.arc(number / 2);
        if number.is_multiple_of(2) { arc } else { arc.reversed() }
    }

    /// The edge, from this end. A loop goes forwards.
    #[inline]
    pub fn leaving(&self, edge: Edge, end: Vertex) -> Arc {
        let arc = self.arc(edge);
        if arc.from == end { arc } else { arc.reversed() }
    }

    /// Each edge in both directions, by rising number.
    pub fn arcs(&self) -> impl Iterator<Item = Arc> {
        (0..2 * self.size()).map(|number| self.numbered(number))
    }

    /// The arcs that leave a vertex, by rising number. A loop gives two.
    pub fn arcs_from(&self, vertex: Vertex) -> impl Iterator<Item = Arc> {
        let arcs = self.incident[vertex].iter().map(|&(edge, _)| self.arc(edge));
        arcs.flat_map(|arc| [arc, arc.reversed()]).filter(move |arc| arc.from == vertex)
    }

    /// Both ends of each edge.
    pub fn all_ends(&self, edges: impl Iterator<Item = Edge>) -> impl Iterator<Item = Vertex> {
        edges.flat_map(|edge| [self.edges[edge].0, self.edges[edge].1])
    }

    /// The vertices that these traversals give an odd degree.
    pub fn odd_vertices(&self, traversals: impl Iterator<Item = Edge>) -> VertexSet {
        let mut odd = VertexSet::with_capacity(self.order());
        for end in self.all_ends(traversals) {
            odd.toggle(end);
        }
        odd
    }

    /// The end of an edge that is not `end`, or for a loop that very one.
    pub fn other_end(&self, edge: Edge, end: Vertex) -> Vertex {
        let (u, v) = self.ends(edge);
        debug_assert!(end == u || end == v);
        if u == end { v } else { u }
    }

    pub fn is_loop(&self, edge: Edge) -> bool {
        self.edges[edge].0 == self.edges[edge].1
    }

    #[inline]
    pub fn cost(&self, edge: Edge) -> Cost {
        self.edges[edge].2
    }

    pub fn total_cost(&self) -> Cost {
        self.edges.iter().map(|edge| edge.2).sum()
    }

    /// The edges at a vertex, each with its other end. A loop is listed once.
    #[inline]
    pub fn incident(&self, vertex: Vertex) -> &[(Edge, Vertex)] {
        &self.incident[vertex]
    }

    /// For each vertex, the number of its component in the subgraph of these edges.
    pub fn component_labels(&self, edges: impl IntoIterator<Item = Edge>) -> Vec<usize> {
        let parts = components(self.order(), edges.into_iter().map(|edge| self.ends(edge)));
        let mut labels = vec![0; self.order()];
        for (label, part) in parts.iter().enumerate() {
            for &vertex in part {
                labels[vertex] = label;
            }
        }
        labels
    }

    /// The same edges at other costs.
    pub fn with_costs(&self, cost: impl Fn(Edge) -> Cost) -> Network {
        let edges = self.edges.iter().enumerate().map(|(edge, &(u, v, _))| (u, v, cost(edge)));
        Network { edges: edges.collect(), incident: self.incident.clone() }
    }

    /// For each edge, the cost of a cheapest closed walk from `depot` that takes it.
    pub fn round_trips(&self, depot: Vertex) -> Vec<Option<Cost>> {
        let mut distances = vec![None; self.order()];
        for (vertex, distance) in Dijkstra::new(self).start([depot]) {
            distances[vertex] = Some(distance);
        }
        self.edges.iter().map(|&(u, v, cost)| Some(distances[u]? + cost + distances[v]?)).collect()
    }

    /// A number that divides the cost of every closed walk: 2 in a grid of unit costs, for one.
    ///
    /// With any heights h on the vertices, a closed walk costs Σ (c_uv + h_u − h_v) over its steps.
    /// Distances from a root make those terms 0 or 2c along a spanning tree.
    pub fn closed_walk_divisor(&self) -> Cost {
        let mut heights = vec![None; self.order()];
        let mut search = Dijkstra::new(self);
        for root in 0..self.order() {
            if heights[root].is_none() {
                for (vertex, distance) in search.start([root]) {
                    heights[vertex] = Some(distance.0);
                }
            }
        }
        let mut divisor = 0;
        for &(u, v, cost) in &self.edges {
            let rise = heights[u].unwrap_or(0) - heights[v].unwrap_or(0);
            divisor = greatest_common_divisor(divisor, cost.0 + rise);
            divisor = greatest_common_divisor(divisor, cost.0 - rise);
        }
        Cost(divisor.max(1))
    }

    /// A closed walk from `start` that takes edge e `times[e]` times, if all degrees are even, by
    /// Hierholzer's algorithm. It leaves out what `start` cannot reach. Given the number of ways to
    /// go on, `pick` chooses one.
    pub fn euler_tour(
        &self,
        times: &[impl Copy + Into<u32>],
        start: Vertex,
        mut pick: impl FnMut(usize) -> usize,
    ) -> Vec<Arc> {
        let mut left: Vec<u32> = times.iter().map(|&times| times.into()).collect();
        let mut exits: Vec<Vec<(Edge, Vertex)>> = self
            .incident
            .iter()
            .map(|all| all.iter().copied().filter(|exit| left[exit.0] > 0).collect())
            .collect();
        // The trail grows until it is stuck. Then its steps move to the tour, until it can go on.
        let mut trail = Vec::<Arc>::new();
        let mut tour = Vec::new();
        let mut at = start;
        loop {
            if !exits[at].is_empty() {
                let choice = pick(exits[at].len());
                let (edge, to) = exits[at][choice];
                if left[edge] == 0 {
                    exits[at].swap_remove(choice);
                } else {
                    left[edge] -= 1;
                    trail.push(self.leaving(edge, at));
                    at = to;
                }
            } else if let Some(arc) = trail.pop() {
                tour.push(arc.reversed());
                at = arc.from;
            } else {
                return tour;
            }
        }
    }
}

/// Euclid's algorithm, for numbers that are not negative.
pub(crate) fn greatest_common_divisor(mut a: i64, mut b: i64) -> i64 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}
