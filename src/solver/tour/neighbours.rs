//! For each vertex, the few others that a good tour is likely to join it to.

use super::reduced::Reduced;
use crate::cost::Cost;
use crate::graph::Vertex;
use crate::problem::tour::Tour;
use crate::run::{Scoreboard, Stopped};

/// A list ends once it holds this many forced vertices, which every tour has.
const FORCED_NEIGHBOURS: usize = 10;
/// Optional vertices are mostly absent from a tour, so lists of them are long.
const LONGEST: usize = 200;
/// The search for bridges takes several times longer than that for the nearest.
const BRIDGED_ORDER: usize = 5000;

pub(super) struct Neighbours {
    /// Nearest first.
    near: Vec<Vec<(Vertex, Cost)>>,
    /// Forced vertices in directions where nothing is near: the way out of a cluster.
    bridges: Vec<Vec<(Vertex, Cost)>>,
}

impl Neighbours {
    pub fn new(reduced: &Reduced, board: &Scoreboard<Tour>) -> Result<Neighbours, Stopped> {
        let mut neighbours = Neighbours { near: Vec::new(), bridges: Vec::new() };
        let mut others: Vec<(Cost, Vertex)> = Vec::new();
        for vertex in reduced.vertices() {
            board.poll()?;
            others.clear();
            let all = reduced.vertices().filter(|&other| other != vertex);
            others.extend(all.map(|other| (reduced.cost(vertex, other), other)));
            let longest = if reduced.forced.is_full() { FORCED_NEIGHBOURS } else { LONGEST };
            let longest = longest.min(others.len());
            if longest < others.len() {
                others.select_nth_unstable(longest);
            }
            others[..longest].sort_unstable();
            let forced = (0..longest).filter(|&rank| !reduced.is_optional(others[rank].1));
            let length = forced.map(|rank| rank + 1).nth(FORCED_NEIGHBOURS - 1).unwrap_or(longest);
            let (near, far) = others.split_at(length);
            let far = if reduced.order() <= BRIDGED_ORDER { far } else { &[] };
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
    const MOST: usize = 3;
    let is_forced = |entry: &&(Cost, Vertex)| !reduced.is_optional(entry.1);
    let near: Vec<Vertex> = near.iter().filter(is_forced).map(|entry| entry.1).collect();
    let is_open =
        |&&(cost, target): &&(Cost, Vertex)| near.iter().all(|&v| reduced.cost(v, target) > cost);
    let mut open: Vec<(Cost, Vertex)> =
        far.iter().filter(is_forced).filter(is_open).copied().collect();
    let mut bridges = Vec::new();
    while let Some(&(cost, bridge)) = open.iter().min().filter(|_| bridges.len() < MOST) {
        bridges.push((bridge, cost));
        open.retain(|&(cost, target)| reduced.cost(bridge, target) > cost);
    }
    bridges
}
