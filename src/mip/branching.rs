//! Reliability branching: probe a column with the LP until its pseudo-costs can be trusted.

use std::sync::Mutex;

use rustc_hash::FxHashMap;

use super::domain::Range;
use super::relaxation::{Optimum, Relaxation};
use super::{Formulation, TOLERANCE};
use crate::run::{Scoreboard, Stopped, locked};

/// Observations in each direction after which a column is no longer probed.
const RELIABLE: u32 = 2;
const MOST_PROBES: usize = 12;
/// Probing ends after this many columns in a row that are no better than the best.
const LOOKAHEAD: usize = 5;
const PROBE_PIVOTS: usize = 40;

/// Whether a column's value calls for branching.
pub(super) fn is_fractional<F: Formulation>(
    formulation: &F,
    column: F::Column,
    value: f64,
) -> bool {
    (value - value.round()).abs() > TOLERANCE && !formulation.is_implied(column)
}

pub(super) struct Branch<Column> {
    pub column: Column,
    pub children: [Child; 2],
}

#[derive(Clone, Copy)]
pub(super) struct Child {
    pub range: Range,
    /// From the column's value to `range`.
    pub shift: f64,
    /// The expected rise of the objective.
    pub gain: f64,
}

#[derive(Clone, Copy, Default)]
struct Mean {
    sum: f64,
    count: u32,
}

impl Mean {
    fn add(&mut self, value: f64) {
        self.sum += value;
        self.count += 1;
    }

    fn value(self) -> Option<f64> {
        (self.count > 0).then(|| self.sum / f64::from(self.count))
    }
}

/// All workers of a tree learn from each other.
pub(super) struct Brancher<'a, F: Formulation> {
    formulation: &'a F,
    experience: Mutex<Experience<F::Column>>,
}

struct Experience<Column> {
    /// Gain per unit of shift, down and up.
    pseudo_costs: FxHashMap<Column, [Mean; 2]>,
    /// The same over all columns, per unit of branching weight.
    typical: [Mean; 2],
}

impl<'a, F: Formulation> Brancher<'a, F> {
    pub fn new(formulation: &'a F) -> Self {
        let none = Experience { pseudo_costs: FxHashMap::default(), typical: Default::default() };
        Brancher { formulation, experience: Mutex::new(none) }
    }

    pub fn observe(&self, column: F::Column, shift: f64, gain: f64) {
        if shift.abs() > TOLERANCE && gain.is_finite() {
            let (direction, rate) = (usize::from(shift > 0.0), gain.max(0.0) / shift.abs());
            let mut experience = locked(&self.experience);
            experience.pseudo_costs.entry(column).or_default()[direction].add(rate);
            experience.typical[direction].add(rate / self.formulation.branching_weight(column));
        }
    }

    /// `room` is the gain that would prune a child. `None` if every column of the LP is fixed.
    pub fn choose<S>(
        &self,
        relaxation: &mut Relaxation<F>,
        optimum: &Optimum<F::Cut>,
        room: f64,
        board: &Scoreboard<S>,
    ) -> Result<Option<Branch<F::Column>>, Stopped> {
        let score = |branch: &Branch<F::Column>| -> f64 {
            branch
                .children
                .iter()
                .map(|child| child.gain.min(room).max(1e-3 * room.min(1e3)))
                .product()
        };
        let mut candidates: Vec<(usize, Branch<F::Column>)> = (0..optimum.values.len())
            .filter(|&i| {
                is_fractional(self.formulation, relaxation.columns()[i], optimum.values[i])
            })
            .filter_map(|i| Some((i, self.split(relaxation, i, optimum.values[i])?)))
            .collect();
        if candidates.is_empty() {
            // Rounding errors can keep the bound below an integer point. Narrowing it down ends that.
            let mut positions: Vec<usize> = (0..optimum.values.len()).collect();
            positions.sort_by(|&a, &b| optimum.values[b].total_cmp(&optimum.values[a]));
            let split = |i: usize| self.split(relaxation, i, optimum.values[i].round());
            return Ok(positions.into_iter().find_map(split));
        }
        candidates.sort_by(|a, b| score(&b.1).total_cmp(&score(&a.1)));

        let mut best: Option<Branch<F::Column>> = None;
        let (mut probes, mut since_best) = (0, 0);
        for (position, mut branch) in candidates {
            if probes == MOST_PROBES || since_best == LOOKAHEAD {
                break;
            }
            if !self.is_reliable(branch.column) {
                board.poll()?;
                probes += 1;
                for child in &mut branch.children {
                    let probed =
                        relaxation.probe(&optimum.basis, position, child.range, PROBE_PIVOTS);
                    child.gain = (probed - optimum.objective).min(room).max(0.0);
                    self.observe(branch.column, child.shift, child.gain);
                }
            }
            since_best += 1;
            if best.as_ref().is_none_or(|best| score(&branch) > score(best)) {
                (best, since_best) = (Some(branch), 0);
            }
        }
        Ok(best)
    }

    fn is_reliable(&self, column: F::Column) -> bool {
        let experience = locked(&self.experience);
        experience
            .pseudo_costs
            .get(&column)
            .is_some_and(|both| both.iter().all(|m| m.count >= RELIABLE))
    }

    /// Splits a column's range at `value`, with gains by pseudo-costs.
    fn split(
        &self,
        relaxation: &Relaxation<F>,
        position: usize,
        value: f64,
    ) -> Option<Branch<F::Column>> {
        let (column, range) = (relaxation.columns()[position], relaxation.ranges()[position]);
        if range.is_fixed() {
            return None;
        }
        let below = (value.floor() as i64).clamp(range.lower, range.upper - 1);
        let Experience { pseudo_costs, typical } = &*locked(&self.experience);
        let child = |direction: usize, range: Range, edge: i64| {
            let known = pseudo_costs.get(&column).and_then(|both| both[direction].value());
            let typical = typical[direction].value().unwrap_or(1e-3);
            let rate = known.unwrap_or(typical * self.formulation.branching_weight(column));
            let shift = edge as f64 - value;
            Child { range, shift, gain: rate * shift.abs() }
        };
        let down = child(0, Range { upper: below, ..range }, below);
        let up = child(1, Range { lower: below + 1, ..range }, below + 1);
        Some(Branch { column, children: [down, up] })
    }
}
