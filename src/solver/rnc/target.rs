//! Both objectives as one question: can so many routes of at most this length cover everything?

use crate::cost::Cost;
use crate::problem::rnc::{Goal, Instance};
use crate::routing::cuts::RelaxationGraph;
use crate::routing::{Aim, RoutingData, ServiceLists};
use crate::run::Scoreboard;

/// Limits on both the fleet and the length. A solution *meets* a target if it keeps them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Target {
    /// There are at most this many routes.
    pub vehicles: usize,
    /// None is longer than this.
    pub length: Cost,
}

/// Translates between objective values and targets. The instance fixes exactly one of a target's
/// two limits, and the objective stands in for the other.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    /// This is the size of the fleet, if the longest route is minimised.
    vehicles: Option<usize>,
    /// This is the limit on a route's length, if the vehicles are minimised.
    pub length: Option<Cost>,
    /// Every route's length is a multiple of this.
    step: Cost,
    /// If there is a solution, some has at most this objective.
    pub worst: Cost,
    /// It is set for the classic problem, which the model with walks is for.
    pub is_classic: bool,
}

impl Scale {
    pub fn new(instance: &Instance, data: &RoutingData) -> Scale {
        let streets = &instance.streets;
        let step = data.cost_step(&RelaxationGraph::new(data).network);
        // Without rules, one route that takes each edge twice covers all that can be covered. With them, a
        // route takes a simple path before each task and after its last.
        let enough = match instance.novelty() {
            None => streets.network.total_cost() * 2,
            Some(_) => {
                Cost(data.graph.apart.0 / 4) * (data.tasks().len() as i64 + 1)
                    + data.modes.iter().flatten().map(|mode| mode.cost).sum()
            }
        };
        let (vehicles, length, worst) = match instance.goal {
            Goal::ShortestRoutes { vehicles } => {
                (Some(vehicles.min(data.tasks().len())), None, enough)
            }
            Goal::FewestVehicles { max_length } => {
                let length = streets.unit.floor(max_length);
                let length = if instance.novelty().is_none() { length.min(enough) } else { length };
                (None, Some(length), Cost(data.tasks().len() as i64))
            }
        };
        Scale { vehicles, length, step, worst, is_classic: instance.novelty().is_none() }
    }

    /// The objective, as the routing core knows it.
    pub fn aim(self) -> Aim {
        match self.length {
            Some(length) => Aim::Vehicles { length },
            None => Aim::Longest { vehicles: self.vehicles.expect("one limit is fixed") },
        }
    }

    /// The objective to beat: that of the best solution or, without one, more than any needs.
    pub fn record(self, board: &Scoreboard<ServiceLists>) -> Cost {
        board.best_cost().unwrap_or(self.worst + Cost(1))
    }

    /// The target that a solution meets if its objective is below `value`, which is positive.
    pub fn below(self, value: Cost) -> Target {
        debug_assert!(value > Cost::ZERO);
        let length = self.length.unwrap_or(value - Cost(1));
        Target {
            vehicles: self.vehicles.unwrap_or(value.0 as usize - 1),
            length: self.step * (length.0 / self.step.0),
        }
    }

    /// The greatest objective of the solutions that meet the target.
    pub fn value(self, target: Target) -> Cost {
        if self.length.is_some() { Cost(target.vehicles as i64) } else { target.length }
    }

    /// The least objective of any solution, if those that meet the target are at least `total` long
    /// in all, and there is a task.
    pub fn bound(self, target: Target, total: Cost) -> Cost {
        // This is the total divided by `parts` and rounded up, or a huge number if that has no
        // value.
        let share = |parts: i64| {
            if parts > 0 { (total.0 + parts - 1) / parts } else { i64::from(total.0 > 0) << 62 }
        };
        match self.length {
            Some(_) => Cost(share(target.length.0).min(target.vehicles as i64 + 1).max(1)),
            None => (self.step * share(target.vehicles as i64 * self.step.0))
                .min(target.length + self.step),
        }
    }
}
