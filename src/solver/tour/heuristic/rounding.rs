//! Turns an LP point into a tour.

use petgraph::unionfind::UnionFind;

use super::LocalSearch;
use crate::graph::Vertex;
use crate::run::Stopped;

impl LocalSearch<'_> {
    /// Builds a tour on these vertices that takes the edges greedily, in the order given. Then
    /// repairs it, improves it with so many kicks, and offers it.
    pub fn round(
        &mut self,
        vertices: &[Vertex],
        edges: impl IntoIterator<Item = (Vertex, Vertex)>,
        kicks: usize,
    ) -> Result<(), Stopped> {
        self.restart(&self.join_paths(vertices, edges)?)?;
        let mut best = self.cycle.clone();
        for _ in 0..kicks {
            self.kick()?;
            self.descend()?;
            if self.cycle.cost() <= best.cost() {
                best.copy_from(&self.cycle);
            } else {
                self.cycle.copy_from(&best);
            }
        }
        if self.board.is_improved_by(best.cost()) {
            self.board.offer(self.reduced.lift(best.vertices()));
        }
        Ok(())
    }

    /// Grows paths from the edges, and goes from the end of each to the nearest end of another.
    fn join_paths(
        &self,
        vertices: &[Vertex],
        edges: impl IntoIterator<Item = (Vertex, Vertex)>,
    ) -> Result<Vec<Vertex>, Stopped> {
        let mut adjacent: Vec<Vec<Vertex>> = vec![Vec::new(); self.reduced.order()];
        let mut paths = UnionFind::<usize>::new(self.reduced.order());
        for (u, v) in edges {
            if adjacent[u].len() < 2 && adjacent[v].len() < 2 && paths.union(u, v) {
                adjacent[u].push(v);
                adjacent[v].push(u);
            }
        }
        let mut ends: Vec<Vertex> =
            vertices.iter().copied().filter(|&v| adjacent[v].len() < 2).collect();
        let mut order: Vec<Vertex> = Vec::new();
        let distance =
            |order: &[Vertex], end| order.last().map(|&last| self.reduced.cost(last, end));
        while let Some(&start) = ends.iter().min_by_key(|&&end| distance(&order, end)) {
            self.board.poll()?;
            let mut from = start;
            let mut at = start;
            order.push(start);
            while let Some(&next) = adjacent[at].iter().find(|&&next| next != from) {
                from = at;
                at = next;
                order.push(next);
            }
            ends.retain(|&end| end != start && end != at);
        }
        Ok(order)
    }
}
