//! How to take a network from its file, whichever problem is then posed on it.

use std::path::PathBuf;

use crate::choice::choices;
use crate::cost::{Decimal, Unit};
use crate::error::{Error, Result};

choices! {
    /// Who uses the streets. In OpenStreetMap data that decides which ways count.
    pub enum Travel ("network") {
        /// Roads that are open to cars, without driveways and parking aisles.
        Drive = "drive",
        /// Roads and paths that are open on foot. One-way streets may be walked either way.
        Walk = "walk",
        /// Roads and paths that are open to bicycles.
        Bike = "bike",
    }
}

/// How to take a network from its file. Each arc routing problem's `Definition` accepts one.
///
/// ```
/// use tourbound::postman::{Definition, Instance};
/// use tourbound::{Reading, Travel};
///
/// let reading = Reading::default().travel(Travel::Walk).required("highway", "residential");
/// let instance = Instance::read("instances/millbrook.osm", &Definition::rpp().reading(reading))?;
/// # Ok::<(), tourbound::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Reading {
    pub(crate) columns: Vec<(String, String)>,
    pub(crate) decimals: Option<u32>,
    pub(crate) nodes: Option<PathBuf>,
    pub(crate) snap: Option<Decimal>,
    pub(crate) travel: Option<Travel>,
    pub(crate) required: Vec<(String, String)>,
    pub(crate) is_demand_length: bool,
    pub(crate) keeps_largest: bool,
    pub(crate) ignores_one_way: bool,
}

impl Reading {
    /// `heading` is the column, or the GeoJSON property, for `from`, `to`, `cost`, `demand`,
    /// `required` or `name`.
    pub fn column(mut self, meaning: &str, heading: &str) -> Reading {
        self.columns.push((meaning.to_owned(), heading.to_owned()));
        self
    }

    /// Round costs up to this many decimals. By default they are kept exactly.
    pub fn decimals(self, decimals: u32) -> Reading {
        Reading { decimals: Some(decimals), ..self }
    }

    /// Take the vertices' coordinates from a CSV `id,lat,lon` or `id,x,y`.
    pub fn nodes(self, path: impl Into<PathBuf>) -> Reading {
        Reading { nodes: Some(path.into()), ..self }
    }

    /// In geodata, join each loose end to a line within this many metres.
    pub fn snap(self, metres: impl Into<Decimal>) -> Reading {
        Reading { snap: Some(metres.into()), ..self }
    }

    /// The default is [`Travel::Drive`].
    pub fn travel(self, travel: Travel) -> Reading {
        Reading { travel: Some(travel), ..self }
    }

    /// Require the streets whose tag, property or column `key` has this value, or with `*` any
    /// value, in any letter case. Further calls require more.
    pub fn required(mut self, key: &str, value: &str) -> Reading {
        self.required.push((key.to_owned(), value.to_owned()));
        self
    }

    /// Each required street's demand is its cost.
    pub fn demand_length(self) -> Reading {
        Reading { is_demand_length: true, ..self }
    }

    /// Leave out whatever is not joined to the longest connected part of the network.
    pub fn largest_component(self) -> Reading {
        Reading { keeps_largest: true, ..self }
    }

    /// Let routes take one-way streets either way. Without this, such a network is refused.
    pub fn ignore_one_way(self) -> Reading {
        Reading { ignores_one_way: true, ..self }
    }

    pub(crate) fn validate(&self) -> Result<()> {
        if self.snap.is_some_and(|metres| metres.is_negative() || metres > 100.into()) {
            return Err(Error::usage("--snap is out of range", "give from 0 to 100 metres"));
        }
        Unit::check_decimals(self.decimals)
    }

    /// Whether a street is required, if the user says so. `value` gives that of each listed key.
    pub(crate) fn picks<V: AsRef<str>>(
        &self,
        value: impl Fn(usize, &str) -> Option<V>,
    ) -> Option<bool> {
        let fits = |found: &str, wanted: &str| match wanted {
            "*" => !found.is_empty(),
            _ => found.to_lowercase() == wanted.to_lowercase(),
        };
        let mut filters = self.required.iter().enumerate();
        (!self.required.is_empty()).then(|| {
            filters.any(|(index, (key, wanted))| {
                value(index, key).is_some_and(|found| fits(found.as_ref().trim(), wanted.trim()))
            })
        })
    }
}
