//! What is known so far, and what that amounts to.

use std::collections::BTreeMap;
use std::thread::ThreadId;
use std::time::{Duration, Instant};

use super::{BoundBasis, Progress, Status, StoppedBy};
use crate::cost::{Cost, Decimal};

/// The part of a scoreboard that changes, which is kept under one lock.
pub(super) struct Score<S> {
    /// This is the best solution, with the cost that the checker gave it.
    pub best: Option<(S, Cost)>,
    /// This thread found it, at this time.
    pub finder: Option<(ThreadId, Instant)>,
    /// This is the highest lower bound on the cost.
    pub bound: Option<(Cost, BoundBasis)>,
    /// All trees together have solved this many nodes.
    pub nodes: u64,
    /// If it is proved that there is no solution, this says why.
    pub infeasible: Option<String>,
    /// This is the first internal error.
    pub fault: Option<String>,
    /// Some worker has reached the iteration limit.
    pub out_of_iterations: bool,
    pub statistics: BTreeMap<String, Decimal>,
    /// These are the moments at which the cost or the bound changed, in order of time.
    pub history: Vec<(Duration, Progress)>,
}

impl<S> Score<S> {
    pub fn new() -> Self {
        Score {
            best: None,
            finder: None,
            bound: None,
            nodes: 0,
            infeasible: None,
            fault: None,
            out_of_iterations: false,
            statistics: BTreeMap::new(),
            history: Vec::new(),
        }
    }

    pub fn cost(&self) -> Option<Cost> {
        self.best.as_ref().map(|&(_, cost)| cost)
    }

    pub fn bound(&self) -> Option<Cost> {
        self.bound.map(|(bound, _)| bound)
    }

    /// Withdraws the claims that a fault or infeasibility voids, and says how the run has ended.
    /// If it `breaks_ties`, a proof was no reason to stop.
    pub fn settle(&mut self, stop: Option<StoppedBy>, breaks_ties: bool) -> (Status, StoppedBy) {
        if self.fault.is_some() {
            self.bound = None;
            self.infeasible = None;
        }
        let status = match self.cost() {
            Some(cost) if self.bound() == Some(cost) => Status::Optimal,
            Some(_) => Status::Feasible,
            None if self.infeasible.is_some() => Status::Infeasible,
            None => Status::Unknown,
        };
        if status == Status::Infeasible {
            self.bound = None;
        }
        let stopped_by = match (status, stop) {
            (Status::Optimal, Some(reason)) if breaks_ties => reason,
            (Status::Optimal | Status::Infeasible, _) => StoppedBy::Proof,
            _ if self.fault.is_some() => StoppedBy::Done,
            (_, Some(reason)) => reason,
            _ if self.out_of_iterations => StoppedBy::Iterations,
            _ => StoppedBy::Done,
        };
        (status, stopped_by)
    }
}
