//! One step of ruin and recreate, and the state that steps carry on.

use rand::Rng;

use super::cover::{Cover, CoverSets};
use super::parameters::Parameters;
use super::penalty::Penalties;
use super::recreate::recreate;
use super::ruin::remove_strings;
use super::solution::{Limits, WorkingSolution};
use super::two_opt_star::TwoOptStar;
use crate::cost::Load;
use crate::routing::distances::{DEPOT, DistanceMatrix, Distances};
use crate::routing::{Service, Task};
use crate::run::team::Work;
use crate::run::{Random, Temperatures, allowance};

/// A step with tasks that each have to be served takes about this much.
pub(crate) const STEP_WORK: Work = 4000;

/// A search by ruin and recreate. Its caller owns the epochs, and gives each step its temperature.
pub(crate) struct RuinAndRecreate<'a> {
    /// Between steps it serves all that has to be served, but may exceed its limits.
    pub solution: WorkingSolution<'a>,
    pub penalties: Penalties,
    /// If only one task of each cover set has to be served, this keeps count of them.
    cover: Option<Cover<'a>>,
    /// This is the mean cost of driving a task and of the way to its nearest neighbour, and at least 1.
    stride: f64,
    /// Within a step, these are the tasks that the ruin has removed.
    removed: Vec<Task>,
    random: Random,
}

impl<'a> RuinAndRecreate<'a> {
    /// For tasks that each have to be served, within the data's limits and vehicles.
    pub fn capacitated(matrix: &'a DistanceMatrix, random: Random) -> Self {
        let data = matrix.data;
        let limits =
            Limits { routes: data.most_routes, capacity: data.capacity, length: data.longest };
        RuinAndRecreate::new(matrix, limits, random)
    }

    /// For tasks that each have to be served. It starts from greedy insertion, and needs the matrix's
    /// neighbour lists.
    pub fn new(matrix: &'a DistanceMatrix, limits: Limits, random: Random) -> Self {
        let mut search = RuinAndRecreate::resume(matrix, limits, &[], random);
        search.removed = matrix.data.tasks().collect();
        search.insert_removed();
        search
    }

    /// The same, but it starts from these routes.
    pub fn resume(
        matrix: &'a DistanceMatrix,
        limits: Limits,
        routes: &[Vec<Service>],
        random: Random,
    ) -> Self {
        let data = matrix.data;
        let count = data.tasks().len() as f64;
        let stride_from = |task: Task| {
            let next = matrix.neighbours[task].get(1).map_or(task, |&next| next as Task);
            (data.driving_cost(task) + matrix.gap(task, next).min(data.network().total_cost()))
                .as_f64()
        };
        let stride = (data.tasks().map(stride_from).sum::<f64>() / count).max(1.0);
        let mean_demand = data.demands.iter().copied().sum::<Load>().as_f64() / count;
        let mut search = RuinAndRecreate {
            solution: WorkingSolution::new(matrix, DEPOT, limits, &[]),
            penalties: Penalties::new(stride, mean_demand),
            cover: None,
            stride,
            removed: Vec::new(),
            random,
        };
        search.restart(routes);
        search
    }

    /// For one closed walk that serves a task of each cover set. It has no solution until it is told
    /// to [`Self::follow`] a walk.
    pub fn covering(matrix: &'a DistanceMatrix, sets: &'a CoverSets, random: Random) -> Self {
        let limits = Limits { routes: 1, capacity: matrix.data.capacity, length: None };
        RuinAndRecreate {
            solution: WorkingSolution::new(matrix, DEPOT, limits, &[]),
            penalties: Penalties::new(1.0, 1.0),
            cover: Some(Cover::new(sets)),
            stride: 1.0,
            removed: Vec::new(),
            random,
        }
    }

    /// Goes on from a closed walk that meets every cover set, given by all services along it.
    ///
    /// It serves a random minimal choice of the walk's edges, so what the walk covers while deadheading
    /// is credited. Until the next call, the route keeps passing a random vertex of the walk.
    pub fn follow(&mut self, walk: &[Service]) {
        let WorkingSolution { matrix, limits, .. } = self.solution;
        let cover = self.cover.as_mut().expect("only a covering search follows a walk");
        let start = self.random.random_range(0..walk.len());
        let rotated = walk[start..].iter().chain(&walk[..start]);
        let tasks = Vec::from_iter(rotated.map(|service| service.task));
        let route = cover.thin_out(&tasks, &mut self.random);
        let depot = matrix.entry(walk[start]);
        self.solution = WorkingSolution::new(matrix, depot, limits, &[route]);
    }

    /// Goes on from these routes, which serve every task.
    pub fn restart(&mut self, routes: &[Vec<Service>]) {
        self.load(self.solution.limits, routes);
    }

    /// Changes the limits. The tasks of the shortest routes that are too many go to the others.
    pub fn tighten(&mut self, limits: Limits) {
        let mut routes = self.solution.services();
        routes.sort_by_cached_key(|route| -self.solution.matrix.route_cost(route));
        let surplus = routes.split_off(limits.routes.min(routes.len()));
        self.removed = surplus.iter().flatten().map(|service| service.task).collect();
        self.load(limits, &routes);
        self.insert_removed();
    }

    /// The temperatures that suit tasks which each have to be served, with as many routes as now.
    pub fn temperatures(&self) -> Temperatures {
        let parameters = Parameters::get();
        let matrix = self.solution.matrix;
        let count = matrix.data.tasks().len() as f64;
        // Long routes far from the depot settle their layout at a temperature of that distance's order.
        let remoteness: f64 =
            matrix.data.tasks().map(|task| matrix.remoteness(task).as_f64()).sum();
        let length = count / self.solution.routes.len() as f64;
        let for_layout = parameters.remote_temperature * remoteness / count
            * (length / parameters.long_route).min(1.0);
        let first = (parameters.first_temperature * self.stride).max(for_layout);
        let last = (parameters.last_temperature * self.stride).max(parameters.most_cooling * first);
        Temperatures { first, last }
    }

    /// The temperatures for a solution whose layout is to be kept.
    pub fn polishing_temperatures(&self) -> Temperatures {
        let Parameters { first_polish, last_polish, .. } = *Parameters::get();
        Temperatures { first: first_polish * self.stride, last: last_polish * self.stride }
    }

    /// The solution's cost with its penalties.
    pub fn score(&self) -> f64 {
        self.solution.cost.as_f64() + self.penalties.of(self.solution.excess)
    }

    /// Ruins and recreates. If the result is accepted, `observe` sees it with its score, while its
    /// changed routes are still marked.
    pub fn step(&mut self, temperature: f64, observe: impl FnOnce(&WorkingSolution, f64)) {
        let threshold = self.score() + allowance(temperature, &mut self.random);
        let is_accepted = match &mut self.cover {
            None => self.move_strings(threshold),
            Some(cover) => {
                cover.perturb(&mut self.solution, &self.penalties, &mut self.random);
                self.score() <= threshold
            }
        };
        if is_accepted {
            observe(&self.solution, self.score());
        }
        match (&mut self.cover, is_accepted) {
            (None, true) => self.solution.commit(),
            (None, false) => self.solution.roll_back([]),
            (Some(cover), true) => cover.commit(&mut self.solution),
            (Some(cover), false) => cover.roll_back(&mut self.solution),
        }
        self.penalties.update(self.solution.excess);
    }

    /// Ruins and recreates tasks that each have to be served, and keeps the result if it `is_wanted`,
    /// whatever it scores.
    pub fn step_if(&mut self, is_wanted: impl FnOnce(&WorkingSolution) -> bool) {
        if self.move_strings(f64::INFINITY) && is_wanted(&self.solution) {
            self.solution.commit();
        } else {
            self.solution.roll_back([]);
        }
    }

    /// Removes strings and inserts their tasks again, perhaps after a 2-opt* move. Says whether the
    /// result scores below `threshold`.
    fn move_strings(&mut self, threshold: f64) -> bool {
        let RuinAndRecreate { solution, penalties, removed, random, stride, .. } = self;
        let seed = random.random_range(solution.matrix.data.tasks());
        if random.random_bool(Parameters::get().two_opt_share)
            && let Some(exchange) = TwoOptStar::near(solution, seed, random)
            && exchange.rise(solution).is_none_or(|rise| rise.as_f64() < *stride)
        {
            exchange.apply(solution);
        }
        removed.clear();
        remove_strings(solution, seed, removed, random);
        recreate(solution, removed, penalties, threshold, random)
    }

    fn load(&mut self, limits: Limits, routes: &[Vec<Service>]) {
        let matrix = self.solution.matrix;
        let pairs =
            |route: &Vec<Service>| route.iter().map(|&service| matrix.pair(service)).collect();
        let routes = Vec::from_iter(routes.iter().map(pairs));
        self.solution = WorkingSolution::new(matrix, DEPOT, limits, &routes);
    }

    /// Inserts the removed tasks, whatever that costs.
    fn insert_removed(&mut self) {
        let RuinAndRecreate { solution, penalties, removed, random, .. } = self;
        let is_complete = recreate(solution, removed, penalties, f64::INFINITY, random);
        assert!(is_complete, "some route takes each task");
        solution.commit();
    }
}
