//! Large cliques, by branch and bound with a colouring bound, within a budget.

use super::{Vertex, VertexSet};
use crate::parameters::parameters;

parameters! {
    /// How long the search for a clique goes on. Any clique gives a valid bound.
    struct Parameters ("clique") {
        /// After this many steps of colouring it settles for what it has.
        budget: usize = 3_000_000, in 0..=1_000_000_000_000;
    }
}

/// A clique in the graph with these neighbours, which is a largest unless the budget runs out.
pub(crate) fn large_clique(neighbours: &[VertexSet]) -> Vec<Vertex> {
    let mut by_degree: Vec<Vertex> = (0..neighbours.len()).collect();
    by_degree.sort_by_cached_key(|&vertex| neighbours[vertex].count_zeroes(..));
    let budget = Parameters::get().budget;
    let mut search = Search { neighbours, clique: Vec::new(), best: Vec::new(), steps: 0, budget };
    search.expand(&by_degree);
    search.best
}

/// A depth-first search through the cliques of a graph.
struct Search<'a> {
    /// `neighbours[v]` has the vertices that are joined to v.
    neighbours: &'a [VertexSet],
    /// This clique is being extended.
    clique: Vec<Vertex>,
    /// This is the largest so far.
    best: Vec<Vertex>,
    /// This many steps have been taken.
    steps: usize,
    /// After this many, the search only finishes the clique that it has.
    budget: usize,
}

impl Search<'_> {
    /// Tries to extend the clique by each of the candidates, which are joined to all of it.
    fn expand(&mut self, candidates: &[Vertex]) {
        if self.clique.len() > self.best.len() {
            self.best.clone_from(&self.clique);
        }
        let mut coloured = self.colour(candidates);
        while let Some((colours, vertex)) = coloured.pop() {
            if self.clique.len() + colours <= self.best.len() {
                return;
            }
            self.clique.push(vertex);
            let rest = coloured.iter().map(|entry| entry.1);
            let rest: Vec<Vertex> = rest.filter(|&other| self.neighbours[vertex][other]).collect();
            self.expand(&rest);
            self.clique.pop();
            if self.steps > self.budget {
                return;
            }
        }
    }

    /// Each vertex with its colour from 1, in rising order. A clique has no colour twice. Once the
    /// budget is spent, each gets its own.
    fn colour(&mut self, vertices: &[Vertex]) -> Vec<(usize, Vertex)> {
        let mut classes: Vec<Vec<Vertex>> = Vec::new();
        for &vertex in vertices {
            self.steps += 1 + classes.len() / 4;
            let is_free =
                |class: &&mut Vec<Vertex>| class.iter().all(|&v| !self.neighbours[vertex][v]);
            let searched = if self.steps > self.budget { 0 } else { classes.len() };
            match classes[..searched].iter_mut().find(is_free) {
                Some(class) => class.push(vertex),
                None => classes.push(vec![vertex]),
            }
        }
        let mut coloured = Vec::with_capacity(vertices.len());
        for (class, colour) in classes.into_iter().zip(1..) {
            coloured.extend(class.into_iter().map(|vertex| (colour, vertex)));
        }
        coloured
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;

    #[test]
    fn the_clique_of_a_small_graph_is_a_largest() {
        for seed in 0..200 {
            let mut random = crate::run::random(seed, 0);
            let (order, density) = (random.random_range(0..=10), random.random::<f64>());
            let mut neighbours = vec![VertexSet::with_capacity(order); order];
            for (u, v) in (0..order).flat_map(|u| (0..u).map(move |v| (u, v))) {
                let is_edge = random.random_bool(density);
                neighbours[u].set(v, is_edge);
                neighbours[v].set(u, is_edge);
            }
            let is_clique = |set: &[Vertex]| {
                set.iter().all(|&u| set.iter().all(|&v| u == v || neighbours[u][v]))
            };
            let subsets =
                (0..1 << order).map(|bits| (0..order).filter(|v| bits >> v & 1 == 1).collect());
            let largest =
                subsets.filter(|set: &Vec<Vertex>| is_clique(set)).map(|set| set.len()).max();
            let found = large_clique(&neighbours);
            assert!(is_clique(&found) && Some(found.len()) == largest, "seed {seed}");
        }
    }
}
