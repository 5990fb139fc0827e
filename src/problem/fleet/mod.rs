//! Capacitated arc routing, from a depot or with open routes.

mod check;
mod definition;
mod demands;
mod instance;

pub use definition::Definition;
pub(crate) use definition::FleetSize;
pub(crate) use demands::Demands;
pub use instance::Instance;
