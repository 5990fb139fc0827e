//! Makes up the master's columns: by beam search while that works, and then exactly.

use super::enumerate::enumerate;
use super::labelling::{Labelling, Weights};
use super::memory::Neighbourhoods;
use super::prices::{Price, Prices, Tariff};
use super::route::{Route, Ways};
use crate::cost::Load;
use crate::mip::{Effort, Fixed};
use crate::run::Stopped;
use crate::run::team::Work;
use crate::solver::fleet::Board;
use crate::solver::fleet::atlas::Atlas;
use crate::solver::fleet::cuts::Roads;

/// A round of pricing that needs more ends the method. This also bounds its memory.
const MOST_WORK: Work = 3_000_000_000;

/// The searches, from the quickest on. The first is at smoothed prices.
const BEAMS: [Beam; 3] =
    [Beam { width: 3, reach: 6 }, Beam { width: 12, reach: 10 }, Beam { width: 12, reach: 30 }];
const EXACT: Beam = Beam { width: usize::MAX, reach: usize::MAX };
/// The weight of the newest prices in their running mean.
const SMOOTHING: f64 = 0.3;
/// A round gives between so many routes, if it can.
const ENOUGH_ROUTES: usize = 5;
const MOST_ROUTES: usize = 100;

/// The labels that a service keeps, and how far each looks: see [`Tariff::thin`].
#[derive(Clone, Copy, PartialEq, Eq)]
struct Beam {
    width: usize,
    reach: usize,
}

pub(super) struct Pricing<'a> {
    atlas: &'a Atlas<'a>,
    roads: &'a Roads<'a>,
    board: &'a Board<'a>,
    weights: Weights,
    pub neighbourhoods: Neighbourhoods,
    /// The running mean of recent prices (Neame's smoothing).
    centre: Option<Prices>,
    /// What the last exact round took.
    pub effort: Work,
    pub work: Work,
}

impl<'a> Pricing<'a> {
    pub fn new(atlas: &'a Atlas, roads: &'a Roads, board: &'a Board) -> Self {
        let (demands, capacity) = atlas.fleet.positive_demands();
        let (weights, neighbourhoods) = (Weights { demands, capacity }, Neighbourhoods::new(atlas));
        Pricing { atlas, roads, board, weights, neighbourhoods, centre: None, effort: 0, work: 0 }
    }

    /// Routes whose price is below `threshold`, and the least price of any route if that is known.
    pub fn routes(
        &mut self,
        prices: &Prices,
        threshold: Price,
        effort: Effort,
    ) -> Result<(Vec<Route>, Option<Price>), Stopped> {
        let mut centre = self.centre.take().unwrap_or_else(|| prices.clone());
        centre.approach(prices, SMOOTHING);
        let guides = [&centre].into_iter().chain(std::iter::repeat(prices));
        let mut result = (Vec::new(), None);
        for (guide, beam) in
            guides.zip(BEAMS.into_iter().chain((effort == Effort::Thorough).then_some(EXACT)))
        {
            if beam == EXACT && !result.0.is_empty() {
                break;
            }
            let mut found = self.search(guide, beam)?;
            let least = found.iter().map(|found| found.0).min().unwrap_or(0);
            found.retain(|(_, route)| prices.of(route) < threshold);
            found.sort_by_key(|found| found.0);
            let routes: Vec<Route> =
                found.into_iter().map(|found| found.1).take(MOST_ROUTES).collect();
            result = (routes, (beam == EXACT).then_some(least));
            if result.0.len() >= ENOUGH_ROUTES {
                break;
            }
        }
        self.centre = Some(if result.0.is_empty() { prices.clone() } else { centre });
        Ok(result)
    }

    fn search(&mut self, prices: &Prices, beam: Beam) -> Result<Vec<(Price, Route)>, Stopped> {
        let ways = Ways::new(self.atlas, self.roads, prices.lengths(), self.board)?;
        let mut tariff = Tariff::new(self.atlas, prices, |from, to| ways.length(from, to).0);
        tariff.thin(beam.reach);
        let mut labelling =
            Labelling::new(self.atlas, &self.weights, &self.neighbourhoods, &tariff, beam.width);
        let half = Load(self.weights.capacity.0 / 2);
        if !labelling.spread(half, MOST_WORK, self.board)? {
            return Err(Stopped);
        }
        let found = labelling.join(half, 0, self.board)?;
        self.work += labelling.work + 100 * self.roads.network.order().pow(2) as Work;
        if beam == EXACT {
            self.effort = labelling.work;
            self.board.tally("exact_pricings", 1);
            log::trace!(
                "{} labels, {} triples, work {}",
                labelling.len(),
                prices.triples.len(),
                labelling.work
            );
        }
        Ok(found.into_iter().map(|(price, services)| (price, ways.route(services))).collect())
    }

    /// All routes along `shortest` ways with a reduced cost of at most `gap`, unless they are too many.
    pub fn enumerate(
        &self,
        prices: &Prices,
        gap: Fixed,
        shortest: &Ways,
        most: usize,
    ) -> Result<Option<Vec<Route>>, Stopped> {
        let length = |from, to| shortest.edges(from, to).map(|edge| prices.deadheads[edge]).sum();
        let (tariff, capacity) = (Tariff::new(self.atlas, prices, length), self.weights.capacity);
        let mut labelling =
            Labelling::new(self.atlas, &self.weights, &self.neighbourhoods, &tariff, EXACT.width);
        if !labelling.spread(capacity, MOST_WORK / 2, self.board)? {
            return Ok(None);
        }
        let (completions, allowance) = (labelling.completions(capacity), prices.at_least(gap));
        let routes = enumerate(
            self.atlas,
            &self.weights,
            &tariff,
            &completions,
            allowance,
            most,
            self.board,
        )?;
        Ok(routes
            .map(|routes| routes.into_iter().map(|services| shortest.route(services)).collect()))
    }
}
