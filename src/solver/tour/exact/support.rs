//! An LP point as a weighted graph, and the rows that inspection alone can separate.

use super::cut::{Cut, Presence};
use super::model::Column;
use crate::graph::{Contraction, Vertex, VertexSet};
use crate::mip::{MARGIN, Point, TOLERANCE};
use crate::solver::tour::reduced::Reduced;

/// The support graph of an LP point: the edges whose x is positive.
pub(super) struct Support<'a> {
    pub reduced: &'a Reduced<'a>,
    /// `visits[v]` is y_v, which is 1 at a forced vertex.
    pub visits: Vec<f64>,
    /// Each edge has its two ends and its x.
    pub edges: Vec<(Vertex, Vertex, f64)>,
    /// These are the edges again, ready to be contracted.
    pub graph: Contraction,
}

impl<'a> Support<'a> {
    pub fn new(reduced: &'a Reduced<'a>, point: &Point<Column>) -> Self {
        let mut visits: Vec<f64> =
            reduced.vertices().map(|v| f64::from(reduced.forced[v])).collect();
        let mut edges = Vec::new();
        for &(column, value) in point {
            match column {
                Column::Edge(u, v) => edges.push((u as Vertex, v as Vertex, value)),
                Column::Visit(vertex) => visits[vertex as Vertex] = value,
            }
        }
        let graph = Contraction::new(reduced.order(), &edges);
        Support { reduced, visits, edges, graph }
    }

    pub fn is_integer(&self) -> bool {
        self.edges.iter().all(|&(_, _, x)| x >= 1.0 - TOLERANCE)
    }

    /// The greatest y in each group of a contraction.
    pub fn group_visits(&self, graph: &Contraction) -> Vec<f64> {
        let mut greatest = vec![0.0; graph.order];
        for (&group, &y) in graph.group_of.iter().zip(&self.visits) {
            greatest[group] = y.max(greatest[group]);
        }
        greatest
    }

    /// The evidence w at this point.
    pub fn value(&self, presence: Presence) -> f64 {
        match presence {
            Presence::Vertex(vertex) => self.visits[vertex],
            Presence::CoverSet(_) => 1.0,
        }
    }

    /// The best evidence that a set is visited: one that is 1 at every point, if there is any.
    pub fn presence(&self, set: &VertexSet) -> Option<Presence> {
        if let Some(vertex) = set.intersection(&self.reduced.forced).next() {
            return Some(Presence::Vertex(vertex));
        }
        let is_inside = |members: &Vec<Vertex>| members.iter().all(|&vertex| set[vertex]);
        let likeliest = || set.ones().max_by(|&u, &v| self.visits[u].total_cmp(&self.visits[v]));
        let cover_set = self.reduced.cover_sets.iter().position(is_inside);
        cover_set.map(Presence::CoverSet).or_else(|| likeliest().map(Presence::Vertex))
    }

    /// The violated rows y(C) ≥ 1.
    pub fn unmet_cover_rows(&self) -> Vec<Cut> {
        let mut cuts = Vec::new();
        for (set, members) in self.reduced.cover_sets.iter().enumerate() {
            let visits: f64 = members.iter().map(|&vertex| self.visits[vertex]).sum();
            if visits < 1.0 - MARGIN {
                cuts.push(Cut::Visit(set));
            }
        }
        cuts
    }

    /// The violated rows y_v ≥ x_vu.
    pub fn violated_links(&self) -> impl Iterator<Item = Cut> {
        let ends = self.edges.iter().flat_map(|&(u, v, x)| [(u, v, x), (v, u, x)]);
        ends.filter(|&(vertex, _, x)| x > self.visits[vertex] + MARGIN)
            .map(|(vertex, other, _)| Cut::Link { vertex, other })
    }
}
