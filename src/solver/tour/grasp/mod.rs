//! GRASP1 and reactive GRASP2 of Motta, Ochi and Nogueira: construct, filter, search.
//!
//! The paper is *Improving performance of algorithms for the covering tour problem by applying
//! reduction rules*. It leaves its parameters open, so the values here are ours.

mod vns;

use rand::Rng;
use rand::seq::{IndexedRandom, IteratorRandom};

use super::cycle::Cycle;
use super::reduced::Reduced;
use crate::cost::Cost;
use crate::graph::Vertex;
use crate::parameters::parameters;
use crate::problem::tour::Tour;
use crate::run::team::{Heuristic, Work};
use crate::run::{Random, Scoreboard, Stopped};

parameters! {
    /// The open parameters of both GRASPs. Construction draws from the best share α of its list.
    struct Parameters ("grasp") {
        /// This is GRASP1's α.
        alpha: f64 = 0.3, in 0.0..=1.0;
        /// GRASP2 chooses among this many values of α, evenly spaced up to 1.
        reactive_alphas: u32 = 10, in 1..=1000;
        /// It revises their probabilities after this many iterations.
        period: u64 = 20, in 1..=1_000_000;
        /// Each thread does this many iterations.
        iterations: u64 = 200, in 1..=1_000_000_000;
        /// The largest neighbourhood drops this many vertices.
        most_dropped: usize = 3, in 1..=100;
        /// The local search ends after this many rounds of all neighbourhoods without a gain.
        patience: usize = 3, in 1..=1000;
    }
}

/// A value of α, with how it has done.
struct Arm {
    alpha: f64,
    /// It is drawn with a probability in proportion to this.
    weight: f64,
    /// The tours that it has led to cost this much together.
    total_cost: f64,
    /// There were this many.
    uses: u32,
}

/// One thread's GRASP. Each iteration builds a new tour, and only the choice of α learns.
pub(super) struct Grasp<'a> {
    reduced: &'a Reduced<'a>,
    board: &'a Scoreboard<'a, Tour>,
    random: Random,
    /// GRASP1 has only one.
    arms: Vec<Arm>,
    /// This is the least cost of this thread's tours.
    best: Option<Cost>,
    /// This many iterations are done.
    iterations: u64,
}

impl<'a> Grasp<'a> {
    pub fn new(
        reduced: &'a Reduced<'a>,
        is_reactive: bool,
        board: &'a Scoreboard<'a, Tour>,
        random: Random,
    ) -> Self {
        let parameters = Parameters::get();
        let alphas = if is_reactive {
            let count = parameters.reactive_alphas;
            (1..=count).map(|step| f64::from(step) / f64::from(count)).collect()
        } else {
            vec![parameters.alpha]
        };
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
        let best = self.best.map_or(cost, |best| best.min(cost));
        self.best = Some(best);
        self.iterations += 1;
        if self.iterations.is_multiple_of(Parameters::get().period) && best > Cost::ZERO {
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
        self.iterations >= Parameters::get().iterations
    }
}
