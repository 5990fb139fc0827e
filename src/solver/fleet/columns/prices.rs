//! The master's multipliers as what a route pays and earns, in whole numbers.
//!
//! All rounding is in the route's favour, so a route's price is never above its reduced cost.

use super::master::Row;
use super::route::{Route, Tally};
use crate::cost::Cost;
use crate::mip::{Duals, Fixed};
use crate::solver::fleet::atlas::{Atlas, DEPOT, Site};
use crate::solver::fleet::cuts::Roads;
use crate::solver::fleet::tasks::{Service, Task};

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
    /// Never negative.
    pub deadheads: Vec<Price>,
    pub services: Vec<Price>,
    pub vehicle: Price,
    /// Dearest first, and no more than there are bits.
    pub triples: Vec<(Tally<[Task; 3]>, Price)>,
}

impl Prices {
    /// `None` if a multiplier is absurdly large.
    pub fn new(roads: &Roads, duals: &Duals<Row>) -> Option<Prices> {
        let exponent =
            (roads.network.total_cost().0.max(1 << 10).ilog2() as i32) + 4 - LARGEST.ilog2() as i32;
        let price = |amount: Fixed| {
            Some(amount.floor_to(exponent).min(LARGEST)).filter(|&price| price >= -LARGEST)
        };
        let (deadheads, services) =
            (vec![0; roads.network.size()], vec![0; roads.fleet.tasks().len()]);
        let mut prices = Prices { exponent, deadheads, services, vehicle: 0, triples: Vec::new() };
        for (row, multiplier) in duals.iter() {
            match row {
                Row::Link(edge) => prices.deadheads[*edge] = price(multiplier)?,
                Row::Served(task) => prices.services[*task] = price(-multiplier)?,
                Row::Fewest => prices.vehicle += price(-multiplier)?,
                Row::Most => prices.vehicle += price(multiplier)?,
                Row::Triple(tally) => prices.triples.push((tally.clone(), price(multiplier)?)),
                Row::Roads(_) | Row::Repeat(_) => {}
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

    pub fn of(&self, route: &Route) -> Price {
        let deadheads = route.deadheads.iter().map(|&edge| self.deadheads[edge]);
        let services = route.services.iter().map(|service| self.services[service.task]);
        let triples = self.triples.iter().map(|(tally, price)| tally.pairs(route) * price);
        self.vehicle + deadheads.chain(services).chain(triples).sum::<Price>()
    }

    pub fn lengths(&self) -> Vec<Cost> {
        self.deadheads.iter().map(|&price| Cost(price)).collect()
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
        self.trim();
    }

    fn trim(&mut self) {
        self.triples.retain(|triple| triple.1 > 1000);
        self.triples.sort_by_key(|triple| -triple.1);
        self.triples.truncate(TripleBits::BITS as usize);
    }
}

/// Prices arranged for extending a route by one service. Services are numbered 2 task + direction.
pub(super) struct Tariff<'a> {
    pub prices: &'a Prices,
    /// For each site and service, the price of getting from the one to the start of the other.
    approaches: Vec<Vec<Price>>,
    /// For each site, the services that labels go on to, with those prices.
    successors: Vec<Vec<(u32, Price)>>,
    pub homeward: Vec<Price>,
    /// For each task, the triples that it is in, and those that remember across it.
    members: Vec<TripleBits>,
    pub memories: Vec<TripleBits>,
}

pub(super) fn service(number: usize) -> Service {
    Service { task: number / 2, is_reversed: number % 2 == 1 }
}

impl<'a> Tariff<'a> {
    pub fn new(atlas: &Atlas, prices: &'a Prices, length: impl Fn(Site, Site) -> Price) -> Self {
        let (fleet, sites) = (atlas.fleet, 0..atlas.vertices.len() as Site);
        let mut components = vec![None; sites.len()];
        for task in fleet.tasks() {
            atlas.ends[task]
                .iter()
                .for_each(|&end| components[end as usize] = Some(fleet.component(task)));
        }
        let approaches = sites.clone().map(|site| {
            let is_open =
                |to: Site| site == DEPOT || components[site as usize] == components[to as usize];
            let lengths: Vec<Price> = sites
                .clone()
                .map(|to| if is_open(to) { length(site, to) } else { CLOSED })
                .collect();
            (0..2 * fleet.tasks().len())
                .map(|number| lengths[atlas.start(service(number)) as usize])
                .collect()
        });
        let (mut members, mut memories) = (vec![0; atlas.ends.len()], vec![0; atlas.ends.len()]);
        for (bit, (tally, _)) in prices.triples.iter().enumerate() {
            tally.tasks.iter().for_each(|&task| members[task] |= 1 << bit);
            tally.memory.ones().for_each(|task| memories[task] |= 1 << bit);
        }
        let homeward = sites.clone().map(|site| length(site, DEPOT)).collect();
        let approaches: Vec<Vec<Price>> = approaches.collect();
        let open = |row: &Vec<Price>| {
            (0..).zip(row.iter().copied()).filter(|way| way.1 < CLOSED).collect()
        };
        let successors = approaches.iter().map(open).collect();
        Tariff { prices, approaches, successors, homeward, members, memories }
    }

    /// Leaves each site but the depot its nearest services and its most rewarding, so many of each.
    /// That may lose the best route.
    pub fn thin(&mut self, reach: usize) {
        let services = &self.prices.services;
        for ways in self.successors[1..].iter_mut().filter(|ways| ways.len() / 2 > reach) {
            ways.select_nth_unstable_by_key(reach, |way| way.1);
            ways[reach..]
                .select_nth_unstable_by_key(reach, |way| way.1 + services[way.0 as usize / 2]);
            ways.truncate(2 * reach);
        }
    }

    pub fn successors(&self, from: Site) -> &[(u32, Price)] {
        &self.successors[from as usize]
    }

    pub fn approaches(&self, from: Site) -> &[Price] {
        &self.approaches[from as usize]
    }

    /// What serving a task costs a route with these triples half counted, and the new state.
    #[inline]
    pub fn serve(&self, task: Task, halves: TripleBits) -> (Price, TripleBits) {
        let price = self.prices.services[task] + self.fines(halves & self.members[task]);
        (price, (halves & self.memories[task]) ^ self.members[task])
    }

    #[inline]
    pub fn fines(&self, mut triples: TripleBits) -> Price {
        let mut sum = 0;
        while triples != 0 {
            sum += self.prices.triples[triples.trailing_zeros() as usize].1;
            triples &= triples - 1;
        }
        sum
    }
}
