//! Route enumeration: lists every route that can be part of a better solution, once the gap is small
//! (Baldacci, Christofides and Mingozzi 2008).
//!
//! Of the ways to serve a set of tasks and end at a site only a cheapest is kept, since it can take
//! the place of any other in an optimum.

use rustc_hash::FxHashMap;

use super::completions::Completions;
use super::graph::{Leg, PricingGraph};
use super::prices::{CutBits, Price};
use super::space::Amount;
use crate::cost::Cost;
use crate::routing::Service;
use crate::routing::distances::Site;
use crate::run::Stopped;

/// Pricing takes problems of up to this many tasks.
pub(crate) const MAX_TASKS: usize = 384;
/// The limits are looked at after this many prefixes.
const POLL_PERIOD: u32 = 256;

/// A set of tasks, with a bit for each.
type Served = [u64; MAX_TASKS / 64];

/// The beginning of a route that repeats no task.
#[derive(Clone, Copy)]
struct Prefix {
    /// This is what it has paid so far, with the vehicle's price.
    price: Price,
    /// This is its true cost so far.
    cost: Cost,
    used: Amount,
    second: Amount,
    pending: CutBits,
    step: Step,
}

/// The last service of a prefix, which is all that is kept of it once it has been extended.
#[derive(Clone, Copy)]
struct Step {
    node: u32,
    /// This is the number of the step before it. Step 0 is at the depot.
    parent: u32,
}

/// The prefixes of one length, by the tasks that they serve, the site at which they end and, if
/// vehicles unload on their way, their load.
type Layer = FxHashMap<(Served, Site, Amount), Prefix>;

/// The routes whose price is at most `allowance`, unless they have more than `most` prefixes.
pub(super) fn enumerate(
    graph: &PricingGraph,
    completions: &Completions,
    allowance: Price,
    most: usize,
    poll: impl Fn() -> Result<(), Stopped>,
) -> Result<Option<Vec<Vec<Service>>>, Stopped> {
    let step = Step { node: graph.depot() as u32, parent: 0 };
    let start = Prefix {
        price: graph.prices.vehicle,
        cost: Cost::ZERO,
        used: 0,
        second: 0,
        pending: 0,
        step,
    };
    let terminal = graph.terminal() as Site;
    let mut layer = Layer::from_iter([((Served::default(), terminal, 0), start)]);
    let mut steps = Vec::new();
    let mut last_steps = Vec::new();
    while !layer.is_empty() {
        let mut longer = Layer::default();
        // For each set of tasks, this has the cost and the last step of its cheapest whole route.
        let mut closed: FxHashMap<Served, (Cost, u32)> = FxHashMap::default();
        for ((served, site, _), prefix) in layer {
            let index = steps.len() as u32;
            steps.push(prefix.step);
            if index.is_multiple_of(POLL_PERIOD) {
                poll()?;
            }
            if steps.len() + longer.len() > most {
                return Ok(None);
            }
            if index > 0
                && prefix.price + graph.homeward[site as usize] <= allowance
                && graph.can_end([prefix.used, prefix.second], prefix.step.node as usize)
            {
                let route = (prefix.cost + graph.matrix.distance(site, terminal), index);
                let known = closed.entry(served).or_insert(route);
                *known = route.min(*known);
            }
            let least = completions.within(graph.resource.capacity - prefix.used);
            for leg in graph.legs(prefix.step.node as usize) {
                if prefix.price + leg.price + least[leg.next as usize] <= allowance {
                    extend(graph, (served, &prefix, index), leg, &mut longer);
                }
            }
        }
        last_steps.extend(closed.into_values().map(|(_, index)| index));
        layer = longer;
    }
    Ok(Some(last_steps.into_iter().map(|last| services(graph, &steps, last)).collect()))
}

/// Extends a prefix, which serves these tasks and has this number, along a leg into the next layer.
#[inline]
fn extend(
    graph: &PricingGraph,
    (mut served, prefix, index): (Served, &Prefix, u32),
    leg: &Leg,
    longer: &mut Layer,
) {
    let (last, next) = (prefix.step.node as usize, leg.next as usize);
    let service = graph.matrix.service(next);
    let (word, bit) = (service.task / 64, 1 << (service.task % 64));
    if served[word] & bit != 0 {
        return;
    }
    served[word] |= bit;
    let Some(used) = graph.used_after(prefix.used, last, next) else { return };
    let Some(second) = graph.second_after(prefix.second, last, next) else { return };
    let matrix = graph.matrix;
    let extension = graph.extend(next, prefix.pending);
    let deadheading = matrix.distance(graph.site(last), matrix.entry(service));
    let new = Prefix {
        price: prefix.price + leg.price + extension.price,
        cost: prefix.cost + deadheading + matrix.data.mode(service).cost,
        used,
        second,
        pending: extension.pending,
        step: Step { node: leg.next, parent: index },
    };
    let load = if matrix.data.graph.has_sites() { second } else { 0 };
    let known = longer.entry((served, graph.site(next), load)).or_insert(new);
    // Of two that cost the same, the one with the higher price is ruled out sooner.
    if (new.cost, -new.price) < (known.cost, -known.price) {
        *known = new;
    }
}

/// The services of the route that ends with this step.
fn services(graph: &PricingGraph, steps: &[Step], mut last: u32) -> Vec<Service> {
    let mut services = Vec::new();
    while last != 0 {
        services.push(graph.matrix.service(steps[last as usize].node as usize));
        last = steps[last as usize].parent;
    }
    services.reverse();
    services
}
