//! Capacitated arc routing, from a depot or with open routes.

mod cargo;
mod check;
mod definition;
mod instance;

pub(crate) use cargo::Cargo;
pub use definition::Definition;
pub(crate) use definition::FleetSize;
pub use instance::Instance;
