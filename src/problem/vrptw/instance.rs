//! A validated instance. Times and distances are both costs, in one unit.

use super::{Definition, Windows};
use crate::cost::{Cost, Decimal, Unit};
use crate::error::{Error, Result};
use crate::problem::fleet::Demands;
use crate::problem::map::Position;
use crate::problem::{Distances, Roster};

/// The index of the depot, which is 0, or of a customer. The customers follow by rising id.
pub(crate) type Site = usize;

pub(crate) const DEPOT: Site = 0;

/// The times at which a service may start, with both ends included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Window {
    pub open: Cost,
    pub close: Cost,
}

/// A site as its input has it. Its numbers are within [`Instance::MAX_NUMBER`] of 0.
pub(crate) struct Listed {
    /// The id is a number, with the way in which the input spells it.
    pub id: (usize, String),
    pub point: [Decimal; 2],
    pub demand: Decimal,
    /// These are the ready time, the due time and the duration of the service.
    pub times: [Decimal; 3],
}

/// An instance of vehicle routing with time windows.
#[derive(Clone, Debug)]
pub struct Instance {
    name: String,
    pub(crate) sites: Roster,
    pub(crate) positions: Vec<Position>,
    /// The matrix of travel times is listed row by row.
    travel: Vec<Cost>,
    pub(crate) demands: Demands,
    /// Serving site `s` takes `durations[s]`, which is 0 at the depot.
    pub(crate) durations: Vec<Cost>,
    /// These are the input's windows. A service that starts outside its own counts as late or
    /// early.
    pub(crate) wishes: Vec<Window>,
    /// These are the hard windows, which every service must keep to. Each contains its site's wish.
    pub(crate) windows: Vec<Window>,
    /// A vehicle waits at most so long at a customer. Without a limit, it is the time that the
    /// depot is open.
    pub(crate) max_wait: Cost,
    pub(crate) unit: Unit,
    /// Its file is in VRPLIB's layout, whose `.sol` files count the depot as 0 whatever its id.
    pub(crate) is_vrplib: bool,
}

impl Instance {
    /// The table of travel times takes 200 MB at this size.
    pub(crate) const MAX_SITES: usize = 5001;
    /// Coordinates and times are at most this far from 0.
    pub(crate) const MAX_NUMBER: i64 = 10_000_000;
    const GRID: Unit = Unit { decimals: 6 };

    /// `listed` is in the order of the sites.
    pub(crate) fn new(
        name: String,
        listed: &[Listed],
        capacity: Decimal,
        definition: &Definition,
    ) -> Result<Instance> {
        assert!(!listed.is_empty(), "there is a depot");
        let unit = Unit { decimals: definition.decimals.unwrap_or(3) };
        if unit.decimals > Self::GRID.decimals {
            return Err(Error::usage("--decimals is too large", "give at most 6"));
        }
        let points = listed.iter().map(|site| site.point.map(|x| Self::GRID.floor(x).0)).collect();
        let step = 10u64.pow(Self::GRID.decimals - unit.decimals);
        let distances = Distances::Grid { points, step };
        let count = listed.len();
        let ceil = |time: Decimal| Cost(time.ceil_scaled(unit.decimals) as i64);
        let wish =
            |site: &Listed| Window { open: ceil(site.times[0]), close: unit.floor(site.times[1]) };
        let wishes: Vec<Window> = listed.iter().map(wish).collect();
        let day = wishes[DEPOT];
        let share = |percent: Decimal| {
            let millionths = percent.clamp(0.into(), 100.into()).floor_scaled(4);
            Cost((i128::from((day.close - day.open).0) * millionths / 1_000_000) as i64)
        };
        let widen = |(site, &wish): (Site, &Window)| match definition.windows {
            _ if site == DEPOT => wish,
            Windows::Hard => wish,
            Windows::Type1 => Window { close: day.close.max(wish.close), ..wish },
            Windows::Type3(slack) => {
                Window { open: wish.open - share(slack), close: wish.close + share(slack) }
            }
        };
        let on_road =
            |(site, amount): (Site, Decimal)| if site == DEPOT { 0.into() } else { amount };
        let demands: Vec<_> =
            listed.iter().map(|site| site.demand).enumerate().map(on_road).collect();
        let durations = listed.iter().map(|site| site.times[2]).enumerate().map(on_road);
        Ok(Instance {
            name,
            sites: Roster::new("customer", listed.iter().map(|site| site.id.clone()).collect()),
            positions: listed.iter().map(|site| site.point.map(Decimal::to_f64)).collect(),
            travel: (0..count * count)
                .map(|at| distances.between(at / count, at % count))
                .collect(),
            demands: Demands::new(&demands, capacity)?,
            durations: durations.map(ceil).collect(),
            windows: wishes.iter().enumerate().map(widen).collect(),
            wishes,
            max_wait: share(definition.max_wait.unwrap_or(100.into())),
            unit,
            is_vrplib: false,
        })
    }

    /// The name that it was built with, or its file's without folder and extension.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn customers(&self) -> std::ops::Range<Site> {
        1..self.sites.len()
    }

    #[inline]
    pub(crate) fn travel(&self, from: Site, to: Site) -> Cost {
        self.travel[from * self.durations.len() + to]
    }

    /// The time from the start of one service to the arrival for the next.
    #[inline]
    pub(crate) fn lead(&self, from: Site, to: Site) -> Cost {
        self.durations[from] + self.travel(from, to)
    }
}
