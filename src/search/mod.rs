//! Local search that knows no problem.

pub(crate) mod itinerary;
pub(crate) mod vlsn;
