//! How each problem is solved.

mod dominance;
mod plan;
pub(crate) mod postman;
pub(crate) mod tour;

pub use plan::Plan;
