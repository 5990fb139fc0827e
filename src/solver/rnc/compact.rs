//! A compact model for export, with a directed walk for each vehicle. See `formulations/rnc.md`.
//!
//! Each step takes one unit of a flow from the depot, which runs on the vehicle's own steps.

use good_lp::{Expression, Variable, constraint, variable};

use super::target::Target;
use crate::cost::Cost;
use crate::error::{Error, Result};
use crate::mip::CompactModel;
use crate::problem::rnc::Instance;

/// HiGHS needs gigabytes beyond this many vehicles times edges.
const MAX_SIZE: usize = 500_000;

/// The model for the solutions that meet `known`, of which there must be one.
pub(super) fn model(instance: &Instance, known: Target) -> Result<CompactModel> {
    let network = &instance.streets.network;
    if known.vehicles * network.size() > MAX_SIZE {
        let cause =
            format!("the model would have {} vehicles on {} edges", known.vehicles, network.size());
        let remedy = format!("it takes up to {MAX_SIZE} of the one times the other");
        return Err(Error::usage(cause, remedy));
    }
    let mut model = CompactModel::default();
    // The objective is the longest route if the fleet is given, and else the vehicles that are used.
    let longest =
        instance.vehicles().map(|_| model.column("longest".to_owned(), variable().min(0), Cost(1)));
    let vehicle_cost = Cost(longest.is_none().into());
    let mut walked = vec![Expression::default(); network.size()];
    for vehicle in 1..=known.vehicles {
        let used = model.column(format!("used_{vehicle}"), variable().binary(), vehicle_cost);
        let length = add_walk(&mut model, instance, vehicle, used, &mut walked);
        let limit = longest.map_or(known.length.as_f64() * used, Expression::from);
        model.row(format!("length_{vehicle}"), constraint!(length <= limit));
    }
    for edge in instance.streets.required.ones() {
        let steps = std::mem::take(&mut walked[edge]);
        model.row(format!("cover_{}", instance.streets.number(edge)), constraint!(steps >= 1));
    }
    Ok(model)
}

/// Adds one vehicle's closed walk from the depot, and gives its length. Its steps along edge e are
/// added to `walked[e]`.
fn add_walk(
    model: &mut CompactModel,
    instance: &Instance,
    vehicle: usize,
    used: Variable,
    walked: &mut [Expression],
) -> Expression {
    let network = &instance.streets.network;
    let most_steps = 2.0 * network.size() as f64;
    let name = |prefix: &str, number: usize| format!("{prefix}_{vehicle}_{number}");
    // For each vertex, these have what enters it less what leaves it.
    let mut net_steps = vec![Expression::default(); network.order()];
    let mut net_flows = net_steps.clone();
    let mut length = Expression::default();
    for edge in network.edges() {
        for (arc, way) in [(network.arc(edge), "f"), (network.arc(edge).reversed(), "b")] {
            let name = |prefix: &str| name(prefix, instance.streets.number(edge)) + way;
            let step = model.column(name("x"), variable().binary(), Cost::ZERO);
            let flow = model.column(name("g"), variable().min(0), Cost::ZERO);
            model.row(name("carries"), constraint!(flow <= most_steps * step));
            model.row(name("driven"), constraint!(step <= used));
            for (vertex, sign) in [(arc.from, -1), (arc.to, 1)] {
                net_steps[vertex] += sign * step;
                net_flows[vertex] += sign * flow;
            }
            net_flows[arc.to] -= step;
            walked[edge] += step;
            length += network.cost(edge).as_f64() * step;
        }
    }
    for (vertex, (steps, flow)) in net_steps.into_iter().zip(net_flows).enumerate() {
        if vertex != instance.operation.terminals[0][0] {
            model.row(name("closed", vertex + 1), constraint!(steps == 0));
            model.row(name("reached", vertex + 1), constraint!(flow == 0));
        }
    }
    length
}
