//! Builds a directed walk from a set of transitions: cover, orient, balance by a flow, and join the parts.

use super::circuit::{Circuit, TransitionSet};
use super::orient::orient;
use super::patch::join_parts;
use crate::graph::{FlowArc, connect, min_cost_flow, vertex_set};
use crate::run::{Scoreboard, Stopped};
use crate::solver::postman::construct::cover;
use crate::solver::postman::walk::Walk;

/// A feasible walk along the streets of these transitions, in whichever directions suit it. `flow` is an
/// LP point, whose deadheading it then follows. It may fail where not every street can be driven and
/// left again.
pub(super) fn complete(
    circuit: &Circuit,
    transitions: impl IntoIterator<Item = usize>,
    flow: Option<&[f64]>,
    board: &Scoreboard<Walk>,
) -> Result<Option<Walk>, Stopped> {
    let main = circuit.main_transitions();
    let mut chosen = covering(circuit, transitions, board)?;
    if flow.is_none() {
        connect_streets(circuit, &main, &mut chosen);
    }
    let oriented = orient(circuit, &main, &chosen, flow, board)?;
    balance(circuit, &oriented.unwrap_or(chosen), board)
}

/// The same, but each of these transitions keeps its direction.
pub(super) fn complete_as_directed(
    circuit: &Circuit,
    transitions: impl IntoIterator<Item = usize>,
    board: &Scoreboard<Walk>,
) -> Result<Option<Walk>, Stopped> {
    balance(circuit, &covering(circuit, transitions, board)?, board)
}

/// The usable ones of these transitions, without turns, and others for the cover sets that they miss.
fn covering(
    circuit: &Circuit,
    transitions: impl IntoIterator<Item = usize>,
    board: &Scoreboard<Walk>,
) -> Result<TransitionSet, Stopped> {
    let covering = &circuit.covering;
    let is_wanted = |&transition: &usize| {
        let may_serve = circuit.core[transition] || !covering.sets_of[transition].is_empty();
        covering.usable[transition] && may_serve && circuit.edge(transition).is_some()
    };
    let mut chosen = covering.forced.clone();
    chosen.extend(transitions.into_iter().filter(is_wanted));
    let candidates = |set: usize| {
        let members = covering.cover_sets[set].edges.iter().copied();
        let has_core = members.clone().any(|transition| circuit.core[transition]);
        let allowed = if has_core { &circuit.core } else { &covering.usable };
        members.filter(move |&transition| allowed[transition])
    };
    cover(covering, candidates, &mut chosen, board)?;
    Ok(chosen)
}

/// Adds streets of the core that connect the chosen ones, if directions did not matter.
fn connect_streets(circuit: &Circuit, main: &[Option<usize>], chosen: &mut TransitionSet) {
    let streets = &circuit.streets;
    let of_core = |edge: usize| main[2 * edge].or(main[2 * edge + 1]).filter(|&t| circuit.core[t]);
    let served = vertex_set(streets.size(), chosen.ones().filter_map(|t| circuit.edge(t)));
    let mut edges = served.clone();
    connect(&super::orient::open_streets(circuit, main, |edge| streets.cost(edge)), &mut edges);
    chosen.extend(edges.difference(&served).filter_map(of_core));
}

/// Adds the cheapest deadheading that leaves each state as often as it enters it, and joins the parts.
fn balance(
    circuit: &Circuit,
    chosen: &TransitionSet,
    board: &Scoreboard<Walk>,
) -> Result<Option<Walk>, Stopped> {
    let transitions = circuit.transitions();
    let mut supplies = vec![0; circuit.states.order()];
    for transition in chosen.ones().map(|number| &transitions[number]) {
        supplies[transition.from] -= 1;
        supplies[transition.to] += 1;
    }
    let arcs = circuit.deadheading.arcs().map(|(from, to, cost)| FlowArc {
        from,
        to,
        capacity: None,
        cost,
    });
    let Some(flows) = min_cost_flow(&Vec::from_iter(arcs), supplies, || board.poll())? else {
        return Ok(None);
    };
    let times = flows.iter().enumerate().map(|(t, &flow)| flow as u32 + u32::from(chosen[t]));
    join_parts(circuit, Walk { times: times.collect() }, board)
}
