//! The master's multipliers as what a route pays and earns, in whole numbers.
//!
//! All rounding is in the route's favour, so a route's price is never above its reduced cost.

use super::master::Row;
use super::route::{Pair, Route, Tally};
use crate::mip::{Duals, Fixed};
use crate::solver::fleet::cuts::RelaxationGraph;
use crate::solver::fleet::tasks::Task;

/// A multiple of 2 to the power of [`Prices::exponent`].
pub(super) type Price = i64;

/// No single price is larger, so that no route's sum overflows.
const LARGEST: Price = 1 << 38;
/// The price of a way that does not exist.
pub(super) const CLOSED: Price = 1 << 60;
/// A route's state has a bit for each triple.
pub(super) type TripleBits = u128;

#[derive(Clone)]
pub(super) struct Prices {
    exponent: i32,
    pub deadheads: Vec<Price>,
    pub services: Vec<Price>,
    pub vehicle: Price,
    /// Dearest first, and no more than there are bits.
    pub triples: Vec<(Tally<[Task; 3]>, Price)>,
    pub successions: Vec<(Pair, Price)>,
}

impl Prices {
    /// `None` if a multiplier is absurdly large.
    pub fn new(roads: &RelaxationGraph, duals: &Duals<Row>) -> Option<Prices> {
        let exponent =
            (roads.network.total_cost().0.max(1 << 10).ilog2() as i32) + 4 - LARGEST.ilog2() as i32;
        let price = |amount: Fixed| {
            Some(amount.floor_to(exponent).min(LARGEST)).filter(|&price| price >= -LARGEST)
        };
        let (deadheads, services) =
            (vec![0; roads.network.size()], vec![0; roads.fleet.tasks().len()]);
        let mut prices = Prices {
            exponent,
            deadheads,
            services,
            vehicle: 0,
            triples: Vec::new(),
            successions: Vec::new(),
        };
        for (row, multiplier) in duals.iter() {
            match row {
                Row::Link(edge) => prices.deadheads[*edge] = price(multiplier)?,
                Row::Served(task) => prices.services[*task] = price(-multiplier)?,
                Row::Fewest => prices.vehicle += price(-multiplier)?,
                Row::Most => prices.vehicle += price(multiplier)?,
                Row::Triple(tally) => prices.triples.push((tally.clone(), price(multiplier)?)),
                &Row::Succession(pair) => prices.successions.push((pair, price(multiplier)?)),
                Row::Relaxation(_) | Row::Repeat(_) => {}
            }
        }
        prices.trim();
        Some(prices)
    }

    pub fn exact(&self, price: Price) -> Fixed {
        Fixed::from_multiple(price, self.exponent)
    }

    pub fn at_least(&self, amount: Fixed) -> Price {
        amount.floor_to(self.exponent).saturating_add(1)
    }

    /// The route's price, if that is below `threshold`.
    pub fn below(&self, route: &Route, threshold: Price) -> Option<Price> {
        let deadheads = route.deadheads.iter().map(|&edge| self.deadheads[edge]).sum::<Price>();
        let mut price =
            self.vehicle + deadheads + route.tasks().map(|task| self.services[task]).sum::<Price>();
        for &(pair, each) in &self.successions {
            price += each * route.successions().filter(|&own| own == pair).count() as Price;
        }
        // Fines only add to it, and take longest to count.
        let mut fines = self.triples.iter().map(|(tally, fine)| tally.pairs(route) * fine);
        while price < threshold {
            let Some(fine) = fines.next() else { return Some(price) };
            price += fine;
        }
        None
    }

    /// Moves this share of the way towards other prices.
    pub fn approach(&mut self, other: &Prices, share: f64) {
        let step = |own: &mut Price, other: Price| *own += ((other - *own) as f64 * share) as Price;
        let own = self.deadheads.iter_mut().chain(&mut self.services).chain([&mut self.vehicle]);
        own.zip(other.deadheads.iter().chain(&other.services).chain([&other.vehicle]))
            .for_each(|(own, &other)| step(own, other));
        for (tally, _) in &other.triples {
            if !self.triples.iter().any(|known| known.0 == *tally) {
                self.triples.push((tally.clone(), 0));
            }
        }
        for (tally, price) in &mut self.triples {
            step(
                price,
                other.triples.iter().find(|known| known.0 == *tally).map_or(0, |known| known.1),
            );
        }
        self.successions.clone_from(&other.successions);
        self.trim();
    }

    fn trim(&mut self) {
        self.triples.retain(|triple| triple.1 > 1000);
        self.triples.sort_by_key(|triple| -triple.1);
        self.triples.truncate(TripleBits::BITS as usize);
    }
}
