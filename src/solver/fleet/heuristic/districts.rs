//! The annealing for a city. It takes a few neighbouring routes at a time, with a table of their
//! distances alone. All threads work on one solution, each on routes of its own.

use std::sync::Mutex;
use std::thread;

use rand::Rng;

use super::{Chain, STEP_WORK, SWEEPS};
use crate::cost::Cost;
use crate::graph::{Dijkstra, Hierarchy};
use crate::problem::trips::Trips;
use crate::run::team::{Heuristic, Work};
use crate::run::{Epoch, NAP, Random, Scoreboard, Stopped, locked, random};
use crate::solver::fleet::atlas::Atlas;
use crate::solver::fleet::tasks::{Fleet, Task};

/// A district grows until it has so many tasks and so many routes, but no further than the limit.
const TASKS: usize = 800;
const ROUTES: usize = 4;
pub(crate) const MAX_DISTRICT: usize = 4000;
/// A visit's steps for each task. Its last part looks out for the routes to take back.
const VISIT_SWEEPS: usize = 30;
const LAST_PART: f64 = 0.3;
/// How far into the cooling each epoch starts. A short one could not mend what heat breaks.
const STARTS: [f64; 3] = [1.0, 0.5, 0.35];
/// The search is exhausted after this many whole epochs without a better solution.
const PATIENCE: usize = 5;

pub(crate) struct City<'a> {
    fleet: &'a Fleet<'a>,
    hierarchy: &'a Hierarchy,
    state: Mutex<State>,
}

struct State {
    /// A spare vehicle has an empty trip.
    trips: Trips,
    is_lent: Vec<bool>,
    /// For each task.
    trip_of: Vec<usize>,
    cost: Cost,
    epoch: Epoch,
    /// The whole epochs since the best solution.
    stale: usize,
}

impl<'a> City<'a> {
    /// Starts from the board's solution.
    pub fn new(fleet: &'a Fleet, hierarchy: &'a Hierarchy, board: &Scoreboard<Trips>) -> Self {
        let (mut trips, cost) =
            board.best().zip(board.best_cost()).expect("feasibility is settled");
        trips.resize(fleet.most_routes.min(trips.len() + trips.len() / 10 + 2), Vec::new());
        let mut state = State {
            is_lent: vec![false; trips.len()],
            trip_of: vec![0; fleet.tasks().len()],
            trips,
            cost,
            epoch: Epoch::first(fleet.tasks().len(), SWEEPS, board),
            stale: 0,
        };
        (0..state.trips.len()).for_each(|trip| state.locate(fleet, trip));
        City { fleet, hierarchy, state: Mutex::new(state) }
    }
}

impl State {
    fn locate(&mut self, fleet: &Fleet, trip: usize) {
        self.trips[trip].iter().for_each(|arc| self.trip_of[fleet.task(arc.edge)] = trip);
    }

    /// The free trips that serve nearest to this task, and a spare one.
    fn lend(&mut self, fleet: &Fleet, centre: Task) -> Vec<usize> {
        let (network, mut lent, mut tasks) = (fleet.network(), Vec::new(), 0);
        let mut search = Dijkstra::new(network);
        let exits = search
            .start([network.ends(fleet.edges[centre]).0])
            .flat_map(|at| network.incident(at.0));
        for &(edge, _) in exits.filter(|exit| fleet.streets.required[exit.0]) {
            let trip = self.trip_of[fleet.task(edge)];
            if tasks >= TASKS && lent.len() >= ROUTES {
                break;
            } else if !self.is_lent[trip] && tasks + self.trips[trip].len() <= MAX_DISTRICT {
                self.is_lent[trip] = true;
                tasks += self.trips[trip].len();
                lent.push(trip);
            }
        }
        lent.extend(
            (0..self.trips.len()).find(|&trip| self.trips[trip].is_empty() && !self.is_lent[trip]),
        );
        lent.iter().for_each(|&trip| self.is_lent[trip] = true);
        lent
    }
}

pub(crate) struct Districts<'a> {
    city: &'a City<'a>,
    board: &'a Scoreboard<'a, Trips>,
    random: Random,
    /// What the last visit's chain had come to.
    penalty: Option<f64>,
}

impl<'a> Districts<'a> {
    pub fn new(city: &'a City, board: &'a Scoreboard<Trips>, random: Random) -> Self {
        Districts { city, board, random, penalty: None }
    }

    /// Other trips for the same tasks and what they cost more, if it met any that are feasible.
    fn visit(&mut self, trips: &Trips, progress: f64) -> Result<Option<(Trips, Cost)>, Stopped> {
        let fleet = self.city.fleet.district(trips);
        let atlas = Atlas::by(&fleet, self.city.hierarchy, self.board)?;
        let (routes, steps) = (fleet.services(trips), VISIT_SWEEPS * fleet.tasks().len());
        let mut chain = Chain::of_fleet(&atlas, random(self.random.random(), 0));
        chain.restart(&routes);
        chain.penalty = self.penalty.unwrap_or(chain.penalty);
        let (temperature, mut best) = (chain.temperature(progress), None);
        for step in 0..steps {
            if step % 256 == 0 && self.board.poll().is_err() {
                break;
            }
            chain.step(temperature, |draft, _| {
                let is_late = step as f64 >= (1.0 - LAST_PART) * steps as f64;
                if is_late
                    && draft.is_feasible()
                    && best.as_ref().is_none_or(|(cost, _)| draft.cost < *cost)
                {
                    best = Some((draft.cost, draft.routes()));
                }
            });
        }
        self.penalty = Some(chain.penalty);
        Ok(best.and_then(|(cost, found)| {
            Some((fleet.trips(&found)?, cost - atlas.total_cost(&routes)))
        }))
    }
}

impl Heuristic for Districts<'_> {
    /// An iteration is one visit.
    fn iterate(&mut self) -> Result<Work, Stopped> {
        let (City { fleet, state: shared, .. }, board) = (self.city, self.board);
        let mut state = locked(shared);
        let lent = state.lend(fleet, self.random.random_range(fleet.tasks()));
        let trips: Trips = lent.iter().map(|&trip| state.trips[trip].clone()).collect();
        let start = STARTS[state.epoch.number.min(STARTS.len() - 1)];
        let progress = start + (1.0 - start) * state.epoch.progress();
        drop(state);

        let tasks: usize = trips.iter().map(Vec::len).sum();
        let found = if tasks > 0 {
            self.visit(&trips, progress)?
        } else {
            // The other threads have all the routes.
            thread::sleep(NAP);
            None
        };
        let mut state = locked(shared);
        lent.iter().for_each(|&trip| state.is_lent[trip] = false);
        if let Some((mut trips, rise)) = found {
            state.cost += rise;
            for &trip in &lent {
                state.trips[trip] = trips.pop().unwrap_or_default();
                state.locate(fleet, trip);
            }
        }
        if board.is_improved_by(state.cost) {
            board.offer(state.trips.iter().filter(|trip| !trip.is_empty()).cloned().collect());
            state.stale = 0;
        }
        let steps = VISIT_SWEEPS * tasks;
        state.epoch.steps += steps;
        if state.epoch.progress() >= 1.0 {
            state.stale += usize::from(state.epoch.is_complete());
            state.epoch = state.epoch.next(board);
        }
        Ok(STEP_WORK * steps.max(TASKS) as Work)
    }

    fn is_exhausted(&self) -> bool {
        locked(&self.city.state).stale > PATIENCE
    }
}
