//! Which postman problem to pose on a network.

use std::path::PathBuf;

use crate::cost::{Cost, Decimal};
use crate::error::{Error, Result};
use crate::graph::Network;

/// What walking an edge covers besides that edge.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Reach {
    Nothing,
    Alpha(Decimal),
    Radius(Decimal),
    Listed(PathBuf),
}

/// Which problem to pose on the network of a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Definition {
    pub(crate) reach: Reach,
    pub(crate) required_only: bool,
    pub(crate) depot: Option<String>,
    pub(crate) columns: Vec<(String, String)>,
    pub(crate) decimals: Option<u32>,
}

impl Definition {
    /// The Chinese postman problem: walk every edge.
    pub fn cpp() -> Definition {
        Definition {
            reach: Reach::Nothing,
            required_only: false,
            depot: None,
            columns: Vec::new(),
            decimals: None,
        }
    }

    /// The rural postman problem: walk every required edge.
    pub fn rpp() -> Definition {
        Definition::cpp().required_only()
    }

    /// The covering postman problem: cover every edge. An edge covers itself, and each edge such
    /// that all four shortest distances between their ends are within the radius.
    pub fn ccpp_radius(radius: impl Into<Decimal>) -> Definition {
        Definition { reach: Reach::Radius(radius.into()), ..Definition::cpp() }
    }

    /// As [`Self::ccpp_radius`], with `alpha` times the mean edge cost as the radius, rounded half
    /// up to the costs' unit.
    pub fn ccpp_alpha(alpha: impl Into<Decimal>) -> Definition {
        Definition { reach: Reach::Alpha(alpha.into()), ..Definition::cpp() }
    }

    /// The covering postman problem, with a CSV `edge,covers` that says what each edge covers.
    pub fn ccpp_covers(path: impl Into<PathBuf>) -> Definition {
        Definition { reach: Reach::Listed(path.into()), ..Definition::cpp() }
    }

    /// Only the edges that the file marks as required need to be covered.
    pub fn required_only(self) -> Definition {
        Definition { required_only: true, ..self }
    }

    /// The walk starts and ends at the vertex with this id. A file's own depot is not used.
    pub fn depot(self, id: impl Into<String>) -> Definition {
        Definition { depot: Some(id.into()), ..self }
    }

    /// In an edge list, `heading` is the column for `from`, `to`, `cost`, `demand` or `required`.
    pub fn column(mut self, meaning: &str, heading: &str) -> Definition {
        self.columns.push((meaning.to_owned(), heading.to_owned()));
        self
    }

    /// Round costs up to this many decimals. By default they are kept exactly.
    pub fn decimals(self, decimals: u32) -> Definition {
        Definition { decimals: Some(decimals), ..self }
    }

    pub(crate) fn validate(&self) -> Result<()> {
        if matches!(self.reach, Reach::Alpha(value) | Reach::Radius(value) if value.is_negative()) {
            return Err(Error::usage("the radius is negative", "give a number of 0 or more"));
        }
        crate::cost::Unit::check_decimals(self.decimals)
    }
}

/// α times the mean cost, rounded half up.
pub(super) fn radius_for(alpha: Decimal, network: &Network) -> Cost {
    const PLACES: u32 = 9;
    let total = network.total_cost();
    let divisor = network.size() as i128 * 10i128.pow(PLACES);
    let product = alpha.round_scaled(PLACES).saturating_mul(total.0.into());
    Cost(i64::try_from(product.saturating_add(divisor / 2) / divisor).unwrap_or(i64::MAX))
}
