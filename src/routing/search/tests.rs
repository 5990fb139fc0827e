//! The constant-time prices against routes that are costed from scratch, mostly in directed graphs.

use rand::Rng;

use super::insertion::Insertion;
use super::solution::{Excess, Place, WorkingSolution};
use super::two_opt_star::TwoOptStar;
use super::*;
use crate::cost::{Cost, Load};
use crate::routing::distances::{DistanceMatrix, Distances, PathExpansion};
use crate::routing::tests::with_tiny_problem;
use crate::routing::{Service, Task};
use crate::run::random;

/// The cost of these tasks in this order, by trying every choice of modes.
fn best_cost(matrix: &DistanceMatrix, route: &[Service]) -> Cost {
    let cost = |modes: usize| {
        let services = route.iter().zip(0..).map(|(&s, i)| Service { mode: modes >> i & 1, ..s });
        matrix.route_cost(&Vec::from_iter(services))
    };
    (0..1 << route.len()).map(cost).min().unwrap()
}

/// A search under the data's capacity and, for odd seeds, a limit on the length too.
fn search_with_limits<'a>(matrix: &'a DistanceMatrix, seed: u64) -> RuinAndRecreate<'a> {
    let data = matrix.data;
    let length = (seed % 2 == 1).then(|| data.service_cost() + Cost(seed as i64 % 20));
    let limits = Limits { routes: data.most_routes, capacity: data.capacity, length };
    RuinAndRecreate::new(matrix, limits, random(seed, 0))
}

fn assert_consistent(solution: &WorkingSolution) {
    let WorkingSolution { matrix, limits, .. } = solution;
    let routes = solution.services();
    assert!(routes.len() <= limits.routes);
    assert_eq!(solution.cost, matrix.total_cost(&routes));
    assert_eq!(solution.cost, routes.iter().map(|route| best_cost(matrix, route)).sum());
    let mut excess = Excess::default();
    for route in &routes {
        let cost = matrix.route_cost(route);
        excess.load += (matrix.data.load(route) - limits.capacity).max(Load::ZERO);
        excess.length += (cost - limits.length.unwrap_or(cost)).max(Cost::ZERO);
    }
    assert_eq!(solution.excess, excess);
}

#[test]
fn a_solution_knows_its_cost_and_excess_through_steps_and_roll_backs() {
    for seed in 0..300 {
        with_tiny_problem(seed, 12, |matrix, _| {
            let mut search = search_with_limits(matrix, seed);
            for _ in 0..30 {
                search.step(search.temperatures().first, |_, _| ());
                assert_consistent(&search.solution);
                let routes = search.solution.services();
                let mut served = Vec::from_iter(routes.iter().flatten().map(|s| s.task));
                served.sort_unstable();
                assert!(served.into_iter().eq(matrix.data.tasks()), "seed {seed}");
            }
        });
    }
}

#[test]
fn an_insertion_raises_the_score_by_what_it_predicts() {
    for seed in 0..300 {
        with_tiny_problem(seed, 12, |matrix, _| {
            let mut search = search_with_limits(matrix, seed);
            (search.penalties.load, search.penalties.length) = (3.0, 2.0);
            let place = search.solution.places[0].unwrap();
            let positions = place.position()..place.position() + 1;
            search.solution.remove(place.route(), positions, &mut Vec::new());
            search.solution.commit();
            let (insertion, before) = (Insertion::new(matrix, 0), search.score());
            for index in 0..search.solution.routes.len() {
                for position in 1..search.solution.routes[index].len() + 2 {
                    let (route, limits) = (&search.solution.routes[index], &search.solution.limits);
                    let overload = insertion.overload(route, limits, &search.penalties);
                    let rise = insertion.rise(route, overload, limits, &search.penalties);
                    let rise = rise.with(
                        insertion.between(&route.stops[position - 1], &route.stops[position]),
                    );
                    search.solution.insert(Place::new(index, position), 0);
                    assert_eq!(
                        search.score(),
                        before + rise + insertion.cost.as_f64(),
                        "seed {seed}"
                    );
                    search.solution.roll_back([0]);
                }
            }
        });
    }
}

#[test]
fn a_two_opt_star_move_costs_what_it_predicts() {
    let mut predictions = 0;
    for seed in 0..300 {
        with_tiny_problem(seed, 12, |matrix, _| {
            let mut solution = search_with_limits(matrix, seed).solution;
            let mut random = random(seed, 1);
            for _ in 0..20 {
                let task = random.random_range(matrix.data.tasks());
                let Some(exchange) = TwoOptStar::near(&mut solution, task, &mut random) else {
                    continue;
                };
                let predicted = exchange.rise(&solution).map(|rise| solution.cost + rise);
                exchange.apply(&mut solution);
                assert_consistent(&solution);
                assert!(predicted.is_none_or(|cost| cost == solution.cost), "seed {seed}");
                predictions += usize::from(predicted.is_some());
            }
        });
    }
    assert!(predictions > 500, "{predictions}");
}

/// The cheapest closed walk that serves a task of each set, by trying all that go on from `route`.
fn best_cover(matrix: &DistanceMatrix, sets: &[&[Task]], route: &mut Vec<Service>) -> Cost {
    let is_met = |set: &[Task]| route.iter().any(|service| set.contains(&service.task));
    let unmet = Vec::from_iter(sets.iter().filter(|set| !is_met(set)));
    if unmet.is_empty() {
        return cycle_cost(matrix, route);
    }
    let mut best = matrix.data.graph.apart * 100;
    for service in unmet.into_iter().flat_map(|set| set.iter().copied()).flat_map(Service::both) {
        route.push(service);
        best = best.min(best_cover(matrix, sets, route));
        route.pop();
    }
    best
}

fn cycle_cost(matrix: &DistanceMatrix, route: &[Service]) -> Cost {
    let pairs = route.iter().zip(route.iter().cycle().skip(1));
    pairs.map(|(&a, &b)| matrix.data.mode(a).cost + matrix.link(Some(a), Some(b))).sum()
}

#[test]
fn a_covering_search_keeps_all_sets_covered_and_finds_tiny_optima() {
    let (mut tried, mut optimal) = (0, 0);
    for seed in 0..600 {
        with_tiny_problem(seed, 6, |matrix, _| {
            let data = matrix.data;
            if !data.required.is_full() {
                return;
            }
            let mut random = random(seed, 1);
            let members = Vec::from_iter((0..4).map(|set| {
                let own = set % data.tasks().len();
                Vec::from_iter(data.tasks().filter(|&task| task == own || random.random_bool(0.25)))
            }));
            let holders = |task| Vec::from_iter((0..4).filter(|&set| members[set].contains(&task)));
            let sets_of = Vec::from_iter(data.tasks().map(holders));
            let members = Vec::from_iter(members.iter().map(Vec::as_slice));
            let sets = CoverSets { members, sets_of: &sets_of };

            let mut search = RuinAndRecreate::covering(matrix, &sets, random);
            let mut route = Vec::from_iter(data.tasks().map(|task| Service { task, mode: 0 }));
            let mut best = cycle_cost(matrix, &route);
            for _ in 0..20 {
                let served = Vec::from_iter(route.iter().map(|&service| data.arc(service)));
                search.follow(&Vec::from_iter(
                    PathExpansion::new(data.graph, &[]).cycle(&served).map(|arc| data.service(arc)),
                ));
                assert!(search.solution.cost <= cycle_cost(matrix, &route), "seed {seed}");
                for _ in 0..10 {
                    search.step(best.as_f64() / 4.0, |_, _| ());
                    route = search.solution.services().concat();
                    let is_met = |set: &&[Task]| route.iter().any(|s| set.contains(&s.task));
                    assert!(sets.members.iter().all(is_met), "seed {seed}");
                    assert!(cycle_cost(matrix, &route) <= search.solution.cost, "seed {seed}");
                    best = best.min(cycle_cost(matrix, &route));
                }
            }
            tried += 1;
            optimal += usize::from(best == best_cover(matrix, &sets.members, &mut Vec::new()));
        });
    }
    assert!(tried > 100 && 100 * optimal >= 97 * tried, "{optimal} of {tried}");
}
