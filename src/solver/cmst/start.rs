//! Which vertices are near each other, and the greedy tree of Esau and Williams.

use crate::cost::Cost;
use crate::graph::{Vertex, nearest};
use crate::parameters::parameters;
use crate::problem::cmst::Instance;
use crate::run::{Scoreboard, Stopped};

parameters! {
    /// Which edges the heuristics of a spanning tree look at.
    struct Parameters ("cmst_neighbours") {
        /// A neighbour list has about this many vertices.
        count: usize = 40, in 1..=10_000;
    }
}

/// An instance, with the near vertices of each vertex.
pub(super) struct NeighbourLists<'a> {
    pub instance: &'a Instance,
    /// `neighbours[v]` has v itself and then the vertices nearest to it. The root is left out.
    pub neighbours: Vec<Vec<u32>>,
}

impl<'a> NeighbourLists<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let count = instance.root();
        let length = Parameters::get().count;
        let around = |u: Vertex| nearest(count, u, length, |v| instance.costs_from(u)[v]);
        NeighbourLists { instance, neighbours: (0..count).map(around).collect() }
    }
}

/// From a star, hangs one branch on another as long as that saves anything, the greatest saving
/// first. An edge's cost counts `factor(u, v)` times. Returns each vertex's parent.
pub(super) fn esau_williams(
    neighbours: &NeighbourLists,
    mut factor: impl FnMut(Vertex, Vertex) -> f64,
    board: &Scoreboard<Vec<Vertex>>,
) -> Result<Vec<Vertex>, Stopped> {
    let instance = neighbours.instance;
    let root = instance.root();
    let mut price = |u: Vertex, v: Vertex| instance.costs_from(u)[v].as_f64() * factor(u, v);
    let to_root: Vec<f64> = (0..root).map(|vertex| price(vertex, root)).collect();
    let mut links = Vec::new();
    for (u, near) in neighbours.neighbours.iter().enumerate() {
        links.extend(near[1..].iter().map(|&v| (u, v as Vertex, price(u, v as Vertex))));
    }
    let mut parents = vec![root; root];
    // A branch is named by its gate, which is its vertex next to the root.
    let mut loads = instance.demands.amounts.clone();
    let mut gates: Vec<Vertex> = (0..root).collect();
    loop {
        board.poll()?;
        let fits =
            |u: Vertex, v: Vertex| loads[gates[u]] + loads[gates[v]] <= instance.demands.capacity;
        links.retain(|&(u, v, _)| gates[u] != gates[v] && fits(u, v));
        let savings = links.iter().map(|&(u, v, price)| (to_root[gates[u]] - price, u, v));
        let Some((_, u, v)) = savings.filter(|s| s.0 > 0.0).max_by(|a, b| a.0.total_cmp(&b.0))
        else {
            return Ok(parents);
        };
        // The path from u to its gate turns round.
        let mut above = v;
        let mut vertex = u;
        while vertex != root {
            let next = std::mem::replace(&mut parents[vertex], above);
            above = vertex;
            vertex = next;
        }
        let old = gates[u];
        let new = gates[v];
        loads[new] = loads[new] + loads[old];
        for gate in &mut gates {
            if *gate == old {
                *gate = new;
            }
        }
    }
}

/// Prim's algorithm on some vertices and the root. It keeps its memory between calls.
#[derive(Default)]
pub(super) struct Prim {
    /// Each vertex that is not yet in the tree has an entry: its cheapest edge into the tree,
    /// itself, and that edge's other end.
    outside: Vec<(Cost, Vertex, Vertex)>,
}

impl Prim {
    /// Names each vertex with its parent, parents first, and gives the tree's cost.
    #[inline]
    pub fn span(
        &mut self,
        instance: &Instance,
        vertices: &[Vertex],
        mut attach: impl FnMut(Vertex, Vertex),
    ) -> Cost {
        let mut last = instance.root();
        let mut total = Cost::ZERO;
        self.outside.clear();
        self.outside.extend(vertices.iter().map(|&vertex| (Cost(i64::MAX), vertex, last)));
        while !self.outside.is_empty() {
            let costs = instance.costs_from(last);
            let mut nearest = (Cost(i64::MAX), 0);
            // Offer each vertex the edge from the last one, and find the nearest on the way.
            for (index, (cost, vertex, parent)) in self.outside.iter_mut().enumerate() {
                (*cost, *parent) =
                    if costs[*vertex] < *cost { (costs[*vertex], last) } else { (*cost, *parent) };
                nearest = if *cost < nearest.0 { (*cost, index) } else { nearest };
            }
            let (cost, vertex, parent) = self.outside.swap_remove(nearest.1);
            attach(vertex, parent);
            last = vertex;
            total += cost;
        }
        total
    }
}
