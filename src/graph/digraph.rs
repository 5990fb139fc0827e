//! A directed multigraph with costs, which does not change once it is built.

use super::paths::Graph;
use super::{Edge, Vertex};
use crate::cost::Cost;

/// A directed graph whose arcs are numbered from 0. Loops, parallel arcs and zero costs are ordinary.
#[derive(Clone, Debug)]
pub(crate) struct Digraph {
    /// For each arc, this is its tail, its head and its cost.
    arcs: Vec<(u32, u32, Cost)>,
    /// These are the numbers of all arcs, sorted by their tails.
    by_tail: Vec<u32>,
    /// The arcs out of vertex v are `by_tail[starts[v]..starts[v + 1]]`.
    starts: Vec<u32>,
}

impl Digraph {
    /// Each arc is given by its tail, its head and its cost.
    pub fn new(order: usize, arcs: impl Iterator<Item = (Vertex, Vertex, Cost)>) -> Digraph {
        let arcs = Vec::from_iter(arcs.map(|(tail, head, cost)| (tail as u32, head as u32, cost)));
        let mut starts = vec![0; order + 1];
        for &(tail, _, _) in &arcs {
            starts[tail as usize + 1] += 1;
        }
        for vertex in 0..order {
            starts[vertex + 1] += starts[vertex];
        }
        let mut next = starts.clone();
        let mut by_tail = vec![0; arcs.len()];
        for (&(tail, _, _), arc) in arcs.iter().zip(0..) {
            by_tail[next[tail as usize] as usize] = arc;
            next[tail as usize] += 1;
        }
        Digraph { arcs, by_tail, starts }
    }

    /// The tail, the head and the cost of an arc.
    pub fn arc(&self, number: usize) -> (Vertex, Vertex, Cost) {
        let (tail, head, cost) = self.arcs[number];
        (tail as Vertex, head as Vertex, cost)
    }

    /// The tail, the head and the cost of each arc, in the order of their numbers.
    pub fn arcs(&self) -> impl Iterator<Item = (Vertex, Vertex, Cost)> {
        self.arcs.iter().map(|&(tail, head, cost)| (tail as Vertex, head as Vertex, cost))
    }

    /// The same arcs under the same numbers, each turned round.
    pub fn reversed(&self) -> Digraph {
        Digraph::new(self.order(), self.arcs().map(|(tail, head, cost)| (head, tail, cost)))
    }

    /// A closed walk from `start` that takes arc a `times[a]` times, if those are balanced, by
    /// Hierholzer's algorithm. It leaves out what `start` cannot reach. Given the number of ways to go on,
    /// `pick` chooses one.
    pub fn euler_tour(
        &self,
        times: &[u32],
        start: Vertex,
        mut pick: impl FnMut(usize) -> usize,
    ) -> Vec<usize> {
        let mut exits = vec![Vec::new(); self.order()];
        for (arc, &times) in times.iter().enumerate() {
            exits[self.arcs[arc].0 as Vertex].extend(std::iter::repeat_n(arc, times as usize));
        }
        // The trail grows until it is stuck. Then its arcs move to the tour, until it can go on.
        let mut trail = Vec::new();
        let mut tour = Vec::new();
        let mut at = start;
        loop {
            if let ways @ 1.. = exits[at].len() {
                let arc = exits[at].swap_remove(pick(ways));
                trail.push(arc);
                at = self.arcs[arc].1 as Vertex;
            } else if let Some(arc) = trail.pop() {
                tour.push(arc);
                at = self.arcs[arc].0 as Vertex;
            } else {
                tour.reverse();
                return tour;
            }
        }
    }

    /// For each vertex, the number of its strong component. No arc leads to a higher number.
    pub fn strong_components(&self) -> Vec<usize> {
        let mut graph = petgraph::Graph::<(), ()>::with_capacity(self.order(), self.arcs.len());
        for _ in 0..self.order() {
            graph.add_node(());
        }
        graph.extend_with_edges(self.arcs.iter().map(|&(tail, head, _)| (tail, head)));
        let mut labels = vec![0; self.order()];
        for (label, members) in petgraph::algo::kosaraju_scc(&graph).iter().enumerate() {
            for member in members {
                labels[member.index()] = label;
            }
        }
        labels
    }

    /// The same arcs at other costs. `cost` gets the number of each and its present cost.
    pub fn with_costs(&self, cost: impl Fn(usize, Cost) -> Cost) -> Digraph {
        let mut graph = self.clone();
        for (number, arc) in graph.arcs.iter_mut().enumerate() {
            arc.2 = cost(number, arc.2);
        }
        graph
    }
}

impl Graph for Digraph {
    fn order(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    fn exits(&self, vertex: Vertex) -> impl Iterator<Item = (Edge, Vertex, Cost)> {
        let numbers = &self.by_tail[self.starts[vertex] as usize..self.starts[vertex + 1] as usize];
        numbers.iter().map(|&arc| {
            let (_, head, cost) = self.arcs[arc as usize];
            (arc as Edge, head as Vertex, cost)
        })
    }

    fn tail(&self, arc: Edge, _head: Vertex) -> Vertex {
        self.arcs[arc].0 as Vertex
    }
}
