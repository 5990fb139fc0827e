//! Which vertices are near each other, and the greedy tree of Esau and Williams.

use crate::cost::Cost;
use crate::graph::{Vertex, nearest};
use crate::problem::cmst::Instance;
use crate::run::{Scoreboard, Stopped};

const NEIGHBOURS: usize = 40;

pub(super) struct NeighbourLists<'a> {
    pub instance: &'a Instance,
    /// For each vertex but the root: itself, and then the nearest such vertices.
    pub neighbours: Vec<Vec<u32>>,
}

impl<'a> NeighbourLists<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let count = instance.root();
        let around = |u: Vertex| nearest(count, u, NEIGHBOURS, |v| instance.costs_from(u)[v]);
        NeighbourLists { instance, neighbours: (0..count).map(around).collect() }
    }
}

/// From a star, hangs one branch on another as long as that saves anything, the greatest saving
/// first. An edge's cost counts `factor(u, v)` times.
pub(super) fn esau_williams(
    neighbours: &NeighbourLists,
    mut factor: impl FnMut(Vertex, Vertex) -> f64,
    board: &Scoreboard<Vec<Vertex>>,
) -> Result<Vec<Vertex>, Stopped> {
    let (instance, root) = (neighbours.instance, neighbours.instance.root());
    let mut price = |u: Vertex, v: Vertex| instance.costs_from(u)[v].as_f64() * factor(u, v);
    let tolls: Vec<f64> = (0..root).map(|vertex| price(vertex, root)).collect();
    let mut links = Vec::new();
    for (u, near) in neighbours.neighbours.iter().enumerate() {
        links.extend(near[1..].iter().map(|&v| (u, v as Vertex, price(u, v as Vertex))));
    }
    let (mut parents, mut loads) = (vec![root; root], instance.demands.amounts.clone());
    let mut gates: Vec<Vertex> = (0..root).collect();
    loop {
        board.poll()?;
        let fits =
            |u: Vertex, v: Vertex| loads[gates[u]] + loads[gates[v]] <= instance.demands.capacity;
        links.retain(|&(u, v, _)| gates[u] != gates[v] && fits(u, v));
        let savings = links.iter().map(|&(u, v, price)| (tolls[gates[u]] - price, u, v));
        let Some((_, u, v)) = savings.filter(|s| s.0 > 0.0).max_by(|a, b| a.0.total_cmp(&b.0))
        else {
            return Ok(parents);
        };
        // The path from u to its gate turns round.
        let (mut above, mut vertex) = (v, u);
        while vertex != root {
            (above, vertex) = (vertex, std::mem::replace(&mut parents[vertex], above));
        }
        let (old, new) = (gates[u], gates[v]);
        loads[new] = loads[new] + loads[old];
        gates.iter_mut().filter(|gate| **gate == old).for_each(|gate| *gate = new);
    }
}

/// Prim's algorithm on some vertices and the root.
#[derive(Default)]
pub(super) struct Spanner {
    /// The vertices that are not yet in the tree, each with its cheapest way in.
    outside: Vec<(Cost, Vertex, Vertex)>,
}

impl Spanner {
    /// Names each vertex with its parent, parents first, and gives the tree's cost.
    #[inline]
    pub fn span(
        &mut self,
        instance: &Instance,
        vertices: &[Vertex],
        mut attach: impl FnMut(Vertex, Vertex),
    ) -> Cost {
        let (mut last, mut total) = (instance.root(), Cost::ZERO);
        self.outside.clear();
        self.outside.extend(vertices.iter().map(|&vertex| (Cost(i64::MAX), vertex, last)));
        while !self.outside.is_empty() {
            let (costs, mut nearest) = (instance.costs_from(last), (Cost(i64::MAX), 0));
            for (index, (cost, vertex, parent)) in self.outside.iter_mut().enumerate() {
                (*cost, *parent) =
                    if costs[*vertex] < *cost { (costs[*vertex], last) } else { (*cost, *parent) };
                nearest = if *cost < nearest.0 { (*cost, index) } else { nearest };
            }
            let (cost, vertex, parent) = self.outside.swap_remove(nearest.1);
            attach(vertex, parent);
            (last, total) = (vertex, total + cost);
        }
        total
    }
}
