//! Covering tours, and their special cases the travelling and the covering salesman.

mod check;
mod definition;
pub(crate) mod generate;
mod instance;

pub use definition::Definition;
pub(crate) use definition::{Kind, Sites};
pub use instance::{Instance, Role};

use serde::Serialize;

/// A closed tour, as the input's own ids. The first vertex is not repeated at the end.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Tour {
    tour: Vec<String>,
}

impl Tour {
    /// The tour through these ids, in this order. [`Instance::check`] says whether it is feasible.
    pub fn new(ids: impl IntoIterator<Item = impl Into<String>>) -> Tour {
        Tour { tour: ids.into_iter().map(Into::into).collect() }
    }

    /// The ids, in the order of visit.
    pub fn ids(&self) -> &[String] {
        &self.tour
    }
}
