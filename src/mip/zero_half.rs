//! Separation of {0, ½}-cuts, after Koster, Zymolka and Kutschka (2009).
//!
//! Add some rows a·x ≥ b whose sides have an odd sum, halve the result and round everything up. That
//! holds for all whole x ≥ 0. A point violates it if the rows' slacks and its values in the columns
//! with an odd sum are less than 1 together. Gaussian elimination modulo 2 makes those columns few.

use super::{MARGIN, TOLERANCE};
use crate::run::Stopped;

/// Elimination does not pivot on a row with more odd columns than this.
const LONGEST_PIVOT: usize = 400;

/// A row, or a sum of rows, modulo 2.
pub(crate) struct ParityRow {
    /// These are the columns that are positive at the point and have odd coefficients, in rising order.
    pub odd: Vec<u32>,
    pub is_side_odd: bool,
    /// The point exceeds the side by this much.
    pub slack: f64,
}

/// Up to `most` sets of rows whose {0, ½}-cuts the point violates. `values[j]` is its value in column j.
pub(crate) fn zero_half_cuts(
    rows: Vec<ParityRow>,
    values: &[f64],
    most: usize,
    poll: impl Fn() -> Result<(), Stopped>,
) -> Result<Vec<Vec<usize>>, Stopped> {
    let mut system = System::new(rows, values);
    // A large value spoils a cut by itself, so those columns go first, and of them the sparse ones.
    let mut columns = Vec::from_iter((0..values.len()).filter(|&j| !system.holders[j].is_empty()));
    let size = |column: usize| (values[column].min(0.5) / MARGIN).round() as u32;
    columns.sort_by_key(|&j| (std::cmp::Reverse(size(j)), system.holders[j].len()));
    for column in columns {
        poll()?;
        system.eliminate(column as u32);
    }
    let mut found = std::mem::take(&mut system.violated);
    found.sort_by_key(|&sum| system.sizes[sum]);
    Ok(found.into_iter().take(most).map(|sum| system.expand(sum)).collect())
}

/// The rows in the course of the elimination. Each is a *sum*: an original row, under its own number, or
/// the sum of two earlier ones.
struct System<'a> {
    values: &'a [f64],
    rows: Vec<ParityRow>,
    /// `sums[i]` is the sum that row i now is.
    sums: Vec<usize>,
    /// `parts[k]` are the two parts of the sum whose number is k above those of the original rows.
    parts: Vec<[usize; 2]>,
    /// `sizes[s]` counts the original rows in sum s, with those that cancel.
    sizes: Vec<usize>,
    /// `holders[j]` has the rows that are odd in column j, and perhaps some that once were.
    holders: Vec<Vec<u32>>,
    /// These sums give violated cuts.
    violated: Vec<usize>,
}

impl<'a> System<'a> {
    fn new(rows: Vec<ParityRow>, values: &'a [f64]) -> Self {
        let mut holders = vec![Vec::new(); values.len()];
        for (row, number) in rows.iter().zip(0..) {
            for &column in &row.odd {
                holders[column as usize].push(number);
            }
        }
        let count = rows.len();
        let sums = (0..count).collect();
        System {
            values,
            rows,
            sums,
            parts: Vec::new(),
            sizes: vec![1; count],
            holders,
            violated: Vec::new(),
        }
    }

    /// Adds a tight row that is odd in the column to all others that are. The column is then in that
    /// row alone, where it counts as slack.
    fn eliminate(&mut self, column: u32) {
        let mut holders = std::mem::take(&mut self.holders[column as usize]);
        holders.sort_unstable();
        holders.dedup();
        holders.retain(|&row| self.rows[row as usize].odd.binary_search(&column).is_ok());
        let candidates = holders.iter().map(|&row| row as usize);
        let tight = candidates.filter(|&row| self.rows[row].slack <= TOLERANCE);
        let length = |&row: &usize| (self.rows[row].odd.len(), self.sizes[self.sums[row]]);
        let Some(pivot) = tight.min_by_key(length).filter(|row| length(row).0 <= LONGEST_PIVOT)
        else {
            return;
        };
        for row in holders.into_iter().map(|row| row as usize).filter(|&row| row != pivot) {
            self.add(pivot, row);
        }
        let row = &mut self.rows[pivot];
        row.odd.retain(|&other| other != column);
        row.slack += self.values[column as usize];
        if row.slack >= 1.0 - MARGIN {
            row.odd = Vec::new();
        }
    }

    /// Adds the tight row `pivot` to another, and notes if the result is violated.
    fn add(&mut self, pivot: usize, row: usize) {
        let old = std::mem::take(&mut self.rows[row].odd);
        let mut odd = Vec::with_capacity(old.len() + self.rows[pivot].odd.len());
        let mut rest = old.into_iter().peekable();
        for &column in &self.rows[pivot].odd {
            odd.extend(std::iter::from_fn(|| rest.next_if(|&own| own < column)));
            if rest.next_if_eq(&column).is_none() {
                odd.push(column);
                self.holders[column as usize].push(row as u32);
            }
        }
        odd.extend(rest);
        let parts = [self.sums[row], self.sums[pivot]];
        self.sums[row] = self.sizes.len();
        self.sizes.push(self.sizes[parts[0]].saturating_add(self.sizes[parts[1]]));
        self.parts.push(parts);
        self.rows[row].is_side_odd ^= self.rows[pivot].is_side_odd;

        let mut weights = odd.iter().scan(self.rows[row].slack, |weight, &column| {
            *weight += self.values[column as usize];
            Some(*weight)
        });
        if self.rows[row].is_side_odd && weights.all(|weight| weight < 1.0 - MARGIN) {
            // One cut is enough from this row, and its sums with others would be longer.
            self.violated.push(self.sums[row]);
            odd.clear();
        }
        self.rows[row].odd = odd;
    }

    /// The original rows that are in a sum an odd number of times, in rising order.
    fn expand(&self, sum: usize) -> Vec<usize> {
        let mut pending = std::collections::BTreeSet::from([sum]);
        while let Some(&last) = pending.last().filter(|&&last| last >= self.rows.len()) {
            pending.remove(&last);
            for part in self.parts[last - self.rows.len()] {
                if !pending.remove(&part) {
                    pending.insert(part);
                }
            }
        }
        pending.into_iter().collect()
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;

    #[test]
    fn each_set_is_violated_and_a_most_violated_cut_is_not_missed() {
        let mut found = 0;
        for seed in 0..500 {
            let mut random = crate::run::random(seed, 0);
            let values = [(); 6].map(|()| f64::from(random.random_range(1..6)) / 4.0);
            let rows = [(); 7].map(|()| (random.random_range(1..64u32), random.random_bool(0.3)));
            let weight = |set: &[usize]| {
                let (odd, is_side_odd) = set
                    .iter()
                    .fold((0, false), |sum, &row| (sum.0 ^ rows[row].0, sum.1 ^ rows[row].1));
                is_side_odd
                    .then(|| (0..6).filter(|j| odd >> j & 1 == 1).map(|j| values[j]).sum::<f64>())
            };
            let posed = rows.map(|(bits, is_side_odd)| ParityRow {
                odd: (0..6).filter(|j| bits >> j & 1 == 1).collect(),
                is_side_odd,
                slack: 0.0,
            });
            let sets = zero_half_cuts(posed.into(), &values, 10, || Ok(())).unwrap();
            assert!(sets.iter().all(|set| weight(set).unwrap() < 1.0), "seed {seed}");
            let mut all =
                (0..128).map(|bits| Vec::from_iter((0..7).filter(|i| bits >> i & 1 == 1)));
            assert!(!sets.is_empty() || all.all(|set| weight(&set) != Some(0.0)), "seed {seed}");
            found += sets.len();
        }
        assert!(found > 200);
    }
}
