//! Chooses the direction in which each street is served: a T-join makes all degrees even, and a flow then
//! finds the best directions. Turn rules play no part.

use super::circuit::{Circuit, TransitionSet};
use crate::cost::Cost;
use crate::graph::{Edge, Network, TJoin, cheapest_orientation, vertex_set};
use crate::run::{Scoreboard, Stopped};
use crate::solver::postman::walk::Walk;

/// An edge that the LP deadheads keeps this share of its cost in the T-join, so that short ones win ties.
const LEAST_SHARE: f64 = 0.02;

/// The chosen transitions, with each street that may be served either way in its better direction.
/// `main` are the circuit's main transitions, and `flow` is an LP point whose parities are preferred.
pub(super) fn orient(
    circuit: &Circuit,
    main: &[Option<usize>],
    chosen: &TransitionSet,
    flow: Option<&[f64]>,
    board: &Scoreboard<Walk>,
) -> Result<Option<TransitionSet>, Stopped> {
    let streets = &circuit.streets;
    let transitions = circuit.transitions();
    let cost = |arc: usize| main[arc].map(|transition| transitions[transition].cost);
    let mut served = TransitionSet::with_capacity(transitions.len());
    let mut is_reversible = vertex_set(streets.size(), []);
    let mut is_odd = vertex_set(streets.size(), []);
    let mut fixed = vec![0; 2 * streets.size()];
    for transition in chosen.ones() {
        let Some(arc) = transitions[transition].arc else { continue };
        if circuit.opposite(transition, main).is_none() {
            served.insert(transition);
            fixed[arc] += 1;
        } else if is_reversible.put(arc / 2) {
            continue;
        }
        is_odd.toggle(arc / 2);
    }
    let weights = open_streets(circuit, main, join_weight(circuit, main, &is_odd, flow));
    let mut free = Vec::from_iter(streets.edges().map(|edge| u32::from(is_reversible[edge])));
    for edge in TJoin::evening(&weights, is_odd.ones(), || board.poll())?.edges {
        free[edge] += 1;
    }
    let Some(times) = cheapest_orientation(streets, cost, &fixed, &free, || board.poll())? else {
        return Ok(None);
    };
    for edge in is_reversible.ones() {
        let driven = [2 * edge, 2 * edge + 1].into_iter().filter(|&arc| times[arc] > 0);
        served.extend(driven.min_by_key(|&arc| cost(arc)).and_then(|arc| main[arc]));
    }
    Ok(Some(served))
}

/// The streets at these weights, but with those that no walk may deadhead dearer than any path.
pub(super) fn open_streets(
    circuit: &Circuit,
    main: &[Option<usize>],
    weight: impl Fn(Edge) -> Cost,
) -> Network {
    let in_core = |edge: &Edge| main[2 * edge].or(main[2 * edge + 1]).map(|t| circuit.core[t]);
    let core = circuit.streets.edges().filter(|edge| in_core(edge) == Some(true));
    let far = core.map(&weight).sum::<Cost>() + Cost(1);
    circuit.streets.with_costs(|edge| match in_core(&edge) {
        Some(true) => weight(edge),
        Some(false) => far + weight(edge).min(far),
        None => far * 5,
    })
}

/// What it costs the T-join to take an edge once more than `is_odd` says.
fn join_weight(
    circuit: &Circuit,
    main: &[Option<usize>],
    is_odd: &TransitionSet,
    flow: Option<&[f64]>,
) -> impl Fn(Edge) -> Cost {
    let mut totals = vec![0.0; circuit.streets.size()];
    for (transition, value) in flow.into_iter().flatten().enumerate() {
        if let Some(edge) = circuit.edge(transition) {
            totals[edge] += value;
        }
    }
    move |edge| {
        let costs =
            [2 * edge, 2 * edge + 1].map(|arc| main[arc].map(|t| circuit.transitions()[t].cost));
        let [there, back] =
            [costs[0].or(costs[1]), costs[1].or(costs[0])].map(Option::unwrap_or_default);
        let mean = 1.0 + (there + back).as_f64() / 2.0;
        let extra = (totals[edge] - f64::from(is_odd[edge])).max(0.0);
        let from_odd = (extra % 2.0 - 1.0).abs();
        Cost((mean * from_odd.max(LEAST_SHARE)) as i64)
    }
}
