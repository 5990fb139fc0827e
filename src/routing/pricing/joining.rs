//! Joins forward and backward labels into whole routes.

use super::graph::Leg;
use super::label::{Label, Summary};
use super::labelling::Labelling;
use super::prices::{CLOSED, Price};
use crate::routing::Service;
use crate::run::Stopped;
use crate::run::team::Work;

/// The limits are looked at after this many labels.
const POLL_PERIOD: usize = 1024;

/// A route's services, after its price.
pub(super) type PricedRoute = (Price, Vec<Service>);

/// The backward labels that could end a route, for forward labels that come from heavy to light.
struct Endings<'a> {
    forwards: &'a Labelling<'a>,
    backwards: &'a Labelling<'a>,
    /// These backward labels do not fit yet, the lightest first.
    too_heavy: &'a [u32],
    /// For each service, these are the labels that fit and start with it, the dearest first.
    lists: Vec<Vec<Summary>>,
    /// For each service, this is the least price in its list.
    least: Vec<Price>,
    work: Work,
}

impl<'a> Endings<'a> {
    fn new(forwards: &'a Labelling, backwards: &'a Labelling) -> Self {
        let services = forwards.graph.depot();
        Endings {
            forwards,
            backwards,
            too_heavy: &backwards.extended,
            lists: vec![Vec::new(); services],
            least: vec![CLOSED; services],
            work: 0,
        }
    }

    /// Takes in all endings that could follow this label.
    fn fit(&mut self, first: &Label) {
        let graph = self.forwards.graph;
        let room = graph.resource.capacity - first.used;
        while let Some((&index, rest)) = self.too_heavy.split_first()
            && let label = &self.backwards.labels[index as usize]
            && label.used <= room
        {
            let service = label.node as usize ^ 1;
            let list = &mut self.lists[service];
            let position = list.partition_point(|other| other.price > label.price);
            list.insert(position, label.summary(index));
            self.least[service] = self.least[service].min(label.price);
            self.too_heavy = rest;
        }
        self.work += 30 + graph.legs(first.node as usize).len() as Work;
    }

    /// The price and the ending of the cheapest route that goes on from `first` by this leg, if that
    /// price is below `threshold`.
    #[inline]
    fn cheapest(&mut self, first: &Label, leg: &Leg, mut threshold: Price) -> Option<(Price, u32)> {
        let Labelling { graph, neighbourhoods, .. } = self.forwards;
        let (last, next) = (first.node as usize, leg.next as usize);
        let paid = graph.prices.vehicle + first.price + leg.price;
        if paid + self.least[next] >= threshold {
            return None;
        }
        let carried = neighbourhoods.carry(graph.task(last), first.remembered, graph.task(next))?;
        let on_the_way = graph.leg_amount(last, next);
        let room = graph.resource.capacity - first.used - on_the_way;
        let second = graph.resource.second.as_deref();
        let second_room = second
            .map(|second| second.capacity - first.second - graph.taken_of(second, last, next));
        let fits = |ending: &Label| {
            ending.used <= room && second_room.is_none_or(|room| ending.second <= room)
        };
        let mut best = None;
        for ending in self.lists[next].iter().rev() {
            self.work += 3;
            let price = paid + ending.price;
            // A cut that is pending on both sides has a pair of visits across the join.
            let completed = first.pending & ending.pending;
            if price >= threshold {
                break;
            } else if carried & ending.remembered == 0
                && graph.duals_fit(completed, threshold - 1 - price)
                && ((on_the_way == 0 && second.is_none())
                    || fits(&self.backwards.labels[ending.label as usize]))
            {
                threshold = price + graph.duals(completed);
                best = Some((threshold, ending.label));
            }
        }
        best
    }
}

/// For each service, the cheapest route below `threshold` that passes half of the capacity there, or
/// ends there before it; and the work that this took. Both directions must have spread up to that half.
pub(super) fn cheapest_routes(
    forwards: &Labelling,
    backwards: &Labelling,
    threshold: Price,
    poll: impl Fn() -> Result<(), Stopped>,
) -> Result<(Vec<PricedRoute>, Work), Stopped> {
    let graph = forwards.graph;
    let mut endings = Endings::new(forwards, backwards);
    // For each service, this has a price and the two labels of its route. The depot's label ends any.
    let mut best = vec![(threshold, None); graph.depot()];
    let light = forwards.extended.iter().map(|&index| (index, false));
    let heavy = forwards.waiting.values().rev().flatten().map(|&index| (index, true));
    for (count, (index, is_heavy)) in light.chain(heavy).enumerate() {
        if count % POLL_PERIOD == 0 {
            poll()?;
        }
        let label = &forwards.labels[index as usize];
        let node = label.node as usize;
        let home = graph.prices.vehicle + graph.homeward[graph.site(node) as usize];
        if graph.can_end([label.used, label.second], node) {
            best[node] = best[node].min((label.price + home, Some((index, 0))));
        }
        if is_heavy && !label.is_dominated {
            endings.fit(label);
            for leg in graph.legs(node) {
                if let Some((price, ending)) = endings.cheapest(label, leg, best[node].0) {
                    best[node] = (price, Some((index, ending)));
                }
            }
        }
    }
    let route = |(first, second): (u32, u32)| {
        let mut services: Vec<Service> =
            forwards.nodes(first).map(|node| graph.matrix.service(node)).collect();
        services.reverse();
        services.extend(backwards.nodes(second).map(|node| graph.matrix.service(node ^ 1)));
        services
    };
    let routes = best.into_iter().filter_map(|(price, labels)| Some((price, route(labels?))));
    Ok((routes.collect(), endings.work))
}

/// Marks the legs of the routes whose price is at most `allowance`. Both directions must have spread up
/// to the whole capacity.
pub(super) fn open_legs(
    is_open: &mut [Vec<bool>],
    forwards: &Labelling,
    backwards: &Labelling,
    allowance: Price,
    poll: impl Fn() -> Result<(), Stopped>,
) -> Result<(), Stopped> {
    let graph = forwards.graph;
    let is_symmetric = graph.matrix.data.graph.is_symmetric();
    let mut endings = Endings::new(forwards, backwards);
    for (count, &index) in forwards.extended.iter().rev().enumerate() {
        if count % POLL_PERIOD == 0 {
            poll()?;
        }
        let label = &forwards.labels[index as usize];
        let last = label.node as usize;
        endings.fit(label);
        for leg in graph.legs(last) {
            let next = leg.next as usize;
            if !is_open[last][next] && endings.cheapest(label, leg, allowance + 1).is_some() {
                is_open[last][next] = true;
                is_open[next ^ 1][last ^ 1] |= is_symmetric;
            }
        }
    }
    Ok(())
}
