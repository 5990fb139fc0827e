//! The single-commodity flow model of Motta, Ochi and Nogueira, with x made directed.
//!
//! The flow leaves the source as 1 and grows by 1 at each visited vertex, so a cycle that misses the
//! source cannot close. See `formulations/covering-tour-flow.md`.

use good_lp::{Expression, Variable, constraint, variable};

use super::reduced::Reduced;
use super::short;
use crate::cost::Cost;
use crate::error::{Error, Result};
use crate::graph::Vertex;
use crate::mip::{CompactModel, Limits};
use crate::problem::tour::Tour;
use crate::run::{Scoreboard, Stopped};

/// The model has two columns and two rows for each pair, and HiGHS needs gigabytes beyond this.
const MAX_ORDER: usize = 600;

/// Refuses an instance that is too large for the model.
pub(super) fn check_size(reduced: &Reduced) -> Result<()> {
    if reduced.order() <= MAX_ORDER {
        return Ok(());
    }
    let cause = format!(
        "the flow model takes {MAX_ORDER} vertices to visit, and there are {}",
        reduced.order()
    );
    Err(Error::usage(cause, "solve it with --method auto"))
}

/// Hands the model to HiGHS, and reads a tour from each of its solutions.
pub(super) fn solve(
    reduced: &Reduced,
    board: &Scoreboard<Tour>,
) -> std::result::Result<(), Stopped> {
    let FlowModel { model, arcs } = FlowModel::new(reduced);
    // HiGHS completes a start whose integer columns are given.
    let start = board.best().map(|tour| start(&reduced.project(&tour), reduced, &arcs, &model));
    model.solve(board, Limits { start, ..Limits::default() }, |values| {
        let mut next = vec![None; reduced.order()];
        for (&(from, to), &x) in arcs.iter().zip(values) {
            if x > 0.5 {
                next[from] = Some(to);
            }
        }
        let first = next.iter().position(Option::is_some);
        let onwards = |&vertex: &Vertex| next[vertex].filter(|&to| Some(to) != first);
        let tour = std::iter::successors(first, onwards).take(reduced.order());
        Some(reduced.lift(&tour.collect::<Vec<_>>()))
    })
}

/// The values of x and y for a tour. The columns start with x, by `arcs`, and then y.
fn start(
    tour: &[Vertex],
    reduced: &Reduced,
    arcs: &[(Vertex, Vertex)],
    model: &CompactModel,
) -> Vec<f64> {
    let mut values = vec![0.0; model.column_count()];
    for (&from, &to) in tour.iter().zip(tour.iter().cycle().skip(1)) {
        if let Ok(arc) = arcs.binary_search(&(from, to)) {
            values[arc] = 1.0;
        }
        values[arcs.len() + from] = 1.0;
    }
    let anchor = reduced.anchor();
    if let Some(source) = anchor.iter().position(|vertex| tour.contains(vertex)) {
        values[arcs.len() + reduced.order() + source] = 1.0;
    }
    values
}

/// The model, with what is needed to read its solutions.
pub(super) struct FlowModel {
    pub model: CompactModel,
    /// `arcs[j]` is the arc of column j, and they rise. A vertex that is a tour by itself has a
    /// loop.
    arcs: Vec<(Vertex, Vertex)>,
}

impl FlowModel {
    pub fn new(reduced: &Reduced) -> FlowModel {
        let pairs = reduced.vertices().flat_map(|u| reduced.vertices().map(move |v| (u, v)));
        let arcs: Vec<_> =
            pairs.filter(|&(u, v)| u != v || short::is_tour(reduced, &[u])).collect();
        let name = |prefix: &str, vertex| format!("{prefix}_{}", reduced.label(vertex));
        let arc_name = |prefix: &str, (u, v)| name(&name(prefix, u), v);
        let order = reduced.order() as f64;

        let mut model = CompactModel::default();
        let mut binary = |name, lower: bool, cost| {
            model.column(name, variable().integer().min(u8::from(lower)).max(1), cost)
        };
        let mut x: Vec<Variable> = Vec::new();
        for &(u, v) in &arcs {
            x.push(binary(arc_name("x", (u, v)), false, reduced.cost(u, v)));
        }
        let mut y: Vec<Variable> = Vec::new();
        for v in reduced.vertices() {
            y.push(binary(name("y", v), !reduced.is_optional(v), Cost::ZERO));
        }
        let mut sources: Vec<(Vertex, Variable)> = Vec::new();
        for v in reduced.anchor() {
            sources.push((v, binary(name("s", v), false, Cost::ZERO)));
        }

        let zeros = || vec![Expression::default(); reduced.order()];
        let mut leaving = zeros();
        let mut entering = zeros();
        let mut flow_out = zeros();
        let mut flow_in = zeros();
        for (&(u, v), &x) in arcs.iter().zip(&x) {
            let z = model.column(arc_name("z", (u, v)), variable().min(0).max(order), Cost::ZERO);
            model.row(arc_name("carries", (u, v)), constraint!(z >= x));
            model.row(arc_name("capacity", (u, v)), constraint!(z <= order * x));
            leaving[u] += x;
            entering[v] += x;
            flow_out[u] += z;
            flow_in[v] += z;
        }
        for &(v, source) in &sources {
            model.row(name("source", v), constraint!(source <= y[v]));
            flow_out[v] += order * source;
        }
        let chosen: Expression = sources.iter().map(|&(_, source)| source).sum();
        model.row("one_source".to_owned(), constraint!(chosen == 1));
        for (v, (leaving, entering)) in leaving.into_iter().zip(entering).enumerate() {
            model.row(name("leave", v), constraint!(leaving == y[v]));
            model.row(name("enter", v), constraint!(entering == y[v]));
        }
        for (v, (flow_out, flow_in)) in flow_out.into_iter().zip(flow_in).enumerate() {
            model.row(name("grow", v), constraint!(flow_out >= flow_in + y[v]));
        }
        for (set, number) in reduced.cover_sets.iter().zip(1..) {
            let visits: Expression = set.iter().map(|&v| y[v]).sum();
            model.row(format!("cover_{number}"), constraint!(visits >= 1));
        }
        FlowModel { model, arcs }
    }
}
