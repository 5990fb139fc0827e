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
use crate::problem::tour::Tour;
use crate::run::team::{Heuristic, Work};
use crate::run::{Epoch, Random, Scoreboard, Stopped, Temperatures};

/// The first temperature of an epoch, as a share of the tour's mean edge.
const HEAT: f64 = 0.3;
/// The search is exhausted after this many epochs in a row without a better tour.
const PATIENCE: u32 = 60;

pub(super) struct IteratedSearch<'a> {
    reduced: &'a Reduced<'a>,
    board: &'a Scoreboard<'a, Tour>,
    search: LocalSearch<'a>,
    current: Cycle<'a>,
    /// Empty before the first iteration.
    best: Cycle<'a>,
    epoch: Epoch,
    temperatures: Temperatures,
    epochs: u64,
    fruitless_epochs: u32,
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
        let length = (100 + 5 * self.reduced.order()) * (1 + number.min(4) as usize);
        let temperature = if number == 0 { 0.0 } else { HEAT * mean_edge };
        self.epoch = Epoch::of_length(length);
        self.temperatures = Temperatures::falling_to_zero(temperature);
        self.epochs += 1;
        self.fruitless_epochs += 1;
        Ok(())
    }

    fn anneal(&mut self) -> Result<(), Stopped> {
        self.search.kick()?;
        self.search.descend()?;
        let (candidate, current) = (self.search.cycle.cost(), self.current.cost());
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
        self.fruitless_epochs > PATIENCE
    }
}
