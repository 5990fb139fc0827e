//! Blossoms: x(δ(H) ∖ F) + Σ_F (1 − x_e) ≥ 1, for an odd set F of edges that leave the handle H.
//!
//! The left side is 0 only if the tour leaves H by exactly the edges of F, an odd number. It cannot,
//! whichever vertices it visits. Separation is exact (Letchford, Reinelt and Theis).

use super::cut::Cut;
use super::support::Support;
use crate::graph::{OddCuts, ParityEdge, Vertex, smaller_shore};
use crate::mip::MARGIN;
use crate::problem::tour::Tour;
use crate::run::{Scoreboard, Stopped};

/// Violated blossoms, of which there is one if any is violated by more than the margin.
pub(super) fn separate(support: &Support, board: &Scoreboard<Tour>) -> Result<Vec<Cut>, Stopped> {
    let parity_edge =
        |&(u, v, x): &(Vertex, Vertex, f64)| ParityEdge { ends: (u, v), plain: x, chosen: 1.0 - x };
    let edges: Vec<ParityEdge> = support.edges.iter().map(parity_edge).collect();
    let found =
        OddCuts::new(support.visits.len(), edges, 1.0 - MARGIN).on_cut_trees(|| board.poll())?;
    let mut cuts = Vec::new();
    for odd in found {
        let handle = smaller_shore(odd.shore);
        let outwards = |(u, v, _)| if handle[u] { (u, v) } else { (v, u) };
        let mut teeth: Vec<_> =
            odd.chosen.iter().map(|&edge| outwards(support.edges[edge])).collect();
        teeth.sort_unstable();
        cuts.push(Cut::Blossom { handle, teeth });
    }
    Ok(cuts)
}
