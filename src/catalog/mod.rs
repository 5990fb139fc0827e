//! One entry for each problem, behind one function for each command.
//!
//! A front end fills a [`Request`] with a problem's name, a [`Source`] and options, and gets a record.
//! It knows no problem by name. Nothing here prints, exits or handles signals: warnings and the
//! search itself pass through the caller's [`FrontEnd`].
//!
//! `registry` maps each name to an instance type, and `problems/` has that type's `Problem`.
//! The commands are written once, against that trait.

mod check;
mod generate;
mod inspect;
mod instance;
mod options;
mod outputs;
mod problem;
mod problems;
mod registry;
mod request;
mod search;
mod solve;
#[cfg(test)]
mod tests;

pub use check::{check, verify};
pub use generate::generate;
pub use inspect::inspect;
pub use instance::{Model, Opened, instance_names, open};
pub use options::{
    Choice, GenerateOptions, InstanceOptions, NetworkOptions, Options, SearchOptions,
};
pub use problem::Generated;
pub use registry::ProblemName;
pub use request::{FrontEnd, Request, Source};
pub use search::method_name;
pub use solve::{Extras, Solved, solve};
