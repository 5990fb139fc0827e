//! A compact model for export, with a directed walk for each vehicle. See `formulations/rnc.md`.
//!
//! Each step takes one unit of a flow from the depot, which runs on the vehicle's own steps.

use good_lp::{Expression, constraint, variable};

use super::target::Target;
use crate::cost::Cost;
use crate::error::{Error, Result};
use crate::mip::CompactModel;
use crate::problem::rnc::Instance;

/// HiGHS needs gigabytes beyond this many vehicles times edges.
const MAX_SIZE: usize = 500_000;

/// Some solution must meet `known`.
pub(super) fn model(instance: &Instance, known: Target) -> Result<CompactModel> {
    let network = &instance.streets.network;
    if known.vehicles * network.size() > MAX_SIZE {
        let cause =
            format!("the model would have {} vehicles on {} edges", known.vehicles, network.size());
        return Err(Error::usage(
            cause,
            format!("it takes up to {MAX_SIZE} of the one times the other"),
        ));
    }
    let (mut model, most_steps) = (CompactModel::default(), 2.0 * network.size() as f64);
    let longest =
        instance.vehicles().map(|_| model.column("longest".to_owned(), variable().min(0), Cost(1)));
    let mut walked = vec![Expression::default(); network.size()];
    for vehicle in 1..=known.vehicles {
        let name = |prefix: &str, number: usize| format!("{prefix}_{vehicle}_{number}");
        let used = model.column(
            format!("used_{vehicle}"),
            variable().binary(),
            Cost(longest.is_none().into()),
        );
        let mut balances = vec![[Expression::default(), Expression::default()]; network.order()];
        let mut length = Expression::default();
        for edge in network.edges() {
            for (arc, way) in [(network.arc(edge), "f"), (network.arc(edge).reversed(), "b")] {
                let name = |prefix: &str| name(prefix, instance.streets.number(edge)) + way;
                let step = model.column(name("x"), variable().binary(), Cost::ZERO);
                let flow = model.column(name("g"), variable().min(0), Cost::ZERO);
                model.row(name("carries"), constraint!(flow <= most_steps * step));
                model.row(name("driven"), constraint!(step <= used));
                for (vertex, sign) in [(arc.from, -1), (arc.to, 1)] {
                    balances[vertex][0] += sign * step;
                    balances[vertex][1] += sign * flow;
                }
                balances[arc.to][1] -= step;
                walked[edge] += step;
                length += network.cost(edge).as_f64() * step;
            }
        }
        for (vertex, [steps, flow]) in
            balances.into_iter().enumerate().filter(|(vertex, _)| *vertex != instance.depot)
        {
            model.row(name("closed", vertex + 1), constraint!(steps == 0));
            model.row(name("reached", vertex + 1), constraint!(flow == 0));
        }
        let limit = longest.map_or(known.length.as_f64() * used, Expression::from);
        model.row(format!("length_{vehicle}"), constraint!(length <= limit));
    }
    for edge in instance.streets.required.ones() {
        model.row(
            format!("cover_{}", instance.streets.number(edge)),
            constraint!(std::mem::take(&mut walked[edge]) >= 1),
        );
    }
    Ok(model)
}
