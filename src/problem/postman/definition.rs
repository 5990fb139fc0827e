//! Which postman problem to pose on a network.

use std::path::PathBuf;

use crate::cost::{Cost, Decimal};
use crate::error::{Error, Result};
use crate::graph::Network;
use crate::problem::Reading;

/// What walking an edge covers besides that edge.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Reach {
    Nothing,
    /// It covers the edges within this multiple of the mean edge cost.
    Alpha(Decimal),
    /// It covers the edges within this distance.
    Radius(Decimal),
    /// It covers the edges that this file lists for it.
    Listed(PathBuf),
    /// It covers no edges, but the points of a file that are within a radius.
    Points(PathBuf, Decimal),
}

/// Which problem to pose on the network of a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Definition {
    pub(crate) reach: Reach,
    pub(crate) required_only: bool,
    /// The walk starts here and, unless it is open, ends here.
    pub(crate) depot: Option<String>,
    /// An open walk ends here.
    pub(crate) end: Option<String>,
    /// An open walk may start, or end, anywhere unless that is given.
    pub(crate) is_open: bool,
    pub(crate) has_both_sides: bool,
    pub(crate) reading: Reading,
}

impl Definition {
    /// The Chinese postman problem: walk every edge.
    pub fn cpp() -> Definition {
        Definition {
            reach: Reach::Nothing,
            required_only: false,
            depot: None,
            end: None,
            is_open: false,
            has_both_sides: false,
            reading: Reading::default(),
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

    /// The covering postman problem on points: walk, for each point of a CSV `id,lat,lon` or
    /// `id,x,y`, an edge that passes within the radius of it. The network needs coordinates too.
    pub fn ccpp_targets(path: impl Into<PathBuf>, radius: impl Into<Decimal>) -> Definition {
        Definition { reach: Reach::Points(path.into(), radius.into()), ..Definition::cpp() }
    }

    /// Only the edges that the file marks as required need to be covered.
    pub fn required_only(self) -> Definition {
        Definition { required_only: true, ..self }
    }

    /// The walk starts and ends at this id or `LAT,LON`. A file's own depot is not used.
    pub fn depot(self, id: impl Into<String>) -> Definition {
        Definition { depot: Some(id.into()), end: None, is_open: false, ..self }
    }

    /// The walk is open: it goes from one id or `LAT,LON` to another.
    pub fn between(self, start: impl Into<String>, end: impl Into<String>) -> Definition {
        Definition { depot: Some(start.into()), end: Some(end.into()), is_open: true, ..self }
    }

    /// The walk starts and ends anywhere.
    pub fn open(self) -> Definition {
        Definition { depot: None, end: None, is_open: true, ..self }
    }

    /// The walk starts at this id or `LAT,LON`, and ends anywhere.
    pub fn starting_at(self, id: impl Into<String>) -> Definition {
        Definition { depot: Some(id.into()), ..self.open() }
    }

    /// The walk starts anywhere, and ends at this id or `LAT,LON`.
    pub fn ending_at(self, id: impl Into<String>) -> Definition {
        Definition { end: Some(id.into()), ..self.open() }
    }

    /// A two-way street that has to be covered is walked once in each direction, unless another
    /// street covers it.
    pub fn both_sides(self) -> Definition {
        Definition { has_both_sides: true, ..self }
    }

    /// How to take the network from its file.
    pub fn reading(self, reading: Reading) -> Definition {
        Definition { reading, ..self }
    }

    /// Refuses what makes no sense, before any file is read.
    pub(crate) fn validate(&self) -> Result<()> {
        if self.has_both_sides && matches!(self.reach, Reach::Points(..)) {
            return Err(Error::usage("points have no sides", "leave out --both-sides"));
        }
        if let Reach::Alpha(value) | Reach::Radius(value) | Reach::Points(_, value) = self.reach
            && value.is_negative()
        {
            return Err(Error::usage("the radius is negative", "give a number of 0 or more"));
        }
        Ok(())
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
