//! What a problem tells the engine.
//!
//! Bounds rest on the [`Formulation`], on the validity of the cuts, and on [`Separator::generate`]. Which
//! cuts the separator finds, and which solutions, only affects speed.

use std::hash::Hash;
use std::sync::Arc;

use super::{Duals, Fixed};
use crate::cost::Cost;
use crate::run::Stopped;
use crate::run::team::Work;

/// An LP value this close to a whole number counts as whole.
pub(crate) const TOLERANCE: f64 = 1e-6;

/// Separators pass over smaller violations.
pub(crate) const MARGIN: f64 = 0.005;

/// A row's right-hand side.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    AtLeast(i64),
    Exactly(i64),
}

impl Side {
    pub fn value(self) -> i64 {
        let (Side::AtLeast(value) | Side::Exactly(value)) = self;
        value
    }
}

/// An integer program, to be minimised, with too many rows and columns to write down.
pub(crate) trait Formulation: Sync {
    /// An integer variable from 0 to [`Self::upper`].
    type Column: Copy + Ord + Hash + Send + Sync;
    /// A row's witness: the few facts from which the row is derived.
    type Cut: Eq + Hash + Send + Sync;
    /// A list of columns, arranged so that [`Self::row`] finds them quickly.
    type Index;

    /// Whether an integer point that violates no cut can fail to be a solution. The search then ends
    /// at the cheapest such point, whose cost is a bound.
    fn is_relaxation(&self) -> bool {
        false
    }

    /// Whether it gets so few LPs that a quick bound matters more than a lean LP.
    fn is_urgent(&self) -> bool {
        false
    }

    /// A round may take this many cuts, if that is more than the engine would.
    fn cuts_per_round(&self) -> usize {
        0
    }

    /// A column's cost, which is never negative.
    fn cost(&self, column: Self::Column) -> Cost;

    /// What every solution pays beside its columns.
    fn fixed_cost(&self) -> Cost {
        Cost::ZERO
    }

    /// Every solution costs a multiple of this, so bounds are rounded up to one.
    fn cost_step(&self) -> Cost {
        Cost(1)
    }

    /// The most that a solution can cost if it costs less than `cutoff`, which need be no multiple
    /// of the step.
    fn best_below(&self, cutoff: Cost) -> Cost {
        self.cost_step() * (cutoff.0 - 1).div_euclid(self.cost_step().0)
    }

    /// After this many branchings the search ends, with the bound that it has.
    fn most_branchings(&self) -> usize {
        usize::MAX
    }

    /// The greatest value of a column.
    fn upper(&self, column: Self::Column) -> i64;

    /// The columns with which the LP starts. Pricing brings in the others.
    fn first_columns(&self) -> Vec<Self::Column>;

    /// The rows that never leave the LP.
    fn permanent_rows(&self) -> Vec<Self::Cut>;

    /// Further rows with which the LP starts. They leave like any cut.
    fn first_cuts(&self) -> Vec<Self::Cut> {
        Vec::new()
    }

    /// Arranges a list of columns for [`Self::row`].
    fn index(&self, columns: &[Self::Column]) -> Self::Index;

    /// Gives the row's coefficients on the indexed columns, by position, and returns its right-hand
    /// side. Repeats add up.
    ///
    /// This one definition serves to load rows and columns, to price, and to scan the pool.
    fn row(&self, cut: &Self::Cut, index: &Self::Index, term: impl FnMut(usize, i64)) -> Side;

    /// The cut's family, for the statistics.
    fn family(&self, cut: &Self::Cut) -> &'static str;

    /// Every column whose reduced cost is below `threshold`, once, and perhaps others.
    /// They come in batches, between which the engine looks at the clock.
    fn candidates(
        &self,
        duals: &Duals<Self::Cut>,
        threshold: Fixed,
    ) -> impl Iterator<Item = Vec<Self::Column>>;

    /// A guess at how much branching on a column moves the bound, until that is measured.
    fn branching_weight(&self, column: Self::Column) -> f64;

    /// Whether a fractional value of the column is no reason to branch.
    fn is_implied(&self, column: Self::Column) -> bool {
        self.is_generated(column)
    }

    /// Whether it has columns that are too many even to be candidates, and that the separator makes up.
    fn generates(&self) -> bool {
        false
    }

    /// Whether the separator made the column up. Such a column is never fixed or branched on, since
    /// it could be made up again.
    fn is_generated(&self, _: Self::Column) -> bool {
        false
    }
}

/// The result of a round of column generation.
pub(crate) struct Generated<Column> {
    /// These columns may have a negative reduced cost.
    pub columns: Vec<Column>,
    /// If the search was exhaustive, this is the bound over all columns.
    pub bound: Option<Fixed>,
    /// The search took this much work.
    pub work: Work,
}

/// The nonzero values of an LP solution.
pub(crate) type Point<Column> = [(Column, f64)];

/// How much time a call of the separator is worth.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effort {
    /// Separation and rounding get it at the root only, where every gain counts for the whole tree.
    /// Column generation gets it at any node that needs an exact price.
    Thorough,
    /// Below the root, and wherever a rough answer will do.
    Quick,
}

/// Looks at LP points, and answers with cuts and solutions.
pub(crate) trait Separator<F: Formulation> {
    /// Valid rows that the point may violate. Unless the formulation is a relaxation, an integer
    /// point that is no solution gets one that it does violate. `binding` are the tight rows.
    fn separate(
        &mut self,
        point: &Point<F::Column>,
        binding: &[Arc<F::Cut>],
        effort: Effort,
    ) -> Result<Vec<F::Cut>, Stopped>;

    /// Offers the scoreboard a solution near the point: if it is one, itself or a better one.
    fn round(&mut self, point: &Point<F::Column>, effort: Effort) -> Result<(), Stopped>;

    /// Makes up columns whose reduced cost is below `threshold`. `bound` is what the multipliers
    /// prove if no generated column has a negative one. A thorough call gives columns or a bound.
    /// Stopping ends the search.
    fn generate(
        &mut self,
        _: &Duals<F::Cut>,
        _threshold: Fixed,
        bound: Fixed,
        _: Effort,
    ) -> Result<Generated<F::Column>, Stopped> {
        Ok(Generated { columns: Vec::new(), bound: Some(bound), work: 0 })
    }
}
