//! Ruin and recreate for a city, whose whole distance matrix would be too large.
//!
//! A district is a few neighbouring routes, with a matrix of their own. All threads work on one
//! solution: each borrows a district, anneals it for a while, and gives it back.

use std::sync::Mutex;
use std::thread;

use rand::Rng;

use super::penalty::Penalties;
use super::step::{RuinAndRecreate, STEP_WORK};
use crate::cost::Cost;
use crate::graph::{Dijkstra, Hierarchy};
use crate::parameters::parameters;
use crate::routing::distances::{DistanceMatrix, Distances};
use crate::routing::{District, RoutingData, ServiceLists, Task};
use crate::run::team::{Heuristic, Work};
use crate::run::{Epoch, NAP, Random, Scoreboard, Stopped, locked, random};

parameters! {
    /// How a city is annealed district by district.
    struct Parameters ("districts") {
        /// A problem with more sites than this is a city.
        city_sites: usize = 1500, in 0..=16_000;
        /// In a directed graph, where a task has more sites, it takes more than this.
        directed_sites: usize = 4500, in 0..=11_000;
        /// A district grows until it has this many tasks.
        tasks: usize = 800, in 1..=4000;
        /// It also grows until it has this many routes.
        routes: usize = 4, in 1..=1000;
        /// A city has one spare vehicle for this many routes, and two more.
        routes_per_spare: usize = 10, in 1..=1000;
        /// A visit to a district takes this many steps for each of its tasks.
        visit_sweeps: usize = 30, in 1..=10_000;
        /// The district goes back as it was at its best in this last share of the visit.
        last_share: f64 = 0.3, in 0.0..=1.0;
        /// The first epoch is cold, since it is too short to mend what heat breaks. The second starts
        /// this far into the cooling.
        second_start: f64 = 0.5, in 0.0..=1.0;
        /// All later epochs start this far into it.
        later_start: f64 = 0.35, in 0.0..=1.0;
        /// The search is exhausted after this many whole epochs without a better solution.
        patience: usize = 5, in 0..=1000;
    }
}

/// No district has more tasks, which keeps its matrix within 500 MB.
const MAX_TASKS: usize = 4000;
/// Districts are used only if one can hold this many routes of the mean size.
const FEWEST_ROUTES: usize = 3;
/// A visit looks at the clock after this many steps.
const POLL_PERIOD: usize = 256;

/// The solution that all threads share.
pub(crate) struct City<'a> {
    data: &'a RoutingData<'a>,
    hierarchy: &'a Hierarchy,
    /// `tasks_at[j]` are the tasks that end at junction j.
    tasks_at: Vec<Vec<Task>>,
    solution: Mutex<SharedSolution>,
}

/// The routes of a city, and how far their annealing has come.
struct SharedSolution {
    /// They keep their limits. A spare vehicle has an empty one.
    routes: ServiceLists,
    /// `is_lent[r]` tells whether a thread is working on route r.
    is_lent: Vec<bool>,
    /// `route_of[t]` is the route that serves task t.
    route_of: Vec<usize>,
    cost: Cost,
    epoch: Epoch,
    /// This many whole epochs have passed since the last better solution.
    fruitless_epochs: usize,
}

impl<'a> City<'a> {
    /// Whether a whole matrix would be slow, and districts can have a few routes each.
    pub fn suits(data: &RoutingData) -> bool {
        let Parameters { city_sites, directed_sites, .. } = *Parameters::get();
        DistanceMatrix::count_sites(data)
            > if data.graph.is_symmetric() { city_sites } else { directed_sites }
            && FEWEST_ROUTES * data.tasks().len() <= MAX_TASKS * data.fewest_routes
    }

    /// Starts from the board's solution, which it must have.
    pub fn new(
        data: &'a RoutingData,
        hierarchy: &'a Hierarchy,
        board: &Scoreboard<ServiceLists>,
    ) -> Self {
        let (mut routes, cost) = board.best().zip(board.best_cost()).expect("there is a solution");
        let spares = routes.len() / Parameters::get().routes_per_spare + 2;
        routes.resize(data.most_routes.min(routes.len() + spares), Vec::new());
        let mut solution = SharedSolution {
            is_lent: vec![false; routes.len()],
            route_of: vec![0; data.tasks().len()],
            routes,
            cost,
            epoch: Epoch::first(
                data.tasks().len(),
                super::parameters::Parameters::get().sweeps,
                board,
            ),
            fruitless_epochs: 0,
        };
        for route in 0..solution.routes.len() {
            solution.locate(route);
        }
        let mut tasks_at = vec![Vec::new(); data.network().order()];
        for task in data.tasks() {
            data.ends(task).into_iter().for_each(|end| tasks_at[end].push(task));
        }
        City { data, hierarchy, tasks_at, solution: Mutex::new(solution) }
    }
}

impl SharedSolution {
    fn locate(&mut self, route: usize) {
        for service in &self.routes[route] {
            self.route_of[service.task] = route;
        }
    }

    /// Lends out the free routes that serve nearest to this task, and a spare one.
    fn lend(&mut self, city: &City, centre: Task) -> Vec<usize> {
        let parameters = Parameters::get();
        let mut search = Dijkstra::new(city.data.network());
        let junctions = search.start([city.data.ends(centre)[0]]);
        let mut lent = Vec::new();
        let mut tasks = 0;
        for &task in junctions.flat_map(|(junction, _)| &city.tasks_at[junction]) {
            if tasks >= parameters.tasks && lent.len() >= parameters.routes {
                break;
            }
            let route = self.route_of[task];
            if !self.is_lent[route] && tasks + self.routes[route].len() <= MAX_TASKS {
                self.is_lent[route] = true;
                tasks += self.routes[route].len();
                lent.push(route);
            }
        }
        let is_spare = |&route: &usize| self.routes[route].is_empty() && !self.is_lent[route];
        if let Some(spare) = (0..self.routes.len()).find(is_spare) {
            self.is_lent[spare] = true;
            lent.push(spare);
        }
        lent
    }

    /// How far the cooling has come, from 0 to 1.
    fn progress(&self) -> f64 {
        let start = match self.epoch.number {
            0 => 1.0,
            1 => Parameters::get().second_start,
            _ => Parameters::get().later_start,
        };
        start + (1.0 - start) * self.epoch.progress()
    }
}

/// One thread's work on a city.
pub(crate) struct Districts<'a> {
    city: &'a City<'a>,
    board: &'a Scoreboard<'a, ServiceLists>,
    random: Random,
    /// The last visit ended with these.
    penalties: Option<Penalties>,
}

impl<'a> Districts<'a> {
    pub fn new(city: &'a City, board: &'a Scoreboard<ServiceLists>, random: Random) -> Self {
        Districts { city, board, random, penalties: None }
    }

    /// Anneals a district. Gives other routes for its tasks and what they cost more, if it met any
    /// that are feasible.
    fn visit(
        &mut self,
        lent: &ServiceLists,
        progress: f64,
    ) -> Result<Option<(ServiceLists, Cost)>, Stopped> {
        let parameters = Parameters::get();
        let district = District::new(self.city.data, lent);
        let data = &district.data;
        let matrix =
            DistanceMatrix::with_neighbours(data, self.city.hierarchy, || self.board.poll())?;
        let routes = district.import(lent);
        let mut search = RuinAndRecreate::capacitated(&matrix, random(self.random.random(), 0));
        let temperature = search.temperatures().at(progress);
        search.restart(&routes);
        search.penalties = self.penalties.unwrap_or(search.penalties);

        let steps = parameters.visit_sweeps * data.tasks().len();
        let mut best: Option<(Cost, _)> = None;
        for step in 0..steps {
            if step % POLL_PERIOD == 0 && self.board.poll().is_err() {
                break;
            }
            let is_late = step as f64 >= (1.0 - parameters.last_share) * steps as f64;
            search.step(temperature, |solution, _| {
                let is_better = best.as_ref().is_none_or(|(cost, _)| solution.cost < *cost);
                if is_late && is_better && solution.is_feasible() {
                    best = Some((solution.cost, solution.services()));
                }
            });
        }
        self.penalties = Some(search.penalties);
        let Some((_, found)) = best else { return Ok(None) };
        Ok(matrix.admit(&found).map(|found| {
            (district.export(&found), matrix.total_cost(&found) - matrix.total_cost(&routes))
        }))
    }
}

impl Heuristic for Districts<'_> {
    /// An iteration is one visit.
    fn iterate(&mut self) -> Result<Work, Stopped> {
        let parameters = Parameters::get();
        let City { data, solution, .. } = self.city;
        let mut shared = locked(solution);
        let lent = shared.lend(self.city, self.random.random_range(data.tasks()));
        let district: ServiceLists =
            lent.iter().map(|&route| shared.routes[route].clone()).collect();
        let progress = shared.progress();
        drop(shared);

        let tasks: usize = district.iter().map(Vec::len).sum();
        let found = if tasks > 0 {
            self.visit(&district, progress)?
        } else {
            // The other threads have all the routes.
            thread::sleep(NAP);
            None
        };

        let mut shared = locked(solution);
        for &route in &lent {
            shared.is_lent[route] = false;
        }
        if let Some((mut routes, rise)) = found {
            shared.cost += rise;
            for &route in &lent {
                shared.routes[route] = routes.pop().unwrap_or_default();
                shared.locate(route);
            }
        }
        if self.board.is_improved_by(shared.cost) {
            self.board
                .offer(shared.routes.iter().filter(|route| !route.is_empty()).cloned().collect());
            shared.fruitless_epochs = 0;
        }
        let steps = parameters.visit_sweeps * tasks;
        shared.epoch.steps += steps;
        if shared.epoch.progress() >= 1.0 {
            shared.fruitless_epochs += usize::from(shared.epoch.is_complete());
            shared.epoch = shared.epoch.next(self.board);
        }
        Ok(STEP_WORK * steps.max(parameters.tasks) as Work)
    }

    fn is_exhausted(&self) -> bool {
        locked(&self.city.solution).fruitless_epochs > Parameters::get().patience
    }
}
