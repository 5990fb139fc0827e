//! A validated instance.

use crate::cost::{Decimal, Unit};
use crate::error::{Error, Result};
use crate::graph::Vertex;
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
    pub(crate) depot: Vertex,
    pub(crate) goal: Goal,
}

impl Instance {
    pub(crate) fn new(
        name: String,
        streets: Streets,
        depot: Vertex,
        goal: Goal,
    ) -> Result<Instance> {
        streets.check_crossings(streets.required.count_ones(..))?;
        let instance = Instance { name, streets, depot, goal };
        match instance.max_length() {
            Some(length) if length.is_negative() => {
                Err(Error::usage("the length is negative", "make it 0 or more"))
            }
            _ => Ok(instance),
        }
    }

    /// The name that it was built with, or its file's without folder and extension.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What the reader guessed, folded, rounded or left unread, each with its remedy.
    pub fn warnings(&self) -> &[String] {
        &self.streets.warnings
    }

    /// The depot's id.
    pub fn depot(&self) -> &str {
        &self.streets.ids[self.depot]
    }

    /// The limit on a route's length, if the objective is the number of routes.
    pub fn max_length(&self) -> Option<Decimal> {
        if let Goal::FewestVehicles { max_length } = self.goal { Some(max_length) } else { None }
    }

    /// The limit on the number of routes, if the objective is the longest one's length.
    pub fn vehicles(&self) -> Option<usize> {
        if let Goal::ShortestRoutes { vehicles } = self.goal { Some(vehicles) } else { None }
    }

    /// The unit of the objective, which is whole if it counts vehicles.
    pub(crate) fn unit(&self) -> Unit {
        if self.max_length().is_some() { Unit::WHOLE } else { self.streets.unit }
    }
}
