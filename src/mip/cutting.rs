//! Solves one node: rounds of LP, pricing and separation, until they stop paying.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::branching::is_fractional;
use super::domain::{Domain, Range};
use super::highs::BasisStatus;
use super::pool::{Gauge, Pool};
use super::pricing::{NO_BOUND, Priced, Pricer};
use super::relaxation::{Optimum, Relaxation, Solved};
use super::{Duals, Effort, Fixed, Formulation, Oracle, TOLERANCE};
use crate::cost::Cost;
use crate::run::team::Pause;
use crate::run::{Scoreboard, Stopped};

/// A cut that was slack in this many solves in a row goes to the pool.
const PURGE_AGE: u32 = 2;
const CUTS_PER_ROUND: usize = 50;
/// With this many cuts from the pool, a round does without the oracle.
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
    oracle: O,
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

impl<'a, F: Formulation, O: Oracle<F>, S> Cutter<'a, F, O, S> {
    pub fn new(formulation: &'a F, oracle: O, board: &'a Scoreboard<S>, pause: Pause<'a>) -> Self {
        let domain = Domain::new();
        Cutter {
            formulation,
            oracle,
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
        let (mut history, mut rounds) = (Vec::new(), 0);
        let (mut is_pricing, mut unloaded_at) = (false, f64::NEG_INFINITY);
        // The objectives since the last cuts, while pricing lowered them.
        let (mut descent, mut must_converge) = (Vec::new(), false);
        loop {
            self.board.admit(self.solves)?;
            self.solves += 1;
            let solved = self.relaxation.solve(self.board)?;
            (self.pause)(std::mem::take(&mut self.relaxation.work));
            let optimum = match solved {
                Solved::Optimal(optimum) => optimum,
                Solved::Infeasible(ray) => match self.follow_ray(&ray)? {
                    Some(verdict) => return Ok(verdict),
                    None => continue,
                },
                Solved::Failed => return Ok(Verdict::Unsolved),
            };
            let previous = std::mem::replace(&mut self.objective, optimum.objective);
            let columns = self.relaxation.columns().iter().copied();
            let point: Vec<(F::Column, f64)> = columns
                .zip(optimum.values.iter().copied())
                .filter(|&(_, x)| x > TOLERANCE)
                .collect();

            let generates = self.formulation.generates();
            let is_due = generates || (effort == Effort::Thorough && rounds % PRICING_PERIOD == 0);
            let mut priced = None;
            if is_pricing || is_due || self.room(optimum.objective) < 0.0 {
                let pricing = self.price(&optimum, self.pricing_effort(effort), &mut proved)?;
                if !self.board.is_improved_by(pricing.least_cost) {
                    return Ok(Verdict::Pruned);
                }
                is_pricing = !pricing.entering.is_empty();
                descent.push(optimum.objective);
                if is_pricing
                    && (must_converge || !generates || !self.has_levelled(&descent, effort))
                {
                    // Only while the objective falls, so that it cannot go round in circles.
                    if generates && optimum.objective < previous - self.relaxation.dual_tolerance()
                    {
                        self.unload_columns(&optimum, &pricing);
                    }
                    self.relaxation.add_columns(pricing.entering, &self.domain);
                    continue;
                }
                priced = Some(pricing);
            }

            // Objectives that pricing has since undercut were never real progress.
            history
                .retain(|&earlier| earlier <= optimum.objective + self.relaxation.dual_tolerance());
            history.push(optimum.objective);
            unloaded_at = unloaded_at.min(optimum.objective);
            let is_integer =
                point.iter().all(|&(column, x)| !is_fractional(self.formulation, column, x));
            let cuts = match is_integer || !self.is_tailing_off(&history, effort) {
                true => self.find_cuts(&point, effort)?,
                false => Vec::new(),
            };
            log::trace!(
                "lp {:.2} after {} pivots: {} rows, {} columns, {} nonzeros, {} new cuts",
                optimum.objective,
                self.relaxation.pivots,
                self.relaxation.row_count(),
                self.relaxation.columns().len(),
                self.relaxation.nonzeros(),
                cuts.len(),
            );
            if !cuts.is_empty() {
                // Unloading while the objective stands still could go round in circles.
                if optimum.objective > unloaded_at + self.relaxation.dual_tolerance() {
                    unloaded_at = optimum.objective;
                    self.pool.extend(self.relaxation.purge(PURGE_AGE));
                    if let Some(priced) = priced.as_ref().filter(|_| effort == Effort::Thorough) {
                        self.unload_columns(&optimum, priced);
                        self.oracle.round(&point, Effort::Quick)?;
                    }
                }
                let entering = priced.map(|priced| priced.entering).unwrap_or_default();
                self.relaxation.add_columns(entering, &self.domain);
                self.relaxation.add_cuts(cuts);
                descent.clear();
                must_converge = false;
                rounds += 1;
                continue;
            }

            // A node that will be split anyway needs no exact bound, unless that would be much better.
            let gain = optimum.objective - inherited.as_f64();
            let is_idle = gain < WORTH_EXACTNESS * self.room(inherited.as_f64()).max(0.0)
                && self.room(optimum.objective) >= 0.0;
            if let Some(priced) =
                priced.take_if(|_| generates && effort == Effort::Quick && is_idle && !is_integer)
            {
                self.oracle.round(&point, effort)?;
                return Ok(Verdict::Open(Box::new(optimum), priced));
            }

            let priced = priced.filter(|priced| priced.bound > NO_BOUND.into());
            let priced =
                priced.map_or_else(|| self.price(&optimum, Effort::Thorough, &mut proved), Ok)?;
            if priced.entering.is_empty() {
                self.oracle.round(&point, effort)?;
            }
            if !self.board.is_improved_by(priced.least_cost) {
                return Ok(Verdict::Pruned);
            } else if priced.entering.is_empty() {
                return Ok(Verdict::Open(Box::new(optimum), priced));
            }
            self.relaxation.add_columns(priced.entering, &self.domain);
            history.pop();
            (is_pricing, must_converge) = (true, true);
        }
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
        let priced = self.pricer.price(
            &mut self.oracle,
            &optimum.duals,
            &self.relaxation,
            &self.domain,
            effort,
        )?;
        proved(priced.least_cost, &optimum.duals);
        (self.pause)(priced.work);
        Ok(priced)
    }

    /// A verdict on an infeasible LP, or `None` after loading columns that may repair it.
    fn follow_ray(&mut self, ray: &Duals<F::Cut>) -> Result<Option<Verdict<F>>, Stopped> {
        let priced = self.pricer.price(
            &mut self.oracle,
            ray,
            &self.relaxation,
            &self.domain,
            Effort::Thorough,
        )?;
        Ok(if priced.bound > Fixed::ZERO {
            self.objective = f64::INFINITY;
            Some(Verdict::Empty(ray.clone()))
        } else if priced.entering.is_empty() {
            Some(Verdict::Unsolved)
        } else {
            self.relaxation.add_columns(priced.entering, &self.domain);
            None
        })
    }

    fn find_cuts(
        &mut self,
        point: &[(F::Column, f64)],
        effort: Effort,
    ) -> Result<Vec<Arc<F::Cut>>, Stopped> {
        let gauge = Gauge::new(self.formulation, point);
        let mut violated = self.pool.take_violated(&gauge);
        if violated.len() < ENOUGH_FROM_POOL || effort == Effort::Thorough {
            let found = self.oracle.separate(point, &self.relaxation.tight_cuts(), effort)?;
            violated.extend(found.into_iter().filter_map(|cut| gauge.violated(&Arc::new(cut))));
        }
        let most = CUTS_PER_ROUND.max(self.relaxation.row_count() / 30);
        let cuts = self.pool.select(self.formulation, &self.relaxation, violated, most);
        for cut in &cuts {
            *self.cuts_added.entry(self.formulation.family(cut)).or_default() += 1;
        }
        Ok(cuts)
    }

    /// Whether new columns now gain so little that cuts or branching should come first.
    fn has_levelled(&self, descent: &[f64], effort: Effort) -> bool {
        let rounds = 3;
        let share = if effort == Effort::Thorough { 0.02 } else { 0.03 };
        let [.., now] = *descent else { return false };
        descent.len() > rounds
            && descent[descent.len() - 1 - rounds] - now
                < share * self.room(now).min(0.05 * now.abs())
    }

    /// Whether the last rounds closed too little of the gap to go on.
    fn is_tailing_off(&self, history: &[f64], effort: Effort) -> bool {
        let (rounds, share) = match effort {
            Effort::Thorough if self.formulation.generates() => (3, 0.05),
            Effort::Thorough => (10, 0.02),
            Effort::Quick => (2, 0.05),
        };
        let [.., now] = *history else { return false };
        let gap = self.room(now).min(0.05 * now.abs()).max(TOLERANCE);
        history.len() > rounds && now - history[history.len() - 1 - rounds] < share * gap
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
