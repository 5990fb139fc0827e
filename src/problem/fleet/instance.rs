//! A validated instance.

use super::{Demands, FleetSize};
use crate::cost::{Cost, Decimal, Load};
use crate::error::Result;
use crate::problem::operation::{Duty, Operation, check_length};
use crate::problem::streets::Streets;

/// An instance of the capacitated arc routing problem, or of its open form.
#[derive(Clone, Debug)]
pub struct Instance {
    name: String,
    pub(crate) streets: Streets,
    pub(crate) operation: Operation,
    pub(crate) demands: Demands,
    pub(super) max_length: Option<Decimal>,
    vehicles: Option<usize>,
}

impl Instance {
    pub(crate) fn new(
        name: String,
        streets: Streets,
        operation: Operation,
        demands: Demands,
        max_length: Option<Decimal>,
        fleet: FleetSize,
    ) -> Result<Instance> {
        assert!(demands.amounts.len() >= streets.network.size(), "each edge has a demand");
        operation.check_costs(&streets)?;
        check_length(max_length, streets.unit, true)?;
        let mut instance =
            Instance { name, streets, operation, demands, max_length, vehicles: None };
        let has_task = instance.operation.duties(&instance.streets).next().is_some();
        let needed =
            instance.total_demand().vehicles(instance.demands.capacity).max(has_task.into());
        instance.vehicles = match fleet {
            FleetSize::Free => None,
            FleetSize::AtMost(vehicles) => Some(vehicles),
            FleetSize::Extra(extra) => Some(needed.saturating_add(extra)),
        };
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

    /// The most demand that a route may serve.
    pub fn capacity(&self) -> Decimal {
        self.demands.express(self.demands.capacity)
    }

    /// The depot's id, if all routes start and end at the same one.
    pub fn depot(&self) -> Option<&str> {
        self.operation.depot().map(|depot| self.streets.ids[depot].as_str())
    }

    /// The most routes that there may be, if there is a limit.
    pub fn vehicles(&self) -> Option<usize> {
        self.vehicles
    }

    /// The most that a route may cost, if there is a limit.
    pub fn max_length(&self) -> Option<Decimal> {
        self.max_length
    }

    /// That limit, in the unit of the streets.
    pub(crate) fn longest(&self) -> Option<Cost> {
        self.max_length.map(|length| self.streets.unit.floor(length))
    }

    /// Names something that the classic problem on an undirected network does not have, if there is any.
    pub(crate) fn novelty(&self) -> Option<&'static str> {
        self.operation.novelty(&self.streets).or(self.max_length.map(|_| "a length limit"))
    }

    /// Whether routes are modelled with their directions. A length limit needs that to count them.
    pub(crate) fn has_directions(&self) -> bool {
        self.operation.has_directions(&self.streets) || self.max_length.is_some()
    }

    pub(crate) fn demand(&self, duty: Duty) -> Load {
        let network = &self.streets.network;
        self.demands.amounts[duty.edge().unwrap_or_else(|| network.size() + duty.ends(network).0)]
    }

    pub(crate) fn total_demand(&self) -> Load {
        self.operation.duties(&self.streets).map(|duty| self.demand(duty)).sum()
    }
}
