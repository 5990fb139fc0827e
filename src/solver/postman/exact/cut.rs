//! The rows of the postman model, each as the witness from which it is derived.
//!
//! An edge is walked once (o = 1), twice (t = 1) or not at all. So x = o + t says whether it is
//! walked, and z = o + 2t how often. All rows hold for every feasible walk of that kind.

use crate::graph::{Edge, Network, Vertex, VertexSet, orient, vertex_set};
use crate::solver::postman::reduced::{Reduced, SetId};

/// Evidence w ≤ 1 that the walk touches a set of vertices: w > 0 implies that it does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Presence {
    /// w = x_e, for an edge with an end in the set.
    Edge(Edge),
    /// w = 1 − x(the edges of the cover set with no end in the set).
    CoverSet(SetId),
}

/// A row of the model.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Cut {
    /// x(C) ≥ 1: the walk takes an edge of the cover set.
    Walk(SetId),
    /// z(δ(S)) ≥ 2 (w_in + w_out − 1): a closed walk that touches both sides crosses twice.
    Connectivity { shore: VertexSet, presences: [Presence; 2] },
    /// Σ s_d + o(F ∖ odd) + Σ_odd (1 − o_e) ≥ 1, where F is given by [`parity_edges`], and the
    /// dominoes and the `odd` edges of F together are an odd number. The left side is then odd.
    Parity { shore: VertexSet, odd: Vec<Edge>, dominoes: Vec<Domino> },
}

/// Two disjoint sets of vertices A and B, and so three parts with the rest.
///
/// Its excess is s = z(between parts) + 2 Σ x(a part's cover set, away from that part) − 3 ≥ 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Domino {
    /// These are A and B.
    pub halves: [VertexSet; 2],
    /// These are the cover sets of A, of B and of the rest.
    pub sets: [SetId; 3],
}

impl Domino {
    /// Gives each edge's terms in s + 3.
    pub fn terms(&self, reduced: &Reduced, mut term: impl FnMut(Edge, Weights)) {
        let network = &reduced.network;
        let [a, b] = &self.halves;
        for (edge, _) in boundary(network, a) {
            term(edge, [1, 2]);
        }
        for (edge, other) in boundary(network, b) {
            if !a[other] {
                term(edge, [1, 2]);
            }
        }
        let part_of = |vertex| match (a[vertex], b[vertex]) {
            (true, _) => 0,
            (false, true) => 1,
            (false, false) => 2,
        };
        for (part, &set) in self.sets.iter().enumerate() {
            for &edge in &reduced.cover_sets[set].edges {
                let (u, v) = network.ends(edge);
                if part_of(u) != part && part_of(v) != part {
                    term(edge, [2, 2]);
                }
            }
        }
    }
}

/// The edges, in rising order, that lie in an odd number of these: the shore's boundary, and for
/// each domino the edges between its halves.
pub(super) fn parity_edges<'d>(
    network: &Network,
    shore: &VertexSet,
    dominoes: impl IntoIterator<Item = &'d Domino>,
) -> Vec<Edge> {
    let mut edges = vertex_set(network.size(), boundary(network, shore).map(|exit| exit.0));
    for Domino { halves: [a, b], .. } in dominoes {
        for (edge, other) in boundary(network, a) {
            if b[other] {
                edges.toggle(edge);
            }
        }
    }
    edges.ones().collect()
}

/// The coefficients of o and of t.
pub(super) type Weights = [i64; 2];

impl Cut {
    /// The connectivity cut with evidence for the inside and the outside, written on its smaller
    /// shore.
    pub fn connectivity(shore: VertexSet, presences: [Presence; 2]) -> Cut {
        let (shore, presences) = orient(shore, presences);
        Cut::Connectivity { shore, presences }
    }

    /// Gives each edge's terms, and returns the right-hand side of the row, which reads ≥.
    #[inline]
    pub fn row(&self, reduced: &Reduced, mut term: impl FnMut(Edge, Weights)) -> i64 {
        let network = &reduced.network;
        match self {
            Cut::Walk(set) => {
                for &edge in &reduced.cover_sets[*set].edges {
                    term(edge, [1, 1]);
                }
                1
            }
            Cut::Connectivity { shore, presences } => {
                for (edge, _) in boundary(network, shore) {
                    term(edge, [1, 2]);
                }
                let mut side = -2;
                for (presence, is_inside) in presences.iter().zip([true, false]) {
                    match *presence {
                        Presence::Edge(edge) => term(edge, [-2, -2]),
                        Presence::CoverSet(set) => {
                            for &edge in &reduced.cover_sets[set].edges {
                                if !touches(network, edge, shore, is_inside) {
                                    term(edge, [2, 2]);
                                }
                            }
                            side += 2;
                        }
                    }
                }
                side
            }
            Cut::Parity { shore, odd, dominoes } => {
                if dominoes.is_empty() {
                    // These are the same edges, found without a set as large as the network.
                    for (edge, _) in boundary(network, shore) {
                        term(edge, [1, 0]);
                    }
                } else {
                    for edge in parity_edges(network, shore, dominoes) {
                        term(edge, [1, 0]);
                    }
                }
                for &edge in odd {
                    term(edge, [-2, 0]);
                }
                for domino in dominoes {
                    domino.terms(reduced, &mut term);
                }
                1 + 3 * dominoes.len() as i64 - odd.len() as i64
            }
        }
    }

    /// Whether the witness meets its family's conditions. No cut reaches the LP without this.
    pub fn is_valid(&self, reduced: &Reduced) -> bool {
        let touches = |edge, shore, is_inside| touches(&reduced.network, edge, shore, is_inside);
        match self {
            Cut::Walk(_) => true,
            Cut::Connectivity { shore, presences } => {
                presences.iter().zip([true, false]).all(|(presence, is_inside)| match *presence {
                    Presence::Edge(edge) => touches(edge, shore, is_inside),
                    Presence::CoverSet(_) => true,
                })
            }
            Cut::Parity { shore, odd, dominoes } => {
                let counted = parity_edges(&reduced.network, shore, dominoes);
                (odd.len() + dominoes.len()) % 2 == 1
                    && odd.is_sorted_by(|a, b| a < b)
                    && odd.iter().all(|edge| counted.binary_search(edge).is_ok())
                    && dominoes.iter().all(|domino| domino.halves[0].is_disjoint(&domino.halves[1]))
            }
        }
    }
}

/// Whether the edge has an end inside the shore, or one outside.
#[inline]
fn touches(network: &Network, edge: Edge, shore: &VertexSet, is_inside: bool) -> bool {
    let (u, v) = network.ends(edge);
    shore[u] == is_inside || shore[v] == is_inside
}

/// The edges that leave a shore, with their outer ends.
pub(super) fn boundary(
    network: &Network,
    shore: &VertexSet,
) -> impl Iterator<Item = (Edge, Vertex)> {
    let exits = shore.ones().flat_map(|vertex| network.incident(vertex));
    exits.copied().filter(|&(_, other)| !shore[other])
}
