//! The longest part of a network that can be entered, driven and left under its rules.

use std::cmp::Reverse;

use super::States;
use crate::cost::Cost;
use crate::graph::{ArcSet, Digraph, Dijkstra, Edge, EdgeSet, vertex_set};
use crate::problem::streets::Streets;

/// How each street stands to the longest strong component of the state graph.
pub(crate) struct Drivable {
    /// One closed walk can drive all these arcs.
    pub arcs: ArcSet,
    /// No legal path leads from those to these edges.
    pub unreachable: EdgeSet,
    /// No legal path leads from these edges, or from the side by which they are reached, back.
    pub inescapable: EdgeSet,
}

impl Drivable {
    /// Whether the part has the edge, in some direction.
    pub fn has(&self, edge: Edge) -> bool {
        self.arcs[2 * edge] || self.arcs[2 * edge + 1]
    }
}

impl Streets {
    /// Finds the part whose streets are longest together. Of equal ones it takes that with the first edge.
    pub fn drivable(&self) -> Drivable {
        let size = self.network.size();
        let states = States::of(self);
        let graph = states.digraph();
        let labels = graph.strong_components();
        let driving = || states.transitions.iter().filter_map(|t| Some((t, t.arc?)));
        let inner = || driving().filter(|(t, _)| labels[t.from] == labels[t.to]);
        let mut members = Vec::from_iter(inner().map(|(t, arc)| (labels[t.from], arc / 2)));
        members.sort_unstable();
        members.dedup();
        let rank = |part: &&[(usize, Edge)]| {
            let length: Cost = part.iter().map(|&(_, edge)| self.network.cost(edge)).sum();
            (length, Reverse(part[0].1))
        };
        let longest = members.chunk_by(|a, b| a.0 == b.0).max_by_key(rank).map(|part| part[0].0);
        let is_inside = |state: usize| Some(labels[state]) == longest;
        let kept = inner().filter(|(t, _)| is_inside(t.from)).map(|(_, arc)| arc);

        let reach = |graph: &Digraph| {
            let mut search = Dijkstra::new(graph);
            let found = search.start((0..states.order()).filter(|&state| is_inside(state)));
            vertex_set(states.order(), found.map(|(state, _)| state))
        };
        let is_reached = reach(&graph);
        let leads_back = reach(&graph.reversed());
        let mut drivable = Drivable {
            arcs: vertex_set(2 * size, kept),
            unreachable: vertex_set(size, 0..size),
            inescapable: vertex_set(size, 0..size),
        };
        for (transition, arc) in driving() {
            if is_reached[transition.from] {
                drivable.unreachable.remove(arc / 2);
            }
        }
        for (transition, arc) in driving() {
            let edge = arc / 2;
            if leads_back[transition.to] && (drivable.has(edge) || drivable.unreachable[edge]) {
                drivable.inescapable.remove(edge);
            }
        }
        drivable
    }
}
