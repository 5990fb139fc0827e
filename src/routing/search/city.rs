//! The solution of a city, which all threads share. Each borrows a few neighbouring routes, and gives
//! others back.

use std::sync::Mutex;

use crate::cost::Cost;
use crate::graph::{Dijkstra, Hierarchy};
use crate::parameters::parameters;
use crate::routing::distances::{DistanceMatrix, Distances};
use crate::routing::walks::Walks;
use crate::routing::{Aim, RoutingData, Service, ServiceLists, Task};
use crate::run::{Epoch, locked};

parameters! {
    /// What counts as a city, and as a district of it.
    struct Parameters ("city") {
        /// A problem with more sites than this is a city.
        sites: usize = 1500, in 0..=16_000;
        /// In a directed graph, where a task has more sites, it takes more than this.
        directed_sites: usize = 4500, in 0..=11_000;
        /// A district grows until it has this many tasks.
        tasks: usize = 800, in 1..=4000;
        /// It also grows until it has this many routes, as long as it has fewer tasks than below.
        routes: usize = 20, in 1..=1000;
        /// With this many tasks it has enough routes.
        enough_tasks: usize = 2000, in 1..=4000;
        /// A city has one spare vehicle for this many routes, and two more.
        routes_per_spare: usize = 10, in 1..=1000;
    }
}

/// No district has more tasks, which keeps its matrix within 500 MB.
const MAX_TASKS: usize = 4000;
/// Districts are used only if one can hold this many routes of the mean size.
const FEWEST_ROUTES: usize = 3;

/// A problem whose whole distance matrix would be too large.
pub(crate) struct City<'a> {
    pub walks: &'a Walks<'a>,
    pub(super) hierarchy: &'a Hierarchy,
    /// `tasks_at[j]` are the tasks that end at junction j.
    tasks_at: Vec<Vec<Task>>,
    pub(super) solution: Mutex<SharedSolution>,
}

/// The routes of a city, and how far their annealing has come.
#[derive(Default)]
pub(super) struct SharedSolution {
    /// They keep their limits. A spare vehicle has an empty one.
    pub routes: ServiceLists,
    /// `lengths[r]` is the cost of route r.
    pub lengths: Vec<Cost>,
    /// `is_lent[r]` tells whether a thread is working on route r.
    is_lent: Vec<bool>,
    /// `route_of[t]` is the route that serves task t.
    route_of: Vec<usize>,
    /// The routes have been replaced by the board's this many times.
    generation: usize,
    /// They have had this objective, or a thread has offered them with it. A better one comes from elsewhere.
    pub record: Option<Cost>,
    pub epoch: Epoch,
    /// This many whole epochs have passed since the last better solution.
    pub fruitless_epochs: usize,
}

/// Routes, each with its cost.
pub(super) type CostedRoutes = Vec<(Vec<Service>, Cost)>;

/// Routes that a thread has borrowed.
pub(super) struct Loan {
    numbers: Vec<usize>,
    pub routes: ServiceLists,
    generation: usize,
}

impl<'a> City<'a> {
    /// Whether a whole matrix would be slow. Routes that unload on their way, and are too long for districts,
    /// get one as long as it fits.
    pub fn suits(data: &RoutingData) -> bool {
        let Parameters { sites, directed_sites, .. } = *Parameters::get();
        let needs_matrix = data.graph.has_sites() && !fits_districts(data, data.fewest_routes);
        DistanceMatrix::count_sites(data)
            > if data.graph.is_symmetric() { sites } else { directed_sites }
            && !(needs_matrix && DistanceMatrix::check_size(data).is_ok())
    }

    pub fn new(walks: &'a Walks, hierarchy: &'a Hierarchy) -> Self {
        let data = walks.graph.data();
        let mut tasks_at = vec![Vec::new(); data.network().order()];
        for task in data.tasks() {
            for end in data.ends(task) {
                tasks_at[end].push(task);
            }
        }
        City { walks, hierarchy, tasks_at, solution: Mutex::default() }
    }

    /// Whether a district can have a few routes.
    pub(super) fn has_districts(&self) -> bool {
        fits_districts(self.walks.graph.data(), self.walks.fewest_routes())
    }

    /// Goes on from the board's solution, if that is better than any that districts have led to.
    pub(super) fn adopt_best(&self) {
        let Walks { graph, distances, aim, board, .. } = self.walks;
        let data = graph.data();
        let cost = board.best_cost().expect("a city has a solution");
        let is_news = |shared: &SharedSolution| shared.record.is_none_or(|record| cost < record);
        if !is_news(&locked(&self.solution)) {
            return;
        }
        let mut routes = board.best().expect("a city has a solution");
        let vehicles = match *aim {
            Aim::Cost => routes.len() + routes.len() / Parameters::get().routes_per_spare + 2,
            Aim::Longest { vehicles } => vehicles,
            Aim::Vehicles { .. } => routes.len(),
        };
        routes.resize(vehicles.min(data.most_routes), Vec::new());
        let length = |route: &Vec<_>| {
            if route.is_empty() { Cost::ZERO } else { distances.route_cost(route) }
        };
        let lengths = routes.iter().map(length).collect();

        let mut shared = locked(&self.solution);
        if !is_news(&shared) {
            return;
        }
        if shared.record.is_none() {
            shared.epoch = Epoch::first(data.tasks().len(), super::Parameters::get().sweeps, board);
        }
        shared.is_lent = vec![false; routes.len()];
        shared.route_of.resize(data.tasks().len(), 0);
        (shared.routes, shared.lengths, shared.record) = (routes, lengths, Some(cost));
        shared.generation += 1;
        for route in 0..shared.routes.len() {
            shared.locate(route);
        }
    }
}

fn fits_districts(data: &RoutingData, routes: usize) -> bool {
    FEWEST_ROUTES * data.tasks().len() <= MAX_TASKS * routes
}

impl SharedSolution {
    /// Lends out the free routes that serve nearest to this task, and a spare one.
    pub fn lend(&mut self, city: &City, centre: Task) -> Loan {
        let parameters = Parameters::get();
        let data = city.walks.graph.data();
        let mut search = Dijkstra::new(data.network());
        let junctions = search.start([data.ends(centre)[0]]);
        let mut numbers = Vec::new();
        let mut tasks = 0;
        for &task in junctions.flat_map(|(junction, _)| &city.tasks_at[junction]) {
            let routes =
                if tasks < parameters.enough_tasks { parameters.routes } else { FEWEST_ROUTES };
            if tasks >= parameters.tasks && numbers.len() >= routes {
                break;
            }
            let route = self.route_of[task];
            if !self.is_lent[route] && tasks + self.routes[route].len() <= MAX_TASKS {
                self.is_lent[route] = true;
                tasks += self.routes[route].len();
                numbers.push(route);
            }
        }
        let is_spare = |&route: &usize| self.routes[route].is_empty() && !self.is_lent[route];
        let wants_spare = !matches!(city.walks.aim, Aim::Vehicles { .. });
        if let Some(spare) = (0..self.routes.len()).find(is_spare).filter(|_| wants_spare) {
            self.is_lent[spare] = true;
            numbers.push(spare);
        }
        let routes = numbers.iter().map(|&route| self.routes[route].clone()).collect();
        Loan { numbers, routes, generation: self.generation }
    }

    /// Ends a loan. Other routes for its tasks take the place of its own.
    pub fn take_back(&mut self, loan: Loan, mut found: Option<CostedRoutes>) {
        if loan.generation != self.generation {
            return;
        }
        for route in loan.numbers {
            self.is_lent[route] = false;
            if let Some(found) = &mut found {
                (self.routes[route], self.lengths[route]) = found.pop().unwrap_or_default();
                self.locate(route);
            }
        }
    }

    /// The objective of the routes.
    pub fn objective(&self, aim: Aim) -> Option<Cost> {
        let used = self.lengths.iter().zip(&self.routes).filter(|(_, route)| !route.is_empty());
        aim.objective(&Vec::from_iter(used.map(|(&length, _)| length)))
    }

    fn locate(&mut self, route: usize) {
        for service in &self.routes[route] {
            self.route_of[service.task] = route;
        }
    }
}
