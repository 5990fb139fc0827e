//! Connectivity cuts on sets of states.
//!
//! A balanced flow leaves a set as often as it enters it. So these cuts are half those of the undirected
//! model on the transitions, and its separation finds them.

use super::cut::{Cut, Witness};
use crate::graph::vertex_set;
use crate::mip::{Effort, TOLERANCE};
use crate::run::{Random, Scoreboard, Stopped};
use crate::solver::postman::directed::circuit::Circuit;
use crate::solver::postman::exact::{Support, cover_shores};
use crate::solver::postman::walk::Walk;

/// The support graph of a point that takes transition t `flow[t]` times.
pub(super) fn support<'a>(circuit: &'a Circuit, flow: &[f64], has_odd_cuts: bool) -> Support<'a> {
    let network = &circuit.covering.network;
    let mut inseparable =
        vertex_set(flow.len(), (0..flow.len()).filter(|&t| flow[t] >= 1.0 - TOLERANCE));
    // A cut across one link is an odd cut, and across two it is not violated.
    for &set in circuit.links.iter().flatten().filter(|_| has_odd_cuts) {
        if let [there, back] = circuit.covering.cover_sets[set].edges[..]
            && network.ends(there) == (network.ends(back).1, network.ends(back).0)
        {
            inseparable.extend([there, back]);
        }
    }
    Support::of_flow(&circuit.covering, flow, inseparable)
}

/// The violated cuts between two cover sets.
pub(super) fn separate(
    circuit: &Circuit,
    support: &Support,
    effort: Effort,
    random: &mut Random,
    board: &Scoreboard<Walk>,
) -> Result<Vec<Cut>, Stopped> {
    let shores = cover_shores(support, effort, random, board)?.into_iter();
    Ok(shores
        .map(|(shore, sets)| Cut::new(circuit, Witness::Connectivity { shore, sets }))
        .collect())
}

/// For an integer point: a cut for each part that misses some cover set. They are weak, and needed only
/// where several parts share every set.
pub(super) fn stray_parts(circuit: &Circuit, support: &Support) -> Vec<Cut> {
    let stray =
        |(shore, transition, set)| Cut::new(circuit, Witness::Stray { shore, transition, set });
    support.stray_components().into_iter().map(stray).collect()
}
