//! Fleets under traffic rules, with shifts, sites, depots and stops, against brute force.

use std::collections::{BTreeSet, HashSet};

use rand::Rng;

use super::tests::{best_partition, tiny_streets, with_matrix};
use super::*;
use crate::cost::{Cost, Decimal};
use crate::graph::{Arc, Vertex};
use crate::problem::fleet::{Demands, FleetSize};
use crate::problem::operation::{Duty, Operation};
use crate::problem::streets::Streets;
use crate::problem::traffic::tests::add_random_rules;
use crate::routing::tests::search_as_city;
use crate::run::{Random, Status, random};

/// Tiny streets with an operation that has each novelty by chance, or for some seeds just one.
pub(crate) fn tiny_operation(
    seed: u64,
    most_edges: usize,
    random: &mut Random,
) -> (Streets, Operation) {
    let mut streets = tiny_streets(random, most_edges, &[2, 9, 9, 100, 1_000_000]);
    let (order, size) = (streets.network.order(), streets.network.size());
    let dearest =
        streets.network.edges().map(|edge| streets.network.cost(edge).0).max().unwrap().max(2);
    let has: [bool; 7] = std::array::from_fn(|novelty| match seed % 3 {
        0 => seed / 3 % 7 == novelty as u64,
        _ => random.random_bool(if novelty == 0 { 0.7 } else { 0.4 }),
    });
    let mut vertices = |most: usize| {
        let count = random.random_range(1..=most);
        Vec::from_iter(BTreeSet::from_iter((0..count).map(|_| random.random_range(0..order))))
    };
    let [depots, ends, stops, sites] = [3, 2, 2, 2].map(&mut vertices);
    let mut operation = Operation::plain(Some(depots[0]));
    if has[0] {
        add_random_rules(&mut streets, dearest, random);
    }
    if has[1] && size < 5 {
        operation.two_sided = streets.two_sided(&streets.required.clone());
    }
    if has[2] {
        operation.terminals = match random.random_bool(0.5) {
            true => depots.iter().map(|&depot| [depot; 2]).collect(),
            false => vec![[depots[0], ends[ends.len() - 1]]],
        };
    }
    if has[3] {
        operation.stops = stops;
    }
    if has[4] {
        let dearer = |edge| {
            Some(Cost(3 * dearest + random.random_range(0..3)))
                .filter(|_| streets.required[edge] && edge % 3 > 0)
        };
        operation.service_costs = streets.network.edges().map(dearer).collect();
    }
    if has[5] {
        operation.sites = sites;
    }
    if has[6] {
        operation.unloading_cost = Cost(random.random_range(0..=dearest));
    }
    (streets, operation)
}

/// Either problem, with demands of 0, with services that cost less than driving, and with limits that are often tight.
pub(crate) fn tiny_instance(seed: u64, most_edges: usize) -> Instance {
    let random = &mut random(seed, 1);
    let (streets, mut operation) = tiny_operation(seed, most_edges, random);
    if random.random_bool(0.15) {
        operation.terminals.clear();
    }
    for cost in operation.service_costs.iter_mut().flatten().filter(|_| seed.is_multiple_of(2)) {
        *cost = Cost(random.random_range(0..=cost.0 / 4));
    }
    let capacity: i64 = [2, 4, 7, 30][random.random_range(0..4)];
    let places = streets.network.size() + streets.network.order();
    let is_idle = |place: usize| place < streets.network.size() && !streets.required[place];
    let demand = |place| {
        Decimal::from(random.random_range(0..=capacity.min(4)) * i64::from(!is_idle(place)))
    };
    let demands = Demands::new(&Vec::from_iter((0..places).map(demand)), capacity.into()).unwrap();
    let fleet = match random.random_range(0..5) {
        0 => FleetSize::AtMost(random.random_range(1..4)),
        1 => FleetSize::Extra(0),
        _ => FleetSize::Free,
    };
    let alone = route_costs(&streets, &operation, |_| 0, 1);
    let farthest = (0..alone.len().ilog2()).filter_map(|task| alone[1 << task]).max().unwrap_or(0);
    let length =
        random.random_bool(0.4).then(|| (farthest * random.random_range(18..=35) / 20).into());
    Instance::new("tiny".into(), streets, operation, demands, length, fleet).unwrap()
}

/// For each set of duties, the least cost of one route that serves them. It is a shortest path over where
/// the vehicle is, its last arcs, what it has served and what it carries, and so knows nothing of states.
pub(crate) fn route_costs(
    streets: &Streets,
    operation: &Operation,
    demand: impl Fn(Duty) -> i64,
    capacity: i64,
) -> Vec<Option<i64>> {
    let network = &streets.network;
    let duties = Vec::from_iter(operation.duties(streets));
    let drive = |last: &[usize], arc: Arc| {
        let turn = last
            .last()
            .map_or(Some(Cost::ZERO), |&before| streets.turn(network.numbered(before), arc))?;
        let driven = [last, &[arc.number()]].concat();
        let is_legal = !streets.rules.sequences.iter().any(|banned| driven.ends_with(banned));
        let matters = |first: &usize| {
            streets.rules.sequences.iter().any(|banned| banned.starts_with(&driven[*first..]))
        };
        let first = (0..last.len()).find(matters).unwrap_or(last.len());
        is_legal.then_some(((turn + streets.cost(arc)?).0, driven[first..].to_vec()))
    };
    let has_sites = !operation.sites.is_empty();
    let fee = if has_sites { 0 } else { operation.unloading_cost.0 };
    let mut costs = vec![None; 1 << duties.len()];
    let mut search = |starts: Vec<Vertex>, end: Option<Vertex>| {
        let mut queue =
            BTreeSet::from_iter(starts.into_iter().map(|start| (fee, start, Vec::new(), 0, 0)));
        let mut seen = HashSet::new();
        while let Some((cost, at, last, served, load)) = queue.pop_first() {
            if load > capacity || !seen.insert((at, last.clone(), served, load)) {
                continue;
            }
            if end.is_none_or(|end| end == at) && (load == 0 || !has_sites) {
                let known: &mut Option<i64> = &mut costs[served];
                *known = Some(known.unwrap_or(cost).min(cost));
            }
            let bit = |duty| {
                duties
                    .iter()
                    .position(|&own| own == duty)
                    .map(|at| 1 << at)
                    .filter(|bit| served & bit == 0)
            };
            if let Some(bit) = bit(Duty::Stop(at)) {
                queue.insert((cost, at, last.clone(), served | bit, load + demand(Duty::Stop(at))));
            }
            if operation.sites.contains(&at) {
                queue.insert((cost + operation.unloading_cost.0, at, last.clone(), served, 0));
            }
            for arc in network.arcs_from(at) {
                let Some((driving, last)) = drive(&last, arc) else { continue };
                if let Some(bit) = bit(operation.duty(arc)) {
                    let cost = cost + driving + operation.service_premium(streets, arc).0;
                    queue.insert((
                        cost,
                        arc.to,
                        last.clone(),
                        served | bit,
                        load + demand(operation.duty(arc)),
                    ));
                }
                queue.insert((cost + driving, arc.to, last, served, load));
            }
        }
    };
    for &[start, end] in &operation.terminals {
        search(vec![start], Some(end));
    }
    if operation.terminals.is_empty() {
        search((0..network.order()).collect(), None);
    }
    costs
}

fn brute_force(instance: &Instance) -> Option<Decimal> {
    let Instance { streets, operation, demands, .. } = instance;
    let mut costs =
        route_costs(streets, operation, |duty| instance.demand(duty).0, demands.capacity.0);
    for cost in &mut costs {
        cost.take_if(|cost| instance.longest().is_some_and(|longest| *cost > longest.0));
    }
    best_partition(&costs, instance.vehicles().unwrap_or(usize::MAX), |a, b| a + b)
        .map(Decimal::from)
}

/// Solves on one thread, and holds the result against the checker.
fn solve(instance: &Instance, plan: Plan, settings: Settings) -> Outcome<Routes> {
    let outcome = instance.solve(&plan, &settings.threads(1)).unwrap();
    assert_eq!(outcome.internal_error, None);
    if let Some(routes) = &outcome.solution {
        let check = instance.check(routes);
        assert_eq!((check.violations, check.objective), (Vec::new(), outcome.objective));
    }
    outcome
}

#[test]
fn auto_and_columns_equal_brute_force() {
    let mut infeasible = 0;
    for seed in 0..1500 {
        let instance = tiny_instance(seed, 6);
        let optimum = brute_force(&instance);
        infeasible += usize::from(optimum.is_none());
        let plan = match seed % 4 {
            0 => Plan::default(),
            1 => Plan::default().method(Method::Columns).cuts([]),
            _ => Plan::default().method(Method::Columns),
        };
        let outcome = solve(&instance, plan, Settings::default());
        let status = if optimum.is_some() { Status::Optimal } else { Status::Infeasible };
        assert_eq!((outcome.status, outcome.objective), (status, optimum), "seed {seed}");
    }
    assert!((150..750).contains(&infeasible), "{infeasible}");
}

/// Known routes would hide a wrong price or a wrong prune, so this tree starts without any.
#[test]
fn columns_alone_equal_brute_force() {
    for seed in 2000..3000 {
        let instance = tiny_instance(seed, 6);
        let graph = instance.state_graph();
        let data = instance.routing_data(&graph);
        if instance.check_feasibility(&data).is_err() || data.tasks().is_empty() {
            continue;
        }
        let settings = Settings::default().threads(1);
        let board = instance.board(&data, &settings);
        let columns = Columns {
            matrix: &DistanceMatrix::of(&data, || Ok(())).unwrap(),
            limit: Limit::of(&data),
            most_routes: data.most_routes,
            families: CutFamily::ALL,
            cuts: &[],
            routes: Vec::new(),
            pool: None,
            certificate: &CertificateWriter::default(),
        };
        _ = columns.solve(&board, &mut |_| ());
        let outcome = board.finish();
        let optimum = brute_force(&instance);
        assert_eq!((outcome.internal_error, outcome.objective), (None, optimum), "seed {seed}");
        assert!(
            outcome.status == Status::Infeasible || outcome.lower_bound == optimum,
            "seed {seed}"
        );
    }
}

#[test]
fn the_heuristic_nearly_always_finds_the_optimum_and_takes_it_back_at_its_cost() {
    let mut missed = Vec::new();
    for seed in 0..400 {
        let instance = tiny_instance(seed, 6);
        let plan = || Plan::default().method(Method::Heuristic);
        let outcome = solve(&instance, plan(), Settings::default().iterations(30));
        missed.extend((outcome.objective != brute_force(&instance)).then_some(seed));
        if let Some(routes) = outcome.solution {
            let again = solve(&instance, plan().initial(routes), Settings::default().iterations(0));
            assert!(
                again.objective.is_some() && again.objective <= outcome.objective,
                "seed {seed}"
            );
        }
    }
    assert!(missed.len() <= 8, "{missed:?}");
}

#[test]
fn certificates_verify_and_never_claim_too_much() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("fleet.cert");
    let mut optimal = 0;
    for seed in 0..800 {
        let instance = tiny_instance(seed, 6);
        let Some(optimum) = brute_force(&instance) else { continue };
        let method = [Method::BranchAndCut, Method::Columns][seed as usize % 2];
        let outcome = solve(
            &instance,
            Plan::default().method(method).certificate(&path),
            Settings::default(),
        );
        let verification = instance.verify(&path).unwrap();
        assert_eq!(verification.failure, None, "seed {seed}");
        assert!(
            verification.lower_bound <= outcome.lower_bound && outcome.lower_bound <= Some(optimum),
            "seed {seed}"
        );
        assert!(
            method == Method::Columns || verification.lower_bound == outcome.lower_bound,
            "seed {seed}"
        );
        optimal += usize::from(verification.lower_bound == Some(optimum));
    }
    assert!(optimal > 380, "{optimal}");
}

#[test]
fn the_lagrangian_bound_never_passes_the_optimum() {
    for seed in 0..1000 {
        let instance = tiny_instance(seed, 6);
        let outcome = with_matrix(&instance, |matrix, board| {
            _ = lagrangian_bound(matrix.data, CutFamily::ALL, board, &mut |_| ())
        });
        if let Some((bound, optimum)) =
            outcome.and_then(|found| found.lower_bound.zip(brute_force(&instance)))
        {
            assert!(bound <= optimum, "seed {seed}");
        }
    }
}

#[test]
fn the_heuristics_for_cities_give_checked_routes_and_mostly_the_optimum() {
    let (mut feasible, mut met) = (0, 0);
    for seed in 0..1200 {
        let instance = if seed % 3 == 0 {
            super::tests::tiny_instance(seed, 8)
        } else {
            tiny_instance(seed, 6)
        };
        let outcome = with_matrix(&instance, |matrix, board| {
            _ = search_as_city(matrix.data, Aim::Cost, board, seed)
        });
        if let Some((outcome, optimum)) = outcome.zip(brute_force(&instance)) {
            feasible += 1;
            met += usize::from(outcome.objective == Some(optimum));
        }
    }
    assert!(feasible > 400 && 4 * met > 3 * feasible, "{met} of {feasible}");
}

#[test]
fn routes_come_back_from_json_and_from_lists_of_tasks() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("routes");
    for seed in 0..400 {
        let instance = tiny_instance(seed, 6);
        let outcome = solve(&instance, Plan::default(), Settings::default());
        let Some(routes) = outcome.solution.filter(|routes| routes.used() > 0) else { continue };
        std::fs::write(&path, serde_json::to_string(&routes).unwrap()).unwrap();
        assert_eq!(instance.read_routes(&path).unwrap(), routes, "seed {seed}");
        // A list does not say which way round a loop is served.
        if routes
            .routes
            .iter()
            .flat_map(|route| &route.steps)
            .all(|step| step.reversed.is_none() || !step.service)
        {
            std::fs::write(
                &path,
                crate::format::solution::sol_text(&instance.streets, &routes, None),
            )
            .unwrap();
            assert_eq!(
                instance.check(&instance.read_routes(&path).unwrap()),
                instance.check(&routes),
                "seed {seed}"
            );
        }
    }
}
