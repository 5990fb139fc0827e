//! Every method against brute force, on seeded tiny instances.

use rand::Rng;

use super::*;
use crate::cost::Cost;
use crate::cost::Decimal;
use crate::format::Text;
use crate::graph::Vertex;
use crate::problem::tour::Definition;
use crate::run::{Status, StoppedBy, random};

/// Any of the three problems, with ties, zeros, huge costs, and distances that are no metric.
pub(crate) fn tiny_instance(seed: u64, orders: std::ops::RangeInclusive<usize>) -> Instance {
    let mut random = random(seed, 1);
    let order = random.random_range(orders);
    let span: i64 = [3, 6, 100, 100, 1_000_000_000][random.random_range(0..5)];
    let mut text = format!("DIMENSION: {order}\n");
    if random.random_bool(0.3) {
        text += "EDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n";
        text.extend(
            (0..order * (order - 1) / 2).map(|_| format!("{}\n", random.random_range(0..=span))),
        );
    } else {
        let metric = ["EUC_2D", "EUC_2D", "CEIL_2D", "MAN_2D"][random.random_range(0..4)];
        text += &format!("EDGE_WEIGHT_TYPE: {metric}\nNODE_COORD_SECTION\n");
        for id in 1..=order {
            let [x, y] = [(); 2].map(|()| random.random_range(0..=span));
            text += &format!("{id} {x} {y}\n");
        }
    }
    let can_visit = random.random_range(order.div_ceil(2)..=order);
    let definition = match random.random_range(0..6) {
        0 => Definition::tsp(),
        1 | 2 => Definition::csp(random.random_range(0..=3)),
        kind => Definition::ctp()
            .can_visit(can_visit)
            .must_visit(random.random_range(0..=if kind == 3 { 1 } else { can_visit }))
            .radius(random.random_range(span / 4..=span * 3 / 4)),
    };
    Instance::parse(
        "tiny",
        &Text::decode(text.into_bytes()).unwrap(),
        &definition,
        &mut Default::default(),
    )
    .unwrap()
}

/// Held and Karp's recursion over all subsets, of which the checker picks the feasible.
pub(crate) fn brute_force(instance: &Instance) -> Option<Decimal> {
    let stops: Vec<Vertex> =
        instance.vertices().filter(|&v| instance.role(v) != Role::Cover).collect();
    let cost = |i: usize, j: usize| instance.distances.between(stops[i], stops[j]);
    // The cheapest path through a subset, from its first member to each of them.
    let mut paths = vec![vec![None::<Cost>; stops.len()]; 1 << stops.len()];
    let mut best = None::<Cost>;
    for subset in 1usize..1 << stops.len() {
        let members: Vec<usize> = (0..stops.len()).filter(|i| subset >> i & 1 == 1).collect();
        let first = members[0];
        paths[subset][first] = (members.len() == 1).then_some(Cost::ZERO);
        for &last in &members[1..] {
            let before = &paths[subset ^ 1 << last];
            paths[subset][last] =
                members.iter().filter_map(|&i| Some(before[i]? + cost(i, last))).min();
        }
        let cycle = members.iter().filter_map(|&i| Some(paths[subset][i]? + cost(i, first))).min();
        let tour = || instance.tour(members.iter().map(|&i| stops[i]).collect());
        if (best.is_none() || cycle < best) && instance.check(&tour()).is_feasible() {
            best = cycle;
        }
    }
    best.map(|cost| instance.unit.express(cost))
}

fn solve(instance: &Instance, plan: &Plan, settings: &Settings) -> Outcome<Tour> {
    let outcome = instance.solve(plan, settings).unwrap();
    assert_eq!(outcome.internal_error, None);
    outcome
}

fn assert_exact(method: Method, seeds: u64, most_vertices: usize, threads: usize) {
    for seed in 0..seeds {
        let instance = tiny_instance(seed, 1..=most_vertices);
        let optimum = brute_force(&instance);
        let status = if optimum.is_some() { Status::Optimal } else { Status::Infeasible };
        for reduce in [true, false] {
            let plan = Plan::default().method(method).reduce(reduce);
            let outcome = solve(&instance, &plan, &Settings::default().threads(threads));
            assert_eq!((outcome.status, outcome.objective), (status, optimum), "seed {seed}");
        }
    }
}

#[test]
fn auto_equals_brute_force() {
    assert_exact(Method::Auto, 600, 12, 1);
    assert_exact(Method::Auto, 200, 12, 3);
}

#[test]
fn branch_and_cut_equals_brute_force() {
    assert_exact(Method::BranchAndCut, 600, 12, 1);
}

#[test]
fn the_flow_model_equals_brute_force() {
    assert_exact(Method::Flow, 300, 8, 1);
}

#[test]
fn the_heuristics_give_no_bound_and_nearly_always_the_optimum() {
    for (method, most_misses) in [(Method::Heuristic, 2), (Method::Grasp1, 8), (Method::Grasp2, 4)]
    {
        let mut misses = 0;
        for seed in 0..200 {
            let instance = tiny_instance(seed, 1..=10);
            let plan = Plan::default().method(method).reduce(seed % 2 == 0);
            let settings = Settings::default()
                .threads(1)
                .iterations(if method == Method::Heuristic { 1500 } else { 50 });
            let outcome = solve(&instance, &plan, &settings);
            assert_eq!(outcome.lower_bound, None);
            misses += usize::from(outcome.objective != brute_force(&instance));
        }
        assert!(misses <= most_misses, "{method} missed {misses}");
    }
}

#[test]
fn reduction_reaches_a_fixed_point_and_uses_every_rule() {
    let mut totals = [0; 5];
    for seed in 0..500 {
        let instance = tiny_instance(seed, 3..=12);
        if instance.feasibility().is_err() {
            continue;
        }
        let (reduced, report) = reduce::reduce_fully(&instance, true);
        let sets = &reduced.cover_sets;
        for (index, set) in sets.iter().enumerate() {
            assert!(set.len() > 1 && set.iter().all(|&vertex| reduced.is_optional(vertex)));
            let contains = |other: &Vec<Vertex>| other.iter().all(|vertex| set.contains(vertex));
            assert!(!sets.iter().enumerate().any(|(i, other)| i != index && contains(other)));
        }
        let counts =
            [report.forced, report.covered, report.dominated, report.useless, report.shortcuts];
        for (total, count) in totals.iter_mut().zip(counts) {
            *total += count;
        }
    }
    assert!(totals.iter().all(|&total| total > 20), "{totals:?}");
}

#[test]
fn a_warm_start_survives_the_reduction_and_is_never_worsened() {
    for seed in 0..200 {
        let instance = tiny_instance(seed, 1..=9);
        let unreduced = Plan::default().reduce(false);
        let Some(best) = solve(&instance, &unreduced, &Settings::default().threads(1)).solution
        else {
            continue;
        };
        let is_tsp = instance.vertices().all(|vertex| instance.role(vertex) == Role::Visit);
        for &method in Method::ALL.iter().filter(|&&method| is_tsp || method != Method::Vlsn) {
            let plan = Plan::default().method(method).initial(best.clone());
            let outcome = solve(&instance, &plan, &Settings::default().threads(1).iterations(1));
            assert_eq!(outcome.objective, instance.check(&best).objective, "seed {seed}");
        }
    }
}

#[test]
fn one_thread_repeats_itself() {
    for (seed, &method) in (0..)
        .zip(Method::ALL.iter().filter(|method| ![Method::Flow, Method::Vlsn].contains(method)))
    {
        let instance = (10 * seed..)
            .map(|seed| tiny_instance(seed, 90..=90))
            .find(|i| i.radius().is_none())
            .unwrap();
        let run = || {
            solve(
                &instance,
                &Plan::default().method(method),
                &Settings::default().threads(1).iterations(5),
            )
        };
        let (first, second) = (run(), run());
        assert_ne!(first.stopped_by, StoppedBy::Time);
        assert_eq!(
            (first.solution, first.lower_bound, first.statistics),
            (second.solution, second.lower_bound, second.statistics)
        );
    }
}

#[test]
fn vlsn_finds_the_shortest_tour_of_all_vertices() {
    let is_tsp = |instance: &Instance| instance.vertices().all(|v| instance.role(v) == Role::Visit);
    for (seed, instance) in
        (0..).map(|seed| (seed, tiny_instance(seed, 1..=9))).filter(|i| is_tsp(&i.1)).take(60)
    {
        let settings = Settings::default().threads(1).iterations(100);
        let outcome = solve(&instance, &Plan::default().method(Method::Vlsn), &settings);
        assert_eq!(outcome.objective, brute_force(&instance), "seed {seed}");
    }
}
