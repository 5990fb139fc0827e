//! What a run reports, while it goes and when it ends.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use crate::cost::Decimal;
use crate::error::Error;

/// What is known about the instance at the end of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Status {
    /// The bound equals the solution's cost.
    Optimal,
    /// There is a checked solution, and a better one may exist.
    Feasible,
    /// No solution exists; [`Outcome::message`] says why.
    Infeasible,
    /// No solution was found within the limits.
    Unknown,
}

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum StoppedBy {
    /// Optimality or infeasibility was proved.
    Proof,
    /// The time limit.
    Time,
    /// The gap limit.
    Gap,
    /// The iteration limit.
    Iterations,
    /// The interrupt flag.
    Interrupt,
    /// The method had nothing more to try.
    Done,
}

/// How far a lower bound can be trusted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum BoundBasis {
    /// Computed in integer arithmetic.
    Exact,
    /// The word of HiGHS's floating-point MIP solver.
    Floating,
}

/// The end of a run: a checked solution, a lower bound, and the gap between them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome<S> {
    /// What is known about the instance.
    pub status: Status,
    /// Why the run ended.
    pub stopped_by: StoppedBy,
    /// The best solution found. It has passed the problem's checker.
    pub solution: Option<S>,
    /// The solution's cost, in the input's units.
    pub objective: Option<Decimal>,
    /// No solution costs less. A heuristic alone gives none.
    pub lower_bound: Option<Decimal>,
    /// In a maximisation it takes the lower bound's place: no solution is worth more.
    pub upper_bound: Option<Decimal>,
    /// How the bound was computed.
    pub bound_basis: Option<BoundBasis>,
    /// The bound that the plan's certificate proves, if one was written.
    pub certified_bound: Option<Decimal>,
    /// Why the certificate could not be written to its end, as on a full disk.
    pub certificate_error: Option<Error>,
    /// Wall time of the run.
    pub elapsed: Duration,
    /// Why the instance is infeasible.
    pub message: Option<String>,
    /// Set if the solver caught a bug in itself. The solution is still a checked one, and the bound
    /// is withheld. Please report it.
    pub internal_error: Option<String>,
    /// Counters for the curious, such as `nodes`. Which ones appear depends on method and version.
    pub statistics: BTreeMap<String, Decimal>,
    /// These are the moments at which the objective or the bound changed, in order of time.
    pub(crate) history: Vec<(Duration, Progress)>,
}

impl<S> Outcome<S> {
    /// 100 |objective − bound| / bound: 0 if they are equal, `None` if only the bound is 0.
    pub fn gap_percent(&self) -> Option<f64> {
        gap_percent(self.objective, self.lower_bound.or(self.upper_bound)).map(f64::abs)
    }

    /// With its times counted from an earlier start, up to now.
    pub(crate) fn since(mut self, start: Instant) -> Self {
        let lead = start.elapsed().saturating_sub(self.elapsed);
        for (time, _) in &mut self.history {
            *time += lead;
        }
        Outcome { elapsed: self.elapsed + lead, ..self }
    }

    /// The same outcome, with its solution in another form.
    pub(crate) fn map<T>(self, convert: impl FnOnce(S) -> T) -> Outcome<T> {
        Outcome {
            solution: self.solution.map(convert),
            status: self.status,
            stopped_by: self.stopped_by,
            objective: self.objective,
            lower_bound: self.lower_bound,
            upper_bound: self.upper_bound,
            bound_basis: self.bound_basis,
            certified_bound: self.certified_bound,
            certificate_error: self.certificate_error,
            elapsed: self.elapsed,
            message: self.message,
            internal_error: self.internal_error,
            statistics: self.statistics,
            history: self.history,
        }
    }
}

/// The state of a run that is under way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The cost of the best solution so far.
    pub objective: Option<Decimal>,
    /// The best bound so far.
    pub lower_bound: Option<Decimal>,
    /// In a maximisation, the best bound so far.
    pub upper_bound: Option<Decimal>,
    /// Nodes of the search tree solved so far.
    pub nodes: u64,
}

impl Progress {
    /// As [`Outcome::gap_percent`].
    pub fn gap_percent(&self) -> Option<f64> {
        gap_percent(self.objective, self.lower_bound.or(self.upper_bound)).map(f64::abs)
    }
}

/// 100 (objective − bound) / bound, with its sign.
pub(crate) fn gap_percent(objective: Option<Decimal>, bound: Option<Decimal>) -> Option<f64> {
    if objective? == bound? {
        return Some(0.0);
    }
    let objective = objective?.to_f64();
    let bound = bound?.to_f64();
    (bound > 0.0).then(|| 100.0 * (objective - bound) / bound)
}
