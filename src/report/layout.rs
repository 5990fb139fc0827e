//! Positions for vertices that have distances and no coordinates.

use crate::graph::Vertex;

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
        positions.iter_mut().zip(along).for_each(|(position, value)| position[axis] = value);
    }
    positions
}
