//! How each problem is solved.

mod conduct;
mod dominance;
pub(crate) mod fleet;
pub(crate) mod inspection;
mod plan;
pub(crate) mod postman;
pub(crate) mod tour;

pub use plan::Plan;
