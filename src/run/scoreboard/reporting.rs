//! What a scoreboard tells the outside: progress and outcomes, in the input's units.

use super::{Objective, Scoreboard};
use crate::cost::{Cost, Decimal};
use crate::run::score::Score;
use crate::run::{Outcome, Progress, StoppedBy};

/// The name of the statistic that is 1 if the memory limit was reached.
const MEMORY_FULL: &str = "memory_limit_reached";

impl<S> Scoreboard<'_, S> {
    /// Takes over a subproblem's counters and its internal error, and gives its number of LPs.
    pub fn absorb<T>(&self, part: Outcome<T>) -> u64 {
        if let Some(fault) = part.internal_error {
            self.fail(fault);
        }
        let count =
            |name: &str| part.statistics.get(name).map_or(0, |count| count.floor_scaled(0) as u64);
        self.count_nodes(count("nodes"));
        for name in part.statistics.keys() {
            if !["nodes", "root_bound", MEMORY_FULL].contains(&name.as_str()) {
                self.tally(name, count(name));
            }
        }
        count("lp_solves")
    }

    /// The outcome of the run, once all workers have returned.
    pub fn finish(self) -> Outcome<S> {
        let mut score = self.score();
        let outcome = self.outcome(&mut score, self.stop.get().copied());
        Outcome { solution: score.best.take().map(|(solution, _)| solution), ..outcome }
    }

    /// What an interrupt would leave now.
    pub fn so_far(&self) -> Outcome<S>
    where
        S: Clone,
    {
        let mut score = self.score();
        let outcome = self.outcome(&mut score, Some(StoppedBy::Interrupt));
        Outcome { solution: score.best.as_ref().map(|(solution, _)| solution.clone()), ..outcome }
    }

    /// The outcome without its solution.
    fn outcome(&self, score: &mut Score<S>, stop: Option<StoppedBy>) -> Outcome<S> {
        let (status, stopped_by) = score.settle(stop, self.tie_break.is_some());
        let mut statistics = score.statistics.clone();
        let was_full = self.resources.memory.was_full();
        for (name, count) in [("nodes", score.nodes), (MEMORY_FULL, was_full.into())] {
            if count > 0 {
                statistics.insert(name.to_owned(), Decimal::new(count.into(), 0));
            }
        }
        let Progress { objective, lower_bound, upper_bound, .. } = self.progress(score);
        Outcome {
            status,
            stopped_by,
            objective,
            solution: None,
            lower_bound,
            upper_bound,
            bound_basis: score.bound.map(|(_, basis)| basis),
            certified_bound: None,
            certificate_error: None,
            elapsed: self.started.elapsed(),
            message: score.infeasible.clone(),
            internal_error: score.fault.clone(),
            statistics,
            history: score.history.clone(),
        }
    }

    /// The objective that users see for this cost.
    pub(super) fn express(&self, cost: Cost) -> Decimal {
        self.unit.express(match self.objective {
            Objective::CostLess(constant) => cost.max(constant) - constant,
            Objective::Profit(most) => most - cost,
        })
    }

    pub(super) fn progress(&self, score: &Score<S>) -> Progress {
        let bound = score.bound().map(|bound| self.express(bound));
        let is_profit = matches!(self.objective, Objective::Profit(_));
        Progress {
            objective: score.cost().map(|cost| self.express(cost)),
            lower_bound: bound.filter(|_| !is_profit),
            upper_bound: bound.filter(|_| is_profit),
            nodes: score.nodes,
        }
    }
}
