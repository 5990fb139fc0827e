//! A compact model of a circuit, for export. See `formulations/postman-directed.md`.
//!
//! Each visited state takes one unit of a flow that starts at one source and runs on taken transitions.

use good_lp::{Expression, Variable, constraint, variable};

use super::circuit::Circuit;
use super::pose::Posed;
use crate::cost::Cost;
use crate::graph::vertex_set;
use crate::mip::CompactModel;

/// The model, in which x counts how often a transition is taken. One that drives an arc is named after
/// the edge and its direction.
pub(super) fn model(posed: &Posed, circuit: &Circuit) -> CompactModel {
    let covering = &circuit.covering;
    let order = circuit.states.order();
    let most = (covering.cover_sets.len() + 1) as f64;
    let mut model = CompactModel::default();
    let name = |prefix: &str, index: usize| format!("{prefix}_{}", index + 1);
    let binary = || variable().integer().min(0).max(1);
    let visits: Vec<Variable> =
        (0..order).map(|s| model.column(name("v", s), binary(), Cost::ZERO)).collect();

    let mut balances = vec![Expression::default(); order];
    let mut inflows = balances.clone();
    let mut times = Vec::new();
    for (number, transition) in circuit.transitions().iter().enumerate() {
        let own = match posed.arc(number) {
            Some(arc) => {
                let direction = if arc.is_back { "back" } else { "forth" };
                format!(
                    "{}_{}_{direction}",
                    name("x", number),
                    posed.instance.streets.number(arc.edge)
                )
            }
            None => name("x", number),
        };
        // The closing transition costs nothing in the instance.
        let (most, cost) =
            if circuit.fixed[number] { (1.0, Cost::ZERO) } else { (most, transition.cost) };
        let x = model.column(own, variable().integer().min(0).max(most), cost);
        times.push(x);
        model.row(name("visit", number), constraint!(x <= most * visits[transition.from]));
        if transition.from != transition.to {
            let flow =
                model.column(name("f", number), variable().min(0).max(order as f64), Cost::ZERO);
            model.row(name("capacity", number), constraint!(flow <= order as f64 * x));
            balances[transition.from] -= x;
            balances[transition.to] += x;
            inflows[transition.from] -= flow;
            inflows[transition.to] += flow;
        }
    }

    // The walk takes a transition of the smallest cover set, so the source can be at one of those.
    let smallest = covering.cover_sets.iter().map(|set| &set.edges).min_by_key(|edges| edges.len());
    let starts = smallest.into_iter().flatten().map(|&member| circuit.transitions()[member].from);
    let mut sources = Expression::default();
    for state in vertex_set(order, starts).ones() {
        let source = model.column(name("s", state), binary(), Cost::ZERO);
        inflows[state] += order as f64 * source;
        sources += source;
    }
    if smallest.is_some() {
        model.row("one_source".to_owned(), constraint!(sources <= 1));
    }
    for (state, (balance, inflow)) in balances.into_iter().zip(inflows).enumerate() {
        if covering.network.incident(state).iter().any(|exit| exit.1 != state) {
            model.row(name("balance", state), constraint!(balance == 0));
        }
        model.row(name("reach", state), constraint!(inflow >= visits[state]));
    }
    for (index, set) in covering.cover_sets.iter().enumerate() {
        let taken: Expression = set.edges.iter().map(|&member| times[member]).sum();
        model.row(name("cover", index), constraint!(taken >= 1));
    }
    model
}
