//! Our heuristic: epochs of ruin and recreate, after each of which the routes of good solutions are
//! recombined.

use super::partition;
use crate::cost::Cost;
use crate::parameters::parameters;
use crate::routing::distances::{DistanceMatrix, Distances};
use crate::routing::search::{self, Polishing, RoutePool, RuinAndRecreate, STEP_WORK, SharedPool};
use crate::routing::{Service, ServiceLists};
use crate::run::team::{Heuristic, Work};
use crate::run::{Epoch, Random, Scoreboard, Stopped, Temperatures, locked};

parameters! {
    /// How routes are recombined by set partitioning.
    struct Parameters ("recombination") {
        /// Routes go to the pool from solutions that score within this factor of the best.
        pool_factor: f64 = 1.01, in 1.0..=10.0;
        /// With more tasks, set partitioning is too slow to help.
        most_tasks: usize = 600, in 0..=1_000_000;
        /// It chooses among this many routes.
        routes: usize = 5000, in 1..=1_000_000;
        /// It may take this share of the work of the epoch before it.
        work_share: f64 = 0.15, in 0.0..=10.0;
    }
}

/// One thread's search.
pub(super) struct Annealer<'a> {
    matrix: &'a DistanceMatrix<'a>,
    shared_pool: &'a SharedPool,
    board: &'a Scoreboard<'a, ServiceLists>,
    search: RuinAndRecreate<'a>,
    temperatures: Temperatures,
    epoch: Epoch,
    /// This is the best feasible solution of this epoch, after its cost.
    best: Option<(Cost, Vec<Vec<Service>>)>,
    /// It has the routes that this thread has met since it last recombined.
    pool: RoutePool,
    /// This was the board's best cost when the last epoch ended.
    record: Option<Cost>,
    /// It has stood for this many whole epochs.
    fruitless_epochs: usize,
    polishing: Polishing,
}

impl<'a> Annealer<'a> {
    /// Starts from greedy insertion or from the board's solution, whichever is cheaper.
    pub fn new(
        matrix: &'a DistanceMatrix,
        shared_pool: &'a SharedPool,
        board: &'a Scoreboard<ServiceLists>,
        random: Random,
    ) -> Self {
        let mut search = RuinAndRecreate::capacitated(matrix, random);
        let temperatures = search.temperatures();
        if let Some(best) = board.best().filter(|_| !board.is_improved_by(search.solution.cost)) {
            search.restart(&best);
        }
        Annealer {
            matrix,
            shared_pool,
            board,
            search,
            temperatures,
            epoch: Epoch::first(matrix.data.tasks().len(), search::Parameters::get().sweeps, board),
            best: None,
            pool: RoutePool::default(),
            record: None,
            fruitless_epochs: 0,
            polishing: Polishing::new(board),
        }
    }

    fn is_pooling(&self) -> bool {
        self.epoch.number > 0 && self.matrix.data.tasks().len() <= Parameters::get().most_tasks
    }

    /// Looks for a better solution among the routes of all threads and epochs.
    fn recombine(&mut self) -> Work {
        let Annealer { matrix, board, .. } = *self;
        let Some((incumbent, cutoff)) = board.best().zip(board.best_cost()) else { return 0 };
        let own = self.best.iter().flat_map(|(_, routes)| routes);
        for route in own.chain(&incumbent) {
            self.pool.add(matrix, &matrix.best_modes(route), 0.0);
        }
        let routes = {
            let mut shared = locked(self.shared_pool);
            shared.absorb(std::mem::take(&mut self.pool));
            shared.best(Parameters::get().routes)
        };
        let budget = (Parameters::get().work_share * self.epoch.steps as f64) as Work * STEP_WORK;
        let (found, work) = partition::recombine(matrix.data, &routes, cutoff, budget, board);
        if let Some(routes) = found {
            matrix.offer(&routes, board);
        }
        work
    }

    fn end_epoch(&mut self) -> Work {
        let work = if self.is_pooling() { self.recombine() } else { 0 };
        let is_fruitless = self.board.best_cost() == self.record && self.epoch.is_complete();
        self.fruitless_epochs = if is_fruitless { self.fruitless_epochs + 1 } else { 0 };
        self.record = self.board.best_cost();
        self.best = None;
        self.epoch = self.epoch.next(self.board);
        self.polishing.start_epoch(&self.epoch, &mut self.search, self.board);
        work
    }
}

impl Heuristic for Annealer<'_> {
    /// An iteration is about as many steps as there are tasks.
    fn iterate(&mut self) -> Result<Work, Stopped> {
        let steps = search::Parameters::get().steps(self.matrix.data.tasks().len());
        let temperature =
            self.polishing.temperatures.unwrap_or(self.temperatures).at(self.epoch.progress());
        let incumbent = self.board.best_cost().filter(|_| self.is_pooling());
        let pooled_below =
            incumbent.map_or(0.0, |cost| Parameters::get().pool_factor * cost.as_f64());
        for _ in 0..steps {
            self.search.step(temperature, |solution, score| {
                if score < pooled_below {
                    self.pool.add_changes(solution, score);
                }
                let is_better = self.best.as_ref().is_none_or(|best| solution.cost < best.0);
                if is_better && solution.is_feasible() {
                    self.best = Some((solution.cost, solution.services()));
                }
            });
        }
        self.epoch.steps += steps;
        if let Some((cost, routes)) = &self.best
            && self.board.is_improved_by(*cost)
        {
            self.matrix.offer(
                &Vec::from_iter(routes.iter().map(|route| self.matrix.best_modes(route))),
                self.board,
            );
        }
        let recombining = if self.epoch.progress() >= 1.0 { self.end_epoch() } else { 0 };
        Ok(STEP_WORK * steps as Work + recombining)
    }

    fn is_exhausted(&self) -> bool {
        self.fruitless_epochs > search::Parameters::get().patience(self.matrix.data.tasks().len())
    }
}
