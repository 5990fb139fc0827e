//! Grids by the recipe of Pham, Deville, Do and Ho.

use rand::Rng;
use rand::seq::SliceRandom;

use crate::cost::Cost;
use crate::graph::{Edge, Network, Vertex, vertex_set};
use crate::problem::streets::Streets;

/// A square grid with lengths from 1 to 10 and this share of its edges required, a random depot, and
/// one and a half times the least range that reaches every required edge.
pub(crate) fn grid(side: usize, required_share: f64, seed: u64) -> (Streets, Vertex, Cost) {
    let mut random = crate::run::random(seed, 0);
    let order = side * side;
    let mut network = Network::with_order(order);
    for vertex in 0..order {
        let east = Some(vertex + 1).filter(|next| next % side > 0);
        for next in east.into_iter().chain(Some(vertex + side).filter(|&next| next < order)) {
            network.add_edge(vertex, next, Cost(random.random_range(1..=10)));
        }
    }
    let depot = random.random_range(0..order);
    let mut edges: Vec<Edge> = network.edges().collect();
    edges.shuffle(&mut random);
    edges.truncate((required_share * edges.len() as f64).round() as usize);
    let round_trips = network.round_trips(depot);
    let least = edges.iter().filter_map(|&edge| round_trips[edge]).max().unwrap_or_default();
    let ids = (1..=order).map(|id| id.to_string()).collect();
    let required = vertex_set(network.size(), edges);
    (Streets::plain(ids, network, required), depot, Cost(least.0 * 3 / 2))
}
