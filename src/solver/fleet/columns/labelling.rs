//! Finds the cheapest ng-routes, by labelling from the depot.
//!
//! A route costs the same backwards. So labels are extended only up to half the capacity, and a
//! route is one label joined to the reverse of another.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::memory::{Neighbourhoods, Remembered};
use super::prices::{CLOSED, Price, Tariff, TripleBits, service};
use crate::cost::Load;
use crate::run::Stopped;
use crate::run::team::Work;
use crate::solver::fleet::Board;
use crate::solver::fleet::atlas::{Atlas, DEPOT};
use crate::solver::fleet::tasks::Service;

/// Tables by load have this many rows at most.
const LEVELS: i64 = 256;

/// The beginning of a route, up to the end of a service.
#[derive(Clone, Copy)]
struct Label {
    price: Price,
    load: Load,
    halves: TripleBits,
    remembered: Remembered,
    service: u32,
    /// The first label is the depot, and the parent of itself.
    parent: u32,
    is_dominated: bool,
}

/// What a label has to beat.
#[derive(Clone, Copy)]
struct Rival {
    price: Price,
    halves: TripleBits,
    remembered: Remembered,
    label: u32,
}

/// Demands that are all positive, so that every route ends.
pub(super) struct Weights {
    pub demands: Vec<Load>,
    pub capacity: Load,
}

pub(super) struct Labelling<'a> {
    atlas: &'a Atlas<'a>,
    weights: &'a Weights,
    neighbourhoods: &'a Neighbourhoods,
    tariff: &'a Tariff<'a>,
    /// A label is dropped if so many are lighter and cheaper, which may lose the best route.
    beam: usize,
    labels: Vec<Label>,
    /// For each service, the labels that no later one has outdone, cheapest first.
    rivals: Vec<Vec<Rival>>,
    /// For each service, a price on arrival from which every label is dominated.
    ceilings: Vec<Price>,
    pub work: Work,
}

/// For each load and service, the least price of a route's end that starts with that service.
pub(super) struct Completions {
    step: i64,
    least: Vec<Vec<Price>>,
}

impl Completions {
    pub fn within(&self, load: Load) -> &[Price] {
        &self.least[((load.0 / self.step) as usize).min(self.least.len() - 1)]
    }
}

impl<'a> Labelling<'a> {
    pub fn new(
        atlas: &'a Atlas,
        weights: &'a Weights,
        neighbourhoods: &'a Neighbourhoods,
        tariff: &'a Tariff,
        beam: usize,
    ) -> Self {
        let services = 2 * atlas.ends.len();
        let depot = Label {
            price: 0,
            load: Load::ZERO,
            halves: 0,
            remembered: 0,
            service: 0,
            parent: 0,
            is_dominated: false,
        };
        Labelling {
            atlas,
            weights,
            neighbourhoods,
            tariff,
            beam,
            labels: vec![depot],
            rivals: vec![Vec::new(); services],
            ceilings: vec![CLOSED / 2; services],
            work: 0,
        }
    }

    /// Extends all labels up to this load, lightest first. False if that takes more than `most_work`.
    pub fn spread(&mut self, limit: Load, most_work: Work, board: &Board) -> Result<bool, Stopped> {
        let mut queue = BinaryHeap::from([Reverse((Load::ZERO, 0, 0))]);
        let (tariff, mut next_poll) = (self.tariff, 0);
        while let Some(Reverse((_, _, index))) = queue.pop() {
            let label = self.labels[index as usize];
            if label.is_dominated {
                continue;
            } else if self.work > next_poll {
                board.poll()?;
                next_poll = self.work + 1_000_000;
                if self.work > most_work {
                    return Ok(false);
                }
            }
            let site =
                if index == 0 { DEPOT } else { self.atlas.end(service(label.service as usize)) };
            self.work += tariff.successors(site).len() as Work;
            for (next, approach) in
                tariff.successors(site).iter().map(|way| (way.0 as usize, way.1))
            {
                if label.price + approach < self.ceilings[next]
                    && let Some(new) = self.extend(&label, index, next, approach)
                    && self.settle(new)
                    && new.load <= limit
                {
                    queue.push(Reverse((new.load, new.price, self.labels.len() as u32 - 1)));
                }
            }
        }
        Ok(true)
    }

    #[inline]
    fn extend(&self, label: &Label, index: u32, next: usize, approach: Price) -> Option<Label> {
        let (last, task) = (label.service as usize / 2, next / 2);
        let load = label.load + self.weights.demands[task];
        if load > self.weights.capacity || self.neighbourhoods.holds(last, label.remembered, task) {
            return None;
        }
        let (price, halves) = self.tariff.serve(task, label.halves);
        let remembered = self.neighbourhoods.carry(last, label.remembered, task) | 1;
        Some(Label {
            price: label.price + approach + price,
            load,
            halves,
            remembered,
            service: next as u32,
            parent: index,
            is_dominated: false,
        })
    }

    /// Keeps a label unless it is dominated. Those that came before it are no heavier.
    fn settle(&mut self, new: Label) -> bool {
        let (tariff, number) = (self.tariff, new.service as usize);
        let entry = Rival {
            price: new.price,
            halves: new.halves,
            remembered: new.remembered,
            label: self.labels.len() as u32,
        };
        let outdoes = |a: &Rival, b: &Rival| {
            a.remembered & !b.remembered == 0
                && a.price + tariff.fines(a.halves & !b.halves) <= b.price
        };
        let rivals = &mut self.rivals[number];
        let cheaper = rivals.partition_point(|rival| rival.price <= new.price);
        if cheaper >= self.beam {
            return false;
        }
        let winner = rivals[..cheaper].iter().position(|rival| outdoes(rival, &entry));
        self.work += 30 + 2 * winner.unwrap_or(rivals.len()) as Work;
        if winner.is_some() {
            return false;
        }
        // Later labels are no lighter than this one, so it can stand in for those that it outdoes.
        let mut kept = cheaper;
        for position in cheaper..rivals.len() {
            let rival = rivals[position];
            if outdoes(&entry, &rival) {
                let beaten = &mut self.labels[rival.label as usize];
                beaten.is_dominated = beaten.load == new.load;
            } else {
                rivals[kept] = rival;
                kept += 1;
            }
        }
        rivals.truncate(kept);
        rivals.insert(cheaper, entry);
        if let Some(last) = rivals.get(self.beam) {
            let beaten = &mut self.labels[last.label as usize];
            beaten.is_dominated = beaten.load == new.load;
        }
        rivals.truncate(self.beam);
        self.labels.push(new);
        self.work += 100;
        let mut ceiling = rivals.get(self.beam - 1).map_or(CLOSED / 2, |last| last.price);
        if new.remembered == 1 {
            ceiling =
                ceiling.min(new.price + tariff.fines(new.halves & !tariff.serve(number / 2, 0).1));
        }
        self.ceilings[number] =
            self.ceilings[number].min(ceiling - tariff.prices.services[number / 2]);
        true
    }

    /// From the labels of at most this load, read backwards.
    pub fn completions(&self, limit: Load) -> Completions {
        let step = limit.0 / LEVELS + 1;
        let mut least = vec![vec![CLOSED; self.rivals.len()]; (limit.0 / step) as usize + 1];
        for label in self.labels[1..].iter().filter(|label| label.load <= limit) {
            let cell = &mut least[(label.load.0 / step) as usize][label.service as usize ^ 1];
            *cell = label.price.min(*cell);
        }
        for level in 1..least.len() {
            let (lighter, heavier) = least.split_at_mut(level);
            heavier[0]
                .iter_mut()
                .zip(&lighter[level - 1])
                .for_each(|(cell, &below)| *cell = below.min(*cell));
        }
        Completions { step, least }
    }

    /// After spreading to `half`: for each service, the cheapest route below `threshold` that passes
    /// half the capacity there, or ends there.
    pub fn join(
        &mut self,
        half: Load,
        threshold: Price,
        board: &Board,
    ) -> Result<Vec<(Price, Vec<Service>)>, Stopped> {
        let (tariff, completions) = (self.tariff, self.completions(half));
        let mut endings: Vec<Vec<(Label, u32)>> = vec![Vec::new(); self.rivals.len()];
        let mut order: Vec<u32> = (1..self.labels.len() as u32)
            .filter(|&i| !self.labels[i as usize].is_dominated)
            .collect();
        order.sort_unstable_by_key(|&index| self.labels[index as usize].price);
        for &index in order.iter().filter(|&&index| self.labels[index as usize].load <= half) {
            let label = self.labels[index as usize];
            endings[label.service as usize ^ 1].push((label, index));
        }
        let mut best = vec![(threshold, None); self.rivals.len()];
        for (count, &index) in order.iter().enumerate() {
            if count % 1024 == 0 {
                board.poll()?;
            }
            let label = self.labels[index as usize];
            let (number, room) = (label.service as usize, self.weights.capacity - label.load);
            let (site, best) = (self.atlas.end(service(number)), &mut best[number]);
            let paid = label.price + tariff.prices.vehicle;
            if paid + tariff.homeward[site as usize] < best.0 {
                *best = (paid + tariff.homeward[site as usize], Some((index, 0)));
            }
            // A dominating label may be lighter than the one it stands for, so all take part.
            self.work += tariff.successors(site).len() as Work;
            let least = completions.within(room);
            for (next, approach) in
                tariff.successors(site).iter().map(|way| (way.0 as usize, way.1))
            {
                if paid + approach + least[next] >= best.0
                    || self.neighbourhoods.holds(number / 2, label.remembered, next / 2)
                {
                    continue;
                }
                let carried = self.neighbourhoods.carry(number / 2, label.remembered, next / 2);
                for (ending, other) in &endings[next] {
                    self.work += 3;
                    let price = paid + approach + ending.price;
                    if price >= best.0 {
                        break;
                    } else if ending.load <= room && carried & ending.remembered == 0 {
                        let price = price + tariff.fines(label.halves & ending.halves);
                        *best = (*best).min((price, Some((index, *other))));
                    }
                }
            }
        }
        let route = |(first, second): (u32, u32)| {
            let mut services: Vec<Service> = self.backwards(first).collect();
            services.reverse();
            services.extend(self.backwards(second).map(Service::reversed));
            services
        };
        Ok(best.into_iter().filter_map(|(price, labels)| Some((price, route(labels?)))).collect())
    }

    pub fn len(&self) -> usize {
        self.labels.len()
    }

    fn backwards(&self, index: u32) -> impl Iterator<Item = Service> {
        let chain =
            std::iter::successors(Some(index), |&index| Some(self.labels[index as usize].parent));
        chain
            .take_while(|&index| index != 0)
            .map(|index| service(self.labels[index as usize].service as usize))
    }
}
