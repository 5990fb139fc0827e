//! The command line, used as a script or a person would use it.

mod allocations;
mod bench;
#[cfg(unix)]
mod browser;
mod certificates;
mod fleets;
mod limits;
mod manual;
mod maps;
mod network_input;
mod operations;
mod outputs;
mod parameters;
mod postmen;
mod readers;
mod rnc;
mod solutions;
mod support;
mod tour_input;
mod tours;
mod traffic;
