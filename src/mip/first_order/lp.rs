//! An LP that is solved roughly, by the primal-dual hybrid gradient method with the diagonal step sizes of
//! Pock and Chambolle (2011). An iteration takes two passes over the nonzeros, and no factorisation.

use std::sync::Arc;

use crate::mip::Side;

/// A row with its dual.
pub(super) struct Row<Cut> {
    pub cut: Arc<Cut>,
    pub side: Side,
    /// These are its columns' positions, with their coefficients.
    pub entries: Vec<(u32, f32)>,
    dual: f32,
    /// It is so slack that it is passed over for this many iterations.
    rest: u8,
    /// This is the mean of its dual in the last run.
    pub multiplier: f32,
    /// That has been 0 in this many runs in a row.
    pub age: u32,
}

impl<Cut> Row<Cut> {
    pub fn new(cut: Arc<Cut>, side: Side, entries: Vec<(u32, f32)>) -> Self {
        Row { cut, side, entries, dual: 0.0, rest: 0, multiplier: 0.0, age: 0 }
    }

    /// The sum of its terms at a point.
    #[inline]
    pub fn activity(&self, values: &[f32]) -> f32 {
        let mut sums = [0.0; LANES];
        let (chunks, rest) = self.entries.as_chunks::<LANES>();
        for chunk in chunks {
            for (sum, &(column, coefficient)) in sums.iter_mut().zip(chunk) {
                *sum += coefficient * values[column as usize];
            }
        }
        rest.iter()
            .map(|&(column, coefficient)| coefficient * values[column as usize])
            .chain(sums)
            .sum()
    }
}

/// A row's terms are added in this many sums, which do not wait for each other.
const LANES: usize = 4;
/// A row without a dual rests for this many iterations for each unit of slack, and for no more than below.
const REST: f32 = 50.0;
const MOST_REST: f32 = 15.0;

/// Minimises c·x over 0 ≤ x ≤ u and the rows. Costs are near 1.
pub(super) struct FirstOrderLp<Cut> {
    costs: Vec<f32>,
    uppers: Vec<f32>,
    values: Vec<f32>,
    /// These are the means of the values in the last run.
    pub point: Vec<f32>,
    pub rows: Vec<Row<Cut>>,
}

impl<Cut> FirstOrderLp<Cut> {
    pub fn new(costs: Vec<f32>, uppers: Vec<f32>) -> Self {
        let values = vec![0.0; costs.len()];
        FirstOrderLp { costs, uppers, point: values.clone(), values, rows: Vec::new() }
    }

    pub fn nonzeros(&self) -> usize {
        self.rows.iter().map(|row| row.entries.len()).sum()
    }

    /// Goes on for some iterations. The duals take steps that are `dual_weight` times the neutral size.
    pub fn run<E>(
        &mut self,
        iterations: usize,
        dual_weight: f32,
        poll: impl Fn() -> Result<(), E>,
    ) -> Result<(), E> {
        let mut reduced = self.costs.clone();
        let mut column_norms = vec![0.0; self.costs.len()];
        let mut row_steps = Vec::with_capacity(self.rows.len());
        for row in &mut self.rows {
            let norm: f32 = row.entries.iter().map(|entry| entry.1.abs()).sum();
            row_steps.push(dual_weight / norm.max(1.0));
            for &(column, coefficient) in &row.entries {
                reduced[column as usize] -= coefficient * row.dual;
                column_norms[column as usize] += coefficient.abs();
            }
            row.multiplier = 0.0;
        }
        let column_steps =
            Vec::from_iter(column_norms.iter().map(|norm| 1.0 / (dual_weight * norm.max(1.0))));
        let share = 1.0 / iterations as f32;
        let mut ahead = self.values.clone();
        self.point.fill(0.0);
        for _ in 0..iterations {
            poll()?;
            for (column, value) in self.values.iter_mut().enumerate() {
                let next = (*value - column_steps[column] * reduced[column])
                    .max(0.0)
                    .min(self.uppers[column]);
                ahead[column] = 2.0 * next - *value;
                *value = next;
                self.point[column] += share * next;
            }
            for (row, step) in self.rows.iter_mut().zip(&row_steps) {
                if row.rest > 0 {
                    row.rest -= 1;
                    continue;
                }
                let shortfall = row.side.value() as f32 - row.activity(&ahead);
                let mut change = step * shortfall;
                if let Side::AtLeast(_) = row.side {
                    change = change.max(-row.dual);
                    if row.dual == 0.0 {
                        row.rest = (-shortfall * REST).clamp(0.0, MOST_REST) as u8;
                    }
                }
                if change != 0.0 {
                    row.dual += change;
                    for &(column, coefficient) in &row.entries {
                        reduced[column as usize] -= coefficient * change;
                    }
                }
                row.multiplier += share * row.dual;
            }
        }
        for row in &mut self.rows {
            row.age = if row.multiplier == 0.0 { row.age + 1 } else { 0 };
        }
        Ok(())
    }
}
