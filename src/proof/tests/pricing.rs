//! Whatever random duals the verifier accepts, no route pays less than it finds.

use rand::Rng;
use rand::seq::IndexedRandom;
use rand::seq::index::sample;

use super::solutions::{numerals, sequences};
use super::tiny_fleet_instance;
use crate::cost::Load;
use crate::fleet::Instance;
use crate::graph::{Edge, Network};
use crate::proof::Lists;
use crate::proof::fleet::Fleet;
use crate::proof::fleet::routes::RouteDuals;
use crate::run::{Random, random};

/// With `is_exact` labels forget nothing. Otherwise neighbours and memories are any sets at all.
fn random_duals(random: &mut Random, edges: usize, tasks: usize, is_exact: bool) -> Lists {
    let cuts = random.random_range(0..=3);
    let mut lists: Lists = [(edges, 0..6), (tasks, -60..5), (cuts, 0..30)]
        .map(|(count, range)| (0..count).map(|_| random.random_range(range.clone())).collect())
        .into();
    let some_tasks = |random: &mut Random| -> Vec<i128> {
        let share = if is_exact { 1.0 } else { *[0.5, 1.0].choose(random).unwrap() };
        (0..tasks as i128).filter(|_| random.random_bool(share)).collect()
    };
    lists.extend((0..tasks).map(|_| some_tasks(random)));
    for _ in 0..cuts {
        let mut own: Vec<i128> = sample(random, tasks, 3).iter().map(|task| task as i128).collect();
        own.sort_unstable();
        lists.extend([own, some_tasks(random)]);
    }
    lists
}

/// For each two vertices, the price of the dearest among the shortest paths with the fewest edges,
/// by Floyd's algorithm on (cost, edges, −price).
fn path_prices(network: &Network, prices: &[i128]) -> Vec<Vec<Option<i128>>> {
    let vertices = 0..network.order();
    let row = |u| vertices.clone().map(|v| (u == v).then_some([0; 3])).collect();
    let mut best: Vec<Vec<Option<[i128; 3]>>> = vertices.clone().map(row).collect();
    let lower = |known: &mut Option<[i128; 3]>, new| *known = Some(known.unwrap_or(new).min(new));
    for arc in network.edges().flat_map(|edge| [network.arc(edge), network.arc(edge).reversed()]) {
        lower(&mut best[arc.from][arc.to], [network.cost(arc.edge).0.into(), 1, -prices[arc.edge]]);
    }
    for triple in numerals(3, network.order()) {
        let [u, v, via] = triple[..] else { unreachable!() };
        if let Some((first, second)) = best[u][via].zip(best[via][v]) {
            lower(&mut best[u][v], [0, 1, 2].map(|part| first[part] + second[part]));
        }
    }
    best.iter().map(|row| row.iter().map(|path| Some(-(*path)?[2])).collect()).collect()
}

/// The least that any route from the depot pays, of those that serve no task twice.
fn brute_force(instance: &Instance, depot: usize, lists: &Lists) -> Option<i128> {
    let network = &instance.streets.network;
    let tasks: Vec<Edge> = instance.streets.required.ones().collect();
    let paths = path_prices(network, &lists[0]);
    let price = |route: &[usize], turns: Vec<usize>| {
        let mut price = 0;
        let mut at = depot;
        for (&task, turn) in route.iter().zip(turns) {
            let ends = <[usize; 2]>::from(network.ends(tasks[task]));
            price += paths[at][ends[turn]]? + lists[1][task];
            at = ends[1 - turn];
        }
        for (dual, cut) in lists[2].iter().zip(lists[3 + tasks.len()..].chunks(2)) {
            let visits = route.iter().filter(|&&task| cut[0].contains(&(task as i128))).count();
            price += if visits >= 2 { *dual } else { 0 };
        }
        Some(price + paths[at][depot]?)
    };
    let demands = &instance.demands;
    let load =
        |route: &[usize]| route.iter().map(|&task| demands.amounts[tasks[task]]).sum::<Load>();
    let routes = sequences(tasks.len());
    let feasible =
        routes.iter().filter(|route| !route.is_empty() && load(route) <= demands.capacity);
    feasible
        .flat_map(|route| numerals(route.len(), 2).filter_map(|turns| price(route, turns)))
        .min()
}

#[test]
fn no_route_pays_less_than_the_cheapest_that_labelling_finds() {
    let mut tested = 0;
    for seed in 0..1500 {
        let mut instance = tiny_fleet_instance(seed, 6);
        let tasks = instance.streets.required.count_ones(..);
        if !(3..=5).contains(&tasks) || instance.demands.capacity > Load(25) {
            continue;
        }
        instance.demands.capacity = instance.demands.capacity * (1 + seed as i64 % 2);
        let depot = instance.operation.depot().unwrap_or(0);
        instance.operation.terminals = vec![[depot; 2]];
        let fleet =
            Fleet::new(&instance.streets, &instance.operation, false, Default::default()).unwrap();
        let network = &instance.streets.network;
        let is_exact = seed % 3 == 0;
        let lists = random_duals(&mut random(seed, 2), network.size(), tasks, is_exact);
        let slices: Vec<&[i128]> = lists.iter().map(Vec::as_slice).collect();
        let Ok(duals) = RouteDuals::new(&slices, &fleet, 1) else { continue };
        let Some(least) = brute_force(&instance, depot, &lists) else { continue };
        let found = i128::from(duals.cheapest_route(&instance, &fleet).unwrap());
        assert!(found == least || (found < least && !is_exact), "seed {seed}: {found}, {least}");
        tested += 1;
    }
    assert!(tested > 300, "only {tested} were tested");
}
