//! Cutting planes without the simplex method, for a root whose LP is too large for it.
//!
//! Any multipliers give a valid bound, so the LP need never be solved. Rounds alternate between a few
//! iterations of a first-order method and separation at their mean point. That point lies inside the optimal
//! face, and so gives deeper cuts than a vertex would.

mod lp;

use std::sync::Arc;

use rustc_hash::FxHashSet;

use self::lp::{FirstOrderLp, Row};
use super::domain::Range;
use super::relaxation::entries;
use super::{Duals, Formulation, Point};
use crate::cost::Cost;
use crate::parameters::parameters;
use crate::run::team::{Pause, Work};
use crate::run::{Phase, Scoreboard, Stopped};

parameters! {
    /// How the rounds go.
    struct Parameters ("first_order") {
        /// The first round has this many iterations.
        iterations: usize = 120, in 1..=1_000_000;
        /// Each later one has this many more.
        growth: usize = 3, in 0..=1_000_000;
        /// The duals take steps of this many times the neutral size.
        dual_weight: f32 = 0.2, in 0.0001..=10_000.0;
        /// Separation takes a value this near to 0 or 1 for that.
        negligible: f64 = 0.08, in 0.0..=0.5;
        /// A cut enters if it is violated by this much.
        least_violation: f32 = 0.1, in 0.0..=10.0;
        /// No column is in more than this many of a round's new cuts.
        most_overlap: u8 = 6, in 1..=255;
        /// A cut leaves after this many rounds without a multiplier.
        purge_age: u32 = 2, in 1..=1000;
        /// It ends when this many rounds have closed less than the share below of the gap.
        patience: usize = 20, in 1..=1_000_000;
        /// This is that share.
        least_gain: f64 = 0.02, in 0.0..=1.0;
    }
}

/// The root of a formulation whose first columns are all that it has, and whose upper bounds are small.
pub(crate) struct FirstOrder<'a, F: Formulation> {
    formulation: &'a F,
    columns: Vec<F::Column>,
    index: F::Index,
    lp: FirstOrderLp<F::Cut>,
    /// A cost of 1 in the LP is this much in the formulation.
    scale: f64,
    /// `records[k]` is the best bound of the rounds up to k.
    records: Vec<Cost>,
}

impl<'a, F: Formulation> FirstOrder<'a, F> {
    pub fn new(formulation: &'a F) -> Self {
        debug_assert!(formulation.permanent_rows().is_empty() && !formulation.generates());
        let columns = formulation.first_columns();
        let costs = || columns.iter().map(|&column| formulation.cost(column).as_f64());
        let scale = (costs().sum::<f64>() / columns.len() as f64).max(1.0);
        let uppers = columns.iter().map(|&column| formulation.upper(column) as f32).collect();
        let lp = FirstOrderLp::new(costs().map(|cost| (cost / scale) as f32).collect(), uppers);
        FirstOrder {
            formulation,
            index: formulation.index(&columns),
            columns,
            lp,
            scale,
            records: Vec::new(),
        }
    }

    /// Takes the cuts that `separate` finds at the last point, iterates, and gives a bound.
    pub fn round<S>(
        &mut self,
        separate: impl FnOnce(&Point<F::Column>) -> Result<Vec<F::Cut>, Stopped>,
        board: &Scoreboard<S>,
        pause: Pause,
    ) -> Result<Cost, Stopped> {
        let parameters = Parameters::get();
        board.poll_with_memory()?;
        let profile = board.profile();
        profile.time(Phase::Separation, || {
            separate(&self.point()).map(|cuts| self.renew_rows(cuts))
        })?;
        let iterations = parameters.iterations + parameters.growth * self.records.len();
        profile
            .time(Phase::Lp, || self.lp.run(iterations, parameters.dual_weight, || board.poll()))?;
        let bound = profile.time(Phase::Pricing, || self.bound());
        log::debug!(
            "first-order round {}: {} with {} rows",
            self.records.len(),
            bound.0,
            self.lp.rows.len()
        );
        self.records.push(self.records.last().map_or(bound, |&record| record.max(bound)));
        pause((2 * iterations * (self.lp.nonzeros() + self.columns.len())) as Work);
        Ok(bound)
    }

    /// The number of rounds so far.
    pub fn rounds(&self) -> usize {
        self.records.len()
    }

    /// Whether more rounds are unlikely to pay.
    pub fn has_stalled<S>(&self, board: &Scoreboard<S>) -> bool {
        let parameters = Parameters::get();
        let records = self.records.last().zip(self.records.iter().nth_back(parameters.patience));
        records.is_some_and(|(&now, &earlier)| {
            let gap = board.best_cost().map_or(now, |best| best - now);
            (now - earlier).as_f64() <= parameters.least_gain * gap.as_f64().max(0.0)
        })
    }

    /// The cuts that have multipliers.
    pub fn priced_cuts(&self) -> impl Iterator<Item = &F::Cut> {
        self.lp.rows.iter().filter(|row| row.multiplier != 0.0).map(|row| &*row.cut)
    }

    /// The last mean point, without its noise.
    fn point(&self) -> Vec<(F::Column, f64)> {
        let cleaned = self.lp.point.iter().map(|&value| {
            let (value, whole) = (f64::from(value), f64::from(value.round()));
            if (value - whole).abs() < Parameters::get().negligible { whole } else { value }
        });
        self.columns.iter().copied().zip(cleaned).filter(|&(_, value)| value > 0.0).collect()
    }

    /// Drops the idle rows, and takes the deepest of the cuts that are new.
    fn renew_rows(&mut self, cuts: Vec<F::Cut>) {
        let parameters = Parameters::get();
        self.lp.rows.retain(|row| row.age < parameters.purge_age);
        let mut known = FxHashSet::from_iter(self.lp.rows.iter().map(|row| row.cut.clone()));
        let mut sums = vec![0; self.columns.len()];
        let mut ranked = Vec::new();
        for cut in cuts.into_iter().map(Arc::new).filter(|cut| known.insert(cut.clone())) {
            let (entries, side) = entries(self.formulation, &cut, &self.index, &mut sums);
            let entries = entries.into_iter().map(|(column, value)| (column as u32, value as f32));
            let row = Row::new(cut, side, entries.collect());
            let violation = side.value() as f32 - row.activity(&self.lp.point);
            if violation >= parameters.least_violation {
                let norm: f32 = row.entries.iter().map(|entry| entry.1 * entry.1).sum();
                ranked.push((violation / norm.sqrt().max(1.0), row));
            }
        }
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut uses = vec![0u8; self.columns.len()];
        for (_, row) in ranked {
            let crowded = row
                .entries
                .iter()
                .filter(|entry| uses[entry.0 as usize] >= parameters.most_overlap);
            if 2 * crowded.count() <= row.entries.len() {
                for &(column, _) in &row.entries {
                    uses[column as usize] = uses[column as usize].saturating_add(1);
                }
                self.lp.rows.push(row);
            }
        }
    }

    /// What the last mean multipliers prove, in integers.
    fn bound(&self) -> Cost {
        let FirstOrder { formulation, columns, index, lp, scale, .. } = self;
        let priced = lp.rows.iter().filter(|row| row.multiplier != 0.0);
        let duals = Duals::new(
            priced.map(|row| (row.cut.clone(), row.side, f64::from(row.multiplier) * scale)),
            false,
        );
        let mut bound = duals.constant(*formulation);
        for (&column, reduced) in
            columns.iter().zip(duals.reduced_costs(*formulation, columns, index))
        {
            bound += Range { lower: 0, upper: formulation.upper(column) }.cheapest(reduced);
        }
        bound.ceil(formulation.cost_step())
    }
}
