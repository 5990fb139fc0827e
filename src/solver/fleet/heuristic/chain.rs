//! The Markov chain of the annealing: a draft, and the price of excess that keeps it near feasible.

use rand::Rng;

use super::cross::Cross;
use super::draft::{Draft, Limit};
use super::recreate::recreate;
use super::ruin::ruin;
use crate::cost::Load;
use crate::run::{Random, allowance};
use crate::solver::fleet::atlas::Atlas;
use crate::solver::fleet::tasks::{Service, Task};

/// This share of the steps starts by crossing two routes.
const CROSS_SHARE: f64 = 0.3;
/// The penalty steers towards this share of feasible drafts, by so much after so many steps.
const FEASIBLE_SHARE: f64 = 0.08;
const PENALTY_FACTOR: f64 = 1.02;
const PENALTY_PERIOD: u32 = 100;

pub(crate) struct Chain<'a> {
    pub draft: Draft<'a>,
    /// The cost of a task and of the way to the next, on average.
    scale: f64,
    /// The first and the last temperature of an annealing.
    temperatures: (f64, f64),
    pub penalty: f64,
    /// The steps since the penalty changed, and those that ended feasible.
    steps: u32,
    feasible: u32,
    removed: Vec<Task>,
    random: Random,
}

impl<'a> Chain<'a> {
    pub fn of_fleet(atlas: &'a Atlas, random: Random) -> Self {
        Chain::new(atlas, Limit::Load(atlas.fleet.capacity), atlas.fleet.most_routes, random)
    }

    /// Starts from greedy insertion.
    pub fn new(atlas: &'a Atlas, limit: Limit, most_trips: usize, mut random: Random) -> Self {
        let (fleet, count) = (atlas.fleet, atlas.ends.len() as f64);
        let stride = |task: Task| {
            let next = atlas.neighbours[task].get(1).map_or(task, |&next| next as Task);
            atlas.costs[task].as_f64()
                + atlas.gap(task, next).min(fleet.network().total_cost()).as_f64()
        };
        let scale = (fleet.tasks().map(stride).sum::<f64>() / count).max(1.0);
        let mean_demand = fleet.demands.iter().copied().sum::<Load>().as_f64() / count;
        let penalty = match limit {
            Limit::Load(_) => 10.0 * scale / mean_demand.max(1.0),
            Limit::Length(_) => 1e4 * scale,
        };
        let (mut draft, mut removed) =
            (Draft::new(atlas, limit, most_trips), fleet.tasks().collect::<Vec<_>>());
        recreate(&mut draft, &mut removed, penalty, f64::INFINITY, &mut random);
        draft.commit();
        // Long routes far from the depot settle their layout at a temperature of that distance's order.
        let remoteness =
            fleet.tasks().map(|task| atlas.remoteness(task).as_f64()).sum::<f64>() / count;
        let hot = (0.7 * scale)
            .max(0.8 * remoteness * (count / draft.trips.len() as f64 / 50.0).min(1.0));
        let temperatures = (hot, (0.07 * scale).max(0.008 * hot));
        Chain { draft, scale, temperatures, penalty, steps: 0, feasible: 0, removed, random }
    }

    pub fn restart(&mut self, routes: &[Vec<Service>]) {
        self.draft = self.draft.with_routes(routes);
    }

    /// Changes the limits. The shortest routes beyond `most_trips` are shared out among the others.
    pub fn tighten(&mut self, limit: Limit, most_trips: usize) {
        let (atlas, mut routes) = (self.draft.atlas, self.draft.routes());
        routes.sort_by_cached_key(|route| -atlas.cost(route));
        self.removed = routes
            .drain(most_trips.min(routes.len())..)
            .flatten()
            .map(|service| service.task)
            .collect();
        self.draft = Draft::new(atlas, limit, most_trips).with_routes(&routes);
        recreate(&mut self.draft, &mut self.removed, self.penalty, f64::INFINITY, &mut self.random);
        self.draft.commit();
    }

    /// Falls geometrically as `progress` goes from 0 to 1.
    pub fn temperature(&self, progress: f64) -> f64 {
        let (hot, cold) = self.temperatures;
        hot * (cold / hot).powf(progress.min(1.0))
    }

    pub fn score(&self) -> f64 {
        self.draft.score(self.penalty)
    }

    /// Ruins and recreates. If the result is accepted, `observe` sees it with its changes.
    pub fn step(&mut self, temperature: f64, observe: impl FnOnce(&Draft, f64)) {
        let seed = self.random.random_range(0..self.draft.places.len());
        let limit = self.score() + allowance(temperature, &mut self.random);
        if self.random.random_bool(CROSS_SHARE) {
            let cross = Cross::near(&mut self.draft, seed, &mut self.random);
            if cross.rise(&self.draft).is_none_or(|rise| rise.as_f64() < self.scale) {
                cross.apply(&mut self.draft);
            }
        }
        self.removed.clear();
        ruin(&mut self.draft, seed, &mut self.removed, &mut self.random);
        if recreate(&mut self.draft, &mut self.removed, self.penalty, limit, &mut self.random) {
            observe(&self.draft, self.score());
            self.draft.commit();
        } else {
            self.draft.roll_back();
        }
        self.steer();
    }

    fn steer(&mut self) {
        self.steps += 1;
        self.feasible += u32::from(self.draft.is_feasible());
        if self.steps == PENALTY_PERIOD {
            let is_rare = f64::from(self.feasible) < FEASIBLE_SHARE * f64::from(self.steps);
            let factor = if is_rare { PENALTY_FACTOR } else { 1.0 / PENALTY_FACTOR };
            self.penalty = (self.penalty * factor).clamp(1e-12, 1e4 * self.scale);
            (self.steps, self.feasible) = (0, 0);
        }
    }
}
