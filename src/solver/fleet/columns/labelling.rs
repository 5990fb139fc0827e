//! The beginnings of ng-routes, as labels that spread from the depot, lightest first.

use std::collections::BTreeMap;

use super::joining::Completions;
use super::memory::{Neighbourhoods, Remembered};
use super::prices::{CLOSED, Price, TripleBits};
use super::space::{Amount, service};
use super::tariff::{Leg, Tariff};
use crate::problem::trips::Trips;
use crate::run::team::Work;
use crate::run::{Scoreboard, Stopped};
use crate::solver::fleet::tasks::Service;

/// A label takes about 130 bytes, with its places in lists.
const MOST_LABELS: usize = 3_000_000;

/// The beginning of a route, up to the end of a service.
#[derive(Clone, Copy, Default)]
pub(super) struct Label {
    pub price: Price,
    pub used: Amount,
    pub halves: TripleBits,
    pub remembered: Remembered,
    pub service: u32,
    /// The first label is the depot, and the parent of itself.
    parent: u32,
    pub is_dominated: bool,
}

/// What matters of a label when it is compared with others.
#[derive(Clone, Copy)]
pub(super) struct Brief {
    pub price: Price,
    pub halves: TripleBits,
    pub remembered: Remembered,
    pub label: u32,
}

/// What makes a search quick, and may lose it the best route.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Beam {
    /// A label is dropped if so many are lighter and cheaper.
    pub width: usize,
    /// How far it looks: see [`Tariff::thin`].
    pub reach: usize,
    /// Only so many amounts are told apart.
    pub levels: Amount,
}

impl Beam {
    pub const EXACT: Beam = Beam { width: usize::MAX, reach: usize::MAX, levels: Amount::MAX };
}

pub(super) struct Labelling<'a> {
    pub neighbourhoods: &'a Neighbourhoods,
    pub tariff: &'a Tariff<'a>,
    width: usize,
    grain: Amount,
    pub labels: Vec<Label>,
    /// The labels that have been extended, lightest first, and those that have not.
    pub extended: Vec<u32>,
    pub waiting: BTreeMap<Amount, Vec<u32>>,
    /// For each service, the labels that no later one has outdone, dearest first.
    rivals: Vec<Vec<Brief>>,
    /// For each service, a price on arrival from which every label is dominated.
    ceilings: Vec<Price>,
    pub work: Work,
}

impl<'a> Labelling<'a> {
    pub fn new(neighbourhoods: &'a Neighbourhoods, tariff: &'a Tariff, beam: Beam) -> Self {
        Labelling {
            neighbourhoods,
            tariff,
            width: beam.width,
            grain: 1 + tariff.resource.capacity / beam.levels,
            labels: vec![Label { service: tariff.depot() as u32, ..Label::default() }],
            extended: Vec::new(),
            waiting: BTreeMap::from([(0, vec![0])]),
            rivals: vec![Vec::new(); tariff.depot()],
            ceilings: vec![CLOSED / 2; tariff.depot()],
            work: 0,
        }
    }

    /// Extends the labels up to `limit`; with a `goal`, only towards routes of at most that price.
    /// False if that takes too much work or memory.
    pub fn spread(
        &mut self,
        limit: Amount,
        goal: Option<(&Completions, Price)>,
        most_work: Work,
        board: &Scoreboard<Trips>,
    ) -> Result<bool, Stopped> {
        let (tariff, mut next_poll) = (self.tariff, 0);
        while let Some(level) = self.waiting.first_entry().filter(|level| *level.key() <= limit) {
            let (used, mut level) = level.remove_entry();
            level.retain(|&index| !self.labels[index as usize].is_dominated);
            level.sort_unstable_by_key(|&index| self.labels[index as usize].price);
            let goal = goal.map(|(completions, allowance)| {
                let least = completions.within(tariff.resource.capacity - used);
                (least, allowance - tariff.prices.vehicle)
            });
            for index in level {
                if self.work > next_poll {
                    board.poll_with_memory()?;
                    next_poll = self.work + 1_000_000;
                    if self.work > most_work || self.labels.len() > MOST_LABELS {
                        return Ok(false);
                    }
                }
                let label = self.labels[index as usize];
                let legs = tariff.legs(label.service as usize);
                self.work += legs.len() as Work;
                for leg in legs {
                    let (next, price) = (leg.next as usize, label.price + leg.price);
                    if price < self.ceilings[next]
                        && goal.is_none_or(|(least, allowance)| price + least[next] <= allowance)
                    {
                        self.extend(&label, index, leg);
                    }
                }
                self.extended.extend((index > 0).then_some(index));
            }
        }
        Ok(true)
    }

    #[inline]
    fn extend(&mut self, label: &Label, index: u32, leg: &Leg) {
        let (tariff, last, task) = (self.tariff, label.service as usize, leg.next as usize / 2);
        let Some(used) = tariff.resource.after(label.used, tariff.site(last), leg.next as usize)
        else {
            return;
        };
        let Some(carried) = self.neighbourhoods.carry(last / 2, label.remembered, task) else {
            return;
        };
        let (price, halves) = tariff.serve(task, label.halves);
        let new = Label {
            price: label.price + leg.price + price,
            used,
            halves,
            remembered: carried | 1,
            service: leg.next,
            parent: index,
            is_dominated: false,
        };
        self.settle(new, label.used + tariff.resource.tasks[task]);
    }

    /// Keeps a label unless it is dominated. No later one at its service is lighter than `floor`.
    fn settle(&mut self, new: Label, floor: Amount) {
        let (tariff, number, labels) = (self.tariff, new.service as usize, &mut self.labels);
        let (entry, rivals) = (new.brief(labels.len() as u32), &mut self.rivals[number]);
        let outdoes = |a: &Brief, b: &Brief| {
            a.remembered & !b.remembered == 0
                && tariff.fines_fit(a.halves & !b.halves, b.price - a.price)
        };
        // Unless deadheading counts, labels come to a service in the order of their amounts.
        let in_order = !tariff.resource.counts_deadheading();
        let is_lighter = |rival: &&Brief| in_order || labels[rival.label as usize].used <= new.used;
        let dearer = rivals.partition_point(|rival| rival.price > new.price);
        let mut ahead = rivals[dearer..].iter().rev().filter(is_lighter).enumerate();
        let winner = ahead.find(|(rank, rival)| rank + 1 >= self.width || outdoes(rival, &entry));
        self.work += 30 + 2 * winner.map_or(rivals.len(), |winner| winner.0) as Work;
        if winner.is_some() {
            return;
        }
        // For the labels to come, this one can stand in for those that it outdoes.
        let (mut kept, surplus) = (0, (rivals.len() + 1).saturating_sub(self.width));
        for position in 0..dearer {
            let rival = rivals[position];
            if position < surplus || outdoes(&entry, &rival) {
                let beaten = &mut labels[rival.label as usize];
                beaten.is_dominated = beaten.used >= new.used - new.used % self.grain;
                if beaten.is_dominated || new.used <= floor {
                    continue;
                }
            }
            rivals[kept] = rival;
            kept += 1;
        }
        rivals.splice(kept..dearer, [entry]);
        self.waiting.entry(new.used).or_default().push(entry.label);
        labels.push(new);
        self.work += 100;

        let is_full = in_order && rivals.len() >= self.width;
        let mut ceiling = if is_full { rivals[0].price } else { CLOSED / 2 };
        if new.remembered == 1 && new.used <= floor {
            let others = new.halves & !tariff.serve(number / 2, 0).1;
            ceiling = ceiling.min(new.price + tariff.fines(others));
        }
        self.ceilings[number] =
            self.ceilings[number].min(ceiling - tariff.prices.services[number / 2]);
    }

    pub fn backwards(&self, index: u32) -> impl Iterator<Item = Service> {
        let chain =
            std::iter::successors(Some(index), |&index| Some(self.labels[index as usize].parent));
        chain
            .take_while(|&index| index != 0)
            .map(|index| service(self.labels[index as usize].service as usize))
    }
}

impl Label {
    pub fn brief(&self, label: u32) -> Brief {
        Brief { price: self.price, halves: self.halves, remembered: self.remembered, label }
    }
}
