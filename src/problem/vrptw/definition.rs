//! How strict the time windows are.

use crate::cost::Decimal;

/// How far a service may start outside the window that the input gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Windows {
    Hard,
    /// A service is never early, and as late as need be.
    Type1,
    /// A service may be early or late by up to this many percent of the depot's opening time.
    Type3(Decimal),
}

/// Which problem to pose on a file. The depot's window is always hard.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Definition {
    pub(crate) windows: Windows,
    pub(crate) max_wait: Option<Decimal>,
    pub(crate) decimals: Option<u32>,
}

impl Definition {
    /// Each service starts within its window.
    pub fn hard() -> Definition {
        Definition { windows: Windows::Hard, max_wait: None, decimals: None }
    }

    /// A service may start after its window, but not before.
    pub fn type1() -> Definition {
        Definition { windows: Windows::Type1, ..Definition::hard() }
    }

    /// A service may start before or after its window, by up to `slack` percent of the time that
    /// the depot is open.
    pub fn type3(slack: impl Into<Decimal>) -> Definition {
        Definition { windows: Windows::Type3(slack.into()), ..Definition::hard() }
    }

    /// A vehicle waits at a customer for at most this many percent of the time that the depot is
    /// open. It leaves the depot when it likes.
    pub fn max_wait(self, percent: impl Into<Decimal>) -> Definition {
        Definition { max_wait: Some(percent.into()), ..self }
    }

    /// Round travel times up to this many decimals. The default is 3.
    pub fn decimals(self, decimals: u32) -> Definition {
        Definition { decimals: Some(decimals), ..self }
    }
}
