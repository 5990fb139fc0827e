//! The fleet's annealing under a length limit, always aimed just below the best solution.
//!
//! It shortens the routes in all, and pays for what they are too long. Once they all fit, it gives
//! up a route or tightens the limit.

use super::target::{Scale, Target};
use crate::cost::Cost;
use crate::problem::trips::Trips;
use crate::run::team::{Heuristic, Work};
use crate::run::{Epoch, Random, Scoreboard, Stopped};
use crate::solver::fleet::atlas::Atlas;
use crate::solver::fleet::heuristic::{Chain, Limit, STEP_WORK, SWEEPS};

/// The price of a unit of excess length, which doubles in the course of an epoch. With one near 1, it
/// would pay to join routes and save their ways home.
const PENALTY: f64 = 4.0;
/// To shorten the longest route, it aims lower by this share.
const MARGIN: f64 = 0.004;

pub(super) struct FleetMinimiser<'a> {
    atlas: &'a Atlas<'a>,
    scale: Scale,
    board: &'a Scoreboard<'a, Trips>,
    chain: Chain<'a>,
    epoch: Epoch,
    /// The objective to beat, and the whole epochs since it changed.
    record: Cost,
    stale: usize,
}

impl<'a> FleetMinimiser<'a> {
    pub fn new(
        atlas: &'a Atlas,
        scale: Scale,
        board: &'a Scoreboard<Trips>,
        random: Random,
    ) -> Self {
        let record = board.best_cost().expect("a run starts with a solution");
        let Target { vehicles, length } = scale.below(record + Cost(1));
        let (chain, epoch) = (
            Chain::new(atlas, Limit::Length(length), vehicles, random),
            Epoch::first(atlas.ends.len(), SWEEPS, board),
        );
        if chain.draft.is_feasible() {
            atlas
                .fleet
                .trips(&chain.draft.routes())
                .into_iter()
                .for_each(|trips| board.offer(trips));
        }
        FleetMinimiser { atlas, scale, board, chain, epoch, record: record + Cost(1), stale: 0 }
    }

    /// What a better solution meets, unless there can be none.
    fn target(&self) -> Option<Target> {
        (self.record > Cost::ZERO)
            .then(|| self.scale.below(self.record))
            .filter(|target| target.vehicles > 0)
    }

    /// A slight excess can be cheaper than any solution, so epochs that find none press harder, in turn.
    fn pressure(&self) -> f64 {
        3f64.powi(self.stale as i32 % 5)
    }

    fn aim(&mut self) {
        let Some(Target { vehicles, length }) = self.target() else { return };
        let margin = if self.scale.length.is_some() { 0.0 } else { MARGIN * self.pressure() };
        self.chain
            .tighten(Limit::Length(length - Cost((margin * length.as_f64()) as i64)), vehicles);
    }
}

impl Heuristic for FleetMinimiser<'_> {
    /// An iteration is about as many steps as there are tasks, or fewer if it finds a solution.
    fn iterate(&mut self) -> Result<Work, Stopped> {
        if let Some(best) = self.board.best_cost().filter(|&best| best < self.record) {
            (self.record, self.stale) = (best, 0);
            self.aim();
        }
        let (Some(target), progress) = (self.target(), self.epoch.progress().min(1.0)) else {
            return Ok(STEP_WORK);
        };
        let (temperature, mut steps) = (self.chain.temperature(progress), 0);
        self.chain.penalty =
            PENALTY * (1.0 + progress) * self.scale.length.map_or(1.0, |_| self.pressure());
        let is_met =
            |chain: &Chain| chain.draft.trips.iter().all(|trip| trip.cost() <= target.length);
        while steps < self.atlas.ends.len().max(100) && !is_met(&self.chain) {
            self.chain.step(temperature, |_, _| ());
            steps += 1;
        }
        if is_met(&self.chain) {
            self.atlas
                .fleet
                .trips(&self.chain.draft.routes())
                .into_iter()
                .for_each(|trips| self.board.offer(trips));
        }
        self.epoch.steps += steps;
        if self.epoch.progress() >= 1.0 {
            self.stale =
                if self.epoch.is_complete() && self.epoch.number > 1 { self.stale + 1 } else { 0 };
            self.epoch = self.epoch.next(self.board);
            self.aim();
        }
        Ok(STEP_WORK * (steps + self.atlas.ends.len() / 10) as Work)
    }

    fn is_exhausted(&self) -> bool {
        self.target().is_none() || self.stale > 5 + self.atlas.ends.len().min(80)
    }
}
