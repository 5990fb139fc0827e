//! Shares a multigraph out among the vehicles, in compact districts.
//!
//! Each route starts as its skeleton. The lightest then takes a shortest cycle of what is left, as near to
//! its seed as there is one. So every route is a closed walk at all times.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::multigraph::Multigraph;
use super::trail::{Measure, Step, Trail};
use crate::graph::{ArcNumber, Vertex};
use crate::routing::WindyGraph;
use crate::run::Stopped;

/// Routes that take all traversals of the multigraph. Beside those of the `seeds` there are more, up to
/// `most` in all, while cycles through the base are left. There are none if the multigraph falls apart.
pub(super) fn grow(
    graph: &WindyGraph,
    measure: Measure,
    multigraph: Multigraph,
    seeds: &[Vertex],
    most: usize,
    poll: impl Fn() -> Result<(), Stopped>,
) -> Result<Option<Vec<Trail>>, Stopped> {
    let mut rest = Rest::new(graph, measure, &multigraph);
    let base = graph.relaxed.base;
    let mut routes = Vec::new();
    // Of the routes along a task the last serves it, and that should be one that stays near the base.
    for (skeleton, &seed) in multigraph.skeletons.iter().zip(seeds) {
        routes.push(GrowingRoute::new(base, seed, rest.steps(skeleton)));
    }
    while routes.len() < most
        && let Some(cycle) = rest.take_cycle(base)
    {
        routes.push(GrowingRoute::new(base, cycle[cycle.len() / 2].to, cycle));
    }
    let weights = routes.iter().enumerate().map(|(number, route)| Reverse((route.weight, number)));
    let mut lightest = BinaryHeap::from_iter(weights);
    while let Some(Reverse((_, number))) = lightest.pop() {
        poll()?;
        if routes[number].grow(&mut rest) {
            lightest.push(Reverse((routes[number].weight, number)));
        }
    }
    let is_whole = rest.chances.iter().all(|&chances| chances == 0);
    Ok(is_whole.then(|| routes.iter().map(GrowingRoute::trail).collect()))
}

/// The traversals that no route has taken.
struct Rest<'a> {
    graph: &'a WindyGraph<'a>,
    measure: Measure,
    /// `times[slot(a)]` counts those that can drive arc a.
    times: Vec<u32>,
    /// `chances[e]` counts the traversals that are left to serve the task of edge e, with the skeletons'.
    chances: Vec<u32>,
    /// During a search, `parents[v]` is the arc by which it has reached vertex v.
    parents: Vec<Option<ArcNumber>>,
}

impl<'a> Rest<'a> {
    fn new(graph: &'a WindyGraph, measure: Measure, multigraph: &Multigraph) -> Self {
        let network = graph.network();
        let mut rest = Rest {
            graph,
            measure,
            times: multigraph.rest.clone(),
            chances: vec![0; network.size()],
            parents: vec![None; network.order()],
        };
        let in_skeletons = multigraph.skeletons.iter().flatten().map(|&arc| (arc, 1));
        for (arc, times) in multigraph.rest.iter().copied().enumerate().chain(in_skeletons) {
            if times > 0 && graph.service(arc).is_some() {
                rest.chances[arc / 2] += times;
            }
        }
        rest
    }

    fn slot(&self, arc: ArcNumber) -> usize {
        if self.graph.data().graph.is_symmetric() { arc & !1 } else { arc }
    }

    /// The steps along these arcs. Each serves if it is the last that could.
    fn steps(&mut self, arcs: &[ArcNumber]) -> Vec<Step> {
        let step = |&arc: &ArcNumber| {
            let can_serve = self.graph.service(arc).is_some();
            self.chances[arc / 2] -= u32::from(can_serve);
            self.measure.step(self.graph, arc, can_serve && self.chances[arc / 2] == 0)
        };
        arcs.iter().map(step).collect()
    }

    /// Takes out a cycle from a vertex with as few steps as its first allows, by breadth-first search.
    fn take_cycle(&mut self, start: Vertex) -> Option<Vec<Step>> {
        let network = self.graph.network();
        let first = network.arcs_from(start).find(|arc| self.times[self.slot(arc.number())] > 0)?;
        self.take(first.number());
        self.parents[first.to] = Some(first.number());
        let mut reached = vec![first.to];
        let mut next = 0;
        while self.parents[start].is_none() {
            // Each vertex is left as often as it is entered, so the search cannot run out.
            for arc in network.arcs_from(reached[next]) {
                if self.times[self.slot(arc.number())] > 0 && self.parents[arc.to].is_none() {
                    self.parents[arc.to] = Some(arc.number());
                    reached.push(arc.to);
                }
            }
            next += 1;
        }
        let mut cycle = Vec::new();
        let mut at = start;
        while at != first.to {
            let arc = self.parents[at].expect("the search has come by");
            self.take(arc);
            cycle.push(arc);
            at = network.numbered(arc).from;
        }
        cycle.push(first.number());
        cycle.reverse();
        for vertex in reached {
            self.parents[vertex] = None;
        }
        Some(self.steps(&cycle))
    }

    fn take(&mut self, arc: ArcNumber) {
        let slot = self.slot(arc);
        self.times[slot] -= 1;
    }
}

/// A route as a linked list of steps, so that a cycle can go in anywhere.
struct GrowingRoute {
    /// Each node has a step and the next node. Node 0 has no step, and starts and ends the list.
    nodes: Vec<(Option<Step>, usize)>,
    /// Cycles may yet be left at these vertices. Each comes after its number of steps from the seed, and
    /// before the node that leads to it.
    frontier: BinaryHeap<Reverse<(usize, Vertex, usize)>>,
    weight: i64,
}

impl GrowingRoute {
    fn new(base: Vertex, seed: Vertex, skeleton: Vec<Step>) -> Self {
        let mut route =
            GrowingRoute { nodes: vec![(None, 0)], frontier: BinaryHeap::new(), weight: 0 };
        let turn = skeleton.iter().position(|step| step.to == seed).unwrap_or(0);
        route.frontier.push(Reverse((turn + 1, base, 0)));
        route.insert(0, skeleton, |position| position.abs_diff(turn));
        route
    }

    /// Takes one more cycle, and says whether there was one.
    fn grow(&mut self, rest: &mut Rest) -> bool {
        while let Some(&Reverse((depth, vertex, node))) = self.frontier.peek() {
            if let Some(cycle) = rest.take_cycle(vertex) {
                let length = cycle.len();
                self.insert(node, cycle, |position| {
                    depth + (position + 1).min(length - 1 - position)
                });
                return true;
            }
            self.frontier.pop();
        }
        false
    }

    /// Puts steps behind a node. `depth` tells how far from the seed each ends, by its position.
    fn insert(&mut self, mut node: usize, steps: Vec<Step>, depth: impl Fn(usize) -> usize) {
        for (position, step) in steps.into_iter().enumerate() {
            let new = self.nodes.len();
            let next = std::mem::replace(&mut self.nodes[node].1, new);
            self.nodes.push((Some(step), next));
            self.frontier.push(Reverse((depth(position), step.to, new)));
            self.weight += step.weight;
            node = new;
        }
    }

    fn trail(&self) -> Trail {
        let nodes = std::iter::successors(Some(self.nodes[0].1), |&node| Some(self.nodes[node].1));
        Trail::new(nodes.map_while(|node| self.nodes[node].0).collect())
    }
}
