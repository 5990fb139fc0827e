//! Makes up the master's columns: by beam search while that works, and then exactly.

use super::enumerate::enumerate;
use super::joining::{Completions, cheapest_routes, open_legs};
use super::labelling::{Beam, Labelling};
use super::prices::{Price, Prices};
use super::route::Route;
use super::space::{Resource, Space, Successors};
use super::tariff::Tariff;
use super::ways::Ways;
use crate::mip::Effort;
use crate::problem::trips::Trips;
use crate::run::team::Work;
use crate::run::{Scoreboard, Stopped};
use crate::solver::fleet::atlas::Atlas;

/// A round of pricing that needs more ends the method.
const MOST_WORK: Work = 6_000_000_000;

/// Each is tried if those before it found too little.
const BEAMS: [Beam; 3] = [
    Beam { width: 3, reach: 6, levels: 40 },
    Beam { width: 4, reach: 8, levels: 40 },
    Beam { width: 12, reach: 20, levels: 100 },
];
/// The weight of the newest prices in their running mean.
const SMOOTHING: f64 = 0.3;
/// A round gives between so many routes, if it can.
const ENOUGH_ROUTES: usize = 5;
const MOST_ROUTES: usize = 100;

pub(super) struct Pricing<'a> {
    atlas: &'a Atlas<'a>,
    resource: &'a Resource<'a>,
    ways: &'a Ways<'a>,
    board: &'a Scoreboard<'a, Trips>,
    /// The running mean of recent prices (Neame's smoothing).
    centre: Option<Prices>,
    /// What the last exact round took.
    pub effort: Work,
    /// Since the tree last asked, and in all.
    pub work: Work,
    pub total: Work,
}

/// What is left of the space once routes may have at most some price.
pub(super) struct Remainder {
    pub successors: Successors,
    /// If they are few.
    pub routes: Option<Vec<Route>>,
}

impl<'a> Pricing<'a> {
    pub fn new(
        atlas: &'a Atlas,
        resource: &'a Resource,
        ways: &'a Ways,
        board: &'a Scoreboard<Trips>,
    ) -> Self {
        Pricing { atlas, resource, ways, board, centre: None, effort: 0, work: 0, total: 0 }
    }

    /// Routes whose price is below `threshold`, and the least price of any route if that is known.
    pub fn routes(
        &mut self,
        space: &Space,
        prices: &Prices,
        threshold: Price,
        effort: Effort,
    ) -> Result<(Vec<Route>, Option<Price>), Stopped> {
        let mut centre = self.centre.take().unwrap_or_else(|| prices.clone());
        centre.approach(prices, SMOOTHING);
        let (mut routes, mut least) = (Vec::new(), None);
        let exact = (effort == Effort::Thorough).then_some(Beam::EXACT);
        for (stage, beam) in BEAMS.into_iter().chain(exact).enumerate() {
            if routes.len() >= if beam == Beam::EXACT { 1 } else { ENOUGH_ROUTES } {
                break;
            }
            let found = self.search(space, if stage == 0 { &centre } else { prices }, beam)?;
            least = (beam == Beam::EXACT).then(|| found.first().map_or(0, |found| found.0));
            let found = found.into_iter().map(|found| found.1);
            let useful = found.filter(|route| prices.below(route, threshold).is_some());
            routes.extend(useful.take(MOST_ROUTES));
        }
        self.centre = Some(if routes.is_empty() { prices.clone() } else { centre });
        Ok((routes, least))
    }

    /// Cheapest first.
    fn search(
        &mut self,
        space: &Space,
        prices: &Prices,
        beam: Beam,
    ) -> Result<Vec<(Price, Route)>, Stopped> {
        let mut tariff = self.tariff(space, prices);
        tariff.thin(beam.reach);
        let mut labelling = Labelling::new(&space.neighbourhoods, &tariff, beam);
        if !labelling.spread(self.resource.capacity / 2, None, MOST_WORK, self.board)? {
            return Err(Stopped);
        }
        let (mut found, joining) = cheapest_routes(&labelling, 0, self.board)?;
        let work = labelling.work + joining + 10 * tariff.depot().pow(2) as Work;
        self.work += work;
        self.total += work;
        if beam == Beam::EXACT {
            self.effort = work;
            self.board.tally("exact_pricings", 1);
            let (labels, triples) = (labelling.labels.len(), prices.triples.len());
            log::trace!("{labels} labels, {triples} triples, work {work}");
        }
        found.sort_by_key(|found| found.0);
        Ok(found.into_iter().map(|(price, services)| (price, self.ways.route(services))).collect())
    }

    /// `None` if finding out takes more than `most_work`. Enumeration may keep so many `prefixes`.
    pub fn narrow(
        &self,
        space: &Space,
        prices: &Prices,
        allowance: Price,
        most_work: Work,
        prefixes: usize,
    ) -> Result<Option<Remainder>, Stopped> {
        let (tariff, capacity, board) =
            (self.tariff(space, prices), self.resource.capacity, self.board);
        let mut labelling = Labelling::new(&space.neighbourhoods, &tariff, Beam::EXACT);
        if !labelling.spread(capacity / 2, None, most_work, board)? {
            return Ok(None);
        }
        let goal = (&Completions::new(&labelling, capacity / 2), allowance);
        if !labelling.spread(capacity, Some(goal), most_work, board)? {
            return Ok(None);
        }
        let successors = open_legs(&labelling, allowance, board)?;
        let completions = Completions::new(&labelling, capacity);
        let tariff = Tariff::new(self.atlas, self.resource, self.ways, &successors, prices);
        let routes = enumerate(&tariff, &completions, allowance, prefixes, board)?;
        let routes = routes.map(|all| all.into_iter().map(|one| self.ways.route(one)).collect());
        Ok(Some(Remainder { successors, routes }))
    }

    fn tariff<'p>(&self, space: &Space, prices: &'p Prices) -> Tariff<'p>
    where
        'a: 'p,
    {
        Tariff::new(self.atlas, self.resource, self.ways, &space.successors, prices)
    }
}
