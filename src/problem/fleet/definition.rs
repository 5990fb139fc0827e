//! Which capacitated problem to pose on a network.

use crate::cost::Decimal;
use crate::problem::deployment::{Deployment, deployment_methods};

/// The limit on the number of routes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FleetSize {
    Free,
    AtMost(usize),
    /// There are so many more vehicles than the total demand fills.
    Extra(usize),
}

/// Which problem to pose on the network of a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Definition {
    pub(crate) fleet: FleetSize,
    pub(crate) capacity: Option<Decimal>,
    pub(crate) max_length: Option<Decimal>,
    pub(crate) deployment: Deployment,
}

impl Definition {
    /// The capacitated arc routing problem: any number of routes, from and to the depot. A file's
    /// own number of vehicles is not used.
    pub fn carp() -> Definition {
        Definition {
            fleet: FleetSize::Free,
            capacity: None,
            max_length: None,
            deployment: Deployment::default(),
        }
    }

    /// The open problem: routes start and end anywhere, whatever depot is named. There are at most as many as the total
    /// demand divided by the capacity, rounded up.
    pub fn ocarp() -> Definition {
        let deployment = Deployment { is_open: true, ..Deployment::default() };
        Definition { deployment, fleet: FleetSize::Extra(0), ..Definition::carp() }
    }

    /// The most demand that a route may serve, in place of the file's.
    pub fn capacity(self, capacity: impl Into<Decimal>) -> Definition {
        Definition { capacity: Some(capacity.into()), ..self }
    }

    /// The most that a route may cost, with its turns and unloadings, in place of the file's `MAX_TRIP`.
    pub fn max_length(self, length: impl Into<Decimal>) -> Definition {
        Definition { max_length: Some(length.into()), ..self }
    }

    /// A route may unload at these ids or `LAT,LON` and go on, and it ends empty. They take the place of
    /// the file's sites.
    pub fn dumps(mut self, ids: impl IntoIterator<Item = impl Into<String>>) -> Definition {
        self.deployment.sites = ids.into_iter().map(Into::into).collect();
        self
    }

    /// What each unloading costs, in place of the file's. Without sites, each route pays it once.
    pub fn dump_cost(mut self, cost: impl Into<Decimal>) -> Definition {
        self.deployment.unloading_cost = Some(cost.into());
        self
    }

    /// There are at most this many routes.
    pub fn vehicles(self, vehicles: usize) -> Definition {
        Definition { fleet: FleetSize::AtMost(vehicles), ..self }
    }

    /// There are at most this many routes more than the total demand needs.
    pub fn extra_vehicles(self, extra: usize) -> Definition {
        Definition { fleet: FleetSize::Extra(extra), ..self }
    }

    deployment_methods!();
}
