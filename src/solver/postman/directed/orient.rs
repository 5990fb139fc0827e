//! Chooses the direction in which each street is served, by Win's method for the windy postman.
//!
//! A T-join first makes all degrees even. Each edge's net flow then has a known parity, and its cost is
//! convex in steps of two. So a minimum-cost flow finds the best directions. Turn rules play no part.

use super::circuit::{Circuit, TransitionSet};
use crate::cost::Cost;
use crate::graph::{Edge, FlowArc, Network, min_cost_flow, vertex_set};
use crate::run::{Scoreboard, Stopped};
use crate::solver::postman::construct::parity_join;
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
    // `nets[e]` is the number of traversals of edge e from its first end, less those from its second.
    let mut nets = vec![0i64; streets.size()];
    for transition in chosen.ones() {
        let Some(arc) = transitions[transition].arc else { continue };
        if circuit.opposite(transition, main).is_none() {
            served.insert(transition);
            nets[arc / 2] += direction(arc);
        } else if is_reversible.put(arc / 2) {
            continue;
        }
        is_odd.toggle(arc / 2);
    }
    let weights = open_streets(circuit, main, join_weight(circuit, main, &is_odd, flow));
    let joined = vertex_set(streets.size(), parity_join(&weights, &is_odd, board)?.edges);

    // Each edge starts in its cheaper direction. A unit of flow adds two traversals, or turns one round.
    let mut arcs = Vec::new();
    let mut reversals = Vec::new();
    for edge in streets.edges() {
        let open = [2 * edge, 2 * edge + 1].into_iter().filter_map(|arc| Some((cost(arc)?, arc)));
        let free = i64::from(is_reversible[edge]) + i64::from(joined[edge]);
        let Some((least, cheaper)) = open.clone().min() else {
            if free > 0 {
                return Ok(None);
            }
            continue;
        };
        nets[edge] += free * direction(cheaper);
        for (cost, arc) in open {
            let along = streets.numbered(arc);
            let deadheading =
                FlowArc { from: along.from, to: along.to, capacity: None, cost: cost * 2 };
            if arc != cheaper && free > 0 {
                reversals.push((arcs.len(), cheaper));
                arcs.push(FlowArc { capacity: Some(free), cost: cost - least, ..deadheading });
            }
            arcs.push(deadheading);
        }
    }
    let mut supplies = vec![0; streets.order()];
    for (edge, net) in nets.into_iter().enumerate() {
        let (from, to) = streets.ends(edge);
        supplies[from] -= net;
        supplies[to] += net;
    }
    let supplies = supplies.into_iter().map(|surplus| surplus / 2).collect();
    let Some(flows) = min_cost_flow(&arcs, supplies, || board.poll())? else { return Ok(None) };
    for (position, cheaper) in reversals.into_iter().filter(|&(_, arc)| is_reversible[arc / 2]) {
        let is_turned = Some(flows[position]) == arcs[position].capacity;
        served.extend(main[cheaper ^ usize::from(is_turned)]);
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

fn direction(arc: usize) -> i64 {
    if arc.is_multiple_of(2) { 1 } else { -1 }
}
