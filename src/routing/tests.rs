//! Seeded tiny problems for the tests of this folder, most of them with one-way and windy streets.

use rand::Rng;

use super::distances::DistanceMatrix;
use super::search::City;
use super::walks::{Districting, Walks};
use super::{Aim, RoutingData, ServiceLists, StateGraph};
use crate::cost::{Cost, Load, Unit};
use crate::graph::{Graph, Network, vertex_set};
use crate::problem::traffic::States;
use crate::run::team::Heuristic;
use crate::run::{Scoreboard, Settings, Stopped, random};

/// Runs `test` on a strongly connected problem with at least one task, and on a board that takes any
/// solution. It has loops, parallel edges and zero costs, and every third one is symmetric.
pub(crate) fn with_tiny_problem(
    seed: u64,
    most_edges: usize,
    test: impl FnOnce(&DistanceMatrix, &Scoreboard<ServiceLists>),
) {
    let mut random = random(seed, 7);
    let size = random.random_range(1..=most_edges).max(random.random_range(1..=most_edges));
    let order = random.random_range(1 + size / 3..=(1 + 2 * size / 3).min(size));
    let dearest = [2, 9, 100][random.random_range(0..3)];
    let mut network = Network::with_order(order);
    let mut costs = Vec::new();
    for edge in 0..size {
        // The first edges form a ring, which is open forwards.
        let [u, v] = match edge < order {
            true => [edge, (edge + 1) % order],
            false => [(); 2].map(|()| random.random_range(0..order)),
        };
        let [there, back] = [(); 2].map(|()| Cost(random.random_range(0..=dearest)));
        network.add_edge(u, v, there);
        costs.push(match random.random_range(0..4) {
            _ if seed.is_multiple_of(3) || u == v => [Some(there); 2],
            0 => [Some(there), None],
            1 if edge >= order => [None, Some(back)],
            _ => [Some(there), Some(back)],
        });
    }
    let graph = StateGraph::new(
        &network,
        &States::without_turns(&network, |arc| costs[arc.edge][usize::from(arc.is_back)]),
    );

    let required = network.edges().filter(|&edge| edge == 0 || random.random_bool(0.75));
    let required = vertex_set(size, required);
    let depot = random.random_bool(0.7).then(|| random.random_range(0..order));
    let mut data = RoutingData::new(&graph, required, depot);
    data.capacity = Load([3, 10, 25][random.random_range(0..3)]);
    let heaviest = data.capacity.0 / random.random_range(1..=3);
    data.demands.fill_with(|| Load(random.random_range(0..=heaviest)));
    data.most_routes = random.random_range(1..=data.most_routes);

    let hierarchy = graph.hierarchy(|| Ok(())).unwrap();
    let matrix = DistanceMatrix::with_neighbours(&data, &hierarchy, || Ok(())).unwrap();
    let settings = Settings::unlimited().threads(1);
    test(&matrix, &Scoreboard::new(&settings, Unit::WHOLE, |_| Ok(Cost::ZERO)));
}

/// Gives a problem of any size a few iterations of each heuristic for cities. The board checks what they find.
pub(crate) fn search_as_city(
    data: &RoutingData,
    aim: Aim,
    board: &Scoreboard<ServiceLists>,
    seed: u64,
) -> Result<(), Stopped> {
    let hierarchy = &data.graph.hierarchy(|| Ok(()))?;
    let walks = &Walks::new(data, hierarchy, aim, board);
    walks.offer_split_walk()?;
    let mut districting = Districting::new(walks, false, random(seed, 0));
    for _ in 0..if data.graph.has_sites() { 0 } else { 5 } {
        districting.iterate()?;
    }
    let city = City::new(walks, hierarchy);
    let mut districts = city.heuristic(random(seed, 1));
    for _ in 0..if board.best_cost().is_some() { 4 } else { 0 } {
        districts.iterate()?;
    }
    Ok(())
}

/// The distances between all states, by Floyd's algorithm.
pub(crate) fn floyd(graph: &StateGraph) -> Vec<Vec<Cost>> {
    let states = 0..graph.transitions().order();
    let mut table = vec![vec![graph.apart; states.len()]; states.len()];
    for state in states.clone() {
        table[state][state] = Cost::ZERO;
    }
    for mode in graph.network.edges().flat_map(|edge| graph.modes(edge)) {
        table[mode.entry][mode.exit] = table[mode.entry][mode.exit].min(mode.cost);
    }
    for via in states.clone() {
        for from in states.clone() {
            for to in states.clone() {
                table[from][to] = table[from][to].min(table[from][via] + table[via][to]);
            }
        }
    }
    table
}
