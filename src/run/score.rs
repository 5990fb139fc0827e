//! What is known so far, and what that amounts to.

use std::collections::BTreeMap;
use std::thread::ThreadId;
use std::time::{Duration, Instant};

use super::{BoundBasis, Progress, Status, StoppedBy};
use crate::cost::{Cost, Decimal};

pub(super) struct Score<S> {
    pub best: Option<(S, Cost)>,
    /// Who found it, and when.
    pub finder: Option<(ThreadId, Instant)>,
    pub bound: Option<(Cost, BoundBasis)>,
    pub nodes: u64,
    pub infeasible: Option<String>,
    pub fault: Option<String>,
    pub out_of_iterations: bool,
    pub statistics: BTreeMap<String, Decimal>,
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
            (self.bound, self.infeasible) = (None, None);
        }
        let status = match self.cost() {
            Some(cost) if self.bound() == Some(cost) => Status::Optimal,
            Some(_) => Status::Feasible,
            None if self.infeasible.is_some() => Status::Infeasible,
            None => Status::Unknown,
        };
        self.bound.take_if(|_| status == Status::Infeasible);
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
