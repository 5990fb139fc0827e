//! A compact model of the postman problems, for export. See `formulations/postman-flow.md`.
//!
//! Each visited vertex takes one unit of a flow that starts at one source and runs on walked edges.

use good_lp::{Expression, Variable, constraint, variable};

use super::reduced::Reduced;
use crate::cost::Cost;
use crate::graph::{VertexSet, vertex_set};
use crate::mip::CompactModel;
use crate::problem::streets::Streets;

/// An edge beyond those of `streets` only closes the walk, and costs nothing the first time.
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
        let ((u, v), cost) = (network.ends(edge), network.cost(edge));
        let (once, number) = match edge < streets.network.size() {
            true => (cost, streets.number(edge).to_string()),
            false => (Cost::ZERO, "home".to_owned()),
        };
        let name = |prefix: &str| format!("{prefix}_{number}");
        let x = *walked[edge].insert(model.column(name("x"), binary(), once));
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

    let smallest = reduced.cover_sets.iter().map(|set| &set.edges).min_by_key(|edges| edges.len());
    let starts: VertexSet = vertex_set(
        network.order(),
        smallest.into_iter().flatten().map(|&edge| network.ends(edge).0),
    );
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
