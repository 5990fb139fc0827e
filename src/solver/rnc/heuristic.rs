//! Fleet minimisation: ruin and recreate under a length limit, always aimed just below the best solution.
//!
//! It shortens the routes in all, and pays for what they are too long. Once they all fit, it gives
//! up a route or tightens the limit.

use super::target::{Scale, Target};
use crate::cost::Cost;
use crate::parameters::parameters;
use crate::routing::ServiceLists;
use crate::routing::distances::{DistanceMatrix, Distances};
use crate::routing::search::{self, Limits, Polishing, RuinAndRecreate, STEP_WORK};
use crate::run::team::{Heuristic, Work};
use crate::run::{Epoch, Random, Scoreboard, Stopped, Temperatures};

parameters! {
    /// How hard routes are pressed into their length limit.
    struct Parameters ("fleet_minimisation") {
        /// A unit of excess length costs this much at the start of an epoch, and twice as much at its
        /// end. With a price near 1, it would pay to join routes and save their ways home.
        penalty: f64 = 4.0, in 0.0..=1e6;
        /// To shorten the longest route, the search aims lower by this share.
        margin: f64 = 0.004, in 0.0..=0.01;
        /// A slight excess can be cheaper than any solution. So each fruitless epoch multiplies the
        /// penalty, or else the margin, by this.
        escalation: f64 = 3.0, in 1.0..=3.0;
        /// With idle vehicles or short routes, the total length hardly matters, yet a new route costs more than
        /// a slight excess. So while the routes leave this share of their limits unused, the penalty grows.
        slack: f64 = 0.03, in 0.0..=1.0;
        /// It grows by this factor in each iteration that fails, and otherwise falls back by it.
        growth: f64 = 1.1, in 1.0..=10.0;
        /// It grows to at most this many times its own value.
        most_pressure: f64 = 300.0, in 1.0..=1e6;
        /// Escalation starts over after this many epochs.
        escalation_period: usize = 5, in 1..=5;
    }
}

/// One thread's search.
pub(super) struct FleetMinimiser<'a> {
    matrix: &'a DistanceMatrix<'a>,
    scale: Scale,
    board: &'a Scoreboard<'a, ServiceLists>,
    search: RuinAndRecreate<'a>,
    temperatures: Temperatures,
    epoch: Epoch,
    /// This is the objective to beat.
    record: Cost,
    /// The penalty is multiplied by this, which is at least 1.
    pressure: f64,
    /// The record has stood for this many whole epochs.
    fruitless_epochs: usize,
    polishing: Polishing,
}

impl<'a> FleetMinimiser<'a> {
    pub fn new(
        matrix: &'a DistanceMatrix,
        scale: Scale,
        board: &'a Scoreboard<ServiceLists>,
        random: Random,
    ) -> Self {
        let record = scale.record(board) + Cost(1);
        let search = RuinAndRecreate::new(matrix, limits(matrix, scale.below(record)), random);
        let minimiser = FleetMinimiser {
            matrix,
            scale,
            board,
            temperatures: search.temperatures(),
            search,
            epoch: Epoch::first(matrix.data.tasks().len(), search::Parameters::get().sweeps, board),
            record,
            pressure: 1.0,
            fruitless_epochs: 0,
            polishing: Polishing::new(board),
        };
        if minimiser.search.solution.is_feasible() {
            minimiser.offer();
        }
        minimiser
    }

    /// What a better solution meets, unless there can be none.
    fn target(&self) -> Option<Target> {
        let target = (self.record > Cost::ZERO).then(|| self.scale.below(self.record))?;
        (target.vehicles > 0).then_some(target)
    }

    fn escalation(&self) -> f64 {
        let parameters = Parameters::get();
        parameters.escalation.powi((self.fruitless_epochs % parameters.escalation_period) as i32)
    }

    /// Gives the search the limits of the present target.
    fn aim(&mut self) {
        let Some(mut target) = self.target() else { return };
        if self.scale.length.is_none() {
            let margin = Parameters::get().margin * self.escalation();
            target.length -= Cost((margin * target.length.as_f64()) as i64);
        }
        self.search.tighten(limits(self.matrix, target));
    }

    fn adapt_pressure(&mut self, target: Target) {
        let Parameters { slack, growth, most_pressure, .. } = *Parameters::get();
        let room = target.length.as_f64() * target.vehicles as f64;
        let has_slack = self.search.solution.cost.as_f64() < (1.0 - slack) * room;
        self.pressure = (self.pressure * if has_slack { growth } else { 1.0 / growth })
            .clamp(1.0, most_pressure);
    }

    fn meets(&self, target: Target) -> bool {
        let routes = &self.search.solution.routes;
        let is_drivable = |route: &search::Route| {
            route.cost() < self.matrix.data.graph.apart
                || self.matrix.is_feasible(&route.services(self.matrix))
        };
        routes.iter().all(|route| route.cost() <= target.length) && routes.iter().all(is_drivable)
    }

    fn offer(&self) {
        if let Some(solution) = self.matrix.admit(&self.search.solution.services()) {
            self.board.offer(solution);
        }
    }
}

fn limits(matrix: &DistanceMatrix, target: Target) -> Limits {
    Limits { routes: target.vehicles, capacity: matrix.data.capacity, length: Some(target.length) }
}

impl Heuristic for FleetMinimiser<'_> {
    /// An iteration is about as many steps as there are tasks, or fewer if it finds a solution.
    fn iterate(&mut self) -> Result<Work, Stopped> {
        if let Some(best) = self.board.best_cost().filter(|&best| best < self.record) {
            self.record = best;
            self.fruitless_epochs = 0;
            self.aim();
        }
        let Some(target) = self.target() else { return Ok(STEP_WORK) };
        let progress = self.epoch.progress().min(1.0);
        let escalation = if self.scale.length.is_some() { self.escalation() } else { 1.0 };
        self.search.penalties.length =
            Parameters::get().penalty * (1.0 + progress) * escalation * self.pressure;

        let tasks = self.matrix.data.tasks().len();
        let temperature = self.polishing.temperatures.unwrap_or(self.temperatures).at(progress);
        let mut steps = 0;
        while steps < search::Parameters::get().steps(tasks) && !self.meets(target) {
            self.search.step(temperature, |_, _| ());
            steps += 1;
        }
        if self.meets(target) {
            self.offer();
        } else if self.scale.length.is_none() {
            self.adapt_pressure(target);
        }
        self.epoch.steps += steps;
        if self.epoch.progress() >= 1.0 {
            // The first two epochs are too short to count.
            let is_fruitless = self.epoch.is_complete() && self.epoch.number > 1;
            self.fruitless_epochs = if is_fruitless { self.fruitless_epochs + 1 } else { 0 };
            self.epoch = self.epoch.next(self.board);
            self.polishing.start_epoch(&self.epoch, &mut self.search, self.board);
            self.aim();
        }
        Ok(STEP_WORK * (steps + tasks / 10) as Work)
    }

    fn is_exhausted(&self) -> bool {
        let patience = search::Parameters::get().patience(self.matrix.data.tasks().len());
        self.target().is_none() || self.fruitless_epochs > patience
    }
}
