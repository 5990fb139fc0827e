//! Solves examination timetabling. See `formulations/assignment.md`.

mod bound;
mod conflicts;
#[cfg(test)]
mod tests;

use self::conflicts::Conflicts;
use super::NoCuts;
use super::run_solver::Halt;
use crate::choice::choices;
use crate::cost::Unit;
use crate::error::Result;
use crate::problem::Assignment;
use crate::problem::exams::Instance;
use crate::run::team::{self, Heuristic};
use crate::run::{BoundBasis, Outcome, Random, Scoreboard, Settings};
use crate::search::vlsn::{
    Annealer, Capacity, CycleSearch, Exchanges, Model, Pairs, Partition, Perturbation, Recipe,
};

choices! {
    /// A way to timetable exams. It parses from, and prints as, its name on the command line.
    pub enum Method ("method") {
        /// The neighbourhood search, and a bound from counting.
        Auto = "auto",
        /// Ejection chains and cyclic exchanges under annealing. It gives no bound.
        Vlsn = "vlsn",
    }
}

impl Method {
    pub(crate) fn has_bound(self) -> bool {
        self == Method::Auto
    }
}

/// The method for a timetable, and its options.
pub type Plan = super::Plan<Method, NoCuts, Assignment>;

impl Default for Plan {
    /// [`Method::Auto`].
    fn default() -> Plan {
        Plan::new(Method::Auto, &[])
    }
}

impl Plan {
    /// See [`CycleSearch::compositional`]. The default is `true`.
    pub fn compositional(self, is_compositional: bool) -> Plan {
        Plan { is_compositional, ..self }
    }
}

/// A clash counts as so many missing seats, beside its students.
const CLASH: i64 = 10;

impl Instance {
    /// Finds a timetable and, unless the plan names a heuristic alone, a lower bound.
    ///
    /// # Errors
    ///
    /// If the plan's initial timetable is infeasible.
    pub fn solve(&self, plan: &Plan, settings: &Settings) -> Result<Outcome<Assignment>> {
        let board =
            Scoreboard::new(settings, Unit::WHOLE, |found| self.check(found).verdict(Unit::WHOLE));
        plan.run_solver(
            board,
            plan.method.has_bound(),
            |found| found,
            |board| {
                let conflicts = &Conflicts::new(self);
                let bound = bound::lower_bound(self, conflicts).map_err(Halt::Infeasible)?;
                if let Some(initial) = &plan.initial {
                    self.check(initial).require_feasible()?;
                    board.offer(initial.clone());
                }
                if plan.method.has_bound() {
                    board.raise_bound(bound, BoundBasis::Exact);
                }
                if !settings.is_bound_only {
                    team::search(board, |random| self.annealer(conflicts, plan, board, random));
                }
                Ok(())
            },
        )
    }

    fn annealer<'a>(
        &'a self,
        conflicts: &'a Conflicts,
        plan: &Plan,
        board: &'a Scoreboard<Assignment>,
        random: Random,
    ) -> impl Heuristic {
        let (periods, seats) = (self.calendar.len(), self.seats.unwrap_or(usize::MAX));
        let start = match board.best() {
            Some(best) => self.exams.places(&best, ("period", periods), &mut Vec::new()),
            None => conflicts.colour_by_saturation(periods, seats, board),
        };
        let timetable = Partition::from_labels(periods, &start);
        let graph = Exchanges::singles(&timetable);
        let clashes = conflicts.pairs().map(|(one, other, shared)| (one, other, CLASH + shared));
        let exclusion =
            Pairs::new(&timetable, clashes, (0..periods).map(|period| (period, period)));
        let rooms = vec![seats.min(i32::MAX as usize) as i64; periods];
        let room = Capacity::new(rooms, |_, exam| conflicts.sizes[exam] as i64);
        let in_a_row = (1..periods).filter(|&next| self.calendar[next - 1] == self.calendar[next]);
        let haste =
            Pairs::new(&timetable, conflicts.pairs(), in_a_row.map(|next| (next - 1, next)));
        let search = CycleSearch::new(Model::new(timetable, (exclusion, room), haste), graph);
        let recipe = Recipe {
            perturbation: Perturbation::Ejection,
            temperatures: [6.0, 0.3],
            penalties: [0.1, 100.0],
            leeway: 0.7 * self.exams.len() as f64,
            sweeps: 500_000,
        };
        Annealer::new(search.compositional(plan.is_compositional), recipe, board, random, |found| {
            board.offer(self.exams.assignment(&found.labels()))
        })
    }
}
