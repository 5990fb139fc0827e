//! Solves one node: rounds of LP, pricing and separation, until they stop paying.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::branching::is_fractional;
use super::domain::{Domain, Range};
use super::pricing::{NO_BOUND, Priced, Pricer};
use super::relaxation::{Optimum, Relaxation, Solved};
use super::selection::Selector;
use super::trend::Trend;
use super::{Duals, Effort, Fixed, Formulation, Point, Separator, TOLERANCE};
use crate::cost::Cost;
use crate::parameters::parameters;
use crate::run::team::Pause;
use crate::run::{Phase, Scoreboard, Stopped};

parameters! {
    /// How a node's rounds go.
    struct Parameters ("cutting") {
        /// A cut that was slack in this many solves in a row goes to the pool.
        purge_age: u32 = 2, in 1..=1000;
        /// The root is priced once in this many rounds, so that there is a bound early on.
        pricing_period: usize = 2, in 1..=1000;
        /// Between rounds of cuts, pricing is exhaustive if it may close this share of the gap.
        worth_pricing: f64 = 0.15, in 0.0..=1.0;
        /// A node that is split anyway gets an exact bound only if it gains this share of its gap.
        worth_exactness: f64 = 0.3, in 0.0..=1.0;
    }
}

/// How the work on a node has ended.
pub(super) enum Verdict<F: Formulation> {
    /// Nothing better than the best known solution is in the node.
    Pruned,
    /// Nothing at all is, as this ray shows.
    Empty(Duals<F::Cut>),
    /// The node needs a branching. These are its last LP solution, and what that one's duals prove.
    Open(Box<Optimum<F::Cut>>, Priced<F::Column>),
    /// HiGHS gave no usable answer.
    Unsolved,
}

/// Which columns the root's duals rule out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Elimination {
    /// Too many would be left to list them.
    None,
    /// The survivors are listed, and all others are fixed at 0.
    Some,
    /// They prune the root.
    All,
}

/// One worker's cutting-plane loop, with the LP that it carries from node to node.
pub(super) struct Cutter<'a, F: Formulation, O, S> {
    formulation: &'a F,
    separator: O,
    board: &'a Scoreboard<'a, S>,
    /// It is told of all work, so that a heuristic on the same thread gets its turns.
    pause: Pause<'a>,
    pricer: Pricer<'a, F, S>,
    pub selector: Selector<F>,
    /// These are the columns' ranges in the current node.
    pub domain: Domain<F::Column>,
    pub relaxation: Relaxation<'a, F>,
    /// This is the objective of the last LP, which is +∞ if that proved its node empty.
    pub objective: f64,
    /// This many LPs have been solved.
    solves: u64,
}

impl<'a, F: Formulation, O: Separator<F>, S> Cutter<'a, F, O, S> {
    pub fn new(
        formulation: &'a F,
        separator: O,
        board: &'a Scoreboard<S>,
        pause: Pause<'a>,
    ) -> Self {
        let domain = Domain::new();
        Cutter {
            formulation,
            separator,
            board,
            pause,
            pricer: Pricer::new(formulation, board),
            selector: Selector::new(),
            relaxation: Relaxation::new(formulation, &domain),
            domain,
            objective: 0.0,
            solves: 0,
        }
    }

    /// Solves the node that the domain describes, and tells `proved` each bound on the way.
    pub fn solve(
        &mut self,
        effort: Effort,
        inherited: Cost,
        mut proved: impl FnMut(Cost, &Duals<F::Cut>),
    ) -> Result<Verdict<F>, Stopped> {
        let parameters = Parameters::get();
        let generates = self.formulation.generates();
        let tolerance = self.relaxation.dual_tolerance();
        let mut trend = Trend::new(effort, generates);
        let mut rounds = 0;
        // Whether the last pricing found columns.
        let mut is_pricing = false;
        // Whether pricing has to run out of columns before the next cuts.
        let mut must_converge = !generates;
        // The objective when the LP was last made smaller.
        let mut unloaded_at = f64::NEG_INFINITY;
        loop {
            let previous = self.objective;
            let optimum = match self.solve_lp()? {
                ControlFlow::Continue(optimum) => optimum,
                ControlFlow::Break(verdict) => return Ok(verdict),
            };
            let objective = optimum.objective;
            let room = self.room(objective);

            // Price, and solve again for as long as new columns pay.
            let is_due = generates
                || (effort == Effort::Thorough && rounds % parameters.pricing_period == 0);
            let mut priced = None;
            if is_pricing || is_due || room < 0.0 {
                let pricing = self.price(&optimum, self.pricing_effort(effort), &mut proved)?;
                if !self.board.is_improved_by(pricing.least_cost) {
                    return Ok(Verdict::Pruned);
                }
                is_pricing = !pricing.entering.is_empty();
                if is_pricing && (must_converge || !trend.has_levelled(objective, room)) {
                    // Only while the objective falls, so that it cannot go round in circles.
                    if generates && objective < previous - tolerance {
                        self.relaxation.unload_columns(&optimum, &pricing.reduced);
                    }
                    self.relaxation.add_columns(pricing.entering, &self.domain);
                    continue;
                }
                priced = Some(pricing);
            }

            // Separate. An integer point is always looked at, since it may be no solution.
            let point = self.point(&optimum);
            let is_integer =
                point.iter().all(|&(column, x)| !is_fractional(self.formulation, column, x));
            let mut cuts = Vec::new();
            if !trend.is_tailing_off(objective, room, tolerance) || is_integer {
                cuts = self.find_cuts(&point, effort)?;
            }
            unloaded_at = unloaded_at.min(objective);
            if !cuts.is_empty() {
                // Unloading while the objective stands still could go round in circles.
                if objective > unloaded_at + tolerance {
                    unloaded_at = objective;
                    self.selector.pool.extend(self.relaxation.purge(parameters.purge_age));
                    if effort == Effort::Thorough
                        && let Some(priced) = &priced
                    {
                        if !self.formulation.is_urgent() {
                            self.relaxation.unload_columns(&optimum, &priced.reduced);
                        }
                        self.round(&point, Effort::Quick)?;
                    }
                }
                let entering = priced.map(|priced| priced.entering).unwrap_or_default();
                self.board.profile().time(Phase::Lp, || {
                    self.relaxation.add_columns(entering, &self.domain);
                    self.relaxation.add_cuts(cuts);
                });
                must_converge = !generates;
                rounds += 1;
                continue;
            }

            // No cut is left, so settle the node's bound over all columns.
            let may_skip = generates && effort == Effort::Quick && !is_integer && room >= 0.0;
            let gain = objective - inherited.as_f64();
            let is_close = gain < parameters.worth_exactness * self.room(inherited.as_f64());
            let priced = match priced {
                Some(priced) if may_skip && is_close => Priced { entering: Vec::new(), ..priced },
                Some(priced) if priced.bound > NO_BOUND.into() => priced,
                _ => self.price(&optimum, Effort::Thorough, &mut proved)?,
            };
            if priced.entering.is_empty() {
                self.round(&point, effort)?;
            }
            if !self.board.is_improved_by(priced.least_cost) {
                return Ok(Verdict::Pruned);
            } else if priced.entering.is_empty() {
                return Ok(Verdict::Open(Box::new(optimum), priced));
            }
            self.relaxation.add_columns(priced.entering, &self.domain);
            trend.retract();
            is_pricing = true;
            must_converge = true;
        }
    }

    /// Solves the LP. While it is infeasible, loads the columns that may repair it.
    fn solve_lp(&mut self) -> Result<ControlFlow<Verdict<F>, Optimum<F::Cut>>, Stopped> {
        loop {
            self.board.admit(self.solves)?;
            self.board.poll_with_memory()?;
            self.solves += 1;
            let solved =
                self.board.profile().time(Phase::Lp, || self.relaxation.solve(self.board))?;
            (self.pause)(std::mem::take(&mut self.relaxation.work));
            let ray = match solved {
                Solved::Optimal(optimum) => {
                    self.objective = optimum.objective;
                    log::trace!("lp {:.2} {}", self.objective, self.relaxation);
                    return Ok(ControlFlow::Continue(optimum));
                }
                Solved::Infeasible(ray) => ray,
                Solved::Failed => return Ok(ControlFlow::Break(Verdict::Unsolved)),
            };
            let priced = self.price_by(&ray, Effort::Thorough)?;
            if priced.bound > Fixed::ZERO {
                self.objective = f64::INFINITY;
                return Ok(ControlFlow::Break(Verdict::Empty(ray)));
            } else if priced.entering.is_empty() {
                return Ok(ControlFlow::Break(Verdict::Unsolved));
            }
            self.relaxation.add_columns(priced.entering, &self.domain);
        }
    }

    fn point(&self, optimum: &Optimum<F::Cut>) -> Vec<(F::Column, f64)> {
        let columns = self.relaxation.columns().iter().copied();
        columns.zip(optimum.values.iter().copied()).filter(|&(_, x)| x > TOLERANCE).collect()
    }

    fn round(&mut self, point: &Point<F::Column>, effort: Effort) -> Result<(), Stopped> {
        self.board.profile().time(Phase::Heuristic, || self.separator.round(point, effort))
    }

    /// How far an objective can rise before its node is pruned.
    pub fn room(&self, objective: f64) -> f64 {
        self.board
            .best_cost()
            .map_or(f64::INFINITY, |best| self.formulation.best_below(best).as_f64() - objective)
    }

    /// Fixes columns for the whole tree by the root's duals.
    pub fn eliminate(
        &mut self,
        duals: &Duals<F::Cut>,
        cutoff: Cost,
    ) -> Result<Elimination, Stopped> {
        if self.formulation.generates() {
            return Ok(Elimination::None);
        }
        self.domain.return_to_root();
        let priced = self.pricer.price_listed(duals, &self.relaxation, &self.domain)?;
        if priced.least_cost >= cutoff {
            return Ok(Elimination::All);
        }
        if !self.pricer.eliminate(duals, &priced, cutoff, &self.relaxation, &mut self.domain)? {
            return Ok(Elimination::None);
        }
        self.relaxation.apply(&self.domain);
        // HiGHS takes an LP without columns for solved, whatever its rows say.
        let is_alive = |column| self.domain.range(self.formulation, column) != Range::ZERO;
        self.relaxation.retain_columns(|position, column| position == 0 || is_alive(column));
        Ok(Elimination::Some)
    }

    /// Adds this worker's counts to the run's statistics.
    pub fn report(&self) {
        self.board.tally("lp_solves", self.solves);
        self.board.tally("simplex_iterations", self.relaxation.pivots);
        for (family, &count) in &self.selector.chosen {
            self.board.tally(&format!("{family}_cuts"), count);
        }
    }

    /// Between rounds of cuts, exhaustive pricing pays only if it can close much of the gap.
    fn pricing_effort(&self, node: Effort) -> Effort {
        let known = self.board.bound().unwrap_or_default().as_f64();
        let worthwhile = Parameters::get().worth_pricing * self.room(known).max(1.0);
        let may_prune = self.room(self.objective) < 0.0;
        let is_due = may_prune || (node == Effort::Thorough && self.objective - known > worthwhile);
        if is_due { Effort::Thorough } else { Effort::Quick }
    }

    fn price(
        &mut self,
        optimum: &Optimum<F::Cut>,
        effort: Effort,
        proved: &mut impl FnMut(Cost, &Duals<F::Cut>),
    ) -> Result<Priced<F::Column>, Stopped> {
        let priced = self.price_by(&optimum.duals, effort)?;
        proved(priced.least_cost, &optimum.duals);
        (self.pause)(priced.work);
        Ok(priced)
    }

    fn price_by(
        &mut self,
        duals: &Duals<F::Cut>,
        effort: Effort,
    ) -> Result<Priced<F::Column>, Stopped> {
        let Cutter { pricer, separator, relaxation, domain, board, .. } = self;
        board
            .profile()
            .time(Phase::Pricing, || pricer.price(separator, duals, relaxation, domain, effort))
    }

    fn find_cuts(
        &mut self,
        point: &Point<F::Column>,
        effort: Effort,
    ) -> Result<Vec<Arc<F::Cut>>, Stopped> {
        let Cutter { selector, separator, relaxation, formulation, board, .. } = self;
        let find = || selector.find_cuts(formulation, separator, relaxation, point, effort);
        board.profile().time(Phase::Separation, find)
    }
}
