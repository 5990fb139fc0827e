//! The bound that multipliers prove, over all columns and without rounding.
//!
//! For min c·x with Ax ≥ b and l ≤ x ≤ u, any π ≥ 0 gives the bound π·b + Σ min(r l, r u), where
//! r = c − πA.

use super::{EMPTY, ONE, Ranges, TOO_LARGE, Tree};
use crate::proof::program::{Charges, Column, Program, Range};
use crate::proof::{Checked, index, require};

/// Σ |multiplier| × coefficient stays below this, so that no sum for one column overflows.
const MAX_WEIGHT: i128 = 1 << 110;

/// What multipliers prove in some ranges, in units of 2⁻³².
pub(super) struct Priced<'a> {
    /// No point within those ranges costs less.
    pub total: i128,
    /// It gives the reduced cost of a column, for a threshold. One that is above the threshold may
    /// come out too low, and is still above it.
    reduced: Box<dyn Fn(Column, i128) -> i128 + 'a>,
}

impl<P: Program> Tree<'_, P> {
    /// Prices a list of rows and a list of their multipliers, where the `local` ranges replace
    /// those of the whole tree.
    pub(super) fn price(
        &self,
        local: &Ranges,
        multipliers: [&[i128]; 2],
        is_ray: bool,
    ) -> Checked<Priced<'_>> {
        self.price_with(local, multipliers, is_ray, Charges::default())
    }

    /// π·b + Σ min(r l, r u), with r = c − charges − πA. For a ray all costs count as 0.
    ///
    /// Each row needs one multiplier, which is not negative unless the row is an equation.
    pub(super) fn price_with(
        &self,
        local: &Ranges,
        [rows, multipliers]: [&[i128]; 2],
        is_ray: bool,
        charges: Charges,
    ) -> Checked<Priced<'_>> {
        require(rows.len() == multipliers.len(), "rows and multipliers differ in number")?;
        let scale = if is_ray { 0 } else { ONE };
        let mut total = scale * self.program.constant();
        let mut weight = 0i128;
        let mut terms = Vec::new();
        let mut is_used = vec![false; self.rows.len()];
        for (&number, &multiplier) in rows.iter().zip(multipliers) {
            let number = index(number, self.rows.len())?;
            require(!std::mem::replace(&mut is_used[number], true), "it names a row twice")?;
            let row = &self.rows[number];
            require(multiplier >= 0 || row.is_equation, "an inequality has a negative multiplier")?;
            let size =
                multiplier.saturating_abs().saturating_mul(row.largest.max(row.side.abs()).max(1));
            weight = weight.saturating_add(size);
            require(weight < MAX_WEIGHT, TOO_LARGE)?;
            total += multiplier * row.side;
            terms.push((&row.terms, multiplier));
        }
        let credit = self.program.credits(terms);
        let reduced = move |column, threshold: i128| {
            let cost =
                scale * i128::from(self.program.cost(column)) - charges.get(&column).unwrap_or(&0);
            cost - credit(column, cost.saturating_sub(threshold))
        };
        // Adds a column's share at the cheaper end of its range or, with −1, takes it back.
        let mut add = |column, [lower, upper]: Range, sign: i128| -> Checked<()> {
            let reduced =
                if upper > 0 { reduced(column, if lower > 0 { EMPTY } else { 0 }) } else { 0 };
            let value = if reduced < 0 { upper } else { lower };
            if value != 0 {
                let sum = reduced
                    .checked_mul(sign * i128::from(value))
                    .and_then(|share| total.checked_add(share));
                total = sum.filter(|sum| sum.unsigned_abs() < 1 << 124).ok_or(TOO_LARGE)?;
            }
            Ok(())
        };
        self.each_column(|column, range| add(column, range, 1))?;
        for (&column, &range) in local {
            add(column, self.range(column), -1)?;
            add(column, range, 1)?;
        }
        Ok(Priced { total, reduced: Box::new(reduced) })
    }
}

impl Priced<'_> {
    /// The values that raise the total by no more than `slack`, which is not negative.
    pub fn affordable(&self, column: Column, [lower, upper]: Range, slack: i128) -> Range {
        let reduced = if lower < upper { (self.reduced)(column, slack + 1) } else { 0 };
        let steps = |price: i128| {
            if price > slack { 0 } else { (slack / price).min((upper - lower).into()) as i64 }
        };
        match reduced {
            0 => [lower, upper],
            1.. => [lower, lower + steps(reduced)],
            _ => [upper - steps(-reduced), upper],
        }
    }
}
