//! How to take a network from its file, whichever problem is then posed on it.

use std::fmt;
use std::path::PathBuf;

use super::traffic::UTurn;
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
    pub(crate) required: Vec<Condition>,
    pub(crate) is_demand_length: bool,
    pub(crate) keeps_largest: bool,
    pub(crate) ignores_one_way: bool,
    pub(crate) lists_both_directions: bool,
    pub(crate) encoding: Option<String>,
    pub(crate) layer: Option<String>,
    pub(crate) crs: Option<String>,
    pub(crate) turns: Option<PathBuf>,
    pub(crate) u_turn: UTurn<Decimal>,
    /// These are the costs of a turn to the left and of one to the right.
    pub(crate) sideways: [Decimal; 2],
    /// A fleet's definition puts its cost here, so that the unit of costs has the decimals for it.
    pub(crate) unloading_cost: Option<Decimal>,
}

/// `KEY=VALUE` or `KEY!=VALUE`, by which streets are required.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Condition {
    pub key: String,
    pub value: String,
    pub is_negated: bool,
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}{}", self.key, if self.is_negated { "!=" } else { "=" }, self.value)
    }
}

impl Reading {
    /// `heading` is the column, or a layer's property, for `from`, `to`, `cost`, `reverse_cost`,
    /// `demand`, `required`, `name` or `oneway`.
    pub fn column(mut self, meaning: &str, heading: &str) -> Reading {
        self.columns.push((meaning.to_owned(), heading.to_owned()));
        self
    }

    /// Round costs up to this many decimals. By default they are kept exactly, if they fit.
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
        self.required.push(Condition { key: key.into(), value: value.into(), is_negated: false });
        self
    }

    /// Require no street whose `key` has this value. Without [`Self::required`], all others are required.
    pub fn required_unless(mut self, key: &str, value: &str) -> Reading {
        self.required.push(Condition { key: key.into(), value: value.into(), is_negated: true });
        self
    }

    /// The file lists each two-way street once in each direction, and a street without such a twin is
    /// one-way. OSMnx's files are recognised without this.
    pub fn both_directions(self) -> Reading {
        Reading { lists_both_directions: true, ..self }
    }

    /// Text that is not Unicode is in this code page, such as `windows-1250`. By default it is guessed.
    pub fn encoding(self, name: &str) -> Reading {
        Reading { encoding: Some(name.to_owned()), ..self }
    }

    /// Take this layer of a GeoPackage, sheet of a workbook or file of an archive.
    pub fn layer(self, name: &str) -> Reading {
        Reading { layer: Some(name.to_owned()), ..self }
    }

    /// The coordinates are in this system: an EPSG code, well-known text or a PROJ string.
    pub fn crs(self, system: &str) -> Reading {
        Reading { crs: Some(system.to_owned()), ..self }
    }

    /// Each required street's demand is its cost.
    pub fn demand_length(self) -> Reading {
        Reading { is_demand_length: true, ..self }
    }

    /// Leave out whatever is not in the longest part that can be entered, driven and left.
    pub fn largest_component(self) -> Reading {
        Reading { keeps_largest: true, ..self }
    }

    /// Let routes take one-way streets either way, and ignore a map's turn restrictions.
    pub fn ignore_one_way(self) -> Reading {
        Reading { ignores_one_way: true, ..self }
    }

    /// Ban or price the turns in a CSV `from_edge,via,to_edge,cost`. Edges go by their positions from 1,
    /// `via` is an id, and the cost is a number or `no`. A listed turn outranks all other rules.
    pub fn turns(self, path: impl Into<PathBuf>) -> Reading {
        Reading { turns: Some(path.into()), ..self }
    }

    /// Ban going back along the same edge, except where no other turn is open.
    pub fn no_u_turns(self) -> Reading {
        Reading { u_turn: UTurn::Banned, ..self }
    }

    /// Going back along the same edge costs this much, even at a dead end. By default it is free.
    pub fn u_turn_cost(self, cost: impl Into<Decimal>) -> Reading {
        Reading { u_turn: UTurn::Priced(cost.into()), ..self }
    }

    /// A turn by more than 30° costs this much. The network needs coordinates.
    pub fn turn_costs(self, left: impl Into<Decimal>, right: impl Into<Decimal>) -> Reading {
        Reading { sideways: [left.into(), right.into()], ..self }
    }

    /// Whether one-way streets and a map's turn restrictions hold.
    pub(crate) fn obeys_signs(&self) -> bool {
        !self.ignores_one_way && self.travel != Some(Travel::Walk)
    }

    /// The costs of turns that the options give.
    pub(crate) fn turn_prices(&self) -> impl Iterator<Item = Decimal> {
        let u_turn = if let UTurn::Priced(cost) = self.u_turn { Some(cost) } else { None };
        self.sideways.into_iter().chain(u_turn)
    }

    /// Refuses values that are out of range, before any file is read.
    pub(crate) fn validate(&self) -> Result<()> {
        if self.turn_prices().any(Decimal::is_negative) {
            return Err(Error::usage("the cost of a turn is negative", "make it 0 or more"));
        }
        if self.snap.is_some_and(|metres| metres.is_negative() || metres > 100.into()) {
            return Err(Error::usage("--snap is out of range", "give from 0 to 100 metres"));
        }
        Unit::check_decimals(self.decimals)
    }
}
