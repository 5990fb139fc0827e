//! GRASP1 and reactive GRASP2 of Motta, Ochi and Nogueira: construct, filter, search.
//!
//! The paper leaves its parameters open; the constants here are ours.

mod vns;

use rand::Rng;
use rand::seq::{IndexedRandom, IteratorRandom};

use super::cycle::Cycle;
use super::reduced::Reduced;
use crate::cost::Cost;
use crate::graph::Vertex;
use crate::problem::tour::Tour;
use crate::run::team::{Heuristic, Work};
use crate::run::{Random, Scoreboard, Stopped};

/// GRASP1's α: the share of the ranked list from which construction draws.
const FIXED_ALPHA: f64 = 0.3;
const REACTIVE_ALPHAS: [f64; 10] = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0];
/// GRASP2 revises its probabilities every so many iterations.
const PERIOD: u64 = 20;
const ITERATIONS: u64 = 200;

/// A value of α, with how it has done.
struct Arm {
    alpha: f64,
    weight: f64,
    total_cost: f64,
    uses: u32,
}

pub(super) struct Grasp<'a> {
    reduced: &'a Reduced<'a>,
    board: &'a Scoreboard<'a, Tour>,
    random: Random,
    arms: Vec<Arm>,
    best: Option<Cost>,
    iterations: u64,
}

impl<'a> Grasp<'a> {
    pub fn new(
        reduced: &'a Reduced<'a>,
        is_reactive: bool,
        board: &'a Scoreboard<'a, Tour>,
        random: Random,
    ) -> Self {
        let alphas: &[f64] = if is_reactive { &REACTIVE_ALPHAS } else { &[FIXED_ALPHA] };
        let arms = alphas.iter().map(|&alpha| Arm { alpha, weight: 1.0, total_cost: 0.0, uses: 0 });
        Grasp { reduced, board, random, arms: arms.collect(), best: None, iterations: 0 }
    }

    /// Adds vertices by cheapest insertion until the tour is feasible.
    fn construct(&mut self, alpha: f64) -> Result<Cycle<'a>, Stopped> {
        let reduced = self.reduced;
        let mut cycle = Cycle::new(reduced, &[]);
        let mut list: Vec<Vertex> = reduced.vertices().collect();
        let mut missing = reduced.forced.count_ones(..);
        while cycle.len() == 0 || missing > 0 || cycle.uncovered().next().is_some() {
            self.board.poll()?;
            // Rising γ puts forced vertices first, then those that cover most, whatever τ is.
            list.sort_by_cached_key(|&vertex| {
                let newly =
                    reduced.sets_of[vertex].ones().filter(|&set| !cycle.is_covered(set)).count();
                (reduced.is_optional(vertex), std::cmp::Reverse(newly))
            });
            let restricted = ((alpha * list.len() as f64).ceil() as usize).clamp(1, list.len());
            let vertex = list.remove(self.random.random_range(0..restricted));
            missing -= usize::from(!reduced.is_optional(vertex));
            cycle.insert(vertex, cycle.cheapest_insertion(vertex).after);
        }
        Ok(cycle)
    }

    /// Goes round the tour from a random forced vertex, and removes each redundant vertex.
    fn filter(&mut self, cycle: &mut Cycle) {
        let mut round = cycle.vertices().to_vec();
        let forced =
            (0..round.len()).filter(|&position| !self.reduced.is_optional(round[position]));
        let start = forced.choose(&mut self.random).unwrap_or(0);
        round.rotate_left(start);
        for vertex in round {
            if cycle.is_redundant(vertex) && cycle.saving(vertex) >= Cost::ZERO {
                cycle.remove(vertex);
            }
        }
    }

    /// Each α gets the weight best cost / its mean cost.
    fn learn(&mut self, arm: usize, cost: Cost) {
        self.arms[arm].total_cost += cost.as_f64();
        self.arms[arm].uses += 1;
        let best = *self.best.insert(self.best.map_or(cost, |best| best.min(cost)));
        self.iterations += 1;
        if self.iterations.is_multiple_of(PERIOD) && best > Cost::ZERO {
            for arm in self.arms.iter_mut().filter(|arm| arm.uses > 0) {
                arm.weight = best.as_f64() * f64::from(arm.uses) / arm.total_cost;
            }
        }
    }
}

impl Heuristic for Grasp<'_> {
    fn iterate(&mut self) -> Result<Work, Stopped> {
        let arms: Vec<usize> = (0..self.arms.len()).collect();
        let weight = |&arm: &usize| self.arms[arm].weight;
        let arm = *arms.choose_weighted(&mut self.random, weight).expect("weights are positive");
        let mut cycle = self.construct(self.arms[arm].alpha)?;
        self.filter(&mut cycle);
        // A search that is cut short still leaves a feasible tour.
        let searched = self.search(&mut cycle);
        if self.board.is_improved_by(cycle.cost()) {
            self.board.offer(self.reduced.lift(cycle.vertices()));
        }
        self.learn(arm, cycle.cost());
        searched.map(|()| (cycle.len() as Work).pow(3))
    }

    fn is_exhausted(&self) -> bool {
        self.iterations >= ITERATIONS
    }
}
