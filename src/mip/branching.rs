//! Reliability branching (Achterberg, Koch and Martin, *Branching rules revisited*, 2005).
//!
//! A column's pseudo-cost is the mean rise of the objective for each unit by which a branching
//! moved it. Until that mean rests on enough observations, the column is probed with a few pivots
//! of the LP, which is strong branching.

use std::sync::Mutex;

use rustc_hash::FxHashMap;

use super::domain::Range;
use super::relaxation::{Optimum, Relaxation};
use super::{Formulation, TOLERANCE};
use crate::parameters::parameters;
use crate::run::{Scoreboard, Stopped, locked};

parameters! {
    /// How much strong branching a node gets.
    struct Parameters ("branching") {
        /// After this many observations in each direction, a column is no longer probed.
        reliable: u32 = 2, in 0..=1000;
        /// A node probes at most this many columns.
        most_probes: usize = 12, in 1..=10_000;
        /// Probing ends after this many columns in a row that are no better than the best.
        lookahead: usize = 5, in 1..=10_000;
        /// A probe takes at most this many pivots.
        probe_pivots: usize = 40, in 1..=1_000_000;
        /// In the product of two gains, each counts for at least this share of the node's room.
        least_gain: f64 = 1e-3, in 0.0..=1.0;
        /// For that least gain, the room counts for at most this.
        largest_room: f64 = 1e3, in 1.0..=1e18;
        /// Before any observation, this is the pseudo-cost for each unit of branching weight.
        first_pseudo_cost: f64 = 1e-3, in 0.0..=1e9;
    }
}

/// Whether a column's value calls for branching.
pub(super) fn is_fractional<F: Formulation>(
    formulation: &F,
    column: F::Column,
    value: f64,
) -> bool {
    (value - value.round()).abs() > TOLERANCE && !formulation.is_implied(column)
}

/// A split of one column's range in two.
pub(super) struct Branch<Column> {
    pub column: Column,
    /// The child with the lower values comes first.
    pub children: [Child; 2],
}

/// One side of a branching.
#[derive(Clone, Copy)]
pub(super) struct Child {
    /// The column keeps these values.
    pub range: Range,
    /// The column's LP value must move this far to reach `range`. It is negative on the way down.
    pub shift: f64,
    /// The objective is expected to rise by this much.
    pub gain: f64,
}

/// A running mean.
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

/// Chooses the column to branch on. All workers of a tree share one, and so learn from each other.
pub(super) struct Brancher<'a, F: Formulation> {
    formulation: &'a F,
    experience: Mutex<Experience<F::Column>>,
}

/// What branchings and probes have gained so far. In each pair, down comes before up.
struct Experience<Column> {
    /// `pseudo_costs[c]` is the gain of column c for each unit of shift.
    pseudo_costs: FxHashMap<Column, [Mean; 2]>,
    /// This is that gain over all columns, for each unit of branching weight.
    typical: [Mean; 2],
}

impl<'a, F: Formulation> Brancher<'a, F> {
    pub fn new(formulation: &'a F) -> Self {
        let none = Experience { pseudo_costs: FxHashMap::default(), typical: Default::default() };
        Brancher { formulation, experience: Mutex::new(none) }
    }

    /// Learns that moving a column by `shift` raised the objective by `gain`.
    pub fn observe(&self, column: F::Column, shift: f64, gain: f64) {
        if shift.abs() > TOLERANCE && gain.is_finite() {
            let direction = usize::from(shift > 0.0);
            let rate = gain.max(0.0) / shift.abs();
            let mut experience = locked(&self.experience);
            experience.pseudo_costs.entry(column).or_default()[direction].add(rate);
            experience.typical[direction].add(rate / self.formulation.branching_weight(column));
        }
    }

    /// The branching with the greatest product of gains, or `None` if every column of the LP is
    /// fixed. `room` is the gain that would prune a child.
    pub fn choose<S>(
        &self,
        relaxation: &mut Relaxation<F>,
        optimum: &Optimum<F::Cut>,
        room: f64,
        board: &Scoreboard<S>,
    ) -> Result<Option<Branch<F::Column>>, Stopped> {
        let parameters = Parameters::get();
        let least_gain = parameters.least_gain * room.min(parameters.largest_room);
        let score = |branch: &Branch<F::Column>| {
            let [down, up] = branch.children.map(|child| child.gain.min(room).max(least_gain));
            down * up
        };
        let mut candidates = Vec::new();
        for (position, &value) in optimum.values.iter().enumerate() {
            if is_fractional(self.formulation, relaxation.columns()[position], value)
                && let Some(branch) = self.split(relaxation, position, value)
            {
                candidates.push((position, branch));
            }
        }
        if candidates.is_empty() {
            // Rounding errors can keep the bound below an integer point. Narrowing it down ends that.
            let mut positions: Vec<usize> = (0..optimum.values.len()).collect();
            positions.sort_by(|&a, &b| optimum.values[b].total_cmp(&optimum.values[a]));
            let split = |i: usize| self.split(relaxation, i, optimum.values[i].round());
            return Ok(positions.into_iter().find_map(split));
        }
        candidates.sort_by(|a, b| score(&b.1).total_cmp(&score(&a.1)));

        let mut best: Option<Branch<F::Column>> = None;
        let mut probes = 0;
        let mut since_best = 0;
        for (position, mut branch) in candidates {
            if probes == parameters.most_probes || since_best == parameters.lookahead {
                break;
            }
            if !self.is_reliable(branch.column) {
                board.poll()?;
                probes += 1;
                for child in &mut branch.children {
                    let pivots = parameters.probe_pivots;
                    let probed = relaxation.probe(&optimum.basis, position, child.range, pivots);
                    child.gain = (probed - optimum.objective).min(room).max(0.0);
                    self.observe(branch.column, child.shift, child.gain);
                }
            }
            since_best += 1;
            if best.as_ref().is_none_or(|best| score(&branch) > score(best)) {
                best = Some(branch);
                since_best = 0;
            }
        }
        Ok(best)
    }

    fn is_reliable(&self, column: F::Column) -> bool {
        let experience = locked(&self.experience);
        let Some(means) = experience.pseudo_costs.get(&column) else { return false };
        means.iter().all(|mean| mean.count >= Parameters::get().reliable)
    }

    /// Splits a column's range at `value`, with gains by pseudo-costs.
    fn split(
        &self,
        relaxation: &Relaxation<F>,
        position: usize,
        value: f64,
    ) -> Option<Branch<F::Column>> {
        let column = relaxation.columns()[position];
        let range = relaxation.ranges()[position];
        if range.is_fixed() {
            return None;
        }
        let below = (value.floor() as i64).clamp(range.lower, range.upper - 1);
        let Experience { pseudo_costs, typical } = &*locked(&self.experience);
        let child = |direction: usize, range: Range, edge: i64| {
            let known = pseudo_costs.get(&column).and_then(|both| both[direction].value());
            let typical = typical[direction].value().unwrap_or(Parameters::get().first_pseudo_cost);
            let rate = known.unwrap_or(typical * self.formulation.branching_weight(column));
            let shift = edge as f64 - value;
            Child { range, shift, gain: rate * shift.abs() }
        };
        let down = child(0, Range { upper: below, ..range }, below);
        let up = child(1, Range { lower: below + 1, ..range }, below + 1);
        Some(Branch { column, children: [down, up] })
    }
}
