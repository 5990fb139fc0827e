//! Lists every route that can be part of a better solution, once the gap is small.
//!
//! Of the ways to serve a set of tasks and end at a site only a cheapest is kept, since it can take
//! the place of any other in an optimum.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::joining::Completions;
use super::prices::{Price, TripleBits};
use super::space::{Amount, service};
use super::tariff::{Leg, Tariff};
use crate::cost::Cost;
use crate::problem::trips::Trips;
use crate::run::{Scoreboard, Stopped};
use crate::solver::fleet::atlas::{DEPOT, Site};
use crate::solver::fleet::tasks::Service;

pub(super) const MAX_TASKS: usize = 384;
type Served = [u64; MAX_TASKS / 64];

/// The beginning of a route.
#[derive(Clone, Copy)]
struct Prefix {
    price: Price,
    deadheading: Cost,
    used: Amount,
    halves: TripleBits,
    /// Its last service, and the step before that.
    step: (u32, u32),
}

/// The routes whose price is at most `allowance`, unless there are more than `most` beginnings.
pub(super) fn enumerate(
    tariff: &Tariff,
    completions: &Completions,
    allowance: Price,
    most: usize,
    board: &Scoreboard<Trips>,
) -> Result<Option<Vec<Vec<Service>>>, Stopped> {
    let (atlas, resource) = (tariff.atlas, tariff.resource);
    let start = Prefix {
        price: tariff.prices.vehicle,
        deadheading: Cost::ZERO,
        used: 0,
        halves: 0,
        step: (tariff.depot() as u32, 0),
    };
    let mut layer: FxHashMap<(Served, Site), Prefix> =
        [((Served::default(), DEPOT), start)].into_iter().collect();
    let (mut steps, mut routes) = (Vec::<(u32, u32)>::new(), Vec::new());
    while !layer.is_empty() {
        let mut longer: FxHashMap<(Served, Site), Prefix> = FxHashMap::default();
        let mut closed: FxHashMap<Served, (Cost, u32)> = FxHashMap::default();
        for ((served, site), prefix) in layer {
            let index = steps.len() as u32;
            steps.push(prefix.step);
            if index.is_multiple_of(256) {
                board.poll_with_memory()?;
            }
            if steps.len() + longer.len() > most {
                return Ok(None);
            } else if index > 0 && prefix.price + tariff.homeward[site as usize] <= allowance {
                let route = (prefix.deadheading + atlas.distance(site, DEPOT), index);
                closed
                    .entry(served)
                    .and_modify(|known| *known = route.min(*known))
                    .or_insert(route);
            }
            let least = completions.within(resource.capacity - prefix.used);
            for &Leg { next, price: approach } in tariff.legs(prefix.step.0 as usize) {
                let (next, mut served) = (next as usize, served);
                let task = next / 2;
                if prefix.price + approach + least[next] > allowance
                    || served[task / 64] >> (task % 64) & 1 == 1
                {
                    continue;
                }
                let Some(used) = resource.after(prefix.used, site, next) else { continue };
                served[task / 64] |= 1 << (task % 64);
                let (price, halves) = tariff.serve(task, prefix.halves);
                let new = Prefix {
                    price: prefix.price + approach + price,
                    deadheading: prefix.deadheading
                        + atlas.distance(site, atlas.start(service(next))),
                    used,
                    halves,
                    step: (next as u32, index),
                };
                match longer.entry((served, atlas.end(service(next)))) {
                    Entry::Vacant(place) => drop(place.insert(new)),
                    // Of two that cost the same, the one with the higher price is ruled out sooner.
                    Entry::Occupied(mut known) => {
                        if (new.deadheading, -new.price)
                            < (known.get().deadheading, -known.get().price)
                        {
                            known.insert(new);
                        }
                    }
                }
            }
        }
        routes.extend(closed.into_values().map(|(_, index)| index));
        layer = longer;
    }
    let services = |last: u32| {
        let chain = std::iter::successors(Some(last), |&index| Some(steps[index as usize].1));
        chain
            .take_while(|&index| index != 0)
            .map(|index| service(steps[index as usize].0 as usize).reversed())
            .collect()
    };
    Ok(Some(routes.into_iter().map(services).collect()))
}
