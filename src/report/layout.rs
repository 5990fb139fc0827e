//! Positions for vertices that have distances and no coordinates.

use rand::Rng;
use rustc_hash::FxHashMap;

use crate::graph::{Arc, Dijkstra, Network, Vertex};
use crate::problem::map::{Map, Position, Street};
use crate::problem::tour;

/// FastMap: projects on the line through two far vertices, then does so again with what is left.
pub(super) fn embed(order: usize, distance: impl Fn(Vertex, Vertex) -> f64) -> Vec<[f64; 2]> {
    let mut positions = vec![[0.0f64; 2]; order];
    for axis in 0..2 {
        let squared = |u: Vertex, v: Vertex| {
            (distance(u, v).powi(2) - (positions[u][0] - positions[v][0]).powi(2)).max(0.0)
        };
        let farthest =
            |from| (0..order).max_by(|&u, &v| squared(from, u).total_cmp(&squared(from, v)));
        let a = farthest(0).unwrap_or(0);
        let b = farthest(a).unwrap_or(0);
        let span = squared(a, b).max(1e-12);
        let along: Vec<f64> = (0..order)
            .map(|v| (squared(a, v) + span - squared(b, v)) / (2.0 * span.sqrt()))
            .collect();
        for (position, value) in positions.iter_mut().zip(along) {
            position[axis] = value;
        }
    }
    positions
}

/// Takes a tour instance's own positions, or else estimates them.
pub(super) fn of_sites(instance: &tour::Instance) -> Vec<Position> {
    let distance = |u, v| instance.distances.between(u, v).as_f64();
    instance.positions.clone().unwrap_or_else(|| embed(instance.ids().len(), distance))
}

/// Pulls each edge to its length, and each vertex to its distances from a few pivots (Zheng, Pawar
/// and Goodman). Loops and parallel edges get bends.
pub(super) fn of_network(network: &Network) -> Map {
    const ROUNDS: i32 = 15;
    let order = network.order();
    let mean = (network.total_cost().as_f64() / network.size().max(1) as f64).max(1.0);
    let pivots = pivots(network, (1_000_000 / order).clamp(4, 200), mean);
    // Distances to the pivots are coordinates in many dimensions, which give a first picture.
    let apart =
        |u: Vertex, v: Vertex| pivots.iter().map(|(_, row)| (row[u] - row[v]).powi(2)).sum::<f64>();
    let mut positions = embed(order, |u, v| (2.0 * apart(u, v) / pivots.len() as f64).sqrt());
    let mut random = crate::run::random(0, 0);
    for x in positions.iter_mut().flatten() {
        *x += mean * random.random_range(-0.1..0.1);
    }
    for round in 0..ROUNDS {
        let eagerness = (10.0 * mean).powi(2) * 0.6f64.powi(round);
        let mut pull = |u: Vertex, v: Vertex, wanted: f64, shares: [f64; 2]| {
            let wanted = wanted.max(0.2 * mean);
            let [dx, dy] = [0, 1].map(|axis| positions[v][axis] - positions[u][axis]);
            let length = (dx * dx + dy * dy).sqrt().max(1e-9);
            let step = (eagerness / wanted.powi(2)).min(1.0) * (length - wanted) / length;
            for (vertex, share) in [(u, shares[0]), (v, -shares[1])] {
                positions[vertex] = [
                    positions[vertex][0] + share * step * dx,
                    positions[vertex][1] + share * step * dy,
                ];
            }
        };
        for (pivot, row) in &pivots {
            for (vertex, &distance) in row.iter().enumerate() {
                pull(vertex, *pivot, distance, [0.5, 0.0]);
            }
        }
        for Arc { edge, from, to, .. } in network.edges().map(|edge| network.arc(edge)) {
            pull(from, to, network.cost(edge).as_f64(), [0.5; 2]);
        }
    }
    let mut seen = FxHashMap::default();
    let street = |edge| {
        let (u, v) = network.ends(edge);
        let earlier: &mut i32 =
            seen.entry((u.min(v), u.max(v))).and_modify(|count| *count += 1).or_default();
        let [x, y] = positions[u.min(v)];
        let [to_x, to_y] = positions[u.max(v)];
        let size = 0.3 * mean * f64::from(*earlier + 1);
        let bulge = 0.15 * f64::from((*earlier + 1) / 2 * (-1i32).pow(*earlier as u32));
        let bends = match *earlier {
            _ if u == v => vec![[x + size, y], [x + size, y + size], [x, y + size]],
            0 => Vec::new(),
            _ => {
                vec![[(x + to_x) / 2.0 - bulge * (to_y - y), (y + to_y) / 2.0 + bulge * (to_x - x)]]
            }
        };
        Street { bends, ..Street::default() }
    };
    let streets = network.edges().map(street).collect();
    Map { positions, streets, ..Map::default() }
}

/// Vertices far from each other, each with its distances to all. What it cannot reach is a little
/// farther than all that it can.
fn pivots(network: &Network, count: usize, mean: f64) -> Vec<(Vertex, Vec<f64>)> {
    let mut pivots = Vec::new();
    let mut search = Dijkstra::new(network);
    let mut nearest = vec![f64::INFINITY; network.order()];
    let mut widest = 0.0f64;
    for _ in 0..count.min(network.order()) {
        let pivot =
            (0..network.order()).max_by(|&u, &v| nearest[u].total_cmp(&nearest[v])).unwrap_or(0);
        let mut row = vec![f64::INFINITY; network.order()];
        for (vertex, distance) in search.start([pivot]) {
            row[vertex] = distance.as_f64();
            widest = widest.max(row[vertex]);
        }
        for (distance, nearest) in row.iter_mut().zip(&mut nearest) {
            *distance = if distance.is_finite() { *distance } else { 0.6 * widest + mean };
            *nearest = nearest.min(*distance);
        }
        pivots.push((pivot, row));
    }
    pivots
}
