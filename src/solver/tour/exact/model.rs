//! The undirected model, as the engine sees it: columns, and rows written on them.

use super::cut::{Cut, Presence, Term};
use crate::cost::Cost;
use crate::graph::{Vertex, VertexSet};
use crate::mip::{Duals, Fixed, Formulation, Side};
use crate::solver::tour::CutFamily;
use crate::solver::tour::neighbours::Neighbours;
use crate::solver::tour::reduced::Reduced;

/// The LP starts with each vertex's edges to this many nearest vertices.
const FIRST_EDGES: usize = 5;
/// A boundary is written through the edges inside a shore of up to this size, which are fewer.
/// A forced vertex has more edges in the LP than an optional one, and counts four times.
const SMALL_SHORE: usize = 56;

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
    /// The other end and the position.
    edges: Vec<Vec<(u32, u32)>>,
    visits: Vec<Option<u32>>,
}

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

    /// By the degree rows, x(δ(S)) = 2 y(S) − 2 x(E(S)).
    pub fn is_written_inside(&self, shore: &VertexSet) -> bool {
        shore.count_ones(..) + 3 * shore.intersection_count(&self.reduced.forced) <= SMALL_SHORE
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
            let near = self.neighbours.near(u).iter().take(FIRST_EDGES);
            columns
                .extend(near.chain(self.neighbours.bridges(u)).map(|&(v, _)| Column::edge(u, v)));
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
        let visit = |vertex: Vertex| index.visits[vertex].map(|at| at as usize).into_iter();
        let (forced, mut constant) = (&self.reduced.forced, 0);
        let side = cut.row(self.reduced, |term, factor| match term {
            Term::Star(u) => edges(u).for_each(|(_, at)| emit(at, factor)),
            Term::Edge(u, v) => edges(u).filter(|e| e.0 == v).for_each(|(_, at)| emit(at, factor)),
            Term::Presence(Presence::Vertex(v)) if !forced[v] => {
                visit(v).for_each(|at| emit(at, factor))
            }
            Term::Presence(_) => constant += factor,
            Term::Boundary(shore) if self.is_written_inside(shore) => {
                for u in shore.ones() {
                    constant += 2 * factor * i64::from(forced[u]);
                    visit(u).for_each(|at| emit(at, 2 * factor));
                    edges(u)
                        .filter(|&(v, _)| u < v && shore[v])
                        .for_each(|(_, at)| emit(at, -2 * factor));
                }
            }
            Term::Boundary(shore) => {
                for u in shore.ones() {
                    edges(u).filter(|&(v, _)| !shore[v]).for_each(|(_, at)| emit(at, factor));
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
                    shore.ones().for_each(|vertex| potential[vertex] += multiplier * factor);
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
