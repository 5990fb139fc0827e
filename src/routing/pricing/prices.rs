//! A master's duals as what a route pays and earns, in whole numbers.
//!
//! All rounding is in the route's favour, so a route's price is never above its reduced cost.

use super::route::{Pair, Route};
use crate::cost::Cost;
use crate::mip::Fixed;
use crate::routing::cuts::RelaxationGraph;
use crate::routing::subset_row::SubsetRow;

/// An amount of reduced cost, as a multiple of 2 to the power of [`Prices::exponent`].
pub(crate) type Price = i64;

/// No single price is larger, so that no route's sum overflows.
const LARGEST: Price = 1 << 38;
/// The cost of the whole network is at most 2 to this power below the largest price.
const HEADROOM: i32 = 4;
/// A subset-row cut with a lower dual is not worth its place in the labels, and is left out.
const LEAST_CUT_DUAL: Price = 1000;
/// This is the price of a way that does not exist.
pub(super) const CLOSED: Price = 1 << 60;

/// A set of the subset-row cuts in [`Prices::subset_rows`], with a bit for each.
pub(super) type CutBits = u128;

/// What a route pays. A negative price is what it earns.
#[derive(Clone)]
pub(crate) struct Prices {
    exponent: i32,
    /// It is not set for the multipliers that show an LP to be infeasible, to which costs mean nothing.
    pub counts_premiums: bool,
    /// `deadheads[e]` is paid each time that edge e of the relaxation's graph is deadheaded.
    pub deadheads: Vec<Price>,
    /// `services[t]` is paid for serving task t.
    pub services: Vec<Price>,
    /// Each route pays it once.
    pub vehicle: Price,
    /// These are the cuts with their duals, which are positive. The dearest come first, and there are
    /// no more than [`CutBits`] has bits.
    pub subset_rows: Vec<(SubsetRow<3>, Price)>,
    /// Each is paid for serving its two tasks one after the other, in either order.
    pub successions: Vec<(Pair, Price)>,
}

impl Prices {
    /// Prices of 0, in a unit that suits the network's costs.
    pub fn zero(graph: &RelaxationGraph) -> Prices {
        let data = graph.data;
        let premiums = (0..data.graph.moves.len()).map(|transition| graph.premium(transition));
        let total =
            graph.network.total_cost() + premiums.filter(|_| data.graph.has_terminals()).sum();
        let magnitude = total.max(data.service_cost()).0.max(1 << 10).ilog2() as i32;
        Prices {
            exponent: magnitude + HEADROOM - LARGEST.ilog2() as i32,
            counts_premiums: true,
            deadheads: vec![0; graph.network.size()],
            services: vec![0; graph.data.tasks().len()],
            vehicle: 0,
            subset_rows: Vec::new(),
            successions: Vec::new(),
        }
    }

    /// A price that is not above this amount, unless the amount is absurdly far below 0.
    pub fn at_most(&self, amount: Fixed) -> Option<Price> {
        Some(amount.floor_to(self.exponent).min(LARGEST)).filter(|&price| price >= -LARGEST)
    }

    /// What a route pays for a cost that the relaxation's edges do not have.
    pub fn premium(&self, cost: Cost) -> Price {
        if self.counts_premiums { Fixed::from(cost).floor_to(self.exponent) } else { 0 }
    }

    /// A price that is not below this amount.
    pub fn at_least(&self, amount: Fixed) -> Price {
        amount.floor_to(self.exponent).saturating_add(1)
    }

    /// The amount that a price stands for.
    pub fn exact(&self, price: Price) -> Fixed {
        Fixed::from_multiple(price, self.exponent)
    }

    /// The route's price, if that is below `threshold`.
    pub fn below(&self, route: &Route, threshold: Price) -> Option<Price> {
        let mut price = self.vehicle + self.premium(route.premium);
        price += route.deadheads.iter().map(|&edge| self.deadheads[edge]).sum::<Price>();
        price += route.tasks().map(|task| self.services[task]).sum::<Price>();
        for &(pair, each) in &self.successions {
            price += each * route.successions().filter(|&own| own == pair).count() as Price;
        }
        // The cuts only add to it, and take longest to count.
        for (row, dual) in &self.subset_rows {
            if price >= threshold {
                break;
            }
            price += row.coefficient(&route.services) * dual;
        }
        (price < threshold).then_some(price)
    }

    /// Moves this share of the way towards other prices.
    pub(super) fn approach(&mut self, other: &Prices, share: f64) {
        let step = |own: &mut Price, other: Price| *own += ((other - *own) as f64 * share) as Price;
        let own = self.deadheads.iter_mut().chain(&mut self.services);
        for (own, &other) in own.zip(other.deadheads.iter().chain(&other.services)) {
            step(own, other);
        }
        step(&mut self.vehicle, other.vehicle);
        for (row, _) in &other.subset_rows {
            if !self.subset_rows.iter().any(|known| known.0 == *row) {
                self.subset_rows.push((row.clone(), 0));
            }
        }
        for (row, dual) in &mut self.subset_rows {
            let same = other.subset_rows.iter().find(|known| known.0 == *row);
            step(dual, same.map_or(0, |known| known.1));
        }
        self.counts_premiums = other.counts_premiums;
        self.successions.clone_from(&other.successions);
        self.keep_dearest_subset_rows();
    }

    /// Sorts the cuts by their duals, and drops the cheap and the surplus ones. Leaving a cut out only lowers prices.
    pub fn keep_dearest_subset_rows(&mut self) {
        self.subset_rows.retain(|&(_, dual)| dual > LEAST_CUT_DUAL);
        self.subset_rows.sort_by_key(|&(_, dual)| -dual);
        self.subset_rows.truncate(CutBits::BITS as usize);
    }
}
