//! Solves vehicle routing with time windows, in the three stages of Mouthuy's thesis: vehicles,
//! missed windows, distance. See `formulations/time-windows.md`.

mod bound;
mod resources;
mod stages;
#[cfg(test)]
mod tests;

use std::convert::identity;

use self::stages::{FleetMinimiser, Goal, Parameters, Planner};
use super::NoCuts;
use super::run_solver::Halt;
use crate::choice::choices;
use crate::cost::{Cost, Unit};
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
        plan.run_solver(board, plan.method.has_bound(), identity, |board| {
            self.infeasibility().map_or(Ok(()), |reason| Err(Halt::Infeasible(reason)))?;
            plan.offer_initial(board, |initial| self.check(initial), Clone::clone)?;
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
            run_stages(planner, fewest, self.wishes != self.windows, board);
            Ok(())
        })
    }
}

/// Runs the stages in turn. The second is needed only if windows are soft.
fn run_stages(planner: &Planner, fewest: Cost, is_soft: bool, board: &Scoreboard<Schedule>) {
    let parameters = Parameters::get();
    let punctuality_share = if is_soft { parameters.punctuality_share } else { 0.0 };
    let stops = [
        stage(board, parameters.vehicles_share, |clock| {
            team::search(clock, |random| FleetMinimiser::new(planner, fewest, clock, random))
        }),
        stage(board, punctuality_share, |clock| planner.polish(Goal::Punctuality, clock)),
        stage(board, 1.0, |clock| planner.polish(Goal::Distance, clock)),
    ];
    for reason in stops.into_iter().flatten() {
        board.stop(reason);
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
    (reason != StoppedBy::Done).then_some(reason)
}
