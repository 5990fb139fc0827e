//! An LP point as values on the network's edges.

use std::collections::VecDeque;

use super::cut::{Weights, boundary};
use super::model::Column;
use crate::graph::{Edge, EdgeSet, Vertex, VertexSet, vertex_set};
use crate::mip::{MARGIN, Point, TOLERANCE};
use crate::solver::postman::reduced::{Reduced, SetId};

/// An LP point with its support graph: the edges that it walks at all.
pub(in crate::solver::postman) struct Support<'a> {
    pub reduced: &'a Reduced,
    /// `values[e]` are o and t for edge e.
    values: Vec<[f64; 2]>,
    /// These are the edges with x > 0, in rising order.
    pub edges: Vec<Edge>,
    /// These are their ends.
    touched: VertexSet,
    /// No violated connectivity cut has one of these edges across it, unless a parity cut does its work.
    pub inseparable: EdgeSet,
}

impl<'a> Support<'a> {
    pub(super) fn new(reduced: &'a Reduced, point: &Point<Column>) -> Self {
        let mut values: Vec<[f64; 2]> =
            reduced.network.edges().map(|e| [f64::from(reduced.forced[e]), 0.0]).collect();
        for &(column, value) in point {
            match column {
                Column::Once(edge) => values[edge][0] = value,
                Column::Twice(edge) if reduced.forced[edge] => values[edge] = [1.0 - value, value],
                Column::Twice(edge) => values[edge][1] = value,
            }
        }
        // A cut across one forced edge is a parity cut, and across two it is not violated.
        let is_whole =
            |&e: &Edge| reduced.forced[e] || values[e][0] + 2.0 * values[e][1] >= 2.0 - TOLERANCE;
        let inseparable = vertex_set(values.len(), reduced.network.edges().filter(is_whole));
        Support::with_values(reduced, values, inseparable)
    }

    /// A point of the directed model, whose edges are transitions that are taken `flow[e]` times.
    pub fn of_flow(reduced: &'a Reduced, flow: &[f64], inseparable: EdgeSet) -> Self {
        Support::with_values(reduced, flow.iter().map(|&times| [times, 0.0]).collect(), inseparable)
    }

    fn with_values(reduced: &'a Reduced, values: Vec<[f64; 2]>, inseparable: EdgeSet) -> Self {
        let edges: Vec<Edge> =
            reduced.network.edges().filter(|&edge| values[edge] != [0.0; 2]).collect();
        let ends = reduced.network.all_ends(edges.iter().copied());
        Support {
            reduced,
            values,
            touched: vertex_set(reduced.network.order(), ends),
            edges,
            inseparable,
        }
    }

    /// The value of o, for walking the edge exactly once.
    pub fn once(&self, edge: Edge) -> f64 {
        self.values[edge][0]
    }

    /// The value of x = o + t, for walking it at all.
    pub fn walked(&self, edge: Edge) -> f64 {
        self.values[edge][0] + self.values[edge][1]
    }

    /// The value of z = o + 2t, for how often it is walked.
    pub fn times(&self, edge: Edge) -> f64 {
        self.values[edge][0] + 2.0 * self.values[edge][1]
    }

    /// The value of an edge's terms in a row.
    pub fn weigh(&self, edge: Edge, [once, twice]: Weights) -> f64 {
        once as f64 * self.values[edge][0] + twice as f64 * self.values[edge][1]
    }

    /// The edges of the support at a vertex, with their other ends.
    pub fn exits(&self, vertex: Vertex) -> impl Iterator<Item = (Edge, Vertex)> {
        let all = self.reduced.network.incident(vertex).iter().copied();
        all.filter(|&(edge, _)| self.walked(edge) > 0.0)
    }

    /// The edges of the support around a shore, breadth first.
    pub fn edges_outwards(&self, shore: &VertexSet) -> impl Iterator<Item = Edge> {
        let mut seen = shore.clone();
        let mut queue: VecDeque<_> = shore.ones().flat_map(|vertex| self.exits(vertex)).collect();
        std::iter::from_fn(move || {
            let (edge, end) = queue.pop_front()?;
            if !seen.put(end) {
                queue.extend(self.exits(end).filter(|exit| exit.0 != edge));
            }
            Some(edge)
        })
    }

    /// The vertices of a shore at which the support has an edge.
    pub fn touched_part(&self, shore: &VertexSet) -> VertexSet {
        shore & &self.touched
    }

    /// Untouched vertices weigh nothing on either side of a cut, but their side decides how cheaply
    /// the next LP point escapes it. This takes in the ends of a cover set's edges, and fills holes.
    pub fn fill(&self, mut shore: VertexSet, set: Option<SetId>) -> VertexSet {
        let network = &self.reduced.network;
        if let Some(set) = set {
            let edges = self.reduced.cover_sets[set].edges.iter().copied();
            shore.extend(network.all_ends(edges).filter(|&end| !self.touched[end]));
        }
        let mut stack: Vec<Vertex> = boundary(network, &shore).map(|exit| exit.1).collect();
        while let Some(vertex) = stack.pop() {
            let others = || network.incident(vertex).iter().map(|exit| exit.1);
            if !shore[vertex]
                && !self.touched[vertex]
                && 2 * others().filter(|&other| shore[other]).count() > others().count()
            {
                shore.insert(vertex);
                stack.extend(others());
            }
        }
        shore
    }

    /// Moves vertices without an edge walked once across a parity cut that counts these edges, as
    /// long as that makes them fewer.
    pub fn thin_out(&self, mut handle: VertexSet, mut counted: EdgeSet) -> VertexSet {
        let network = &self.reduced.network;
        let mut stack: Vec<Vertex> = network.all_ends(counted.ones()).collect();
        while let Some(vertex) = stack.pop() {
            let exits = || network.incident(vertex).iter().filter(|exit| exit.1 != vertex);
            if exits().all(|exit| self.once(exit.0) == 0.0)
                && 2 * exits().filter(|exit| counted[exit.0]).count() > exits().count()
            {
                handle.toggle(vertex);
                for &(edge, other) in exits() {
                    counted.toggle(edge);
                    stack.push(other);
                }
            }
        }
        handle
    }

    pub fn is_integer(&self) -> bool {
        self.values.iter().flatten().all(|value| (value - value.round()).abs() <= TOLERANCE)
    }

    /// The cover sets whose rows x(C) ≥ 1 the point violates.
    pub fn unmet_sets(&self) -> impl Iterator<Item = SetId> {
        let sets = &self.reduced.cover_sets;
        (0..sets.len()).filter(|&set| {
            sets[set].edges.iter().map(|&edge| self.walked(edge)).sum::<f64>() < 1.0 - MARGIN
        })
    }

    /// For an integer point: each component that misses some cover set, with one of its edges and that set.
    pub fn stray_components(&self) -> Vec<(VertexSet, Edge, SetId)> {
        let network = &self.reduced.network;
        let labels = network.component_labels(self.edges.iter().copied());
        let label = |edge: Edge| labels[network.ends(edge).0];
        let mut is_seen = VertexSet::with_capacity(network.order());
        let mut strays = Vec::new();
        for &edge in &self.edges {
            let component = label(edge);
            if is_seen.put(component) {
                continue;
            }
            let is_here = |&other: &Edge| self.walked(other) > 0.5 && label(other) == component;
            let missed =
                self.reduced.cover_sets.iter().position(|set| !set.edges.iter().any(is_here));
            if let Some(missed) = missed {
                let members = (0..network.order()).filter(|&vertex| labels[vertex] == component);
                strays.push((vertex_set(network.order(), members), edge, missed));
            }
        }
        strays
    }
}
