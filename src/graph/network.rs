//! An undirected multigraph with costs, and Euler tours in it.

use super::{Dijkstra, Vertex, components};
use crate::cost::Cost;

/// Edges are numbered from 0.
pub(crate) type Edge = usize;

pub(crate) type EdgeSet = fixedbitset::FixedBitSet;

/// An edge, walked in one direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Arc {
    pub edge: Edge,
    pub from: Vertex,
    pub to: Vertex,
}

impl Arc {
    pub fn reversed(self) -> Arc {
        Arc { from: self.to, to: self.from, ..self }
    }
}

/// Loops, parallel edges and zero costs are ordinary.
#[derive(Clone, Debug, Default)]
pub(crate) struct Network {
    edges: Vec<(Vertex, Vertex, Cost)>,
    /// Each edge with its other end. A loop is listed once.
    incident: Vec<Vec<(Edge, Vertex)>>,
}

impl Network {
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
        Arc { edge, from, to }
    }

    /// Both ends of each edge.
    pub fn all_ends(&self, edges: impl Iterator<Item = Edge>) -> impl Iterator<Item = Vertex> {
        edges.flat_map(|edge| [self.edges[edge].0, self.edges[edge].1])
    }

    pub fn other_end(&self, edge: Edge, end: Vertex) -> Vertex {
        let (u, v) = self.ends(edge);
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

    #[inline]
    pub fn incident(&self, vertex: Vertex) -> &[(Edge, Vertex)] {
        &self.incident[vertex]
    }

    /// For each vertex, the number of its component in the subgraph of these edges.
    pub fn component_labels(&self, edges: impl IntoIterator<Item = Edge>) -> Vec<usize> {
        let parts = components(self.order(), edges.into_iter().map(|edge| self.ends(edge)));
        let mut labels = vec![0; self.order()];
        for (label, part) in parts.iter().enumerate() {
            part.iter().for_each(|&vertex| labels[vertex] = label);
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
        Dijkstra::new(self)
            .start([depot])
            .for_each(|(vertex, distance)| distances[vertex] = Some(distance));
        self.edges.iter().map(|&(u, v, cost)| Some(distances[u]? + cost + distances[v]?)).collect()
    }

    /// A number that divides the cost of every closed walk: 2 in a grid of unit costs, for one.
    ///
    /// With any heights h on the vertices, a closed walk costs Σ (c_uv + h_u − h_v) over its steps.
    /// Distances from a root make those terms 0 or 2c along a spanning tree.
    pub fn closed_walk_divisor(&self) -> Cost {
        let (mut heights, mut search) = (vec![None; self.order()], Dijkstra::new(self));
        for root in 0..self.order() {
            if heights[root].is_none() {
                search
                    .start([root])
                    .for_each(|(vertex, distance)| heights[vertex] = Some(distance.0));
            }
        }
        let terms = self.edges().flat_map(|edge| {
            let (u, v) = self.ends(edge);
            let rise = heights[u].unwrap_or(0) - heights[v].unwrap_or(0);
            [self.cost(edge).0 + rise, self.cost(edge).0 - rise]
        });
        let divisor = terms.fold(0, |mut a, mut b| {
            while b != 0 {
                (a, b) = (b, a % b);
            }
            a
        });
        Cost(divisor.max(1))
    }

    /// A closed walk from `start` that takes each edge so many `times`, if all degrees are even.
    /// It leaves out what `start` cannot reach. `pick` chooses among so many ways to go on.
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
        let (mut trail, mut tour, mut at) = (Vec::<Arc>::new(), Vec::new(), start);
        loop {
            if !exits[at].is_empty() {
                let choice = pick(exits[at].len());
                let (edge, to) = exits[at][choice];
                if left[edge] == 0 {
                    exits[at].swap_remove(choice);
                } else {
                    left[edge] -= 1;
                    trail.push(Arc { edge, from: std::mem::replace(&mut at, to), to });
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
