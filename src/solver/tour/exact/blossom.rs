//! Blossoms: x(δ(H) ∖ F) + Σ_F (1 − x_e) ≥ 1, for an odd set F of edges that leave the handle H.
//!
//! The left side is 0 only if the tour leaves H by exactly the edges of F, an odd number. It cannot,
//! whichever vertices it visits. Separation is exact.

use super::cut::Cut;
use super::support::{MARGIN, Support};
use crate::graph::{ParityEdge, Vertex, complement, light_odd_cuts};

pub(super) fn separate(support: &Support) -> impl Iterator<Item = Cut> {
    let parity_edge =
        |&(u, v, x): &(Vertex, Vertex, f64)| ParityEdge { ends: (u, v), plain: x, chosen: 1.0 - x };
    let edges: Vec<ParityEdge> = support.edges.iter().map(parity_edge).collect();
    light_odd_cuts(support.visits.len(), &edges, 1.0 - MARGIN).into_iter().map(|odd| {
        let mut handle = odd.shore;
        if 2 * handle.count_ones(..) > handle.len() {
            handle = complement(&handle);
        }
        let outwards = |(u, v, _)| if handle[u] { (u, v) } else { (v, u) };
        let mut teeth: Vec<_> =
            odd.chosen.iter().map(|&edge| outwards(support.edges[edge])).collect();
        teeth.sort_unstable();
        Cut::Blossom { handle, teeth }
    })
}
