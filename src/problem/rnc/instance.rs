//! A validated instance.

use crate::cost::{Decimal, Unit};
use crate::error::Result;
use crate::problem::operation::{Operation, check_length};
use crate::problem::streets::Streets;

/// Which of the number of routes and their length is minimised, and the limit on the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Goal {
    FewestVehicles { max_length: Decimal },
    ShortestRoutes { vehicles: usize },
}

/// An instance of routing for network covering.
#[derive(Clone, Debug)]
pub struct Instance {
    name: String,
    pub(crate) streets: Streets,
    pub(crate) operation: Operation,
    pub(crate) goal: Goal,
}

impl Instance {
    pub(crate) fn new(
        name: String,
        streets: Streets,
        operation: Operation,
        goal: Goal,
    ) -> Result<Instance> {
        operation.check_costs(&streets)?;
        let instance = Instance { name, streets, operation, goal };
        check_length(instance.max_length(), instance.streets.unit, instance.novelty().is_some())?;
        Ok(instance)
    }

    /// The name that it was built with, or its file's without folder and extension.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What the reader guessed, folded, rounded or left unread, each with its remedy.
    pub fn warnings(&self) -> &[String] {
        &self.streets.warnings
    }

    /// The depot's id: of several the first, and where routes end elsewhere, the start's.
    pub fn depot(&self) -> &str {
        &self.streets.ids[self.operation.terminals[0][0]]
    }

    /// The limit on a route's length, if the objective is the number of routes.
    pub fn max_length(&self) -> Option<Decimal> {
        if let Goal::FewestVehicles { max_length } = self.goal { Some(max_length) } else { None }
    }

    /// The limit on the number of routes, if the objective is the longest one's length.
    pub fn vehicles(&self) -> Option<usize> {
        if let Goal::ShortestRoutes { vehicles } = self.goal { Some(vehicles) } else { None }
    }

    /// Names something that the classic problem on an undirected network does not have, if there is any.
    pub(crate) fn novelty(&self) -> Option<&'static str> {
        self.operation.novelty(&self.streets)
    }

    /// Whether routes are modelled with their directions.
    pub(crate) fn has_directions(&self) -> bool {
        self.operation.has_directions(&self.streets)
    }

    /// The unit of the objective, which is whole if it counts vehicles.
    pub(crate) fn unit(&self) -> Unit {
        if self.max_length().is_some() { Unit::WHOLE } else { self.streets.unit }
    }
}
