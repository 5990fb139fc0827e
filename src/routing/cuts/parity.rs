//! Odd cuts: z(δ(S)) ≥ 1, for a set S of junctions that an odd number of tasks leave.
//!
//! Closed routes cross the border of S an even number of times in all, whichever way its streets run.
//! The tasks account for an odd number of crossings, so some edge there is deadheaded.

use crate::graph::{Edge, Network, OddCuts, ParityEdge, VertexSet};
use crate::mip::{MARGIN, TOLERANCE};
use crate::run::Stopped;

/// This weight keeps an edge from taking one of its two roles in an odd cut.
const NEVER: f64 = 1e9;

/// The shores of violated odd cuts, by the method of Padberg and Rao. If any is violated, one is found.
/// `deadheading[e]` is z for edge e, and `is_odd` tells whether it has an odd number of tasks.
pub(crate) fn odd_shores(
    network: &Network,
    is_odd: impl Fn(Edge) -> bool,
    deadheading: &[f64],
    poll: impl Fn() -> Result<(), Stopped>,
) -> Result<Vec<VertexSet>, Stopped> {
    let mut edges = Vec::new();
    for edge in network.edges() {
        let ends = network.ends(edge);
        if deadheading[edge] > TOLERANCE {
            edges.push(ParityEdge { ends, plain: deadheading[edge], chosen: NEVER });
        }
        if is_odd(edge) {
            edges.push(ParityEdge { ends, plain: NEVER, chosen: 0.0 });
        }
    }
    let cuts = OddCuts::new(network.order(), edges, 1.0 - MARGIN).on_cut_trees(poll)?;
    Ok(cuts.into_iter().map(|cut| cut.shore).collect())
}
