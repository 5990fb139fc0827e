//! Whole routes from labels. A route costs the same backwards, so it is one label joined to the
//! reverse of another.

use super::labelling::{Brief, Label, Labelling};
use super::prices::{CLOSED, Price};
use super::space::{Amount, Successors, service};
use super::tariff::Leg;
use crate::problem::trips::Trips;
use crate::run::team::Work;
use crate::run::{Scoreboard, Stopped};
use crate::solver::fleet::tasks::Service;

/// Tables by amount have this many rows at most.
const LEVELS: Amount = 256;

type PricedRoute = (Price, Vec<Service>);

/// For each amount and service, the least price of a route's end that starts with that service.
pub(super) struct Completions {
    step: Amount,
    least: Vec<Vec<Price>>,
}

impl Completions {
    /// From the labels of at most this amount, of which none may be missing.
    pub fn new(labelling: &Labelling, limit: Amount) -> Completions {
        let step = limit / LEVELS + 1;
        let mut least = vec![vec![CLOSED; labelling.tariff.depot()]; (limit / step) as usize + 1];
        for label in labelling.labels[1..].iter().filter(|label| label.used <= limit) {
            let cell = &mut least[(label.used / step) as usize][label.service as usize ^ 1];
            *cell = label.price.min(*cell);
        }
        for level in 1..least.len() {
            let (lighter, heavier) = least.split_at_mut(level);
            let cells = heavier[0].iter_mut().zip(&lighter[level - 1]);
            cells.for_each(|(cell, &below)| *cell = below.min(*cell));
        }
        Completions { step, least }
    }

    pub fn within(&self, room: Amount) -> &[Price] {
        &self.least[((room / self.step) as usize).min(self.least.len() - 1)]
    }
}

/// The extended labels that fit into some room, read backwards. The room only grows.
struct Endings<'a> {
    labelling: &'a Labelling<'a>,
    too_heavy: &'a [u32],
    /// For each first service, dearest first.
    lists: Vec<Vec<Brief>>,
    least: Vec<Price>,
    work: Work,
}

impl<'a> Endings<'a> {
    fn new(labelling: &'a Labelling) -> Self {
        let services = labelling.tariff.depot();
        let (lists, least) = (vec![Vec::new(); services], vec![CLOSED; services]);
        Endings { labelling, too_heavy: &labelling.extended, lists, least, work: 0 }
    }

    /// Takes in all that could follow this label.
    fn fit(&mut self, first: &Label) {
        let room = self.labelling.tariff.resource.capacity - first.used;
        while let Some((&index, rest)) = self.too_heavy.split_first()
            && let label = &self.labelling.labels[index as usize]
            && label.used <= room
        {
            let number = label.service as usize ^ 1;
            let list = &mut self.lists[number];
            list.insert(
                list.partition_point(|other| other.price > label.price),
                label.brief(index),
            );
            self.least[number] = self.least[number].min(label.price);
            self.too_heavy = rest;
        }
        self.work += 30 + self.labelling.tariff.legs(first.service as usize).len() as Work;
    }

    /// The cheapest route that goes on from `first` by this leg, if its price is below `bar`.
    #[inline]
    fn cheapest(&mut self, first: &Label, leg: &Leg, mut bar: Price) -> Option<(Price, u32)> {
        let Labelling { tariff, neighbourhoods, labels, .. } = self.labelling;
        let (next, paid) = (leg.next as usize, tariff.prices.vehicle + first.price + leg.price);
        if paid + self.least[next] >= bar {
            return None;
        }
        let (last, resource) = (first.service as usize, tariff.resource);
        let carried = neighbourhoods.carry(last / 2, first.remembered, next / 2)?;
        let way = resource.way(tariff.site(last), tariff.atlas.start(service(next)));
        let (room, mut best) = (resource.capacity - first.used - way, None);
        for ending in self.lists[next].iter().rev() {
            self.work += 3;
            let (price, fined) = (paid + ending.price, first.halves & ending.halves);
            if price >= bar {
                break;
            } else if carried & ending.remembered == 0
                && tariff.fines_fit(fined, bar - 1 - price)
                && (way == 0 || labels[ending.label as usize].used <= room)
            {
                bar = price + tariff.fines(fined);
                best = Some((bar, ending.label));
            }
        }
        best
    }
}

/// After spreading to half the capacity: for each service, the cheapest route below `threshold` that
/// passes the half there, or ends there before it.
pub(super) fn cheapest_routes(
    labelling: &Labelling,
    threshold: Price,
    board: &Scoreboard<Trips>,
) -> Result<(Vec<PricedRoute>, Work), Stopped> {
    let (tariff, mut endings) = (labelling.tariff, Endings::new(labelling));
    let mut best = vec![(threshold, None); tariff.depot()];
    let heavy = labelling.waiting.values().rev().flatten().map(|&index| (index, true));
    let light = labelling.extended.iter().map(|&index| (index, false));
    for (count, (index, is_heavy)) in light.chain(heavy).enumerate() {
        if count % 1024 == 0 {
            board.poll()?;
        }
        let label = &labelling.labels[index as usize];
        let number = label.service as usize;
        let home = tariff.prices.vehicle + tariff.homeward[tariff.site(number) as usize];
        best[number] = best[number].min((label.price + home, Some((index, 0))));
        if is_heavy && !label.is_dominated {
            endings.fit(label);
            for leg in tariff.legs(number) {
                if let Some((price, ending)) = endings.cheapest(label, leg, best[number].0) {
                    best[number] = (price, Some((index, ending)));
                }
            }
        }
    }
    let route = |(first, second): (u32, u32)| {
        let mut services: Vec<Service> = labelling.backwards(first).collect();
        services.reverse();
        services.extend(labelling.backwards(second).map(Service::reversed));
        services
    };
    let routes = best.into_iter().filter_map(|(price, labels)| Some((price, route(labels?))));
    Ok((routes.collect(), endings.work))
}

/// After spreading to the whole capacity: the legs of routes whose price is at most `allowance`.
pub(super) fn open_legs(
    labelling: &Labelling,
    allowance: Price,
    board: &Scoreboard<Trips>,
) -> Result<Successors, Stopped> {
    let (tariff, mut endings) = (labelling.tariff, Endings::new(labelling));
    let mut is_open = vec![vec![false; tariff.depot()]; tariff.depot()];
    for (count, &index) in labelling.extended.iter().rev().enumerate() {
        if count % 1024 == 0 {
            board.poll()?;
        }
        let label = &labelling.labels[index as usize];
        let last = label.service as usize;
        endings.fit(label);
        for leg in tariff.legs(last) {
            let next = leg.next as usize;
            if !is_open[last][next] && endings.cheapest(label, leg, allowance + 1).is_some() {
                (is_open[last][next], is_open[next ^ 1][last ^ 1]) = (true, true);
            }
        }
    }
    let services = 0..tariff.depot() as u32;
    let open = |row: Vec<bool>| services.clone().filter(|&next| row[next as usize]).collect();
    Ok(is_open.into_iter().map(open).chain([services.clone().collect()]).collect())
}
