//! Turns an LP point into a walk. `flow[t]` is how often the point takes transition t.

use super::{connectivity, is_integer};
use crate::run::{Scoreboard, Stopped};
use crate::solver::postman::directed::circuit::Circuit;
use crate::solver::postman::directed::construct::{complete, complete_as_directed};
use crate::solver::postman::directed::patch::join_parts;
use crate::solver::postman::exact::likely_edges;
use crate::solver::postman::walk::Walk;

/// An integer point needs only its parts joined. Of any other, the likely transitions are completed to a
/// walk: once in their own directions, and once in those that suit the point's parities.
pub(super) fn round(
    circuit: &Circuit,
    flow: &[f64],
    board: &Scoreboard<Walk>,
) -> Result<Option<Walk>, Stopped> {
    let support = connectivity::support(circuit, flow, false);
    if is_integer(flow) && support.unmet_sets().next().is_none() {
        let times = flow.iter().map(|value| value.round() as u32).collect();
        return join_parts(circuit, Walk { times }, board);
    }
    let likely = likely_edges(&support);
    let as_directed = complete_as_directed(circuit, likely.iter().copied(), board)?;
    let walks = as_directed.into_iter().chain(complete(circuit, likely, Some(flow), board)?);
    Ok(walks.min_by_key(|walk| circuit.cost(walk)))
}

/// A walk of the `exact` circuit, for a point of one that has the same streets and fewer histories.
pub(super) fn from_relaxation(
    relaxed: &Circuit,
    flow: &[f64],
    exact: &Circuit,
    board: &Scoreboard<Walk>,
) -> Result<Option<Walk>, Stopped> {
    let main = exact.main_transitions();
    let mut exact_flow = vec![0.0; exact.transitions().len()];
    for (transition, value) in relaxed.transitions().iter().zip(flow) {
        if let Some(counterpart) = transition.arc.and_then(|arc| main[arc]) {
            exact_flow[counterpart] += value;
        }
    }
    let likely = likely_edges(&connectivity::support(exact, &exact_flow, false));
    complete(exact, likely, Some(&exact_flow), board)
}
