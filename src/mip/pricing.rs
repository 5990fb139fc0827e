//! Exact bounds over all columns, in the LP or not, and the fixing that they justify.

use super::domain::{Domain, Range};
use super::relaxation::Relaxation;
use super::{Duals, Effort, Fixed, Formulation, Separator};
use crate::cost::Cost;
use crate::parameters::parameters;
use crate::run::team::Work;
use crate::run::{Scoreboard, Stopped};

parameters! {
    /// How many columns pricing handles at once.
    struct Parameters ("pricing") {
        /// With more survivors than this, a list would be slower than the formulation's search.
        listable: usize = 400_000, in 1..=100_000_000;
        /// Candidates come in chunks of about this many, to bound memory and time between polls.
        chunk: usize = 50_000, in 1..=100_000_000;
        /// This many columns may enter in a round, beside those that the rows allow.
        entering: usize = 100, in 1..=1_000_000;
        /// One more may enter for each so many rows of the LP.
        rows_per_entering: usize = 2, in 1..=1_000_000;
    }
}

/// What pricing proves when it is not exhaustive.
pub(super) const NO_BOUND: Cost = Cost(i64::MIN / 2);

/// What a set of multipliers proves in the current node.
pub(super) struct Priced<Column> {
    /// It holds over all columns, or is [`NO_BOUND`].
    pub bound: Fixed,
    /// This is the bound, rounded up to a cost that a solution can have.
    pub least_cost: Cost,
    /// `reduced[j]` is the reduced cost of the LP's column j.
    pub reduced: Vec<Fixed>,
    /// These are the most attractive columns that are not in the LP.
    pub entering: Vec<Column>,
    /// Generating columns took this much work.
    pub work: Work,
}

/// Evaluates multipliers over all columns that can still be nonzero.
pub(super) struct Pricer<'a, F: Formulation, S> {
    formulation: &'a F,
    board: &'a Scoreboard<'a, S>,
    /// Once fixing has left few enough columns, they are listed here with their index.
    survivors: Option<(Vec<F::Column>, F::Index)>,
}

impl<'a, F: Formulation, S> Pricer<'a, F, S> {
    pub fn new(formulation: &'a F, board: &'a Scoreboard<'a, S>) -> Self {
        Pricer { formulation, board, survivors: None }
    }

    /// Prices all columns but those that the separator has yet to make up. Columns with a positive
    /// lower bound must be in the LP.
    pub fn price_listed(
        &self,
        duals: &Duals<F::Cut>,
        relaxation: &Relaxation<F>,
        domain: &Domain<F::Column>,
    ) -> Result<Priced<F::Column>, Stopped> {
        let range = |column| domain.range(self.formulation, column);
        let columns = relaxation.columns();
        let reduced = duals.reduced_costs(self.formulation, columns, relaxation.index());
        let mut bound = duals.constant(self.formulation);
        for (&column, &reduced) in columns.iter().zip(&reduced) {
            bound += range(column).cheapest(reduced);
        }

        let parameters = Parameters::get();
        let most = parameters.entering + relaxation.row_count() / parameters.rows_per_entering;
        let attractive = -Fixed::near(relaxation.dual_tolerance());
        let mut entering = Vec::new();
        self.scan(duals, Fixed::ZERO, |column, reduced| {
            if !relaxation.has_column(column) && range(column) != Range::ZERO {
                debug_assert_eq!(range(column).lower, 0);
                bound += range(column).cheapest(reduced);
                if reduced < attractive {
                    entering.push((reduced, column));
                }
                if entering.len() > 2 * most {
                    entering.select_nth_unstable(most);
                    entering.truncate(most);
                }
            }
            true
        })?;
        entering.sort_unstable();
        let entering = entering.into_iter().take(most).map(|(_, column)| column).collect();
        let least_cost = bound.ceil(self.formulation.cost_step());
        Ok(Priced { bound, least_cost, reduced, entering, work: 0 })
    }

    /// Prices the listed columns, and lets the separator generate others.
    pub fn price(
        &self,
        separator: &mut impl Separator<F>,
        duals: &Duals<F::Cut>,
        relaxation: &Relaxation<F>,
        domain: &Domain<F::Column>,
        effort: Effort,
    ) -> Result<Priced<F::Column>, Stopped> {
        let mut priced = self.price_listed(duals, relaxation, domain)?;
        if self.formulation.generates() {
            let attractive = -Fixed::near(relaxation.dual_tolerance());
            let generated = separator.generate(duals, attractive, priced.bound, effort)?;
            // A column whose reduced cost is not truly negative would be made up for ever.
            let index = self.formulation.index(&generated.columns);
            let reduced = duals.reduced_costs(self.formulation, &generated.columns, &index);
            for (column, reduced) in generated.columns.into_iter().zip(reduced) {
                if reduced < attractive {
                    priced.entering.push(column);
                }
            }
            priced.bound = generated.bound.unwrap_or(NO_BOUND.into());
            priced.least_cost = priced.bound.ceil(self.formulation.cost_step());
            priced.work = generated.work;
        }
        Ok(priced)
    }

    /// Reduced-cost fixing for the whole tree, by multipliers that prove `bound` in `domain`.
    /// The domain must be at the root, and the least cost below `cutoff`. False if too many survive.
    pub fn eliminate(
        &mut self,
        duals: &Duals<F::Cut>,
        priced: &Priced<F::Column>,
        cutoff: Cost,
        relaxation: &Relaxation<F>,
        domain: &mut Domain<F::Column>,
    ) -> Result<bool, Stopped> {
        let slack = Fixed::from(self.formulation.best_below(cutoff)) - priced.bound;
        let listable = Parameters::get().listable;
        let mut kept: Vec<(F::Column, Range)> = Vec::new();
        let mut keep = |column, reduced| {
            let range = domain.range(self.formulation, column).affordable(reduced, slack);
            if range != Range::ZERO {
                kept.push((column, range));
            }
            kept.len() <= listable
        };
        for (&column, &reduced) in relaxation.columns().iter().zip(&priced.reduced) {
            keep(column, reduced);
        }
        let is_complete = self.scan(duals, slack.successor(), |column, reduced| {
            relaxation.has_column(column) || keep(column, reduced)
        })?;
        if is_complete {
            log::debug!("{} columns survive the cutoff {}", kept.len(), cutoff.0);
            let columns: Vec<F::Column> = kept.iter().map(|&(column, _)| column).collect();
            let index = self.formulation.index(&columns);
            self.survivors = Some((columns, index));
            domain.keep_only(kept);
        }
        Ok(is_complete)
    }

    /// Visits the surviving columns whose reduced cost is below `threshold`, while `visit` says to
    /// go on. True if it saw them all.
    fn scan(
        &self,
        duals: &Duals<F::Cut>,
        threshold: Fixed,
        mut visit: impl FnMut(F::Column, Fixed) -> bool,
    ) -> Result<bool, Stopped> {
        let mut scan_list = |columns: &[F::Column], index: &F::Index| {
            let reduced = duals.reduced_costs(self.formulation, columns, index);
            columns.iter().zip(reduced).all(|(&column, r)| r >= threshold || visit(column, r))
        };
        if let Some((columns, index)) = &self.survivors {
            return Ok(scan_list(columns, index));
        }
        let mut batches = self.formulation.candidates(duals, threshold).peekable();
        let mut chunk = Vec::new();
        while let Some(batch) = batches.next() {
            self.board.poll()?;
            chunk.extend(batch);
            if chunk.len() >= Parameters::get().chunk || batches.peek().is_none() {
                if !scan_list(&chunk, &self.formulation.index(&chunk)) {
                    return Ok(false);
                }
                chunk.clear();
            }
        }
        Ok(true)
    }
}
