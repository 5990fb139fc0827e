//! What each problem is: its instance, its solution and its checker.
//!
//! Nothing here knows how a problem is solved.

mod assignment;
pub(crate) mod cmst;
pub(crate) mod deployment;
mod distances;
pub(crate) mod exams;
pub(crate) mod fleet;
pub(crate) mod gap;
pub(crate) mod geodesic;
pub(crate) mod ids;
pub(crate) mod itinerary;
pub(crate) mod map;
pub(crate) mod numbering;
pub(crate) mod operation;
pub(crate) mod postman;
mod reading;
pub(crate) mod rnc;
mod routes;
pub(crate) mod streets;
pub(crate) mod tour;
mod trace;
pub(crate) mod traffic;
pub(crate) mod vrptw;

pub use assignment::Assignment;
pub(crate) use assignment::Roster;
pub(crate) use distances::{Distances, Metric};
pub(crate) use reading::Condition;
pub use reading::{Reading, Travel};
pub use routes::{Action, Route, Routes, Step, Stop};
pub(crate) use trace::Closure;

use crate::cost::{Cost, Decimal, Unit};

/// A checker's verdict on a solution.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Check {
    /// The solution's cost, unless it names something that the instance does not have.
    pub objective: Option<Decimal>,
    /// Everything that is wrong with it, one sentence each.
    pub violations: Vec<String>,
}

impl Check {
    /// Whether there is no violation.
    pub fn is_feasible(&self) -> bool {
        self.violations.is_empty()
    }

    /// Refuses an initial solution that is not feasible, and names its first violation.
    pub(crate) fn require_feasible(&self) -> crate::Result<()> {
        self.violations.first().map_or(Ok(()), |violation| {
            let cause = format!("the initial solution is infeasible: {violation}");
            Err(crate::Error::input(cause, "`check` lists all that is wrong with it"))
        })
    }

    /// The cost if the solution is feasible, or else the first violation.
    pub(crate) fn verdict(self, unit: Unit) -> Result<Cost, String> {
        match (self.violations.into_iter().next(), self.objective) {
            (None, Some(objective)) => Ok(unit.floor(objective)),
            (violation, _) => Err(violation.unwrap_or_default()),
        }
    }
}
