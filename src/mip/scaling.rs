//! Keeps the numbers of a compact model within what HiGHS's absolute tolerances can tell apart.
//!
//! With loads near 10¹⁰ in a row, HiGHS's MIP solver may fail. Where such loads fill a capacity
//! almost exactly, it may even cut off the optimum, and scaling alone does not prevent that.

use good_lp::{Constraint, IntoAffineExpression, constraint};

/// A column may be 10⁻⁶ off a whole number, and times this that is still far less than 1.
const LARGEST_COEFFICIENT: i64 = 1 << 16;
/// Scaling takes no coefficient below this, since HiGHS drops those below 10⁻⁹.
const SMALLEST_COEFFICIENT: f64 = 1e-8;

/// Divides a row that has large coefficients by a power of two, which loses no precision.
pub(super) fn scaled(row: Constraint) -> Constraint {
    let sizes = || {
        let terms = row.expression().linear_coefficients();
        terms.map(|(_, coefficient)| coefficient.abs()).filter(|&size| size > 0.0)
    };
    let wanted = sizes().fold(0.0, f64::max) / LARGEST_COEFFICIENT as f64;
    let allowed = sizes().fold(f64::INFINITY, f64::min) / SMALLEST_COEFFICIENT;
    let halvings = wanted.log2().ceil().min(allowed.log2().floor());
    if halvings <= 0.0 {
        return row;
    }
    // good_lp keeps each row as `expression ≤ 0` or `expression = 0`.
    let expression = row.expression().clone() / halvings.exp2();
    if row.is_equality() { constraint!(expression == 0) } else { constraint!(expression <= 0) }
}

/// The constraint that the weights of the chosen items add up to no more than a capacity.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Knapsack {
    /// Each item has a weight of 0 or more.
    pub weights: Vec<i64>,
    /// The chosen items may weigh this much in all.
    pub capacity: i64,
}

impl Knapsack {
    /// A relaxation in small whole numbers, by Chvátal-Gomory rounding: ⌊w/d⌋·x ≤ ⌊c/d⌋.
    /// Every set that fitted still fits, and so may a few that are slightly too heavy.
    pub fn rounded(self) -> Knapsack {
        let divisor = (self.capacity - 1) / LARGEST_COEFFICIENT + 1;
        let capacity = self.capacity / divisor;
        let round = |&weight: &i64| {
            if weight <= self.capacity {
                weight / divisor
            } else {
                (weight / divisor).clamp(capacity + 1, LARGEST_COEFFICIENT + 1)
            }
        };
        Knapsack { weights: self.weights.iter().map(round).collect(), capacity }
    }
}

#[cfg(test)]
mod tests {
    use good_lp::{Expression, variables};

    use super::*;

    #[test]
    fn only_a_large_knapsack_is_rounded_and_what_is_too_heavy_stays_so() {
        let small = || Knapsack { weights: vec![0, 7, 65_536], capacity: 65_536 };
        assert_eq!(small().rounded(), small());
        let large = Knapsack { weights: vec![9, 655_345, 655_356, 1 << 40], capacity: 655_355 };
        let rounded = Knapsack { weights: vec![0, 65_534, 65_536, 65_537], capacity: 65_535 };
        assert_eq!(large.rounded(), rounded);
    }

    #[test]
    fn scaling_stops_before_highs_would_drop_a_coefficient() {
        variables! {problem: x; y;}
        let factor = |large: f64| {
            let row = scaled(constraint!(large * x + y <= 1));
            let expression: &Expression = row.expression();
            assert_eq!(expression.linear_coefficients().count(), problem.len());
            -expression.constant()
        };
        assert_eq!(factor(1000.0), 1.0);
        assert_eq!(factor(2f64.powi(36)), 2f64.powi(-20));
        assert_eq!(factor(1e15), 2f64.powi(-26));
    }
}
