//! Our heuristic: ruin and recreate under annealing, with the routes of good solutions recombined.

mod chain;
mod cross;
mod districts;
mod draft;
mod partition;
mod pool;
mod recreate;
mod ruin;
#[cfg(test)]
mod tests;
mod trip;

use std::sync::Mutex;

pub(crate) use self::chain::Chain;
pub(super) use self::districts::{City, Districts, MAX_DISTRICT};
pub(crate) use self::draft::Limit;
use self::pool::Pool;
pub(super) use self::trip::{Labels, approach, direct};
use super::atlas::Atlas;
use super::tasks::Service;
use crate::cost::Cost;
use crate::problem::trips::Trips;
use crate::run::team::{Heuristic, Work};
use crate::run::{Epoch, Random, Scoreboard, Stopped, locked};

pub(crate) const STEP_WORK: Work = 4000;
/// A full epoch's steps for each task.
pub(crate) const SWEEPS: usize = 2000;
/// Routes go to the pool from drafts that score within this factor of the best solution.
const POOL_BAR: f64 = 1.01;
/// With more tasks, set partitioning is too slow to help.
const MAX_POOLED_TASKS: usize = 600;
/// Recombination takes so many routes, and this share of an epoch's work.
const RECOMBINED: usize = 5000;
const RECOMBINING_SHARE: f64 = 0.15;

pub(crate) type SharedPool = Mutex<Pool>;

pub(super) struct Annealer<'a> {
    atlas: &'a Atlas<'a>,
    shared: &'a SharedPool,
    board: &'a Scoreboard<'a, Trips>,
    chain: Chain<'a>,
    epoch: Epoch,
    /// The best solution of this epoch, and the routes met in it.
    best: Option<(Cost, Vec<Vec<Service>>)>,
    pool: Pool,
    /// The board's best cost, and the whole epochs since it changed.
    record: (Option<Cost>, usize),
}

impl<'a> Annealer<'a> {
    pub fn new(
        atlas: &'a Atlas,
        shared: &'a SharedPool,
        board: &'a Scoreboard<Trips>,
        random: Random,
    ) -> Self {
        let mut chain = Chain::of_fleet(atlas, random);
        if let Some(trips) = board.best().filter(|_| !board.is_improved_by(chain.draft.cost)) {
            chain.restart(&atlas.fleet.services(&trips));
        }
        let epoch = Epoch::first(atlas.ends.len(), SWEEPS, board);
        Annealer {
            atlas,
            shared,
            board,
            chain,
            epoch,
            best: None,
            pool: Pool::default(),
            record: (None, 0),
        }
    }

    fn is_pooling(&self) -> bool {
        self.epoch.number > 0 && self.atlas.ends.len() <= MAX_POOLED_TASKS
    }

    /// Looks for a better solution among the routes of all threads and epochs.
    fn recombine(&mut self) -> Work {
        let (atlas, board) = (self.atlas, self.board);
        let (Some(trips), Some(cutoff)) = (board.best(), board.best_cost()) else { return 0 };
        for routes in self.best.iter().map(|best| &best.1).chain([&atlas.fleet.services(&trips)]) {
            self.chain
                .draft
                .with_routes(routes)
                .trips
                .iter()
                .for_each(|trip| self.pool.add(atlas, trip, 0.0));
        }
        let routes = {
            let mut shared = locked(self.shared);
            shared.absorb(std::mem::take(&mut self.pool));
            shared.best(RECOMBINED)
        };
        let budget = (RECOMBINING_SHARE * self.epoch.steps as f64) as Work * STEP_WORK;
        let (found, work) = partition::recombine(atlas.fleet, &routes, cutoff, budget, board);
        found.inspect(|routes| atlas.offer(routes, board));
        work
    }

    fn end_epoch(&mut self) -> Work {
        let work = if self.is_pooling() { self.recombine() } else { 0 };
        let best = self.board.best_cost();
        let is_stale = best == self.record.0 && self.epoch.is_complete();
        self.record = (best, if is_stale { self.record.1 + 1 } else { 0 });
        (self.best, self.epoch) = (None, self.epoch.next(self.board));
        work
    }
}

impl Heuristic for Annealer<'_> {
    /// An iteration is about as many steps as there are tasks.
    fn iterate(&mut self) -> Result<Work, Stopped> {
        let (atlas, steps) = (self.atlas, self.atlas.ends.len().max(100));
        let temperature = self.chain.temperature(self.epoch.progress());
        let bar = self
            .board
            .best_cost()
            .filter(|_| self.is_pooling())
            .map_or(0.0, |best| POOL_BAR * best.as_f64());
        for _ in 0..steps {
            self.chain.step(temperature, |draft, score| {
                if score < bar {
                    self.pool.add_changes(draft, score);
                }
                if draft.is_feasible() && self.best.as_ref().is_none_or(|best| draft.cost < best.0)
                {
                    self.best = Some((draft.cost, draft.routes()));
                }
            });
        }
        self.epoch.steps += steps;
        if let Some((_, routes)) =
            self.best.as_ref().filter(|best| self.board.is_improved_by(best.0))
        {
            atlas.offer(routes, self.board);
        }
        Ok(STEP_WORK * steps as Work
            + if self.epoch.progress() >= 1.0 { self.end_epoch() } else { 0 })
    }

    fn is_exhausted(&self) -> bool {
        self.record.1 > 5 + self.atlas.ends.len().min(80)
    }
}
