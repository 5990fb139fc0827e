//! How each problem is solved.

pub(crate) mod cmst;
mod dominance;
pub(crate) mod exams;
pub(crate) mod fleet;
pub(crate) mod gap;
mod plan;
pub(crate) mod postman;
pub(crate) mod rnc;
mod run_solver;
#[cfg(test)]
mod tests;
pub(crate) mod tour;
pub(crate) mod vrptw;

pub(crate) use plan::Checkpoint;
pub use plan::{NoCuts, Plan};
