//! How each problem is solved.

mod certify;
pub(crate) mod cmst;
mod conduct;
mod dominance;
pub(crate) mod exams;
pub(crate) mod fleet;
pub(crate) mod gap;
pub(crate) mod inspection;
mod plan;
pub(crate) mod postman;
#[cfg(test)]
mod tests;
pub(crate) mod tour;
pub(crate) mod vrptw;

pub(crate) use plan::Keeper;
pub use plan::{NoCuts, Plan};
