//! Vehicle routing with hard or soft time windows, for the fewest vehicles.

mod check;
mod definition;
mod instance;
mod timing;

use serde::Serialize;

pub use definition::Definition;
pub(crate) use definition::Windows;
pub use instance::Instance;
pub(crate) use instance::{DEPOT, Listed, Site, Window};

use crate::cost::Decimal;

/// One vehicle's customers, between leaving the depot and coming back.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Round {
    /// The customers' ids, in order.
    pub visits: Vec<String>,
    /// When the service of each starts.
    pub starts: Vec<Decimal>,
}

/// Routes with their times.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Schedule {
    /// There is a route for each vehicle.
    pub routes: Vec<Round>,
    /// How many services start outside the file's windows.
    pub late_or_early: usize,
    /// The length of all routes.
    pub distance: Decimal,
}
