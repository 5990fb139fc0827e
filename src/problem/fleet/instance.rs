//! A validated instance.

use super::{Demands, FleetSize};
use crate::cost::Decimal;
use crate::error::Result;
use crate::graph::Vertex;
use crate::problem::streets::Streets;

/// An instance of the capacitated arc routing problem, or of its open form.
#[derive(Clone, Debug)]
pub struct Instance {
    name: String,
    pub(crate) streets: Streets,
    pub(crate) demands: Demands,
    /// Every route starts and ends here. Open routes have no depot.
    pub(crate) depot: Option<Vertex>,
    vehicles: Option<usize>,
}

impl Instance {
    pub(crate) fn new(
        name: String,
        streets: Streets,
        demands: Demands,
        depot: Option<Vertex>,
        fleet: FleetSize,
    ) -> Result<Instance> {
        assert_eq!(demands.amounts.len(), streets.network.size(), "each edge has a demand");
        streets.check_crossings(streets.required.count_ones(..))?;
        let needed = demands
            .total()
            .vehicles(demands.capacity)
            .max(usize::from(!streets.required.is_clear()));
        let vehicles = match fleet {
            FleetSize::Free => None,
            FleetSize::AtMost(vehicles) => Some(vehicles),
            FleetSize::Extra(extra) => Some(needed.saturating_add(extra)),
        };
        Ok(Instance { name, streets, demands, depot, vehicles })
    }

    /// The name that it was built with, or its file's without folder and extension.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What the reader guessed, folded, rounded or left unread, each with its remedy.
    pub fn warnings(&self) -> &[String] {
        &self.streets.warnings
    }

    /// The most demand that a route may serve.
    pub fn capacity(&self) -> Decimal {
        self.demands.express(self.demands.capacity)
    }

    /// The depot's id. Open routes have none.
    pub fn depot(&self) -> Option<&str> {
        self.depot.map(|depot| self.streets.ids[depot].as_str())
    }

    /// The most routes that there may be, if there is a limit.
    pub fn vehicles(&self) -> Option<usize> {
        self.vehicles
    }
}
