//! Odd cuts on sets of junctions, and the {0, ½}-cuts that build on them and on connectivity cuts.
//!
//! The latter include the K-C and the odd zigzag inequalities of Corberán, Plana and Sanchis.

use std::sync::Arc;

use super::cut::{Cut, Witness};
use crate::graph::{VertexSet, smaller_shore};
use crate::mip::{ParityRow, TOLERANCE, zero_half_cuts};
use crate::parameters::parameters;
use crate::routing::cuts::odd_shores;
use crate::run::Stopped;
use crate::solver::postman::directed::circuit::Circuit;

parameters! {
    /// Which {0, ½}-cuts are looked for.
    struct Parameters ("zero_half") {
        /// A cut has at most this many roundings on top of each other.
        rank: usize = 2, in 1..=6;
        /// A round derives at most this many.
        most: usize = 200, in 1..=100_000;
        /// One with more terms than this would slow the LP more than it helps.
        longest: usize = 500, in 1..=1_000_000;
    }
}

/// The violated odd cuts. `values[j]` is the value of column j.
pub(super) fn odd_cuts(
    circuit: &Circuit,
    values: &[f64],
    poll: impl Fn() -> Result<(), Stopped>,
) -> Result<Vec<Cut>, Stopped> {
    let streets = &circuit.streets;
    let mut is_odd = Vec::from_iter(circuit.links.iter().map(|links| links.len() % 2 == 1));
    let mut deadheading = Vec::from_iter(circuit.links.iter().map(|links| -(links.len() as f64)));
    for (transition, value) in values[..circuit.transitions().len()].iter().enumerate() {
        if let Some(edge) = circuit.edge(transition) {
            is_odd[edge] ^= circuit.covering.forced[transition];
            deadheading[edge] += value;
        }
    }
    let cut = |shore: VertexSet| {
        let shore = smaller_shore(shore);
        let exits = shore.ones().flat_map(|junction| streets.incident(junction));
        let crossing = exits.filter(|exit| !shore[exit.1]);
        let mut links = Vec::from_iter(crossing.flat_map(|exit| &circuit.links[exit.0]).copied());
        let mut states = Vec::from_iter(shore.ones().flat_map(|v| &circuit.states_at[v]).copied());
        links.sort_unstable();
        states.sort_unstable();
        Cut::new(circuit, Witness::Half { states, links, cuts: Vec::new() })
    };
    let shores = odd_shores(streets, |edge| is_odd[edge], &deadheading, poll)?;
    Ok(shores.into_iter().map(cut).collect())
}

/// Violated {0, ½}-cuts on these tight rows, the permanent ones among them.
pub(super) fn zero_half(
    circuit: &Circuit,
    values: &[f64],
    tight: impl Iterator<Item = Arc<Cut>>,
    poll: impl Fn() -> Result<(), Stopped>,
) -> Result<Vec<Cut>, Stopped> {
    let parameters = Parameters::get();
    let is_usable = |cut: &Arc<Cut>| {
        cut.rank < parameters.rank && !matches!(cut.witness, Witness::Stray { .. })
    };
    let rows = Vec::from_iter(tight.filter(is_usable));
    let modulo_two = |cut: &Arc<Cut>| {
        let odd =
            cut.terms.iter().filter(|term| term.1 % 2 != 0 && values[term.0 as usize] > TOLERANCE);
        ParityRow {
            odd: odd.map(|term| term.0).collect(),
            is_side_odd: cut.side.value() % 2 != 0,
            slack: 0.0,
        }
    };
    let mut found = Vec::new();
    for set in zero_half_cuts(rows.iter().map(modulo_two).collect(), values, parameters.most, poll)?
    {
        let mut states = Vec::new();
        let mut links = Vec::new();
        let mut cuts = Vec::new();
        for row in set.into_iter().map(|number| &rows[number]) {
            match row.witness {
                Witness::Balance(state) => states.push(state),
                Witness::Link(set) => links.push(set),
                _ => cuts.push(row.clone()),
            }
        }
        links.sort_unstable();
        found.push(Cut::new(circuit, Witness::Half { states, links, cuts }));
    }
    found.retain(|cut| cut.terms.len() <= parameters.longest);
    Ok(found)
}
