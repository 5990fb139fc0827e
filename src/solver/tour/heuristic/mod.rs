//! Our heuristic: kicks and local search under annealing, in epochs that restart.

mod kick;
mod lin_kernighan;
mod local_search;
mod rounding;
mod selection;

pub(super) use local_search::LocalSearch;

use super::cycle::Cycle;
use super::neighbours::Neighbours;
use super::reduced::Reduced;
use crate::parameters::parameters;
use crate::problem::tour::Tour;
use crate::run::team::{Heuristic, Work};
use crate::run::{Epoch, Random, Scoreboard, Stopped, Temperatures};

parameters! {
    /// The epochs of the tour heuristic.
    struct Parameters ("tour") {
        /// An epoch starts at this share of the tour's mean edge as its temperature.
        heat: f64 = 0.3, in 0.0..=100.0;
        /// The first epoch has this many kicks, beside those for its vertices.
        first_kicks: usize = 100, in 1..=1_000_000;
        /// It has this many for each vertex.
        kicks_per_vertex: usize = 5, in 0..=10_000;
        /// This many later epochs are each longer than the last by the first one's length.
        growing_epochs: u64 = 4, in 0..=1000;
        /// The search is exhausted after this many epochs in a row without a better tour.
        patience: u32 = 60, in 1..=1_000_000;
    }
}

/// One thread's iterated local search. An iteration is a kick and a descent.
pub(super) struct IteratedSearch<'a> {
    reduced: &'a Reduced<'a>,
    board: &'a Scoreboard<'a, Tour>,
    /// Its cycle is the candidate, which equals `current` between iterations.
    search: LocalSearch<'a>,
    /// This is the tour that was last accepted.
    current: Cycle<'a>,
    /// This is the best tour that the thread knows. It is empty before the first iteration.
    best: Cycle<'a>,
    epoch: Epoch,
    temperatures: Temperatures,
    /// This many epochs have begun.
    epochs: u64,
    /// This many have begun since `best` last improved.
    fruitless_epochs: u32,
    /// This many iterations have passed since a tour was offered to the scoreboard.
    since_offer: usize,
}

impl<'a> IteratedSearch<'a> {
    pub fn new(
        reduced: &'a Reduced<'a>,
        neighbours: &'a Neighbours,
        board: &'a Scoreboard<'a, Tour>,
        random: Random,
    ) -> Self {
        IteratedSearch {
            reduced,
            board,
            search: LocalSearch::new(reduced, neighbours, board, random),
            current: Cycle::new(reduced, &[]),
            best: Cycle::new(reduced, &[]),
            epoch: Epoch::default(),
            temperatures: Temperatures::default(),
            epochs: 0,
            fruitless_epochs: 0,
            since_offer: usize::MAX,
        }
    }

    /// The first epoch only descends. Later ones anneal, from a new tour and the best in turn.
    fn start_epoch(&mut self) -> Result<(), Stopped> {
        let number = self.epochs;
        if number.is_multiple_of(2) {
            self.search.restart(&[])?;
        } else {
            self.search.cycle.copy_from(&self.best);
        }
        self.current.copy_from(&self.search.cycle);
        let mean_edge = self.current.cost().as_f64() / self.current.len() as f64;
        let parameters = Parameters::get();
        let first_length =
            parameters.first_kicks + parameters.kicks_per_vertex * self.reduced.order();
        let length = first_length * (1 + number.min(parameters.growing_epochs) as usize);
        let temperature = if number == 0 { 0.0 } else { parameters.heat * mean_edge };
        self.epoch = Epoch::of_length(length);
        self.temperatures = Temperatures::falling_to_zero(temperature);
        self.epochs += 1;
        self.fruitless_epochs += 1;
        Ok(())
    }

    /// Kicks, descends, and keeps the result or goes back.
    fn anneal(&mut self) -> Result<(), Stopped> {
        self.search.kick()?;
        self.search.descend()?;
        let candidate = self.search.cycle.cost();
        let current = self.current.cost();
        if self.epoch.accepts(self.temperatures, candidate, current, &mut self.search.random) {
            self.current.copy_from(&self.search.cycle);
        } else {
            self.search.cycle.copy_from(&self.current);
        }
        Ok(())
    }

    /// Gives the scoreboard our best tour, or goes on from its if that is better.
    fn trade(&mut self) -> Result<(), Stopped> {
        // Checking a long tour takes as long as many iterations.
        self.since_offer = self.since_offer.saturating_add(1);
        if self.board.is_improved_by(self.best.cost()) {
            if self.since_offer > self.best.len() / 100 + self.best.len().pow(2) / 20_000 {
                self.board.offer(self.reduced.lift(self.best.vertices()));
                self.since_offer = 0;
            }
        } else if self.board.best_cost() < Some(self.best.cost())
            && let Some(tour) = self.board.best()
        {
            self.best = Cycle::new(self.reduced, &self.reduced.project(&tour));
            if self.best.len() == 0 || self.temperatures.first == 0.0 {
                self.search.restart(self.best.vertices())?;
                self.current.copy_from(&self.search.cycle);
                self.best.copy_from(&self.current);
            }
        }
        Ok(())
    }
}

impl Drop for IteratedSearch<'_> {
    /// Offers a best tour that `trade` has held back.
    fn drop(&mut self) {
        if self.best.len() > 0 && self.board.is_improved_by(self.best.cost()) {
            self.board.offer(self.reduced.lift(self.best.vertices()));
        }
    }
}

impl Heuristic for IteratedSearch<'_> {
    fn iterate(&mut self) -> Result<Work, Stopped> {
        if self.epoch.is_complete() {
            self.start_epoch()?;
        } else {
            self.anneal()?;
        }
        if self.best.len() == 0 || self.current.cost() < self.best.cost() {
            self.best.copy_from(&self.current);
            self.fruitless_epochs = 0;
        }
        self.trade()?;
        Ok(1000 + std::mem::take(&mut self.search.work))
    }

    fn is_exhausted(&self) -> bool {
        self.fruitless_epochs > Parameters::get().patience
    }
}
