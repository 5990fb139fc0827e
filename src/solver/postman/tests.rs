//! Every method against brute force, on seeded tiny multigraphs.

use rand::Rng;

use super::*;
use crate::cost::{Cost, Decimal, Unit};
use crate::graph::{Edge, Network, vertex_set};
use crate::problem::postman::Definition;
use crate::problem::streets::Streets;
use crate::routing::StateGraph;
use crate::routing::tests::floyd;
use crate::run::{Status, random};

/// Any of the three problems, with loops, parallel edges, zero costs, and often several components.
pub(crate) fn tiny_instance(seed: u64, most_edges: usize) -> Instance {
    let mut random = random(seed, 1);
    let size = random.random_range(1..=most_edges);
    let mut network = Network::with_order(random.random_range(1 + size / 3..=1 + 2 * size / 3));
    let span: i64 = [2, 9, 9, 100, 1_000_000_000][random.random_range(0..5)];
    for _ in 0..size {
        let [u, v] = [(); 2].map(|()| random.random_range(0..network.order()));
        network.add_edge(u, v, Cost(random.random_range(0..=span)));
    }
    let required = vertex_set(size, network.edges().filter(|_| random.random_bool(0.45)));
    let mut definition = match random.random_range(0..8) {
        0 => Definition::cpp(),
        1 | 2 => Definition::rpp(),
        3 | 4 => Definition::ccpp_covers("listed"),
        5 => Definition::ccpp_alpha(random.random_range(1..=3)).required_only(),
        _ => Definition::ccpp_alpha(random.random_range(1..=2)),
    };
    if random.random_bool(0.4) {
        definition = definition.depot(network.ends(random.random_range(0..size)).0.to_string());
    }
    if seed % 4 == 3 {
        let [start, end] =
            [(); 2].map(|()| network.ends(random.random_range(0..size)).1.to_string());
        definition = definition.between(start, end);
    }
    let listed =
        (0..size).map(|_| (0..size).filter(|_| random.random_bool(0.25)).collect()).collect();
    let ids = (0..network.order()).map(|vertex| vertex.to_string()).collect();
    Instance::new("tiny".into(), Streets::plain(ids, network, required), &definition, listed)
        .unwrap()
}

/// A street plan that is too large for brute force, and large enough for regions and branching.
pub(crate) fn town(seed: u64, order: usize) -> Instance {
    let definition = match seed % 4 {
        0 => Definition::rpp(),
        alpha => Definition::ccpp_alpha(alpha as i64 + 1),
    };
    let definition = if seed.is_multiple_of(3) { definition.depot("1") } else { definition };
    Instance::new("town".into(), Streets::random(order, 0.3, seed), &definition, Vec::new())
        .unwrap()
}

/// Shortest paths over states (vertex, edges covered so far), from each start to the end. This
/// assumes nothing about how often an edge is walked.
pub(crate) fn brute_force(instance: &Instance) -> Option<Decimal> {
    let network = instance.network();
    let mut coverage = instance.coverage();
    let mask = |edges: Vec<Edge>| edges.into_iter().map(|edge| 1usize << edge).sum::<usize>();
    let covers: Vec<usize> = network.edges().map(|edge| mask(coverage.of(edge))).collect();
    let all = mask(instance.targets.ones().collect());
    let round_trip = |start: usize| {
        let mut queue = std::collections::BTreeSet::from([(Cost::ZERO, start, 0)]);
        let mut seen = vec![false; network.order() << network.size()];
        while let Some((cost, vertex, covered)) = queue.pop_first() {
            if (vertex, covered) == (instance.end.unwrap_or(start), all) {
                return Some(cost);
            } else if !std::mem::replace(&mut seen[vertex << network.size() | covered], true) {
                let steps = network.incident(vertex).iter();
                queue
                    .extend(steps.map(|&(edge, to)| {
                        (cost + network.cost(edge), to, covered | covers[edge])
                    }));
            }
        }
        None
    };
    let starts =
        (0..network.order()).filter(|&start| instance.depot.is_none_or(|depot| depot == start));
    starts.filter_map(round_trip).min().map(|cost| Unit::WHOLE.express(cost))
}

fn solve(instance: &Instance, plan: &Plan, settings: &Settings) -> Outcome<Routes> {
    let outcome = instance.solve(plan, settings).unwrap();
    assert_eq!(outcome.internal_error, None);
    if let Some(routes) = &outcome.solution {
        assert_eq!(
            instance.check(routes).verdict(Unit::WHOLE).ok().map(|cost| cost.0.into()),
            outcome.objective
        );
    }
    outcome
}

#[test]
fn the_exact_methods_equal_brute_force() {
    let mut infeasible = 0;
    for seed in 0..1000 {
        let instance = tiny_instance(seed, 12);
        let optimum = brute_force(&instance);
        let status = if optimum.is_some() { Status::Optimal } else { Status::Infeasible };
        infeasible += usize::from(optimum.is_none());
        for (method, threads) in [(Method::Auto, 1), (Method::Auto, 2), (Method::BranchAndCut, 1)] {
            let plan = Plan::default().method(method).reduce(seed % 3 > 0);
            let outcome = solve(&instance, &plan, &Settings::default().threads(threads));
            assert_eq!((outcome.status, outcome.objective), (status, optimum), "seed {seed}");
        }
    }
    assert!((20..400).contains(&infeasible), "{infeasible}");
}

#[test]
fn the_heuristics_give_no_bound_and_mostly_the_optimum() {
    for (method, most_misses) in [(Method::Heuristic, 0), (Method::Grh, 30)] {
        let mut misses = 0;
        for seed in 0..300 {
            let instance = tiny_instance(seed, 11);
            let outcome = solve(
                &instance,
                &Plan::default().method(method),
                &Settings::default().threads(1).iterations(400),
            );
            assert_eq!(outcome.lower_bound, None);
            misses += usize::from(outcome.objective != brute_force(&instance));
        }
        assert!(misses <= most_misses, "{method} missed {misses}");
    }
}

#[test]
fn coverage_by_bounded_searches_equals_that_by_all_distances() {
    for instance in (0..300).map(|seed| tiny_instance(seed, 12)) {
        let network = instance.network();
        let Some(radius) = instance.radius() else { continue };
        let graph = StateGraph::two_way(network);
        let table = floyd(&graph);
        let is_near = |u: usize, v: usize| {
            table[u][v] < graph.apart && Decimal::from(table[u][v].0) <= radius
        };
        for edge in network.edges() {
            let (a, b) = network.ends(edge);
            let is_covered = |&target: &Edge| {
                let (c, d) = network.ends(target);
                target == edge
                    || [(a, c), (a, d), (b, c), (b, d)].iter().all(|&(u, v)| is_near(u, v))
            };
            assert_eq!(
                instance.coverage().of(edge),
                instance.targets.ones().filter(is_covered).collect::<Vec<_>>()
            );
        }
    }
}

#[test]
fn the_compact_model_equals_brute_force() {
    for seed in 0..200 {
        let instance = tiny_instance(seed, 9);
        if let Some(optimum) = brute_force(&instance).filter(|&optimum| optimum < 10_000.into()) {
            let settings = Settings::default();
            let board = Scoreboard::new(&settings, Unit::WHOLE, |(): &()| Ok(Cost::MAX_EDGE));
            instance
                .compact_model(seed % 2 == 0)
                .unwrap()
                .solve(&board, Default::default(), |_| Some(()))
                .unwrap();
            assert_eq!(board.finish().lower_bound, Some(optimum), "seed {seed}");
        }
    }
}

#[test]
fn one_thread_repeats_itself_and_a_warm_start_is_never_worsened() {
    for (seed, &method) in (1..).zip(Method::ALL) {
        let instance = town(seed, 150);
        let settings = Settings::default().threads(1).iterations(12);
        let plan = Plan::default().method(method);
        let [first, second] = [(); 2].map(|()| solve(&instance, &plan, &settings));
        assert_eq!((&first.solution, first.lower_bound), (&second.solution, second.lower_bound));
        let restarted =
            solve(&instance, &plan.initial(first.solution.unwrap()), &settings.iterations(0));
        assert!(restarted.objective <= first.objective);
    }
}

#[test]
fn regions_alone_improve_a_network_too_large_for_a_table() {
    let instance = town(1, 2600);
    let plan = Plan::default().method(Method::Heuristic);
    let [before, after] = [0, 10].map(|regions| {
        solve(&instance, &plan, &Settings::default().threads(1).iterations(regions))
    });
    assert!(after.objective < before.objective);
}

#[test]
fn the_first_order_bound_never_passes_the_optimum_and_comes_near_it() {
    let bound = |instance: &Instance| {
        let settings = Settings::default().threads(1);
        let reduced = reduce::reduce_fully(instance, true).unwrap().0;
        let board = instance.board(&settings, |walk| walk.arcs(instance));
        board.raise_bound(Cost::ZERO, crate::run::BoundBasis::Exact);
        if !reduced.cover_sets.is_empty() {
            exact::bound_city(&reduced, CutFamily::ALL, &board, &mut |_| ()).unwrap();
        }
        let outcome = board.finish();
        assert_eq!(outcome.internal_error, None);
        outcome.lower_bound.unwrap()
    };
    for seed in 0..800 {
        let instance = tiny_instance(seed, 12);
        if let Some(optimum) = brute_force(&instance) {
            assert!(bound(&instance) <= optimum, "seed {seed}");
        }
    }
    let town = town(1, 200);
    let optimum = solve(&town, &Plan::default(), &Settings::default()).objective.unwrap().to_f64();
    let share = bound(&town).to_f64() / optimum;
    assert!((0.97..=1.0).contains(&share), "{share}");
}

/// The last edge costs as much as one can that closes an open walk.
#[test]
fn the_first_order_bound_takes_the_dearest_closing_edge() {
    let closing = Cost::MAX_EDGE * crate::problem::streets::Streets::MAX_EDGES as i64;
    let mut network = crate::graph::Network::with_order(12);
    for vertex in 0..12 {
        network.add_edge(vertex, (vertex + 1) % 12, if vertex < 11 { Cost(1) } else { closing });
    }
    let sets = network.edges().map(|edge| reduced::CoverSet { target: edge, edges: vec![edge] });
    let sets = sets.collect();
    let ring = Reduced::new(network, crate::graph::vertex_set(12, 0..12), sets);
    let settings = Settings::default().threads(1);
    let board = Scoreboard::new(&settings, Unit::WHOLE, |walk: &Walk| Ok(ring.cost(walk)));
    exact::bound_city(&ring, CutFamily::ALL, &board, &mut |_| ()).unwrap();
    let bound = board.bound().unwrap();
    assert!((Cost(closing.0 / 100 * 99)..=closing + Cost(11)).contains(&bound), "{bound:?}");
    assert_eq!(board.finish().internal_error, None);
}
