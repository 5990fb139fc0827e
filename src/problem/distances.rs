//! Symmetric whole distances between all pairs of vertices.

use super::geodesic::Place;
use crate::cost::Cost;
use crate::graph::Vertex;

/// The distances of a complete graph. They are symmetric and not negative, and a vertex is at 0
/// from itself. The triangle inequality need not hold.
#[derive(Clone, Debug)]
pub(crate) enum Distances {
    /// One of TSPLIB's functions gives the distance between two points.
    Formula { metric: Metric, points: Vec<[f64; 3]> },
    /// Distances are Euclidean on a fine integer grid, and are rounded up exactly to whole
    /// multiples of `step`.
    Grid { points: Vec<[i64; 2]>, step: u64 },
    /// Distances are geodesic, and are rounded up to whole units, of which a metre has `per_metre`.
    Earth { places: Vec<Place>, per_metre: f64 },
    /// The entries below the diagonal are listed row by row.
    Matrix(Vec<Cost>),
}

/// TSPLIB's distance functions. Those for two dimensions have 0 as the third coordinate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Metric {
    Euclidean,
    EuclideanRoundedUp,
    Manhattan,
    Maximum,
    Att,
    Geographical,
    Xray1,
    Xray2,
}

impl Distances {
    pub fn between(&self, u: Vertex, v: Vertex) -> Cost {
        match self {
            _ if u == v => Cost::ZERO,
            Distances::Formula { metric, points } => {
                metric.round(metric.length(points[u], points[v]))
            }
            Distances::Grid { points, step } => grid_distance(points[u], points[v], *step),
            Distances::Earth { places, per_metre } => Metric::EuclideanRoundedUp
                .round(per_metre * places[u.min(v)].metres_to(&places[u.max(v)])),
            Distances::Matrix(entries) => entries[Self::matrix_position(u, v)],
        }
    }

    /// A key that orders the pairs by their distance before rounding.
    pub fn unrounded(&self, u: Vertex, v: Vertex) -> u128 {
        match self {
            // Non-negative floats are ordered as their bits are.
            Distances::Formula { metric, points } => {
                metric.length(points[u], points[v]).to_bits().into()
            }
            Distances::Grid { points, .. } => squared_distance(points[u], points[v]),
            Distances::Earth { places, .. } => {
                places[u.min(v)].metres_to(&places[u.max(v)]).to_bits().into()
            }
            Distances::Matrix(_) => self.between(u, v).0 as u128,
        }
    }

    /// Whether the triangle inequality is known to hold, without trying all triples.
    pub fn is_surely_metric(&self) -> bool {
        // On small whole coordinates, floating point makes no error that rounding up could show.
        let is_exact = |x: &f64| x.fract() == 0.0 && x.abs() <= 1e7;
        match self {
            Distances::Formula {
                metric: Metric::EuclideanRoundedUp | Metric::Manhattan | Metric::Maximum,
                points,
            } => points.iter().flatten().all(is_exact),
            Distances::Grid { .. } => true,
            Distances::Formula { .. } | Distances::Earth { .. } | Distances::Matrix(_) => false,
        }
    }

    /// Whether these are straight-line distances in the plane, but for rounding.
    pub fn is_planar(&self) -> bool {
        match self {
            Distances::Formula {
                metric: Metric::Euclidean | Metric::EuclideanRoundedUp,
                points,
            } => points.iter().all(|point| point[2] == 0.0),
            Distances::Grid { .. } => true,
            Distances::Formula { .. } | Distances::Earth { .. } | Distances::Matrix(_) => false,
        }
    }

    /// Where the distance between two different vertices stands in [`Distances::Matrix`].
    pub fn matrix_position(u: Vertex, v: Vertex) -> usize {
        debug_assert_ne!(u, v, "the diagonal is not kept");
        let row = u.max(v);
        let column = u.min(v);
        row * (row - 1) / 2 + column
    }
}

impl Metric {
    /// The distance before it is rounded.
    fn length(self, a: [f64; 3], b: [f64; 3]) -> f64 {
        let [dx, dy, dz] = [0, 1, 2].map(|axis| (a[axis] - b[axis]).abs());
        let motor_time = |[phi, chi, theta]: [f64; 3]| {
            100.0 * (dx.min((dx - 360.0).abs()) / phi).max(dy / chi).max(dz / theta)
        };
        match self {
            Metric::Euclidean | Metric::EuclideanRoundedUp => (dx * dx + dy * dy + dz * dz).sqrt(),
            Metric::Manhattan => dx + dy + dz,
            Metric::Maximum => dx.max(dy).max(dz),
            Metric::Att => ((dx * dx + dy * dy) / 10.0).sqrt(),
            Metric::Geographical => great_circle(a, b),
            Metric::Xray1 => motor_time([1.0, 1.0, 1.0]),
            Metric::Xray2 => motor_time([1.25, 1.5, 1.15]),
        }
    }

    fn round(self, length: f64) -> Cost {
        Cost(match self {
            // Without SSE4, `ceil` is a call that takes as long as all the rest.
            Metric::EuclideanRoundedUp | Metric::Att => {
                (length as i64).saturating_add((((length as i64) as f64) < length).into())
            }
            Metric::Geographical => (length + 1.0) as i64,
            _ => (length + 0.5) as i64,
        })
    }
}

/// Kilometres between two points given as degrees.minutes, with TSPLIB's own constants.
fn great_circle(a: [f64; 3], b: [f64; 3]) -> f64 {
    #[allow(clippy::approx_constant, reason = "the published optima depend on these digits")]
    let radians = |x: f64| 3.141592 * (x.trunc() + 5.0 * x.fract() / 3.0) / 180.0;
    let q1 = (radians(a[1]) - radians(b[1])).cos();
    let q2 = (radians(a[0]) - radians(b[0])).cos();
    let q3 = (radians(a[0]) + radians(b[0])).cos();
    6378.388 * (0.5 * ((1.0 + q1) * q2 - (1.0 - q1) * q3)).clamp(-1.0, 1.0).acos()
}

fn squared_distance(a: [i64; 2], b: [i64; 2]) -> u128 {
    u128::from(a[0].abs_diff(b[0])).pow(2) + u128::from(a[1].abs_diff(b[1])).pow(2)
}

fn grid_distance(a: [i64; 2], b: [i64; 2], step: u64) -> Cost {
    let [dx, dy] = [0, 1].map(|axis| a[axis].abs_diff(b[axis]) as f64);
    let squared = squared_distance(a, b);
    // Floating point gets within a step, and integers settle the last one.
    let mut steps = (((dx * dx + dy * dy).sqrt() / step as f64) as u64).saturating_sub(1);
    while (u128::from(steps) * u128::from(step)).pow(2) < squared {
        steps += 1;
    }
    Cost(steps as i64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn grid_distances_are_rounded_up_exactly() {
        let far = 100_000_000_000_000_000;
        assert_eq!(grid_distance([0, 0], [3 * far, 4 * far], 1_000_000_000), Cost(500_000_000));
        assert_eq!(grid_distance([0, 0], [3 * far, 4 * far + 1], 1_000_000_000), Cost(500_000_001));
        assert_eq!(grid_distance([5, 5], [5, 5], 10), Cost(0));
    }
}
