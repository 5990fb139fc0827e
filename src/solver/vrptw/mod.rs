//! Solves vehicle routing with time windows, in the three stages of Mouthuy's thesis: vehicles,
//! missed windows, distance. See `formulations/time-windows.md`.

mod bound;
mod resources;
mod stages;
#[cfg(test)]
mod tests;

use self::stages::{FleetMinimiser, Goal, Planner};
use super::NoCuts;
use super::run_solver::Halt;
use crate::choice::choices;
use crate::cost::Unit;
use crate::error::Result;
use crate::problem::vrptw::{Instance, Schedule};
use crate::run::{BoundBasis, Outcome, Scoreboard, Settings, StoppedBy, team};

choices! {
    /// A way to route with time windows. It parses from, and prints as, its name on the command line.
    pub enum Method ("method") {
        /// The neighbourhood search, and a bound on the vehicles from counting.
        Auto = "auto",
        /// Reinsertions and cyclic exchanges of segments, under annealing. It gives no bound.
        Vlsn = "vlsn",
    }
}

impl Method {
    pub(crate) fn has_bound(self) -> bool {
        self == Method::Auto
    }
}

/// The method for routing with time windows, and its options.
pub type Plan = super::Plan<Method, NoCuts, Schedule>;

impl Default for Plan {
    /// [`Method::Auto`].
    fn default() -> Plan {
        Plan::new(Method::Auto, &[])
    }
}

impl Instance {
    /// Finds a schedule with few vehicles, then few missed windows, then a short distance. The
    /// objective, the bound and the status concern the vehicles alone.
    ///
    /// # Errors
    ///
    /// If the plan's initial schedule is infeasible.
    pub fn solve(&self, plan: &Plan, settings: &Settings) -> Result<Outcome<Schedule>> {
        let checker = |schedule: &Schedule| self.check(schedule).verdict(Unit::WHOLE);
        let board = Scoreboard::new(settings, Unit::WHOLE, checker).breaking_ties(|new, old| {
            (new.late_or_early, new.distance) < (old.late_or_early, old.distance)
        });
        plan.run_solver(
            board,
            plan.method.has_bound(),
            |found| found,
            |board| {
                self.infeasibility().map_or(Ok(()), |reason| Err(Halt::Infeasible(reason)))?;
                if let Some(initial) = &plan.initial {
                    self.check(initial).require_feasible()?;
                    board.offer(initial.clone());
                }
                let planner = &Planner::new(self, board);
                planner.offer_first();
                let publish = |bound| {
                    if plan.method.has_bound() {
                        board.raise_bound(bound, BoundBasis::Exact);
                    }
                };
                publish(bound::by_load(self));
                let fewest = bound::fewest_vehicles(self, board)?;
                publish(fewest);
                if settings.is_bound_only || self.customers().is_empty() {
                    return Ok(());
                }
                let has_wishes = self.wishes != self.windows;
                let stops = [
                    stage(board, 0.55, |clock| {
                        team::search(clock, |random| {
                            FleetMinimiser::new(planner, fewest, clock, random)
                        })
                    }),
                    stage(board, if has_wishes { 0.75 } else { 0.0 }, |clock| {
                        planner.polish(Goal::Punctuality, clock)
                    }),
                    stage(board, 1.0, |clock| planner.polish(Goal::Distance, clock)),
                ];
                stops.into_iter().flatten().for_each(|reason| board.stop(reason));
                Ok(())
            },
        )
    }
}

/// Runs a stage for a share of the time that is left, and says if a limit cut it short.
fn stage(
    board: &Scoreboard<Schedule>,
    share: f64,
    run: impl FnOnce(&Scoreboard<()>),
) -> Option<StoppedBy> {
    if share == 0.0 {
        return None;
    }
    let seconds = board.time_left().as_secs_f64().min(1e9) * share;
    let settings = board.settings().of_subproblem().threads(board.settings().threads);
    let settings = settings.time_limit(std::time::Duration::from_secs_f64(seconds));
    let poll = || board.poll();
    let clock = Scoreboard::new(&settings, Unit::WHOLE, |()| unreachable!("it gets no solutions"));
    let clock = clock.within(&poll);
    run(&clock);
    let outcome = clock.finish();
    let reason = outcome.stopped_by;
    board.absorb(outcome);
    Some(reason).filter(|&reason| reason != StoppedBy::Done)
}
