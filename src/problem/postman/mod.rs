//! The covering Chinese postman problem, and its special cases the rural and the Chinese postman.

mod check;
mod coverage;
mod definition;
mod instance;
mod sides;

pub use definition::Definition;
pub(crate) use definition::Reach;
pub use instance::Instance;
