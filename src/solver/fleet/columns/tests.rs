//! Pricing against a plain enumeration of routes, under random prices.

use std::collections::BTreeMap;
use std::sync::Arc;

use rand::Rng;

use super::master::Row;
use super::prices::{Price, Prices};
use super::route::{Route, Tally};
use super::*;
use crate::cost::Cost;
use crate::graph::vertex_set;
use crate::mip::{Duals, Effort, Side};
use crate::run::team::Work;
use crate::run::{Random, random};
use crate::solver::fleet::tasks::Task;
use crate::solver::fleet::tests::{tiny_instance, with_atlas};

fn random_prices(roads: &RelaxationGraph, has_successions: bool, random: &mut Random) -> Prices {
    let (tasks, scale) =
        (roads.fleet.tasks(), roads.network.total_cost().as_f64().max(10.0) / 10.0);
    let mut rows: Vec<Row> =
        roads.network.edges().filter(|_| random.random_bool(0.7)).map(Row::Link).collect();
    rows.extend(tasks.clone().map(Row::Served).chain([Row::Most]));
    for first in 0..tasks.len().saturating_sub(2) {
        let memory = tasks
            .clone()
            .filter(|task| (first..first + 3).contains(task) || random.random_bool(0.5));
        rows.push(Row::Triple(Tally {
            tasks: [first, first + 1, first + 2],
            memory: vertex_set(tasks.len(), memory),
        }));
        rows.extend(has_successions.then_some(Row::Succession([first, first + 2])));
    }
    let suggested = rows.into_iter().map(|row| {
        let (side, range) = match row {
            Row::Served(_) => (Side::Exactly(0), -0.2..2.0),
            Row::Succession(_) => (Side::Exactly(0), -1.0..1.0),
            _ => (Side::AtLeast(0), 0.0..1.0),
        };
        (Arc::new(row), side, scale * random.random_range(range))
    });
    Prices::new(roads, &Duals::new(suggested, false)).unwrap()
}

/// Adds all routes within the limit that start with `route` and repeat no task.
fn list(atlas: &Atlas, limit: Limit, route: &mut Vec<Service>, all: &mut Vec<Vec<Service>>) {
    let fleet = atlas.fleet;
    for next in fleet.tasks().flat_map(Service::both) {
        let goes_with = |s: &Service| {
            s.task != next.task && fleet.component(s.task) == fleet.component(next.task)
        };
        if route.iter().all(goes_with) {
            route.push(next);
            let fits = match limit {
                Limit::Load(capacity) => fleet.load(route) <= capacity,
                Limit::Length(length) => atlas.cost(route) <= length,
            };
            if fits {
                all.push(route.clone());
                list(atlas, limit, route, all);
            }
            route.pop();
        }
    }
}

struct Case<'a> {
    atlas: &'a Atlas<'a>,
    pricing: Pricing<'a>,
    space: Space,
    prices: Prices,
    routes: Vec<(Price, Route)>,
}

/// With so few tasks each remembers all others, so ng-routes are elementary.
fn with_case(seed: u64, has_successions: bool, test: impl FnOnce(Case)) {
    with_atlas(&tiny_instance(seed, 7), |atlas, board| {
        let (roads, mut random) = (RelaxationGraph::new(atlas.fleet), random(seed, 2));
        let limit = match atlas.fleet.depot.is_some() && seed.is_multiple_of(2) {
            true => Limit::Length(Cost(random.random_range(0..=2 * roads.network.total_cost().0))),
            false => Limit::Load(atlas.fleet.capacity),
        };
        let (ways, resource) =
            (Ways::new(atlas, &roads, board).unwrap(), Resource::new(atlas, limit));
        let (prices, mut all) = (random_prices(&roads, has_successions, &mut random), Vec::new());
        list(atlas, limit, &mut Vec::new(), &mut all);
        let routes = all.into_iter().map(|services| ways.route(services));
        let routes =
            routes.map(|route| (prices.below(&route, Price::MAX).unwrap(), route)).collect();
        let pricing = Pricing::new(atlas, &resource, &ways, board);
        test(Case { atlas, pricing, space: Space::new(atlas), prices, routes });
    });
}

#[test]
fn exact_pricing_finds_the_cheapest_route_within_a_load_or_a_length() {
    let mut negative = 0;
    for seed in 0..800 {
        with_case(seed, seed % 3 == 0, |Case { mut pricing, space, prices, routes, .. }| {
            let least = pricing.routes(&space, &prices, Price::MIN, Effort::Thorough).unwrap().1;
            let cheapest = routes.iter().map(|route| route.0).fold(0, Price::min);
            assert_eq!(least, Some(cheapest), "seed {seed}");
            negative += usize::from(cheapest < 0);
        });
    }
    assert!(negative > 200, "{negative}");
}

#[test]
fn narrowing_keeps_all_that_the_allowance_pays_for() {
    let (mut closed, mut listed) = (0, 0);
    for seed in 0..600 {
        with_case(seed, false, |Case { atlas, pricing, space, mut prices, mut routes }| {
            // As at the root, no route has a negative price.
            let least = routes.iter().map(|route| route.0).fold(0, Price::min);
            prices.vehicle -= least;
            routes.iter_mut().for_each(|route| route.0 -= least);
            routes.sort_by_key(|route| route.0);
            let Some(&(allowance, _)) = routes.get(routes.len() / 3) else { return };
            let left = pricing.narrow(&space, &prices, allowance, Work::MAX, usize::MAX);
            let left = left.unwrap().unwrap();
            let number = |service: Service| 2 * service.task + usize::from(service.is_reversed);
            for (_, route) in routes.iter().filter(|route| route.0 <= allowance) {
                for leg in route.services.windows(2) {
                    let next = number(leg[1]) as u32;
                    assert!(left.successors[number(leg[0])].contains(&next), "seed {seed}");
                }
            }
            closed += usize::from(left.successors != *space.successors);

            let tasks =
                |route: &Route| vertex_set(atlas.ends.len(), route.tasks()).ones().collect();
            let mut best = BTreeMap::<Vec<Task>, (Cost, Price)>::new();
            for (price, route) in &routes {
                let rank = (atlas.cost(&route.services), -price);
                best.entry(tasks(route))
                    .and_modify(|known| *known = rank.min(*known))
                    .or_insert(rank);
            }
            let found = left.routes.unwrap();
            // A set whose every cheapest order is affordable could be in an optimum.
            for (set, (cost, _)) in best.into_iter().filter(|(_, rank)| -rank.1 <= allowance) {
                let is_it =
                    |route: &Route| tasks(route) == set && atlas.cost(&route.services) == cost;
                assert!(found.iter().any(is_it), "seed {seed}");
                listed += 1;
            }
        });
    }
    assert!(closed > 100 && listed > 500, "{closed} {listed}");
}
