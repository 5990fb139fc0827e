//! Prices arranged for extending a route by one service.

use super::prices::{Price, Prices, TripleBits};
use super::space::{Resource, Successors, service};
use super::ways::Ways;
use crate::solver::fleet::atlas::{Atlas, DEPOT, Site};
use crate::solver::fleet::tasks::Task;

/// The way to the start of a service.
#[derive(Clone, Copy)]
pub(super) struct Leg {
    pub next: u32,
    pub price: Price,
}

#[derive(Clone)]
pub(super) struct Tariff<'a> {
    pub atlas: &'a Atlas<'a>,
    pub resource: &'a Resource<'a>,
    pub prices: &'a Prices,
    /// For each service, and then the depot.
    legs: Vec<Vec<Leg>>,
    /// For each site.
    pub homeward: Vec<Price>,
    /// For each task, the triples that it is in, and those that remember across it.
    members: Vec<TripleBits>,
    memories: Vec<TripleBits>,
}

impl<'a> Tariff<'a> {
    pub fn new(
        atlas: &'a Atlas,
        resource: &'a Resource,
        ways: &Ways,
        successors: &Successors,
        prices: &'a Prices,
    ) -> Self {
        let (mut members, mut memories) = (vec![0; atlas.ends.len()], vec![0; atlas.ends.len()]);
        for (bit, (tally, _)) in prices.triples.iter().enumerate() {
            tally.tasks.iter().for_each(|&task| members[task] |= 1 << bit);
            tally.memory.ones().for_each(|task| memories[task] |= 1 << bit);
        }
        let sums = ways.sums(&prices.deadheads);
        let (legs, homeward) = (Vec::new(), sums[DEPOT as usize].clone());
        let mut tariff = Tariff { atlas, resource, prices, legs, homeward, members, memories };
        let starts = atlas.ends.as_flattened();
        for (last, successors) in successors.iter().enumerate() {
            let row = &sums[tariff.site(last) as usize];
            let leg = |&next: &u32| Leg { next, price: row[starts[next as usize] as usize] };
            tariff.legs.push(successors.iter().map(leg).collect());
        }
        for &([low, high], price) in &prices.successions {
            for (from, to) in [(low, high), (high, low)] {
                let legs = tariff.legs[2 * from..][..2].iter_mut().flatten();
                legs.filter(|leg| leg.next as usize / 2 == to).for_each(|leg| leg.price += price);
            }
        }
        tariff
    }

    /// Leaves each service its nearest successors and its most rewarding, so many of each. That may
    /// lose the best route.
    pub fn thin(&mut self, reach: usize) {
        let (services, depot) = (&self.prices.services, self.depot());
        for legs in self.legs[..depot].iter_mut().filter(|legs| legs.len() / 2 > reach) {
            legs.select_nth_unstable_by_key(reach, |leg| leg.price);
            legs[reach..].select_nth_unstable_by_key(reach, |leg| {
                leg.price + services[leg.next as usize / 2]
            });
            legs.truncate(2 * reach);
        }
    }

    pub fn depot(&self) -> usize {
        2 * self.atlas.ends.len()
    }

    /// Where a route is after this service, or at its start.
    #[inline]
    pub fn site(&self, last: usize) -> Site {
        if last == self.depot() { DEPOT } else { self.atlas.end(service(last)) }
    }

    pub fn legs(&self, last: usize) -> &[Leg] {
        &self.legs[last]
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

    /// Whether those fines are at most `limit`. The dearest come first, so it mostly knows soon.
    #[inline]
    pub fn fines_fit(&self, mut triples: TripleBits, mut limit: Price) -> bool {
        while triples != 0 && limit >= 0 {
            limit -= self.prices.triples[triples.trailing_zeros() as usize].1;
            triples &= triples - 1;
        }
        limit >= 0
    }
}
