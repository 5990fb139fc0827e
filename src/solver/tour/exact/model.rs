//! The undirected model, as the engine sees it: columns, and rows written on them.

use super::cut::{Cut, Presence, Term};
use crate::cost::Cost;
use crate::graph::{Vertex, VertexSet};
use crate::mip::{Duals, Fixed, Formulation, Side};
use crate::parameters::parameters;
use crate::solver::tour::CutFamily;
use crate::solver::tour::neighbours::Neighbours;
use crate::solver::tour::reduced::Reduced;

parameters! {
    /// How sparse the LP of a tour problem is.
    struct Parameters ("tour_model") {
        /// The LP starts with each vertex's edges to this many nearest vertices.
        first_edges: usize = 5, in 1..=1000;
        /// A boundary is written through the edges inside a shore of up to this size.
        small_shore: usize = 56, in 0..=1_000_000;
        /// In that size a forced vertex counts this much more, since it has more edges in the LP.
        forced_surcharge: usize = 3, in 0..=1000;
    }
}

/// A variable of the model, which is 0 or 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Column {
    /// x_uv, with u < v.
    Edge(u32, u32),
    /// y_v, for an optional vertex.
    Visit(u32),
}

impl Column {
    pub fn edge(u: Vertex, v: Vertex) -> Column {
        Column::Edge(u.min(v) as u32, u.max(v) as u32)
    }
}

/// The positions of a list of columns, by vertex.
pub(super) struct Index {
    /// `edges[v]` has the listed edges at vertex v, each as its other end and its position.
    edges: Vec<Vec<(u32, u32)>>,
    /// `visits[v]` is the position of y_v, if that is listed.
    visits: Vec<Option<u32>>,
}

/// The model over all edges. Only the degree rows are permanent.
pub(super) struct Model<'a> {
    pub reduced: &'a Reduced<'a>,
    neighbours: &'a Neighbours,
    /// Its edges make the first LP feasible.
    tour: Vec<Vertex>,
}

impl<'a> Model<'a> {
    pub fn new(reduced: &'a Reduced<'a>, neighbours: &'a Neighbours, tour: Vec<Vertex>) -> Self {
        Model { reduced, neighbours, tour }
    }

    fn visit_columns(&self) -> impl Iterator<Item = Column> {
        self.reduced.forced.zeroes().map(|vertex| Column::Visit(vertex as u32))
    }

    /// Whether a boundary is written by the degree rows as x(δ(S)) = 2 y(S) − 2 x(E(S)), which has
    /// fewer entries if S is small.
    pub fn is_written_inside(&self, shore: &VertexSet) -> bool {
        let parameters = Parameters::get();
        let mut size = 0;
        shore.ones().all(|vertex| {
            size += 1 + parameters.forced_surcharge * usize::from(self.reduced.forced[vertex]);
            size <= parameters.small_shore
        })
    }
}

impl Formulation for Model<'_> {
    type Column = Column;
    type Cut = Cut;
    type Index = Index;

    fn cost(&self, column: Column) -> Cost {
        match column {
            Column::Edge(u, v) => self.reduced.cost(u as Vertex, v as Vertex),
            Column::Visit(_) => Cost::ZERO,
        }
    }

    fn upper(&self, _: Column) -> i64 {
        1
    }

    fn first_columns(&self) -> Vec<Column> {
        let mut columns: Vec<Column> = self.visit_columns().collect();
        for u in self.reduced.vertices() {
            let near = self.neighbours.near(u).iter().take(Parameters::get().first_edges);
            for &(v, _) in near.chain(self.neighbours.bridges(u)) {
                columns.push(Column::edge(u, v));
            }
        }
        let legs = self.tour.iter().zip(self.tour.iter().cycle().skip(1));
        columns.extend(legs.filter(|(u, v)| u != v).map(|(&u, &v)| Column::edge(u, v)));
        columns
    }

    fn permanent_rows(&self) -> Vec<Cut> {
        self.reduced.vertices().map(Cut::Degree).collect()
    }

    fn index(&self, columns: &[Column]) -> Index {
        let order = self.reduced.order();
        let mut index = Index { edges: vec![Vec::new(); order], visits: vec![None; order] };
        for (&column, position) in columns.iter().zip(0..) {
            match column {
                Column::Edge(u, v) => {
                    index.edges[u as Vertex].push((v, position));
                    index.edges[v as Vertex].push((u, position));
                }
                Column::Visit(vertex) => index.visits[vertex as Vertex] = Some(position),
            }
        }
        index
    }

    /// A forced vertex has no column: its y = 1 moves to the right.
    fn row(&self, cut: &Cut, index: &Index, mut emit: impl FnMut(usize, i64)) -> Side {
        let edges = |u: Vertex| index.edges[u].iter().map(|&(v, at)| (v as Vertex, at as usize));
        let forced = &self.reduced.forced;
        let mut constant = 0;
        let side = cut.row(self.reduced, |term, factor| match term {
            Term::Star(u) => {
                for (_, at) in edges(u) {
                    emit(at, factor);
                }
            }
            Term::Edge(u, v) => {
                for (other, at) in edges(u) {
                    if other == v {
                        emit(at, factor);
                    }
                }
            }
            Term::Presence(Presence::Vertex(v)) if !forced[v] => {
                if let Some(at) = index.visits[v] {
                    emit(at as usize, factor);
                }
            }
            Term::Presence(_) => constant += factor,
            Term::Boundary(shore) if self.is_written_inside(shore) => {
                for u in shore.ones() {
                    constant += 2 * factor * i64::from(forced[u]);
                    if let Some(at) = index.visits[u] {
                        emit(at as usize, 2 * factor);
                    }
                    for (v, at) in edges(u) {
                        if u < v && shore[v] {
                            emit(at, -2 * factor);
                        }
                    }
                }
            }
            Term::Boundary(shore) => {
                for u in shore.ones() {
                    for (v, at) in edges(u) {
                        if !shore[v] {
                            emit(at, factor);
                        }
                    }
                }
            }
        });
        match side {
            Side::AtLeast(value) => Side::AtLeast(value - constant),
            Side::Exactly(value) => Side::Exactly(value - constant),
        }
    }

    fn family(&self, cut: &Cut) -> &'static str {
        let has_set =
            |presences: &[Presence]| presences.iter().any(|p| matches!(p, Presence::CoverSet(_)));
        CutFamily::name(match cut {
            Cut::Visit(_) => CutFamily::Cover,
            Cut::Connectivity { presences, .. } if has_set(presences) => CutFamily::Cover,
            Cut::Degree(_) | Cut::Link { .. } | Cut::Connectivity { .. } => CutFamily::Connectivity,
            Cut::Blossom { .. } => CutFamily::Blossom,
            Cut::Comb { .. } => CutFamily::Comb,
        })
    }

    /// Only stars and boundaries can lower an edge's reduced cost, and by no more than the
    /// multipliers of those that hold one of its ends.
    fn candidates(
        &self,
        duals: &Duals<Cut>,
        threshold: Fixed,
    ) -> impl Iterator<Item = Vec<Column>> {
        let mut potential = vec![Fixed::ZERO; self.reduced.order()];
        for (cut, multiplier) in duals.iter() {
            cut.row(self.reduced, |term, factor| match term {
                Term::Star(vertex) => potential[vertex] += multiplier * factor,
                Term::Boundary(shore) if !self.is_written_inside(shore) => {
                    for vertex in shore.ones() {
                        potential[vertex] += multiplier * factor;
                    }
                }
                Term::Boundary(_) | Term::Edge(..) | Term::Presence(_) => {}
            });
        }
        let edges = self.reduced.vertices().map(move |u| {
            let reach = threshold + potential[u];
            let may_pay = |&v: &Vertex| duals.price(self.reduced.cost(u, v)) < reach + potential[v];
            (0..u).filter(may_pay).map(|v| Column::edge(u, v)).collect()
        });
        std::iter::once(self.visit_columns().collect()).chain(edges)
    }

    /// Long edges matter more than short ones, and a vertex about as much as its edges.
    fn branching_weight(&self, column: Column) -> f64 {
        1.0 + match column {
            Column::Edge(..) => self.cost(column).as_f64(),
            Column::Visit(vertex) => {
                self.neighbours.near(vertex as Vertex).last().map_or(0.0, |far| far.1.as_f64())
            }
        }
    }
}
