//! A compact model of the postman problems, for export. See `formulations/postman-flow.md`.
//!
//! Each visited vertex takes one unit of a flow that starts at one source and runs on walked edges.

use good_lp::{Expression, Variable, constraint, variable};

use super::reduced::Reduced;
use crate::cost::Cost;
use crate::graph::vertex_set;
use crate::mip::CompactModel;
use crate::problem::streets::Streets;

/// The model, with x for walking an edge and y for walking it again. An edge beyond those of
/// `streets` only closes the walk, and costs nothing the first time.
pub(super) fn model(reduced: &Reduced, streets: &Streets) -> CompactModel {
    let network = &reduced.network;
    let order = network.order() as f64;
    let mut model = CompactModel::default();
    let name = |prefix: &str, index: usize| format!("{prefix}_{}", index + 1);
    let binary = || variable().integer().min(0).max(1);
    let visits: Vec<Variable> = (0..network.order())
        .map(|v| model.column(name("v", v), variable().min(0).max(1), Cost::ZERO))
        .collect();

    let mut degrees = vec![Expression::default(); network.order()];
    let mut inflows = degrees.clone();
    let mut walked: Vec<Option<Variable>> = vec![None; network.size()];
    for edge in reduced.usable.ones() {
        let (u, v) = network.ends(edge);
        let cost = network.cost(edge);
        let is_closing = edge >= streets.network.size();
        let first_cost = if is_closing { Cost::ZERO } else { cost };
        let number = if is_closing { "home".to_owned() } else { streets.number(edge).to_string() };
        let name = |prefix: &str| format!("{prefix}_{number}");
        let x = model.column(name("x"), binary(), first_cost);
        walked[edge] = Some(x);
        model.row(name("first_end"), constraint!(visits[u] >= x));
        if u == v {
            continue;
        }
        let y = model.column(name("y"), binary(), cost);
        let [forth, back] = ["f", "b"]
            .map(|prefix| model.column(name(prefix), variable().min(0).max(order), Cost::ZERO));
        model.row(name("second_end"), constraint!(visits[v] >= x));
        model.row(name("again"), constraint!(y <= x));
        model.row(name("capacity"), constraint!(forth + back <= order * x));
        for (end, inflow) in [(u, back - forth), (v, forth - back)] {
            degrees[end] += x + y;
            inflows[end] += inflow;
        }
    }

    // The walk takes an edge of the smallest cover set, so the source can be at one of those.
    let smallest = reduced.cover_sets.iter().map(|set| &set.edges).min_by_key(|edges| edges.len());
    let starts = smallest.into_iter().flatten().map(|&edge| network.ends(edge).0);
    let starts = vertex_set(network.order(), starts);
    let mut sources = Expression::default();
    for vertex in starts.ones() {
        let source = model.column(name("s", vertex), binary(), Cost::ZERO);
        inflows[vertex] += order * source;
        sources += source;
    }
    if smallest.is_some() {
        model.row("one_source".to_owned(), constraint!(sources <= 1));
    }
    for (vertex, (degree, inflow)) in degrees.into_iter().zip(inflows).enumerate() {
        let most = network.incident(vertex).len() as f64;
        let passes =
            model.column(name("k", vertex), variable().integer().min(0).max(most), Cost::ZERO);
        model.row(name("even", vertex), constraint!(degree == 2 * passes));
        model.row(name("reach", vertex), constraint!(inflow >= visits[vertex]));
    }
    for (index, set) in reduced.cover_sets.iter().enumerate() {
        let taken: Expression = set.edges.iter().filter_map(|&edge| walked[edge]).sum();
        model.row(name("cover", index), constraint!(taken >= 1));
    }
    model
}
