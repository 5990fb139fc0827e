//! The command line, used as a script or a person would use it.

mod allocations;
mod bench;
mod fleets;
mod inspections;
mod limits;
mod network_input;
mod outputs;
mod postmen;
mod support;
mod tour_input;
mod tours;
