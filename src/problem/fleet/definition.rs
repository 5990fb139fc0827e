//! Which capacitated problem to pose on a network.

use crate::cost::Decimal;
use crate::problem::Reading;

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
    pub(crate) is_open: bool,
    pub(crate) fleet: FleetSize,
    pub(crate) capacity: Option<Decimal>,
    pub(crate) depot: Option<String>,
    pub(crate) reading: Reading,
}

impl Definition {
    /// The capacitated arc routing problem: any number of routes, from and to the depot. A file's
    /// own number of vehicles is not used.
    pub fn carp() -> Definition {
        Definition {
            is_open: false,
            fleet: FleetSize::Free,
            capacity: None,
            depot: None,
            reading: Reading::default(),
        }
    }

    /// The open problem: routes start and end anywhere. There are at most as many as the total
    /// demand divided by the capacity, rounded up.
    pub fn ocarp() -> Definition {
        Definition { is_open: true, fleet: FleetSize::Extra(0), ..Definition::carp() }
    }

    /// The most demand that a route may serve, in place of the file's.
    pub fn capacity(self, capacity: impl Into<Decimal>) -> Definition {
        Definition { capacity: Some(capacity.into()), ..self }
    }

    /// The depot's id or `LAT,LON`, in place of the file's. Open routes have no depot.
    pub fn depot(self, id: impl Into<String>) -> Definition {
        Definition { depot: Some(id.into()), ..self }
    }

    /// There are at most this many routes.
    pub fn vehicles(self, vehicles: usize) -> Definition {
        Definition { fleet: FleetSize::AtMost(vehicles), ..self }
    }

    /// There are at most this many routes more than the total demand needs.
    pub fn extra_vehicles(self, extra: usize) -> Definition {
        Definition { fleet: FleetSize::Extra(extra), ..self }
    }

    /// How to take the network from its file.
    pub fn reading(self, reading: Reading) -> Definition {
        Definition { reading, ..self }
    }
}
