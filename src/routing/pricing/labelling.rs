//! Spreads labels from the depot in one direction, those that have used least first.

use std::collections::BTreeMap;

use super::completions::Completions;
use super::graph::{Leg, PricingGraph};
use super::label::{Label, Summary};
use super::neighbourhoods::{Neighbourhoods, OWN_TASK};
use super::prices::{CLOSED, Price};
use super::space::Amount;
use crate::run::Stopped;
use crate::run::team::Work;

/// A label takes about 130 bytes, with its places in lists.
const MAX_LABELS: usize = 3_000_000;
/// The limits are looked at after this much work.
const POLL_WORK: Work = 1_000_000;

/// What makes a search quick, and may lose it the best route.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Beam {
    /// A label is dropped if this many at its node are lighter and cheaper.
    pub width: usize,
    /// The graph is thinned to this reach: see [`PricingGraph::thin`].
    pub reach: usize,
    /// Only this many amounts are told apart.
    pub levels: Amount,
}

impl Beam {
    /// It loses nothing.
    pub const EXACT: Beam = Beam { width: usize::MAX, reach: usize::MAX, levels: Amount::MAX };
}

/// Only routes up to this price matter, and `completions` bound what finishing one costs.
#[derive(Clone, Copy)]
pub(super) struct Goal<'a> {
    pub completions: &'a Completions,
    pub allowance: Price,
}

/// The labels of one direction. A label is lighter than another if it has used less of the resource.
pub(super) struct Labelling<'a> {
    pub neighbourhoods: &'a Neighbourhoods,
    pub graph: &'a PricingGraph<'a>,
    /// This is the beam's width.
    width: usize,
    /// The beam does not tell apart amounts within one multiple of this.
    grain: Amount,
    /// These are all labels that were not dominated when they were made.
    pub labels: Vec<Label>,
    /// These have been extended, the lightest first. The depot's is left out.
    pub extended: Vec<u32>,
    /// These have not, by their amounts.
    pub waiting: BTreeMap<Amount, Vec<u32>>,
    /// For each node, these are the labels that may yet dominate a new one, the dearest first.
    rivals: Vec<Vec<Summary>>,
    /// For each node, a label that arrives with this price or more is sure to be dominated.
    ceilings: Vec<Price>,
    pub work: Work,
}

impl<'a> Labelling<'a> {
    pub fn new(neighbourhoods: &'a Neighbourhoods, graph: &'a PricingGraph, beam: Beam) -> Self {
        Labelling {
            neighbourhoods,
            graph,
            width: beam.width,
            grain: 1 + graph.resource.capacity / beam.levels,
            labels: vec![Label { node: graph.depot() as u32, ..Label::default() }],
            extended: Vec::new(),
            waiting: BTreeMap::from([(0, vec![0])]),
            rivals: vec![Vec::new(); graph.depot()],
            ceilings: vec![CLOSED / 2; graph.depot()],
            work: 0,
        }
    }

    /// Extends the labels up to the amount `limit`, and with a `goal` only towards it. Gives false if
    /// that takes too much work or memory.
    pub fn spread(
        &mut self,
        limit: Amount,
        goal: Option<Goal>,
        most_work: Work,
        poll: impl Fn() -> Result<(), Stopped>,
    ) -> Result<bool, Stopped> {
        let graph = self.graph;
        let mut next_poll = 0;
        while let Some(level) = self.waiting.first_entry().filter(|level| *level.key() <= limit) {
            let (used, mut level) = level.remove_entry();
            level.retain(|&index| !self.labels[index as usize].is_dominated);
            level.sort_unstable_by_key(|&index| self.labels[index as usize].price);
            let goal = goal.map(|Goal { completions, allowance }| {
                (
                    completions.within(graph.resource.capacity - used),
                    allowance - graph.prices.vehicle,
                )
            });
            for index in level {
                if self.work > next_poll {
                    poll()?;
                    next_poll = self.work + POLL_WORK;
                    if self.work > most_work || self.labels.len() > MAX_LABELS {
                        return Ok(false);
                    }
                }
                let label = self.labels[index as usize];
                let legs = graph.legs(label.node as usize);
                self.work += legs.len() as Work;
                for leg in legs {
                    let next = leg.next as usize;
                    let price = label.price + leg.price;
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

    /// The completion bounds for the opposite direction, after spreading up to the amount `limit`.
    pub fn completions(&self, limit: Amount) -> Completions {
        Completions::new(&self.labels, self.graph.depot(), limit)
    }

    /// The nodes of a label, from its last back to its first.
    pub fn nodes(&self, index: u32) -> impl Iterator<Item = usize> {
        let parent = |&index: &u32| Some(self.labels[index as usize].parent);
        let chain = std::iter::successors(Some(index), parent).take_while(|&index| index != 0);
        chain.map(|index| self.labels[index as usize].node as usize)
    }

    /// Extends a label, which has this index, along a leg, if the resource and its memory allow.
    #[inline]
    fn extend(&mut self, label: &Label, index: u32, leg: &Leg) {
        let (last, next) = (label.node as usize, leg.next as usize);
        let Some(used) = self.graph.used_after(label.used, last, next) else { return };
        let Some(second) = self.graph.second_after(label.second, last, next) else { return };
        let tasks = [last, next].map(|node| self.graph.task(node));
        let Some(carried) = self.neighbourhoods.carry(tasks[0], label.remembered, tasks[1]) else {
            return;
        };
        let extension = self.graph.extend(next, label.pending);
        let new = Label {
            price: label.price + leg.price + extension.price,
            used,
            second,
            pending: extension.pending,
            remembered: carried | OWN_TASK,
            node: leg.next,
            parent: index,
            is_dominated: false,
        };
        self.keep_unless_dominated(new, label.used + self.graph.amount(next));
    }

    /// A label dominates another at its node if it has used no more, remembers no more, and is still no
    /// dearer after paying for the cuts that are pending for it alone. No later label at the new one's
    /// node will be lighter than `floor`.
    fn keep_unless_dominated(&mut self, new: Label, floor: Amount) {
        let Labelling { graph, labels, width, .. } = self;
        let node = new.node as usize;
        let summary = new.summary(labels.len() as u32);
        let rivals = &mut self.rivals[node];
        let dominates = |a: &Summary, b: &Summary| {
            a.remembered & !b.remembered == 0
                && graph.duals_fit(a.pending & !b.pending, b.price - a.price)
        };
        // Unless deadheading counts, labels come to a node in the order of their amounts.
        let has_second = graph.resource.second.is_some();
        let in_order = !graph.resource.counts_deadheading() && !has_second;
        let is_lighter = |rival: &&Summary| {
            in_order || {
                let rival = &labels[rival.label as usize];
                rival.used <= new.used && rival.second <= new.second
            }
        };
        let dearer = rivals.partition_point(|rival| rival.price > new.price);
        let mut ahead = rivals[dearer..].iter().rev().filter(is_lighter).enumerate();
        let winner = ahead.find(|(rank, rival)| rank + 1 >= *width || dominates(rival, &summary));
        self.work += 30 + 2 * winner.map_or(rivals.len(), |winner| winner.0) as Work;
        if winner.is_some() {
            return;
        }

        // The dearer rivals that it dominates, or pushes out of the beam, are not extended unless they are
        // lighter. They stay rivals only if a label to come could lie between them and it in weight.
        let surplus = (rivals.len() + 1).saturating_sub(*width);
        let mut kept = 0;
        for position in 0..dearer {
            let rival = rivals[position];
            let has_room = || !has_second || labels[rival.label as usize].second >= new.second;
            if (position < surplus || dominates(&summary, &rival)) && has_room() {
                let beaten = &mut labels[rival.label as usize];
                beaten.is_dominated = beaten.used >= new.used - new.used % self.grain;
                if beaten.is_dominated || new.used <= floor {
                    continue;
                }
            }
            rivals[kept] = rival;
            kept += 1;
        }
        rivals.splice(kept..dearer, [summary]);
        self.waiting.entry(new.used).or_default().push(summary.label);
        labels.push(new);
        self.work += 100;
        if !has_second {
            self.lower_ceiling(&new, floor);
        }
    }

    /// Notes, after a label has been kept, the price from which later ones at its node are sure to lose.
    fn lower_ceiling(&mut self, new: &Label, floor: Amount) {
        let graph = self.graph;
        let node = new.node as usize;
        let rivals = &self.rivals[node];
        // A full beam of lighter labels drops any that is dearer than all of them.
        let is_full = !graph.resource.counts_deadheading() && rivals.len() >= self.width;
        let mut ceiling = if is_full { rivals[0].price } else { CLOSED / 2 };
        // A label that remembers nothing else, and is no heavier than any to come, can lose only by its
        // pending cuts. For a cut on this task, a later label has it pending too, or has just paid its dual.
        if new.remembered == OWN_TASK && new.used <= floor {
            ceiling = ceiling
                .min(new.price + graph.duals(new.pending & !graph.cuts_on(graph.task(node))));
        }
        // Ceilings are compared with prices on arrival, before the task's own.
        self.ceilings[node] = self.ceilings[node].min(ceiling - graph.price(node));
    }
}
