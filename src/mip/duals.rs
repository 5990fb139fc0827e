//! Multipliers on rows, and the reduced costs that follow from them.
//!
//! For min c·x with Ax ≥ b and l ≤ x ≤ u, any π ≥ 0 gives the bound π·b + Σ min(r l, r u), where
//! r = c − πA. HiGHS only suggests π: the bound is evaluated in integers.

use std::sync::Arc;

use super::{Fixed, Formulation, Side};
use crate::cost::Cost;

/// The multipliers π. None on an inequality is negative, so the bound that they give is valid.
pub(crate) struct Duals<Cut> {
    /// A row that is not listed has the multiplier 0.
    multipliers: Vec<(Arc<Cut>, Fixed)>,
    /// This is π·b.
    right_hand_side: Fixed,
    /// A ray is priced with all costs at 0; a positive bound then proves infeasibility.
    is_ray: bool,
}

impl<Cut> Clone for Duals<Cut> {
    fn clone(&self) -> Self {
        Duals { multipliers: self.multipliers.clone(), ..*self }
    }
}

impl<Cut> Duals<Cut> {
    /// Rounds the multipliers suggested for rows, and drops those of the wrong sign.
    pub fn new(suggested: impl IntoIterator<Item = (Arc<Cut>, Side, f64)>, is_ray: bool) -> Self {
        let mut duals = Duals { multipliers: Vec::new(), right_hand_side: Fixed::ZERO, is_ray };
        for (cut, side, value) in suggested {
            let multiplier = Fixed::near(value);
            if multiplier > Fixed::ZERO || matches!(side, Side::Exactly(_)) {
                duals.right_hand_side += multiplier * side.value();
                duals.multipliers.push((cut, multiplier));
            }
        }
        duals
    }

    /// Each row with its multiplier.
    pub fn iter(&self) -> impl Iterator<Item = (&Cut, Fixed)> {
        self.multipliers.iter().map(|(cut, multiplier)| (&**cut, *multiplier))
    }

    /// The same, for a caller that keeps the rows.
    pub fn shared(&self) -> &[(Arc<Cut>, Fixed)] {
        &self.multipliers
    }

    pub fn is_ray(&self) -> bool {
        self.is_ray
    }

    /// What a column's cost counts for under these multipliers.
    pub fn price(&self, cost: Cost) -> Fixed {
        if self.is_ray { Fixed::ZERO } else { cost.into() }
    }

    /// π·b, and the fixed cost.
    pub(super) fn constant<F: Formulation<Cut = Cut>>(&self, formulation: &F) -> Fixed {
        self.price(formulation.fixed_cost()) + self.right_hand_side
    }

    /// c − πA on the columns, of which `index` is the index.
    pub fn reduced_costs<F: Formulation<Cut = Cut>>(
        &self,
        formulation: &F,
        columns: &[F::Column],
        index: &F::Index,
    ) -> Vec<Fixed> {
        let mut reduced: Vec<Fixed> =
            columns.iter().map(|&column| self.price(formulation.cost(column))).collect();
        for (cut, multiplier) in self.iter() {
            formulation.row(cut, index, |position, coefficient| {
                reduced[position] += multiplier * -coefficient;
            });
        }
        reduced
    }
}
