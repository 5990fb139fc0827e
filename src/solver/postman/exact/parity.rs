//! Parity cuts: o(δ(S) ∖ F) + Σ_F (1 − o_e) ≥ 1, for an odd set F of edges that leave S.
//!
//! The left side is 0 only if F is exactly the set of crossing edges that are walked once. Then the
//! walk would cross an odd number of times, and a closed walk cannot.

use super::cut::{Cut, boundary};
use super::support::Support;
use crate::graph::{OddCut, OddCuts, ParityEdge, smaller_shore, vertex_set};
use crate::mip::{MARGIN, TOLERANCE};
use crate::run::{Scoreboard, Stopped};
use crate::solver::postman::walk::Walk;

/// The violated cuts around single vertices.
pub(super) fn at_vertices(support: &Support) -> Vec<Cut> {
    let (finder, cut) = prepare(support, MARGIN);
    finder.at_vertices().map(cut).collect()
}

/// The violated cuts around single vertices, and then those on Gomory-Hu trees, among which is a
/// most violated one.
pub(super) fn separate(support: &Support, board: &Scoreboard<Walk>) -> Result<Vec<Cut>, Stopped> {
    let (finder, cut) = prepare(support, MARGIN);
    Ok(finder.at_vertices().chain(finder.on_cut_trees(|| board.poll())?).map(cut).collect())
}

/// Cuts around at most `largest` vertices that are violated by this `margin`, as far as a quick search finds.
pub(super) fn small(support: &Support, largest: usize, margin: f64) -> Vec<Cut> {
    let (finder, cut) = prepare(support, margin);
    finder.at_vertices().chain(finder.by_contraction(largest)).map(cut).collect()
}

/// The search for odd cuts on the values o, and the function that makes a row of what it finds.
fn prepare(support: &Support, margin: f64) -> (OddCuts, impl Fn(OddCut) -> Cut) {
    let network = &support.reduced.network;
    let edges: Vec<_> =
        support.edges.iter().copied().filter(|&e| support.once(e) > TOLERANCE).collect();
    let parity_edge = |&e: &usize| ParityEdge {
        ends: network.ends(e),
        plain: support.once(e),
        chosen: 1.0 - support.once(e),
    };
    let finder =
        OddCuts::new(network.order(), edges.iter().map(parity_edge).collect(), 1.0 - margin);
    let cut = move |found: OddCut| {
        let mut odd: Vec<_> = found.chosen.iter().map(|&position| edges[position]).collect();
        odd.sort_unstable();
        let counted =
            vertex_set(network.size(), boundary(network, &found.shore).map(|exit| exit.0));
        let shore = smaller_shore(support.thin_out(found.shore, counted));
        Cut::Parity { shore, odd, dominoes: Vec::new() }
    };
    (finder, cut)
}
