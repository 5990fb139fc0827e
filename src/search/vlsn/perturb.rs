//! Random changes to groups, which are kept if they score well enough and undone otherwise.

use rand::Rng;
use rand::seq::SliceRandom;

use super::{Exchange, Groups, Model, Score, Term, Variables};
use crate::parameters::parameters;
use crate::run::Random;

parameters! {
    /// How the perturbations of groups go.
    struct Parameters ("perturbation") {
        /// An insertion passes over this share of the places that would be its best so far.
        blink: f64 = 0.01, in 0.0..=1.0;
        /// An ejection chain ejects at most this many elements.
        longest_chain: usize = 4, in 1..=1000;
    }
}

/// The random change that one step of annealing tries.
#[derive(Clone, Copy)]
pub(crate) enum Perturbation<'a> {
    /// An element enters a random group and may eject another, which goes on to its best group.
    Ejection,
    /// Up to `most` elements near a random one leave, in a routing as strings, and each returns to
    /// its best place. `neighbours[e]` starts with element e itself. They return in random order,
    /// or by the falling keys of one of the `orders`.
    Ruin { neighbours: &'a [Vec<u32>], most: usize, orders: &'a [Vec<i64>] },
}

/// A move of at most one element out and one in, at the same position.
#[derive(Clone, Copy)]
struct Entry {
    group: usize,
    leaving: Option<usize>,
    entering: Option<usize>,
    position: usize,
    /// It changes the score by this much.
    delta: Score,
}

impl Entry {
    #[inline]
    fn step(&self) -> Exchange<'_> {
        let Entry { group, position, .. } = *self;
        Exchange {
            group,
            leaving: self.leaving.as_slice(),
            entering: self.entering.as_slice(),
            position,
        }
    }
}

/// What outlasts a trial, so that none allocates.
pub(super) struct Scratch {
    pub random: Random,
    /// A unit of violation costs this much.
    pub penalty: f64,
    /// This many moves have been evaluated so far.
    pub evaluations: u64,
    parameters: &'static Parameters,
    /// The trial has made these moves, in this order.
    journal: Vec<Entry>,
    /// It has removed these elements, and has yet to insert them.
    removed: Vec<usize>,
    /// It has taken a string from each of these routes.
    ruined: Vec<usize>,
}

impl Scratch {
    pub fn new(random: Random, penalty: f64) -> Scratch {
        Scratch {
            random,
            penalty,
            evaluations: 0,
            parameters: Parameters::get(),
            journal: Vec::new(),
            removed: Vec::new(),
            ruined: Vec::new(),
        }
    }

    /// A change in the score as one number, with violation at its penalty.
    #[inline]
    fn price(&self, delta: Score) -> f64 {
        delta.cost as f64 + self.penalty * delta.violation as f64
    }
}

/// One perturbation in the making. A step that returns `None` has given the trial up.
pub(super) struct Trial<'a, const ORDERED: bool, C, O> {
    model: &'a mut Model<Groups<ORDERED>, C, O>,
    scratch: &'a mut Scratch,
    /// The price may still rise by this much. Insertions are taken never to lower it.
    allowance: f64,
}

impl<'a, const ORDERED: bool, C: Term<Groups<ORDERED>>, O: Term<Groups<ORDERED>>>
    Trial<'a, ORDERED, C, O>
{
    pub fn new(
        model: &'a mut Model<Groups<ORDERED>, C, O>,
        scratch: &'a mut Scratch,
        allowance: f64,
    ) -> Self {
        scratch.journal.clear();
        scratch.removed.clear();
        Trial { model, scratch, allowance }
    }

    /// Makes the change, and undoes it if it exceeds the allowance. Says whether it was kept.
    pub fn run(mut self, perturbation: Perturbation) -> bool {
        let seed = self.scratch.random.random_range(0..self.groups().elements());
        let is_kept = match perturbation {
            Perturbation::Ejection => self.eject(seed),
            Perturbation::Ruin { neighbours, most, orders } => {
                self.ruin(&neighbours[seed], most);
                self.recreate(orders)
            }
        };
        if is_kept.is_none() {
            self.undo();
        }
        is_kept.is_some()
    }

    /// Puts an element that is in no group into its best place, if the allowance covers that.
    pub fn insert(&mut self, element: usize) -> Option<()> {
        let model = &*self.model;
        let scratch = &mut *self.scratch;
        let groups = model.variables();
        let mut best = None;
        let mut bar = self.allowance;
        // Ties go to the first, which should not always be the same.
        let first = scratch.random.random_range(0..groups.count());
        for group in (first..groups.count()).chain(0..first) {
            let places = if ORDERED { groups.members()[group].len() + 1 } else { 1 };
            scratch.evaluations += places as u64;
            for position in 0..places {
                let step = Exchange { group, leaving: &[], entering: &[element], position };
                let violation = model.constraints.delta(groups, step);
                if violation > 0 && scratch.penalty * violation as f64 > bar {
                    continue;
                }
                let delta = Score { violation, cost: model.objective.delta(groups, step) };
                if scratch.price(delta) < bar
                    && (best.is_none() || !scratch.random.random_bool(scratch.parameters.blink))
                {
                    bar = scratch.price(delta);
                    let entering = Some(element);
                    best = Some(Entry { group, leaving: None, entering, position, delta });
                }
            }
        }
        self.apply(best?);
        Some(())
    }

    fn groups(&self) -> &Groups<ORDERED> {
        self.model.variables()
    }

    /// Moves the seed to another group, and then each element that is ejected to make room.
    fn eject(&mut self, seed: usize) -> Option<()> {
        let (home, _) = self.groups().place(seed)?;
        let removal = self.evaluate(home, Some(seed), None);
        let mut entry =
            self.enter(seed, home, self.allowance - self.scratch.price(removal.delta))?;
        self.apply(removal);
        for _ in 0..self.scratch.parameters.longest_chain {
            // The last move may have changed what this one reads.
            entry = self.evaluate(entry.group, entry.leaving, entry.entering);
            self.apply(entry);
            let Some(ejected) = entry.leaving else {
                return (self.allowance >= 0.0).then_some(());
            };
            if self.insert(ejected).is_some() {
                return Some(());
            }
            entry = self.enter(ejected, entry.group, self.allowance)?;
        }
        None
    }

    /// A move of the element into a random group other than `home`, within the allowance.
    fn enter(&mut self, element: usize, home: usize, allowance: f64) -> Option<Entry> {
        let others = self.groups().count().checked_sub(1).filter(|&others| others > 0)?;
        let group = (home + 1 + self.scratch.random.random_range(0..others)) % (others + 1);
        let mut entry = self.evaluate(group, None, Some(element));
        let size = self.groups().members()[group].len();
        let is_blocked = entry.delta.violation > 0 || self.scratch.price(entry.delta) > allowance;
        if is_blocked && size > 0 {
            // The first member, from a random one on, whose leaving makes room.
            let first = self.scratch.random.random_range(0..size);
            for index in (first..size).chain(0..first) {
                let member = self.groups().members()[group][index];
                let ejection = self.evaluate(group, Some(member), Some(element));
                let is_relief = ejection.delta.violation < entry.delta.violation.max(1);
                if is_relief && self.scratch.price(ejection.delta) <= allowance {
                    entry = ejection;
                    break;
                }
            }
        }
        (self.scratch.price(entry.delta) <= allowance).then_some(entry)
    }

    /// Removes up to `most` of the neighbours or, in a routing, of the strings that hold them.
    fn ruin(&mut self, neighbours: &[u32], most: usize) {
        let count = self.scratch.random.random_range(1..=most);
        self.scratch.ruined.clear();
        for element in neighbours.iter().map(|&element| element as usize) {
            let left = count - self.scratch.removed.len();
            if left == 0 {
                break;
            }
            let Some((group, position)) = self.groups().place(element) else { continue };
            if !ORDERED {
                self.remove(group, position);
            } else if !self.scratch.ruined.contains(&group) {
                self.scratch.ruined.push(group);
                let size = self.groups().members()[group].len();
                let length = self.scratch.random.random_range(1..=size.min(left).min(most / 2 + 1));
                let firsts = (position + 1).saturating_sub(length)..=position.min(size - length);
                let first = self.scratch.random.random_range(firsts);
                for _ in 0..length {
                    self.remove(group, first);
                }
            }
        }
    }

    /// Inserts what was removed, in random order or by falling key.
    fn recreate(&mut self, orders: &[Vec<i64>]) -> Option<()> {
        let Scratch { removed, random, .. } = self.scratch;
        removed.shuffle(random);
        if let Some(keys) = orders.get(random.random_range(0..=2 * orders.len())) {
            removed.sort_unstable_by_key(|&element| keys[element]);
        }
        while let Some(element) = self.scratch.removed.pop() {
            self.insert(element)?;
        }
        Some(())
    }

    fn remove(&mut self, group: usize, position: usize) {
        let element = self.groups().members()[group][position];
        let entry = self.evaluate(group, Some(element), None);
        self.apply(entry);
        self.scratch.removed.push(element);
    }

    /// A move with its delta. The one that enters takes the place of the one that leaves, or else
    /// goes first.
    #[inline]
    fn evaluate(&mut self, group: usize, leaving: Option<usize>, entering: Option<usize>) -> Entry {
        self.scratch.evaluations += 1;
        let position = leaving.and_then(|left| self.groups().place(left)).map_or(0, |at| at.1);
        let entry = Entry { group, leaving, entering, position, delta: Score::ZERO };
        Entry { delta: self.model.delta(entry.step()), ..entry }
    }

    fn apply(&mut self, entry: Entry) {
        self.model.apply_known(entry.step(), entry.delta);
        self.allowance -= self.scratch.price(entry.delta);
        self.scratch.journal.push(entry);
    }

    fn undo(&mut self) {
        while let Some(entry) = self.scratch.journal.pop() {
            let inverse = Entry { leaving: entry.entering, entering: entry.leaving, ..entry };
            self.model.apply_known(inverse.step(), -entry.delta);
        }
    }
}
