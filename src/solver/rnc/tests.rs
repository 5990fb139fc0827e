//! Every method against brute force, on seeded tiny multigraphs.

use rand::Rng;

use super::exact::{Prover, Stage};
use super::*;
use crate::cost::Decimal;
use crate::graph::Dijkstra;
use crate::problem::operation::Operation;
use crate::problem::rnc::{Goal, grid};
use crate::routing::WindyGraph;
use crate::routing::cuts::RelaxationGraph;
use crate::routing::tests::search_as_city;
use crate::run::{Status, random};
use crate::solver::fleet::operation_tests;
use crate::solver::fleet::tests::{best_partition, route_costs, tiny_streets};
use crate::solver::tests::assert_proves;

/// Either objective. Most limits are a little above the least that reaches everything.
pub(crate) fn tiny_instance(seed: u64, most_edges: usize) -> Instance {
    let mut random = random(seed, 1);
    let streets = tiny_streets(&mut random, most_edges, &[2, 9, 9, 100, 1_000_000_000]);
    let depot = random.random_range(0..streets.network.order());
    let round_trips = streets.network.round_trips(depot);
    let least =
        streets.required.ones().filter_map(|edge| round_trips[edge]).max().unwrap_or_default();
    let goal = match random.random_bool(0.5) {
        true => Goal::ShortestRoutes { vehicles: random.random_range(1..=20) / 5 },
        false => Goal::FewestVehicles {
            max_length: (least.0 * random.random_range(19..=35) / 20).into(),
        },
    };
    Instance::new("tiny".into(), streets, Operation::plain(Some(depot)), goal).unwrap()
}

pub(crate) fn brute_force(instance: &Instance) -> Option<Decimal> {
    let lengths = route_costs(&instance.streets, instance.operation.depot());
    let optimum = match instance.goal {
        Goal::ShortestRoutes { vehicles } => best_partition(&lengths, vehicles, i64::max),
        Goal::FewestVehicles { max_length } => {
            let counts = lengths.iter().map(|length| {
                length.filter(|&length| Decimal::from(length) <= max_length).map(|_| 1)
            });
            best_partition(&counts.collect::<Vec<_>>(), usize::MAX, |a, b| a + b)
        }
    };
    optimum.map(Decimal::from)
}

fn solve(instance: &Instance, plan: Plan, settings: Settings) -> Outcome<Routes> {
    let outcome = instance.solve(&plan, &settings.threads(1)).unwrap();
    assert_eq!(outcome.internal_error, None);
    outcome
}

#[test]
fn both_objectives_equal_brute_force_with_and_without_the_heuristic() {
    for seed in 0..900 {
        let instance = tiny_instance(seed, 11);
        let plan = match seed % 3 {
            0 => Plan::default(),
            _ => Plan::default()
                .method(Method::Exact)
                .cuts(CutFamily::ALL[..seed as usize / 3 % 3].to_vec()),
        };
        assert_proves(&solve(&instance, plan, Settings::default()), brute_force(&instance), seed);
    }
}

#[test]
fn columns_equal_brute_force() {
    for seed in 0..500 {
        let instance = tiny_instance(seed, 11);
        let plan = Plan::default().method(Method::Columns);
        let plan = plan.cuts(CutFamily::ALL[..seed as usize % 3].to_vec());
        assert_proves(&solve(&instance, plan, Settings::default()), brute_force(&instance), seed);
    }
}

#[test]
fn the_relaxation_never_passes_the_optimum_and_often_meets_it() {
    let mut met = 0;
    for seed in 0..400 {
        let instance = tiny_instance(seed, 11);
        let settings = Settings::default();
        let graph = instance.state_graph();
        let data = instance.routing_data(&graph);
        if instance.check_feasibility(&data).is_err() || data.tasks().is_empty() {
            continue;
        }
        let board = instance.board(&data, &settings);
        instance.offer_first(&data, &board);
        board.raise_bound(Cost::ZERO, BoundBasis::Exact);
        if let Ok(matrix) = DistanceMatrix::of(&data, || board.poll()) {
            _ = Prover::new(&matrix, Scale::new(&instance, &data), CutFamily::ALL, &board)
                .bisect(Stage::Relaxed(100), &mut |_| ());
        }
        let bound = board.finish().lower_bound;
        let optimum = brute_force(&instance);
        assert!(bound.is_some() && bound <= optimum, "seed {seed}");
        met += usize::from(bound == optimum);
    }
    assert!(met > 150, "{met}");
}

#[test]
fn the_reduced_graph_keeps_all_distances() {
    for seed in 0..1000 {
        let instance = tiny_instance(seed, 20);
        let reduced = Reduced::new(&instance, seed % 4 > 0, || Ok(())).unwrap();
        for (source, &original) in reduced.vertices.iter().enumerate() {
            let mut ours: Vec<_> = Dijkstra::new(&reduced.network)
                .start([source])
                .map(|(v, d)| (reduced.vertices[v], d))
                .collect();
            let mut theirs: Vec<_> = Dijkstra::new(&instance.streets.network)
                .start([original])
                .filter(|(v, _)| reduced.vertices.contains(v))
                .collect();
            ours.sort();
            theirs.sort();
            assert_eq!(ours, theirs, "seed {seed}");
        }
    }
}

#[test]
fn heuristics_give_checked_routes_and_ours_nearly_always_the_optimum() {
    let mut missed = Vec::new();
    for seed in 0..200 {
        let instance = tiny_instance(seed, 10);
        let run = |method, iterations| {
            solve(
                &instance,
                Plan::default().method(method),
                Settings::default().iterations(iterations),
            )
        };
        let ours = run(Method::Heuristic, 400).objective;
        let optimum = brute_force(&instance);
        assert!(ours >= optimum && ours.is_some() == optimum.is_some(), "seed {seed}");
        missed.extend((ours != optimum).then_some(seed));
        if instance.max_length().is_some() {
            assert!(run(Method::Tabu, 1).objective >= optimum, "seed {seed}");
        }
    }
    assert!(missed.len() <= 2, "{missed:?}");
}

#[test]
fn tabu_comes_near_the_optimum_on_a_grid() {
    let (streets, depot, length) = grid(5, 1.0, 0);
    let instance = Instance::new(
        "grid".into(),
        streets,
        Operation::plain(Some(depot)),
        Goal::FewestVehicles { max_length: length.0.into() },
    )
    .unwrap();
    let objective = |method, iterations| {
        solve(&instance, Plan::default().method(method), Settings::default().iterations(iterations))
            .objective
            .unwrap()
            .to_f64()
    };
    assert!(objective(Method::Tabu, 5) <= objective(Method::Heuristic, 1000) + 1.0);
}

/// Either objective under random rules, with its optimum by brute force.
fn tiny_under_rules(seed: u64) -> (Instance, Option<i64>) {
    let random = &mut random(seed, 3);
    let (streets, mut operation) = operation_tests::tiny_operation(seed, 6, random);
    (operation.sites, operation.unloading_cost) = Default::default();
    let lengths = operation_tests::route_costs(&streets, &operation, |_| 0, 1);
    let farthest = (0..lengths.len().ilog2()).filter_map(|task| lengths[1 << task]).max();
    let limit = farthest.unwrap_or(0) * random.random_range(19..=35) / 20;
    let vehicles = random.random_range(1..=3);
    let (goal, optimum) = if seed.is_multiple_of(2) {
        (Goal::ShortestRoutes { vehicles }, best_partition(&lengths, vehicles, i64::max))
    } else {
        let counts =
            Vec::from_iter(lengths.iter().map(|own| own.filter(|&own| own <= limit).map(|_| 1)));
        (
            Goal::FewestVehicles { max_length: limit.into() },
            best_partition(&counts, usize::MAX, |a, b| a + b),
        )
    };
    (Instance::new("tiny".into(), streets, operation, goal).unwrap(), optimum)
}

#[test]
fn both_objectives_equal_brute_force_under_all_rules_and_their_certificates_verify() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("cover.cert");
    let mut infeasible = 0;
    for seed in 0..900 {
        let (instance, optimum) = tiny_under_rules(seed);
        let method = [Method::Auto, Method::Exact, Method::Columns, Method::Exact, Method::Auto]
            [seed as usize % 5];
        let outcome = solve(
            &instance,
            Plan::default().method(method).certificate(&path),
            Settings::default(),
        );
        let status = if optimum.is_some() { Status::Optimal } else { Status::Infeasible };
        assert_eq!(
            (outcome.status, outcome.objective),
            (status, optimum.map(Decimal::from)),
            "seed {seed}"
        );
        let Some(routes) = outcome.solution else {
            infeasible += 1;
            continue;
        };
        let check = instance.check(&routes);
        assert_eq!(
            (check.violations, check.objective),
            (Vec::new(), outcome.objective),
            "seed {seed}"
        );
        let verification = instance.verify(&path).unwrap();
        assert!(
            verification.failure.is_none() && verification.lower_bound <= outcome.objective,
            "seed {seed}: {verification:?}"
        );
        let plan = Plan::default().method(Method::Heuristic).initial(routes);
        assert_eq!(
            solve(&instance, plan, Settings::default().iterations(0)).objective,
            outcome.objective,
            "seed {seed}"
        );
    }
    assert!((90..450).contains(&infeasible), "{infeasible}");
}

#[test]
fn the_methods_for_cities_enclose_the_optimum_and_often_meet_it() {
    let (mut feasible, mut found, mut proved) = (0, 0, 0);
    for seed in 0..1200 {
        let (instance, optimum) = if seed % 3 == 0 {
            let instance = tiny_instance(seed, 8);
            let optimum = brute_force(&instance);
            (instance, optimum)
        } else {
            let (instance, optimum) = tiny_under_rules(seed);
            (instance, optimum.map(Decimal::from))
        };
        let graph = instance.state_graph();
        let data = &instance.routing_data(&graph);
        let Some(optimum) = optimum.filter(|_| !data.tasks().is_empty()) else { continue };
        let settings = Settings::default().threads(1);
        let (board, scale) = (instance.board(data, &settings), Scale::new(&instance, data));
        instance.offer_first(data, &board);
        _ = search_as_city(data, scale.aim(), &board, seed);
        let by_length = WindyGraph::new(RelaxationGraph::new(data).within(Some(Cost(1))));
        _ = lagrangian_bound(&by_length, scale, &board, &mut |_| ());
        let outcome = board.finish();
        assert_eq!(outcome.internal_error, None, "seed {seed}");
        assert!(outcome.lower_bound <= Some(optimum), "seed {seed}");
        feasible += 1;
        found += usize::from(outcome.objective == Some(optimum));
        proved += usize::from(outcome.lower_bound == Some(optimum));
    }
    assert!(
        4 * found > 3 * feasible && 4 * proved > feasible,
        "{found} and {proved} of {feasible}"
    );
}
