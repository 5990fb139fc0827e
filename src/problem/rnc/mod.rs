//! Routing for network covering: vehicles of limited range walk every required edge.

mod check;
mod definition;
mod generate;
mod instance;

pub use definition::Definition;
pub(crate) use definition::Question;
pub(crate) use generate::grid;
pub(crate) use instance::Goal;
pub use instance::Instance;
