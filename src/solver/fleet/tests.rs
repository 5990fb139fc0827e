//! Every method against brute force, on seeded tiny multigraphs.

use rand::Rng;

use super::*;
use crate::cost::{Cost, Decimal, Load};
use crate::graph::{Network, vertex_set};
use crate::problem::fleet::{Demands, FleetSize};
use crate::problem::operation::Operation;
use crate::problem::streets::Streets;
use crate::run::{Random, Status, random};
use crate::solver::tests::assert_proves;

/// With loops, parallel edges, zero costs, and sometimes several components.
pub(crate) fn tiny_streets(random: &mut Random, most_edges: usize, spans: &[i64]) -> Streets {
    let size = random.random_range(1..=most_edges).max(random.random_range(1..=most_edges));
    let mut network = Network::with_order(random.random_range(1 + size / 3..=1 + 2 * size / 3));
    let span = spans[random.random_range(0..spans.len())];
    let is_joined = random.random_bool(0.8);
    for edge in 0..size {
        let [u, v] = match is_joined && edge + 1 < network.order() {
            true => [edge + 1, random.random_range(0..=edge)],
            false => [(); 2].map(|()| random.random_range(0..network.order())),
        };
        network.add_edge(u, v, Cost(random.random_range(0..=span)));
    }
    let required = vertex_set(size, network.edges().filter(|_| random.random_bool(0.75)));
    let ids = (0..network.order()).map(|vertex| vertex.to_string()).collect();
    Streets::plain(ids, network, required)
}

/// Either problem, with zero demands, demands that are too large, and fleets that are too small.
pub(crate) fn tiny_instance(seed: u64, most_edges: usize) -> Instance {
    let mut random = random(seed, 1);
    let streets = tiny_streets(&mut random, most_edges, &[2, 9, 9, 100, 1_000_000_000]);
    let capacity: i64 = [3, 10, 10, 25, 30_000][random.random_range(0..5)];
    let (least, most) = match random.random_range(0..12) {
        0 => (0, capacity + 1),
        1..5 => (capacity / 4, capacity * 2 / 3),
        5..8 => (0, capacity / 3),
        _ => (1, capacity),
    };
    let demand =
        |edge| Decimal::from(i64::from(streets.required[edge]) * random.random_range(least..=most));
    let demands: Vec<Decimal> = streets.network.edges().map(demand).collect();
    let depot = random.random_bool(0.5).then(|| random.random_range(0..streets.network.order()));
    let data = match random.random_range(0..6) {
        0..4 if depot.is_some() => FleetSize::Free,
        0 => FleetSize::AtMost(random.random_range(0..4)),
        1 | 2 => FleetSize::Extra(1),
        _ => FleetSize::Extra(0),
    };
    Instance::new(
        "tiny".into(),
        streets,
        Operation::plain(depot),
        Demands::new(&demands, capacity.into()).unwrap(),
        None,
        data,
    )
    .unwrap()
}

/// For each set of tasks, the least cost of one route that serves them, by Held and Karp's recursion
/// on Floyd's distances.
pub(crate) fn route_costs(streets: &Streets, depot: Option<usize>) -> Vec<Option<i64>> {
    let network = &streets.network;
    let order = streets.network.order();
    let plus = |a: Option<i64>, b: Option<i64>| Some(a? + b?);
    let lower = |known: &mut Option<i64>, new: Option<i64>| {
        *known = known.iter().chain(&new).min().copied()
    };
    let mut distance: Vec<Vec<_>> =
        (0..order).map(|u| (0..order).map(|v| (u == v).then_some(0)).collect()).collect();
    for arc in network.edges().flat_map(|edge| [network.arc(edge), network.arc(edge).reversed()]) {
        lower(&mut distance[arc.from][arc.to], Some(network.cost(arc.edge).0));
    }
    for (via, u, v) in (0..order.pow(3)).map(|i| (i / order / order, i / order % order, i % order))
    {
        let way = plus(distance[u][via], distance[via][v]);
        lower(&mut distance[u][v], way);
    }
    let tasks: Vec<_> = streets.required.ones().collect();
    let home = |vertex: usize| depot.map_or(Some(0), |depot| distance[depot][vertex]);
    let mut ending = vec![vec![None; order]; 1 << tasks.len()];
    ending[0] = (0..order).map(home).collect();
    for (set, at) in (0..ending.len() * order).map(|i| (i / order, i % order)) {
        for (bit, &edge) in tasks.iter().enumerate().filter(|(bit, _)| set >> bit & 1 == 0) {
            for arc in [network.arc(edge), network.arc(edge).reversed()] {
                let cost =
                    plus(plus(ending[set][at], distance[at][arc.from]), Some(network.cost(edge).0));
                lower(&mut ending[set | 1 << bit][arc.to], cost);
            }
        }
    }
    ending.iter().map(|ends| (0..order).filter_map(|at| plus(ends[at], home(at))).min()).collect()
}

/// The best way to split all tasks into so many sets, given each set's value and how values combine.
pub(crate) fn best_partition(
    values: &[Option<i64>],
    parts: usize,
    combine: fn(i64, i64) -> i64,
) -> Option<i64> {
    let mut best: Vec<Option<i64>> = (0..values.len()).map(|set| (set == 0).then_some(0)).collect();
    for _ in 0..parts.min(values.len().ilog2() as usize) {
        for set in (1..values.len()).rev() {
            let subsets = std::iter::successors(Some(set), |&part| {
                Some((part - 1) & set).filter(|&part| part > 0)
            });
            best[set] =
                subsets.filter_map(|part| Some(combine(values[part]?, best[set ^ part]?))).min();
        }
    }
    best[values.len() - 1]
}

pub(crate) fn brute_force(instance: &Instance) -> Option<Decimal> {
    let demands = &instance.demands;
    let mut costs = route_costs(&instance.streets, instance.operation.depot());
    for (set, cost) in costs.iter_mut().enumerate() {
        let served =
            instance.streets.required.ones().enumerate().filter(|(bit, _)| set >> bit & 1 == 1);
        cost.take_if(|_| {
            served.map(|(_, edge)| demands.amounts[edge]).sum::<Load>() > demands.capacity
        });
    }
    best_partition(&costs, instance.vehicles().unwrap_or(usize::MAX), |a, b| a + b)
        .map(Decimal::from)
}

/// Runs `test` on a board of its own, unless the instance is plainly infeasible or has no task.
pub(super) fn with_matrix(
    instance: &Instance,
    test: impl FnOnce(&DistanceMatrix, &Scoreboard<ServiceLists>),
) -> Option<Outcome<ServiceLists>> {
    let graph = instance.state_graph();
    let data = instance.routing_data(&graph);
    instance.check_feasibility(&data).ok()?;
    let settings = Settings::default().threads(1);
    let board = instance.board(&data, &settings);
    data.tasks().next()?;
    test(&DistanceMatrix::of(&data, || Ok(())).unwrap(), &board);
    let outcome = board.finish();
    assert_eq!(outcome.internal_error, None);
    Some(outcome)
}

fn solve(instance: &Instance, plan: Plan, settings: Settings) -> Outcome<Routes> {
    let outcome = instance.solve(&plan, &settings.threads(1)).unwrap();
    assert_eq!(outcome.internal_error, None);
    if let Some(routes) = &outcome.solution {
        assert_eq!(
            instance.check(routes).objective.filter(|_| instance.check(routes).is_feasible()),
            outcome.objective
        );
    }
    outcome
}

#[test]
fn auto_equals_brute_force() {
    let mut infeasible = 0;
    for seed in 0..600 {
        let instance = tiny_instance(seed, 11);
        let optimum = brute_force(&instance);
        assert_proves(&solve(&instance, Plan::default(), Settings::default()), optimum, seed);
        infeasible += usize::from(optimum.is_none());
    }
    assert!((50..300).contains(&infeasible));
}

#[test]
fn the_complete_methods_need_no_heuristic() {
    for (method, seeds, most_edges) in [(Method::Columns, 0..800, 12), (Method::Rfb, 800..950, 7)] {
        for seed in seeds {
            let instance = tiny_instance(seed, most_edges);
            let plan =
                Plan::default().method(method).cuts(CutFamily::ALL[..seed as usize % 3].to_vec());
            assert_proves(
                &solve(&instance, plan, Settings::default()),
                brute_force(&instance),
                seed,
            );
        }
    }
}

#[test]
fn the_cut_relaxation_never_passes_the_optimum_and_often_meets_it() {
    let mut met = 0;
    for seed in 0..300 {
        let instance = tiny_instance(seed, 11);
        let outcome =
            solve(&instance, Plan::default().method(Method::BranchAndCut), Settings::default());
        match brute_force(&instance) {
            None => assert_eq!(outcome.status, Status::Infeasible, "seed {seed}"),
            optimum => {
                assert!(outcome.lower_bound <= optimum, "seed {seed}");
                met += usize::from(outcome.lower_bound == optimum);
            }
        }
    }
    assert!(met > 150, "{met}");
}

#[test]
fn rfb_never_falls_as_k_grows_and_ends_exact() {
    let mut rises = 0;
    for seed in 0..120 {
        let instance = tiny_instance(seed, 11);
        let Some(optimum) = brute_force(&instance) else { continue };
        // Beyond this, HiGHS's tolerances are more than a unit.
        if optimum > 1_000_000.into() {
            continue;
        }
        let bound = |k| {
            with_matrix(&instance, |matrix, board| _ = rfb::solve(matrix, k, &[], board))?
                .lower_bound
        };
        let bounds: Vec<Decimal> =
            [0, 1 + seed as usize % 3, usize::MAX].into_iter().filter_map(bound).collect();
        assert!(
            bounds.is_sorted() && bounds.last().is_none_or(|&last| last == optimum),
            "seed {seed}: {bounds:?}"
        );
        rises += usize::from(bounds.first() < bounds.last());
    }
    assert!(rises > 0);
}

#[test]
fn packing_decides_feasibility_and_its_bound_holds() {
    let mut searched_out = 0;
    for seed in 0..1500 {
        let instance = tiny_instance(seed, 11);
        let is_feasible = brute_force(&instance).is_some();
        let graph = instance.state_graph();
        let data = instance.routing_data(&graph);
        match instance.check_feasibility(&data) {
            Err(reason) => assert!(!is_feasible, "seed {seed}: {reason}"),
            Ok(()) => {
                let verdict = packing::Packer::new(&data).search(u64::MAX);
                assert_eq!(
                    matches!(verdict, packing::Verdict::Packed(_)),
                    is_feasible,
                    "seed {seed}"
                );
                searched_out += usize::from(!is_feasible);
            }
        }
    }
    assert!(searched_out > 0);
}

#[test]
fn heuristics_give_checked_routes_and_ours_finds_the_optimum() {
    for seed in 0..200 {
        let instance = tiny_instance(seed, 10);
        let optimum = brute_force(&instance);
        let run = |method, iterations| {
            solve(
                &instance,
                Plan::default().method(method),
                Settings::default().iterations(iterations),
            )
        };
        assert_eq!(run(Method::Heuristic, 50).objective, optimum, "seed {seed}");
        let published = match instance.operation.depot() {
            Some(_) => &[Method::PathScanning, Method::PsEfficiency, Method::Genetic][..],
            None => &[Method::Hga],
        };
        for outcome in published.iter().map(|&method| run(method, 3)) {
            assert!(outcome.objective >= optimum && outcome.lower_bound.is_none(), "seed {seed}");
        }
    }
}

#[test]
fn one_thread_repeats_itself_on_a_town() {
    let streets = Streets::random(30, 0.7, 1);
    let demands = Demands::random(&streets, Some(60.into()), 1).unwrap();
    let instance = Instance::new(
        "town".into(),
        streets,
        Operation::plain(Some(0)),
        demands,
        None,
        FleetSize::Free,
    )
    .unwrap();
    let [first, second] = [(); 2].map(|()| solve(&instance, Plan::default(), Settings::default()));
    assert_eq!(first.status, Status::Optimal);
    assert_eq!((first.solution, first.statistics), (second.solution, second.statistics));
}

#[test]
fn the_lagrangian_bound_never_passes_the_optimum_and_often_meets_it() {
    let mut met = 0;
    for seed in 0..1500 {
        let instance = tiny_instance(seed, 10);
        let outcome = with_matrix(&instance, |matrix, board| {
            _ = lagrangian_bound(matrix.data, CutFamily::ALL, board, &mut |_| ())
        });
        if let Some((bound, optimum)) =
            outcome.and_then(|found| found.lower_bound.zip(brute_force(&instance)))
        {
            assert!(bound <= optimum, "seed {seed}");
            met += usize::from(bound == optimum);
        }
    }
    assert!(met > 300, "{met}");
}

#[test]
fn districts_keep_the_fleet_and_come_near_the_whole_annealing() {
    let streets = Streets::random(500, 0.9, 1);
    for (depot, size) in [(Some(0), FleetSize::Free), (None, FleetSize::Extra(2))] {
        let demands = Demands::random(&streets, Some(300.into()), 1).unwrap();
        let instance = Instance::new(
            "town".into(),
            streets.clone(),
            Operation::plain(depot),
            demands,
            None,
            size,
        )
        .unwrap();
        let plan = Plan::default().method(Method::Heuristic);
        let settings = Settings::default().threads(2).iterations(5);
        let graph = instance.state_graph();
        let data = instance.routing_data(&graph);
        let board = instance.board(&data, &settings);
        start::offer_first(&data, &board);
        let first = board.best_cost().unwrap().as_f64();
        let certificate = &CertificateWriter::default();
        let hierarchy = graph.hierarchy(|| Ok(())).unwrap();
        let walks = Walks::new(&data, &hierarchy, Aim::Cost, &board);
        Run { instance: &instance, data: &data, plan: &plan, certificate, board: &board }
            .solve_city(&City::new(&walks, &hierarchy))
            .unwrap();
        let outcome = board.finish();
        assert_eq!(outcome.internal_error, None);
        let [ours, whole] =
            [outcome.objective, solve(&instance, plan, settings.iterations(100)).objective]
                .map(|cost| cost.unwrap().to_f64());
        assert!(ours < first && ours < 1.03 * whole, "{first} {ours} {whole}");
    }
}
