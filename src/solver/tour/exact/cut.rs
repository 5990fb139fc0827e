//! The rows of the undirected model, each as the witness from which it is derived.
//!
//! x(δ(S)) counts the tour's edges that leave S, and y_v is 1 if it visits v. All rows hold for
//! every feasible tour of three or more vertices.

use crate::graph::{Vertex, VertexSet, orient, vertex_set};
use crate::mip::Side;
use crate::solver::tour::reduced::{Reduced, SetId};

/// Evidence w that the tour visits a set: w = 1 implies that it does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Presence {
    /// w = y_v, for a vertex of the set.
    Vertex(Vertex),
    /// w = 1, since the set holds a whole cover set.
    CoverSet(SetId),
}

/// A tooth of a comb: a set with vertices both inside and outside the handle.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Tooth {
    pub set: VertexSet,
    /// This is the evidence for its part inside the handle, and then for its part outside.
    pub presences: [Presence; 2],
}

/// A row of the model. It holds for every tour provided that [`Cut::is_valid`] says so.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Cut {
    /// x(δ(v)) = 2 y_v.
    Degree(Vertex),
    /// y(C) ≥ 1.
    Visit(SetId),
    /// y_v ≥ x_vu.
    Link { vertex: Vertex, other: Vertex },
    /// x(δ(S)) ≥ 2 (w_in + w_out − 1): a tour that visits both sides crosses twice.
    Connectivity { shore: VertexSet, presences: [Presence; 2] },
    /// x(δ(H)) − 2 x(F) ≥ 1 − |F|, for odd F ⊆ δ(H): a tour crosses an even number of times.
    Blossom { handle: VertexSet, teeth: Vec<(Vertex, Vertex)> },
    /// x(δ(H)) + Σ x(δ(T)) ≥ 1 − k + 2 Σ (w_in + w_out), for k disjoint teeth, k odd and ≥ 3.
    Comb { handle: VertexSet, teeth: Vec<Tooth> },
}

/// A part of a row's left-hand side.
#[derive(Clone, Copy)]
pub(super) enum Term<'a> {
    /// x(δ(S)).
    Boundary(&'a VertexSet),
    /// x(δ(v)).
    Star(Vertex),
    /// x_uv.
    Edge(Vertex, Vertex),
    /// The evidence w.
    Presence(Presence),
}

impl Cut {
    /// The cut, stated on the smaller of its two shores.
    pub fn connectivity(shore: VertexSet, presences: [Presence; 2]) -> Cut {
        let (shore, presences) = orient(shore, presences);
        Cut::Connectivity { shore, presences }
    }

    /// Gives the terms with their coefficients, and returns the right-hand side.
    #[inline]
    pub fn row<'a>(&'a self, reduced: &Reduced, mut term: impl FnMut(Term<'a>, i64)) -> Side {
        let visit = |vertex| Term::Presence(Presence::Vertex(vertex));
        match self {
            &Cut::Degree(vertex) => {
                term(Term::Star(vertex), 1);
                term(visit(vertex), -2);
                Side::Exactly(0)
            }
            &Cut::Visit(set) => {
                for &vertex in &reduced.cover_sets[set] {
                    term(visit(vertex), 1);
                }
                Side::AtLeast(1)
            }
            &Cut::Link { vertex, other } => {
                term(visit(vertex), 1);
                term(Term::Edge(vertex, other), -1);
                Side::AtLeast(0)
            }
            Cut::Connectivity { shore, presences } => {
                term(Term::Boundary(shore), 1);
                for &presence in presences {
                    term(Term::Presence(presence), -2);
                }
                Side::AtLeast(-2)
            }
            Cut::Blossom { handle, teeth } => {
                term(Term::Boundary(handle), 1);
                for &(u, v) in teeth {
                    term(Term::Edge(u, v), -2);
                }
                Side::AtLeast(1 - teeth.len() as i64)
            }
            Cut::Comb { handle, teeth } => {
                term(Term::Boundary(handle), 1);
                for tooth in teeth {
                    term(Term::Boundary(&tooth.set), 1);
                    for presence in tooth.presences {
                        term(Term::Presence(presence), -2);
                    }
                }
                Side::AtLeast(1 - teeth.len() as i64)
            }
        }
    }

    /// Whether the witness meets its family's conditions. No cut reaches the LP without this.
    pub fn is_valid(&self, reduced: &Reduced) -> bool {
        let lies_in = |presence, holds: &dyn Fn(Vertex) -> bool| match presence {
            Presence::Vertex(vertex) => holds(vertex),
            Presence::CoverSet(set) => reduced.cover_sets[set].iter().all(|&vertex| holds(vertex)),
        };
        match self {
            Cut::Degree(_) | Cut::Visit(_) => true,
            Cut::Link { vertex, other } => vertex != other,
            Cut::Connectivity { shore, presences: [inside, outside] } => {
                lies_in(*inside, &|v| shore[v]) && lies_in(*outside, &|v| !shore[v])
            }
            Cut::Blossom { handle, teeth } => {
                teeth.len() % 2 == 1
                    && teeth.is_sorted_by(|a, b| a < b)
                    && teeth.iter().all(|&(u, v)| handle[u] && !handle[v])
            }
            Cut::Comb { handle, teeth } => {
                let all = vertex_set(handle.len(), teeth.iter().flat_map(|tooth| tooth.set.ones()));
                let sizes: usize = teeth.iter().map(|tooth| tooth.set.count_ones(..)).sum();
                let are_disjoint = all.count_ones(..) == sizes;
                let has_both_halves = |Tooth { set, presences: [inside, outside] }: &Tooth| {
                    lies_in(*inside, &|v| set[v] && handle[v])
                        && lies_in(*outside, &|v| set[v] && !handle[v])
                };
                teeth.len() % 2 == 1
                    && teeth.len() >= 3
                    && are_disjoint
                    && teeth.iter().all(has_both_halves)
            }
        }
    }
}
