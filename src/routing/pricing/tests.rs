//! Pricing against a plain enumeration of routes, under random prices and mostly in directed graphs.

use std::collections::BTreeMap;

use rand::Rng;

use super::*;
use crate::cost::Cost;
use crate::graph::vertex_set;
use crate::mip::Effort;
use crate::routing::cuts::RelaxationGraph;
use crate::routing::distances::{DistanceMatrix, Distances};
use crate::routing::subset_row::SubsetRow;
use crate::routing::tests::with_tiny_problem;
use crate::routing::{Service, Task};
use crate::run::team::Work;
use crate::run::{Random, random};

fn random_prices(graph: &RelaxationGraph, has_successions: bool, random: &mut Random) -> Prices {
    const UNIT: Price = 1_000_000;
    let tasks = graph.data.tasks();
    let mut prices = Prices::zero(graph);
    prices.deadheads.fill_with(|| random.random_range(-UNIT / 2..UNIT).max(0));
    prices.services.fill_with(|| random.random_range(-2 * UNIT..UNIT / 5));
    prices.vehicle = random.random_range(0..UNIT);
    for first in 0..tasks.len().saturating_sub(2) {
        let own = [first, first + 1, first + 2];
        let memory = tasks.clone().filter(|task| own.contains(task) || random.random_bool(0.5));
        let row = SubsetRow { tasks: own, memory: vertex_set(tasks.len(), memory) };
        prices.subset_rows.push((row, random.random_range(0..UNIT)));
        if has_successions {
            prices.successions.push(([first, first + 2], random.random_range(-UNIT..UNIT)));
        }
    }
    prices.keep_dearest_subset_rows();
    prices
}

/// Adds all routes within the limit that start with `route` and repeat no task.
fn list(
    matrix: &DistanceMatrix,
    limit: Limit,
    route: &mut Vec<Service>,
    all: &mut Vec<Vec<Service>>,
) {
    for next in matrix.data.tasks().flat_map(|task| matrix.data.services(task)) {
        if route.iter().all(|service| service.task != next.task) {
            route.push(next);
            let fits = match limit {
                Limit::Load(capacity) => matrix.data.load(route) <= capacity,
                Limit::Length(length) => matrix.route_cost(route) <= length,
                Limit::Both(capacity, length) => {
                    matrix.data.load(route) <= capacity && matrix.route_cost(route) <= length
                }
            };
            if fits {
                all.push(route.clone());
                list(matrix, limit, route, all);
            }
            route.pop();
        }
    }
}

struct Case<'a> {
    matrix: &'a DistanceMatrix<'a>,
    pricer: Pricer<'a>,
    space: Space,
    prices: Prices,
    /// These are all routes, each after its price.
    routes: Vec<(Price, Route)>,
}

/// With so few tasks each remembers all others, so ng-routes are elementary.
fn with_case(seed: u64, has_successions: bool, test: impl FnOnce(Case)) {
    with_tiny_problem(seed, 6, |matrix, board| {
        let graph = RelaxationGraph::new(matrix.data);
        let mut random = random(seed, 2);
        let limit = match matrix.data.depot.is_some() && seed.is_multiple_of(2) {
            true => Limit::Length(Cost(random.random_range(0..=matrix.data.graph.apart.0 / 2))),
            false => Limit::Load(matrix.data.capacity),
        };
        let trees = ShortestPathTrees::new(matrix, &graph, || Ok(())).unwrap();
        let resource = Resource::new(matrix, limit);
        let prices = random_prices(&graph, has_successions, &mut random);
        let mut all = Vec::new();
        list(matrix, limit, &mut Vec::new(), &mut all);
        let routes = all.into_iter().map(|services| trees.route(services));
        let routes =
            routes.map(|route| (prices.below(&route, Price::MAX).unwrap(), route)).collect();
        let pricer = Pricer::new(matrix, &resource, &trees, board);
        test(Case { matrix, pricer, space: Space::new(matrix), prices, routes });
    });
}

#[test]
fn exact_pricing_finds_the_cheapest_route_within_a_load_or_a_length() {
    let mut negative = 0;
    for seed in 0..1200 {
        with_case(seed, seed % 5 < 2, |Case { mut pricer, space, prices, routes, .. }| {
            let least = pricer.routes(&space, &prices, Price::MIN, Effort::Thorough).unwrap().1;
            let cheapest = routes.iter().map(|route| route.0).fold(0, Price::min);
            assert_eq!(least, Some(cheapest), "seed {seed}");
            negative += usize::from(cheapest < 0);
            for found in pricer.routes(&space, &prices, 0, Effort::Thorough).unwrap().0 {
                assert!(
                    routes.iter().any(|known| known.1.services == found.services),
                    "seed {seed}"
                );
            }
        });
    }
    assert!(negative > 300, "{negative}");
}

#[test]
fn narrowing_keeps_all_that_the_allowance_pays_for() {
    let (mut closed, mut listed) = (0, 0);
    for seed in 0..900 {
        with_case(seed, false, |Case { matrix, pricer, space, mut prices, mut routes }| {
            // As at the root, no route has a negative price.
            let least = routes.iter().map(|route| route.0).fold(0, Price::min);
            prices.vehicle -= least;
            for route in &mut routes {
                route.0 -= least;
            }
            routes.sort_by_key(|route| route.0);
            let Some(&(allowance, _)) = routes.get(routes.len() / 3) else { return };
            let left = pricer.narrow(&space, &prices, allowance, Work::MAX, usize::MAX);
            let left = left.unwrap().unwrap();
            for (_, route) in routes.iter().filter(|route| route.0 <= allowance) {
                for leg in route.services.windows(2) {
                    let next = matrix.number(leg[1]) as u32;
                    assert!(left.successors[matrix.number(leg[0])].contains(&next), "seed {seed}");
                }
            }
            closed += usize::from(left.successors != *space.successors);

            let tasks = |route: &Route| {
                vertex_set(matrix.data.tasks().len(), route.tasks()).ones().collect()
            };
            let mut best = BTreeMap::<Vec<Task>, (Cost, Price)>::new();
            for (price, route) in &routes {
                let rank = (matrix.route_cost(&route.services), -price);
                let known = best.entry(tasks(route)).or_insert(rank);
                *known = rank.min(*known);
            }
            let found = left.routes.unwrap();
            // A set whose every cheapest order is affordable could be in an optimum.
            for (set, (cost, _)) in best.into_iter().filter(|(_, rank)| -rank.1 <= allowance) {
                let is_it = |route: &Route| {
                    tasks(route) == set && matrix.route_cost(&route.services) == cost
                };
                assert!(found.iter().any(is_it), "seed {seed}");
                listed += 1;
            }
        });
    }
    assert!(closed > 150 && listed > 750, "{closed} {listed}");
}
