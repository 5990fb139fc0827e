//! Solves one node: rounds of LP, pricing and separation, until they stop paying.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::Arc;

use super::branching::is_fractional;
use super::domain::{Domain, Range};
use super::highs::BasisStatus;
use super::pool::{Gauge, Pool};
use super::pricing::{NO_BOUND, Priced, Pricer};
use super::relaxation::{Optimum, Relaxation, Solved};
use super::trend::Trend;
use super::{Duals, Effort, Fixed, Formulation, Separator, TOLERANCE};
use crate::cost::Cost;
use crate::run::team::Pause;
use crate::run::{Phase, Scoreboard, Stopped};

/// A cut that was slack in this many solves in a row goes to the pool.
const PURGE_AGE: u32 = 2;
const CUTS_PER_ROUND: usize = 50;
const URGENT_CUTS: usize = 200;
/// With this many cuts from the pool, a round does without the separator.
const ENOUGH_FROM_POOL: usize = 20;
/// At the root, pricing comes every so many rounds, so that there is a bound early on.
const PRICING_PERIOD: usize = 2;
/// The share of the gap that makes exhaustive pricing worth while between rounds of cuts.
const WORTH_PRICING: f64 = 0.15;
/// A node that is split anyway gets an exact bound only if it gains this share of its gap.
const WORTH_EXACTNESS: f64 = 0.3;

pub(super) enum Verdict<F: Formulation> {
    /// Nothing better than the best known solution is in the node.
    Pruned,
    /// Nothing at all is, as this ray shows.
    Empty(Duals<F::Cut>),
    Open(Box<Optimum<F::Cut>>, Priced<F::Column>),
    /// HiGHS gave no usable answer.
    Unsolved,
}

/// Which columns the root's duals rule out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Elimination {
    /// Too many would be left to list them.
    None,
    Some,
    /// They prune the root.
    All,
}

pub(super) struct Cutter<'a, F: Formulation, O, S> {
    formulation: &'a F,
    separator: O,
    board: &'a Scoreboard<'a, S>,
    pause: Pause<'a>,
    pricer: Pricer<'a, F, S>,
    pub pool: Pool<F>,
    pub domain: Domain<F::Column>,
    pub relaxation: Relaxation<'a, F>,
    /// The objective of the last LP that was feasible.
    pub objective: f64,
    solves: u64,
    cuts_added: BTreeMap<&'static str, u64>,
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
            pool: Pool::new(),
            relaxation: Relaxation::new(formulation, &domain),
            domain,
            objective: 0.0,
            solves: 0,
            cuts_added: BTreeMap::new(),
        }
    }

    /// Solves the node that the domain describes, and tells `proved` each bound on the way.
    pub fn solve(
        &mut self,
        effort: Effort,
        inherited: Cost,
        mut proved: impl FnMut(Cost, &Duals<F::Cut>),
    ) -> Result<Verdict<F>, Stopped> {
        let (generates, tolerance) =
            (self.formulation.generates(), self.relaxation.dual_tolerance());
        let (mut trend, mut rounds) = (Trend::new(effort, generates), 0);
        let (mut is_pricing, mut must_converge) = (false, !generates);
        let mut unloaded_at = f64::NEG_INFINITY;
        loop {
            let previous = self.objective;
            let optimum = match self.solve_lp()? {
                ControlFlow::Continue(optimum) => optimum,
                ControlFlow::Break(verdict) => return Ok(verdict),
            };
            let (objective, room) = (optimum.objective, self.room(optimum.objective));

            let is_due = generates || (effort == Effort::Thorough && rounds % PRICING_PERIOD == 0);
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
                        self.unload_columns(&optimum, &pricing);
                    }
                    self.relaxation.add_columns(pricing.entering, &self.domain);
                    continue;
                }
                priced = Some(pricing);
            }

            let point = self.point(&optimum);
            let is_integer =
                point.iter().all(|&(column, x)| !is_fractional(self.formulation, column, x));
            let cuts = match !trend.is_tailing_off(objective, room, tolerance) || is_integer {
                true => self
                    .board
                    .profile()
                    .time(Phase::Separation, || self.find_cuts(&point, effort))?,
                false => Vec::new(),
            };
            unloaded_at = unloaded_at.min(objective);
            if !cuts.is_empty() {
                // Unloading while the objective stands still could go round in circles.
                if objective > unloaded_at + tolerance {
                    unloaded_at = objective;
                    self.pool.extend(self.relaxation.purge(PURGE_AGE));
                    if let Some(priced) = priced.as_ref().filter(|_| effort == Effort::Thorough) {
                        if !self.formulation.is_urgent() {
                            self.unload_columns(&optimum, priced);
                        }
                        self.round(&point, Effort::Quick)?;
                    }
                }
                let entering = priced.map(|priced| priced.entering).unwrap_or_default();
                self.board.profile().time(Phase::Lp, || {
                    self.relaxation.add_columns(entering, &self.domain);
                    self.relaxation.add_cuts(cuts);
                });
                (must_converge, rounds) = (!generates, rounds + 1);
                continue;
            }

            let may_skip = generates && effort == Effort::Quick && !is_integer && room >= 0.0;
            let is_close =
                objective - inherited.as_f64() < WORTH_EXACTNESS * self.room(inherited.as_f64());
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
            (is_pricing, must_converge) = (true, true);
        }
    }

    /// While the LP is infeasible, loads the columns that may repair it.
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

    fn round(&mut self, point: &[(F::Column, f64)], effort: Effort) -> Result<(), Stopped> {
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
        } else if !self.pricer.eliminate(
            duals,
            &priced,
            cutoff,
            &self.relaxation,
            &mut self.domain,
        )? {
            return Ok(Elimination::None);
        }
        self.relaxation.apply(&self.domain);
        // HiGHS takes an LP without columns for solved, whatever its rows say.
        let is_alive = |column| self.domain.range(self.formulation, column) != Range::ZERO;
        self.relaxation.retain_columns(|position, column| position == 0 || is_alive(column));
        Ok(Elimination::Some)
    }

    pub fn report(&self) {
        self.board.tally("lp_solves", self.solves);
        self.board.tally("simplex_iterations", self.relaxation.pivots);
        for (family, &count) in &self.cuts_added {
            self.board.tally(&format!("{family}_cuts"), count);
        }
    }

    /// Between rounds of cuts, exhaustive pricing pays only if it can close much of the gap.
    fn pricing_effort(&self, node: Effort) -> Effort {
        let known = self.board.bound().unwrap_or_default().as_f64();
        let is_due = self.room(self.objective) < 0.0
            || (node == Effort::Thorough
                && self.objective - known > WORTH_PRICING * self.room(known).max(1.0));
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
        point: &[(F::Column, f64)],
        effort: Effort,
    ) -> Result<Vec<Arc<F::Cut>>, Stopped> {
        let gauge = Gauge::new(self.formulation, point);
        let mut violated = self.pool.take_violated(&gauge);
        if violated.len() < ENOUGH_FROM_POOL || effort == Effort::Thorough {
            let found = self.separator.separate(point, &self.relaxation.tight_cuts(), effort)?;
            violated.extend(found.into_iter().filter_map(|cut| gauge.violated(&Arc::new(cut))));
        }
        let least = if self.formulation.is_urgent() { URGENT_CUTS } else { CUTS_PER_ROUND };
        let most = least.max(self.relaxation.row_count() / 30);
        let cuts = self.pool.select(self.formulation, &self.relaxation, violated, most);
        for cut in &cuts {
            *self.cuts_added.entry(self.formulation.family(cut)).or_default() += 1;
        }
        Ok(cuts)
    }

    /// Keeps the LP narrow: the dearest columns at 0 leave, until pricing asks for them.
    fn unload_columns(&mut self, optimum: &Optimum<F::Cut>, priced: &Priced<F::Column>) {
        let is_idle = |position: usize| {
            optimum.basis.columns[position] != BasisStatus::Basic && optimum.values[position] == 0.0
        };
        let mut idle: Vec<Fixed> =
            (0..priced.reduced.len()).filter(|&i| is_idle(i)).map(|i| priced.reduced[i]).collect();
        let spared = 100 + self.relaxation.row_count();
        if idle.len() > spared + spared / 2 {
            let dear = (*idle.select_nth_unstable(spared).1).max(Fixed::ZERO);
            self.relaxation.retain_columns(|i, _| !is_idle(i) || priced.reduced[i] <= dear);
        }
    }
}
