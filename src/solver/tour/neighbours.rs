//! For each vertex, the few others that a good tour is likely to join it to.

use super::reduced::Reduced;
use crate::cost::Cost;
use crate::graph::Vertex;
use crate::parameters::parameters;
use crate::problem::tour::Tour;
use crate::run::{Scoreboard, Stopped};

parameters! {
    /// How long the neighbour lists of a tour problem are.
    struct Parameters ("tour_neighbours") {
        /// A list ends once it holds this many forced vertices, which every tour has.
        forced: usize = 10, in 1..=10_000;
        /// It never holds more than this. Optional vertices are mostly absent, so it is large.
        longest: usize = 200, in 1..=10_000;
        /// A vertex has at most this many bridges.
        bridges: usize = 3, in 0..=100;
        /// Beyond this many vertices there are none, since they take long to find.
        bridged_order: usize = 5000, in 0..=1_000_000;
    }
}

/// The candidate edges of the local search and of the first LP. Each comes with its cost.
pub(super) struct Neighbours {
    /// `near[v]` has the vertices nearest to v, nearest first.
    near: Vec<Vec<(Vertex, Cost)>>,
    /// `bridges[v]` has forced vertices in directions where nothing is near to v, nearest first.
    /// They are the way out of a cluster.
    bridges: Vec<Vec<(Vertex, Cost)>>,
}

impl Neighbours {
    pub fn new(reduced: &Reduced, board: &Scoreboard<Tour>) -> Result<Neighbours, Stopped> {
        let parameters = Parameters::get();
        let mut neighbours = Neighbours { near: Vec::new(), bridges: Vec::new() };
        let mut others: Vec<(Cost, Vertex)> = Vec::new();
        for vertex in reduced.vertices() {
            board.poll()?;
            others.clear();
            let all = reduced.vertices().filter(|&other| other != vertex);
            others.extend(all.map(|other| (reduced.cost(vertex, other), other)));
            let longest =
                if reduced.forced.is_full() { parameters.forced } else { parameters.longest };
            let longest = longest.min(others.len());
            if longest < others.len() {
                others.select_nth_unstable(longest);
            }
            others[..longest].sort_unstable();
            let forced = (0..longest).filter(|&rank| !reduced.is_optional(others[rank].1));
            let length = forced.map(|rank| rank + 1).nth(parameters.forced - 1).unwrap_or(longest);
            let (near, far) = others.split_at(length);
            let far = if reduced.order() <= parameters.bridged_order { far } else { &[] };
            neighbours.bridges.push(bridges(reduced, near, far));
            neighbours.near.push(near.iter().map(|&(cost, other)| (other, cost)).collect());
        }
        Ok(neighbours)
    }

    pub fn near(&self, vertex: Vertex) -> &[(Vertex, Cost)] {
        &self.near[vertex]
    }

    pub fn bridges(&self, vertex: Vertex) -> &[(Vertex, Cost)] {
        &self.bridges[vertex]
    }
}

/// The far forced vertices to which no nearer neighbour is closer. This needs no coordinates.
fn bridges(
    reduced: &Reduced,
    near: &[(Cost, Vertex)],
    far: &[(Cost, Vertex)],
) -> Vec<(Vertex, Cost)> {
    let is_forced = |entry: &&(Cost, Vertex)| !reduced.is_optional(entry.1);
    let near: Vec<Vertex> = near.iter().filter(is_forced).map(|entry| entry.1).collect();
    let is_open =
        |&&(cost, target): &&(Cost, Vertex)| near.iter().all(|&v| reduced.cost(v, target) > cost);
    let mut open: Vec<(Cost, Vertex)> =
        far.iter().filter(is_forced).filter(is_open).copied().collect();
    let mut bridges = Vec::new();
    while bridges.len() < Parameters::get().bridges
        && let Some(&(cost, bridge)) = open.iter().min()
    {
        bridges.push((bridge, cost));
        open.retain(|&(cost, target)| reduced.cost(bridge, target) > cost);
    }
    bridges
}
