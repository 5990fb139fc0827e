//! Every method against brute force, on seeded tiny multigraphs.

use rand::Rng;

use super::exact::{Prover, Stage};
use super::*;
use crate::cost::Decimal;
use crate::graph::Dijkstra;
use crate::problem::rnc::grid;
use crate::run::random;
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
    Instance::new("tiny".into(), streets, depot, goal).unwrap()
}

pub(crate) fn brute_force(instance: &Instance) -> Option<Decimal> {
    let lengths = route_costs(&instance.streets, Some(instance.depot));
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
        let Some(data) = instance.routing_data(&graph).ok().filter(|data| !data.tasks().is_empty())
        else {
            continue;
        };
        let board = instance.board(&graph, &settings);
        board.offer(instance.first_solution(&data));
        board.raise_bound(Cost::ZERO, BoundBasis::Exact);
        if let Ok(matrix) = DistanceMatrix::of(&data, || board.poll()) {
            _ = Prover::new(&matrix, Scale::new(&instance), CutFamily::ALL, &board)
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
        depot,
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
