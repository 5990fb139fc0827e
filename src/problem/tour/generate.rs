//! Random instances by the recipe of Motta, Ochi and Nogueira.

use rand::Rng;

use super::Role;
use crate::cost::{Cost, Decimal, Unit};
use crate::problem::{Distances, Metric};
use crate::run::random;

/// Uniform whole points in the paper's rectangle.
pub(crate) fn random_points(count: usize, seed: u64) -> Vec<[u32; 2]> {
    let mut random = random(seed, 0);
    (0..count).map(|_| [random.random_range(0..=640), random.random_range(0..=480)]).collect()
}

/// The least radius at which all can be covered, with distances rounded up.
pub(crate) fn least_radius(points: &[[u32; 2]], roles: &[Role]) -> Decimal {
    let points = points.iter().map(|&[x, y]| [x.into(), y.into(), 0.0]).collect();
    let distances = Distances::Formula { metric: Metric::EuclideanRoundedUp, points };
    let (targets, visitable): (Vec<_>, Vec<_>) =
        (0..roles.len()).partition(|&v| roles[v] == Role::Cover);
    let nearest = |&target| visitable.iter().map(|&vertex| distances.between(vertex, target)).min();
    Unit::WHOLE.express(targets.iter().filter_map(nearest).max().unwrap_or(Cost::ZERO))
}
