//! Solves examination timetabling. See `formulations/assignment.md`.

mod bound;
mod conflicts;
#[cfg(test)]
mod tests;

use std::convert::identity;

use self::conflicts::Conflicts;
use super::NoCuts;
use super::run_solver::Halt;
use crate::choice::choices;
use crate::cost::Unit;
use crate::error::Result;
use crate::parameters::parameters;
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

parameters! {
    /// The annealing of a timetable. Violation is counted in missing seats.
    struct Parameters ("exams") {
        /// A clash counts as this many missing seats, beside its students.
        clash: i64 = 10, in 0..=1_000_000;
        /// An epoch starts at this temperature.
        first_temperature: f64 = 6.0, in 0.0..=1e6;
        /// It ends at this one.
        last_temperature: f64 = 0.3, in 0.0..=1e6;
        /// A unit of violation costs at least this.
        least_penalty: f64 = 0.1, in 0.001..=1.0;
        /// It costs at most this.
        most_penalty: f64 = 100.0, in 1.0..=1e9;
        /// At the start of an epoch, the search aims for this much violation for each exam.
        leeway: f64 = 0.7, in 0.0..=1000.0;
        /// A full epoch has this many steps for each exam.
        sweeps: usize = 500_000, in 1..=100_000_000;
    }
}

impl Instance {
    /// Finds a timetable and, unless the plan names a heuristic alone, a lower bound.
    ///
    /// # Errors
    ///
    /// If the plan's initial timetable is infeasible.
    pub fn solve(&self, plan: &Plan, settings: &Settings) -> Result<Outcome<Assignment>> {
        let board =
            Scoreboard::new(settings, Unit::WHOLE, |found| self.check(found).verdict(Unit::WHOLE));
        plan.run_solver(board, plan.method.has_bound(), identity, |board| {
            let conflicts = &Conflicts::new(self);
            let bound = bound::lower_bound(self, conflicts).map_err(Halt::Infeasible)?;
            plan.offer_initial(board, |initial| self.check(initial), Clone::clone)?;
            if plan.method.has_bound() {
                board.raise_bound(bound, BoundBasis::Exact);
            }
            if !settings.is_bound_only {
                team::search(board, |random| self.annealer(conflicts, plan, board, random));
            }
            Ok(())
        })
    }

    /// One thread's search, with a group for each period.
    fn annealer<'a>(
        &'a self,
        conflicts: &'a Conflicts,
        plan: &Plan,
        board: &'a Scoreboard<Assignment>,
        random: Random,
    ) -> impl Heuristic {
        let parameters = Parameters::get();
        let periods = self.calendar.len();
        let seats = self.seats.unwrap_or(usize::MAX);
        let start = match board.best() {
            Some(best) => self.exams.places(&best, ("period", periods), &mut Vec::new()),
            None => conflicts.colour_by_saturation(periods, seats, board),
        };
        let timetable = Partition::from_labels(periods, &start);
        let graph = Exchanges::singles(&timetable);
        let clashes =
            conflicts.pairs().map(|(one, other, shared)| (one, other, parameters.clash + shared));
        let exclusion =
            Pairs::new(&timetable, clashes, (0..periods).map(|period| (period, period)));
        let rooms = vec![seats.min(i32::MAX as usize) as i64; periods];
        let room = Capacity::new(rooms, |_, exam| conflicts.sizes[exam] as i64);
        let in_a_row = (1..periods).filter(|&next| self.calendar[next - 1] == self.calendar[next]);
        let consecutive =
            Pairs::new(&timetable, conflicts.pairs(), in_a_row.map(|next| (next - 1, next)));
        let search = CycleSearch::new(Model::new(timetable, (exclusion, room), consecutive), graph);
        let recipe = Recipe {
            perturbation: Perturbation::Ejection,
            temperatures: [parameters.first_temperature, parameters.last_temperature],
            penalties: [parameters.least_penalty, parameters.most_penalty],
            leeway: parameters.leeway * self.exams.len() as f64,
            sweeps: parameters.sweeps,
        };
        Annealer::new(search.compositional(plan.is_compositional), recipe, board, random, |found| {
            board.offer(self.exams.assignment(&found.labels()))
        })
    }
}
