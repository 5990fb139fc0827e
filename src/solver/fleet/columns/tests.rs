//! Pricing against a plain enumeration of routes, under random prices.

use std::rc::Rc;

use rand::Rng;

use super::master::Row;
use super::prices::{Price, Prices};
use super::route::Tally;
use super::*;
use crate::graph::vertex_set;
use crate::mip::{Duals, Effort, Side};
use crate::run::{Random, random};
use crate::solver::fleet::tasks::Service;
use crate::solver::fleet::tests::{tiny_instance, with_atlas};

fn random_prices(roads: &Roads, random: &mut Random) -> Prices {
    let (tasks, scale) =
        (roads.fleet.tasks(), roads.network.total_cost().as_f64().max(10.0) / 10.0);
    let mut rows: Vec<Row> =
        roads.network.edges().filter(|_| random.random_bool(0.7)).map(Row::Link).collect();
    rows.extend(tasks.clone().flat_map(|task| [Row::Served(task)]).chain([Row::Most]));
    for first in 0..tasks.len().saturating_sub(2) {
        let memory = tasks
            .clone()
            .filter(|task| (first..first + 3).contains(task) || random.random_bool(0.5));
        rows.push(Row::Triple(Tally {
            tasks: [first, first + 1, first + 2],
            memory: vertex_set(tasks.len(), memory),
        }));
    }
    let weight = |row: &Row| if matches!(row, Row::Served(_)) { 2.0 * scale } else { scale };
    let suggested = rows.into_iter().map(|row| (weight(&row) * random.random::<f64>(), row));
    Prices::new(
        roads,
        &Duals::new(suggested.map(|(value, row)| (Rc::new(row), Side::AtLeast(0), value)), false),
    )
    .unwrap()
}

/// The least price of all routes that start with `route` and repeat no task.
fn cheapest(fleet: &Fleet, prices: &Prices, ways: &Ways, route: &mut Vec<Service>) -> Price {
    let mut least = if route.is_empty() { 0 } else { prices.of(&ways.route(route.clone())) };
    for next in fleet.tasks().flat_map(Service::both) {
        if route
            .iter()
            .all(|s| s.task != next.task && fleet.component(s.task) == fleet.component(next.task))
        {
            route.push(next);
            if fleet.load(route) <= fleet.capacity {
                least = least.min(cheapest(fleet, prices, ways, route));
            }
            route.pop();
        }
    }
    least
}

#[test]
fn exact_pricing_finds_the_cheapest_route() {
    let mut negative = 0;
    for seed in 0..600 {
        // With so few tasks each remembers all others, so ng-routes are elementary.
        with_atlas(&tiny_instance(seed, 7), |atlas, board| {
            let roads = Roads::new(atlas.fleet);
            let prices = random_prices(&roads, &mut random(seed, 2));
            let ways = Ways::new(atlas, &roads, prices.lengths(), board).unwrap();
            let (_, least) = Pricing::new(atlas, &roads, board)
                .routes(&prices, Price::MIN, Effort::Thorough)
                .unwrap();
            assert_eq!(
                least,
                Some(cheapest(atlas.fleet, &prices, &ways, &mut Vec::new())),
                "seed {seed}"
            );
            negative += usize::from(least < Some(0));
        });
    }
    assert!(negative > 200, "{negative}");
}
