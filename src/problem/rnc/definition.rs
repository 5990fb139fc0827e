//! Which covering problem to pose on a network.

use crate::cost::Decimal;
use crate::problem::deployment::{Deployment, deployment_methods};

/// What the user asks for. It becomes a `Goal` once the file's own length is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Question {
    /// Use the fewest routes of at most this length, or of the file's if there is none.
    FewestVehicles(Option<Decimal>),
    /// Make the longest of so many routes as short as possible.
    ShortestRoutes(usize),
}

/// Which problem to pose on the network of a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Definition {
    pub(crate) question: Question,
    pub(crate) deployment: Deployment,
}

impl Definition {
    /// The fewest routes that cover the required edges, within the `MAX_LENGTH` that the file states.
    pub fn rnc() -> Definition {
        let question = Question::FewestVehicles(None);
        Definition { question, deployment: Deployment::default() }
    }

    /// The fewest routes of at most this length. The objective is their number.
    pub fn rnc_max_length(length: impl Into<Decimal>) -> Definition {
        Definition { question: Question::FewestVehicles(Some(length.into())), ..Definition::rnc() }
    }

    /// At most this many routes. The objective is the length of the longest.
    pub fn rnc_vehicles(vehicles: usize) -> Definition {
        Definition { question: Question::ShortestRoutes(vehicles), ..Definition::rnc() }
    }

    deployment_methods!();
}
