//! Ruin and recreate for a city, district by district.
//!
//! A district is a few neighbouring routes, with a matrix of their own. The routes come from postman
//! walks, and have a good shape already. So the annealing is cool.

use std::thread;

use rand::Rng;
use rand::seq::IndexedRandom;

use super::city::{City, CostedRoutes};
use super::penalty::Penalties;
use super::solution::Limits;
use super::step::{RuinAndRecreate, STEP_WORK};
use crate::cost::Cost;
use crate::parameters::parameters;
use crate::routing::distances::{DistanceMatrix, Distances};
use crate::routing::walks::{Districting, Walks};
use crate::routing::{Aim, District, ServiceLists, Task};
use crate::run::team::{Heuristic, Relay, Work};
use crate::run::{NAP, Random, Stopped, locked, random};

parameters! {
    /// How a city is annealed district by district.
    struct Parameters ("districts") {
        /// A visit to a district takes this many steps for each of its tasks.
        visit_sweeps: usize = 15, in 1..=10_000;
        /// The district goes back as it was at its best in this last share of the visit.
        last_share: f64 = 0.3, in 0.0..=1.0;
        /// Penalties aim for this share of feasible steps. It is high, as visits are short.
        feasible_share: f64 = 0.3, in 0.0..=1.0;
        /// A visit is undone if the cost rises by more than this share of the temperature for each task.
        most_rise: f64 = 0.5, in 0.0..=1e6;
        /// This share of the visits go to the longest route, if that is to be shortened.
        longest_share: f64 = 0.3, in 0.0..=1.0;
        /// They aim below it by up to this share.
        margin: f64 = 0.01, in 0.0001..=1.0;
        /// The search is exhausted after this many whole epochs without a better solution.
        patience: usize = 5, in 0..=1000;
    }
}

/// A visit looks at the clock after this many steps.
const POLL_PERIOD: usize = 256;
/// Checking a solution takes about as long as a step for each task. So it waits for this many.
const OFFER_SWEEPS: usize = 5;

impl City<'_> {
    /// One thread's heuristic: routes from walks, and then districts. The board has a solution.
    pub fn heuristic(&self, mut stream: Random) -> impl Heuristic {
        let first = Districting::new(self.walks, !self.has_districts(), random(stream.random(), 0));
        Relay::new(first, move || Districts::new(self, stream))
    }
}

/// One thread's work on a city.
struct Districts<'a> {
    city: &'a City<'a>,
    random: Random,
    /// The last visit ended with these.
    penalties: Option<Penalties>,
    /// It has taken this many steps since it last looked for a solution to offer.
    steps: usize,
}

impl Drop for Districts<'_> {
    fn drop(&mut self) {
        self.offer();
    }
}

impl<'a> Districts<'a> {
    fn new(city: &'a City, random: Random) -> Self {
        Districts { city, random, penalties: None, steps: 0 }
    }

    /// The task around which the next district lies, and the limit on the lengths of its routes.
    fn choose(&mut self, routes: &ServiceLists, lengths: &[Cost]) -> (Task, Option<Cost>) {
        let parameters = Parameters::get();
        let data = self.city.walks.graph.data();
        let any = self.random.random_range(data.tasks());
        let (&longest, route) =
            lengths.iter().zip(routes).max_by_key(|pair| pair.0).expect("there are routes");
        match self.city.walks.aim {
            Aim::Cost => (any, data.longest),
            Aim::Vehicles { length } => (any, Some(length)),
            Aim::Longest { .. } if self.random.random_bool(parameters.longest_share) => {
                let margin = self.random.random_range(0.0..parameters.margin) * longest.as_f64();
                let centre = route.choose(&mut self.random).map_or(any, |service| service.task);
                (centre, Some(longest - Cost(1 + margin as i64)))
            }
            Aim::Longest { .. } => (any, Some(longest)),
        }
    }

    /// Anneals a district. Gives other routes for its tasks with their costs, if it met any that are feasible.
    fn visit(
        &mut self,
        lent: &ServiceLists,
        length: Option<Cost>,
        progress: f64,
    ) -> Result<Option<CostedRoutes>, Stopped> {
        let parameters = Parameters::get();
        let Walks { graph, board, .. } = self.city.walks;
        let district = District::new(graph.data(), lent);
        let data = &district.data;
        let matrix = DistanceMatrix::with_neighbours(data, self.city.hierarchy, || board.poll())?;
        let limits = Limits { routes: data.most_routes, capacity: data.capacity, length };
        let mut search = RuinAndRecreate::resume(
            &matrix,
            limits,
            &district.import(lent),
            random(self.random.random(), 0),
        );
        let temperature = search.polishing_temperatures().at(progress);
        search.penalties = self.penalties.unwrap_or(search.penalties);
        search.penalties.feasible_share = parameters.feasible_share;

        let steps = parameters.visit_sweeps * data.tasks().len();
        let most_rise =
            Cost((parameters.most_rise * temperature * data.tasks().len() as f64) as i64);
        let mut to_beat =
            search.solution.is_feasible().then_some(search.solution.cost + most_rise + Cost(1));
        let mut best = None;
        for step in 0..steps {
            if step % POLL_PERIOD == 0 && board.poll().is_err() {
                break;
            }
            let is_late = step as f64 >= (1.0 - parameters.last_share) * steps as f64;
            search.step(temperature, |solution, _| {
                if is_late
                    && to_beat.is_none_or(|cost| solution.cost < cost)
                    && solution.is_feasible()
                {
                    (to_beat, best) = (Some(solution.cost), Some(solution.services()));
                }
            });
        }
        self.penalties = Some(search.penalties);
        let Some(found) = best.and_then(|found| matrix.admit(&found)) else { return Ok(None) };
        let lengths = found.iter().map(|route| matrix.route_cost(route));
        Ok(Some(district.export(&found).into_iter().zip(lengths).collect()))
    }

    /// Offers the city's routes if they are the best so far. They are checked without the lock.
    fn offer(&mut self) {
        let Walks { aim, board, .. } = self.city.walks;
        let mut shared = locked(&self.city.solution);
        let objective = shared.objective(*aim).filter(|&objective| Some(objective) < shared.record);
        if let Some(objective) = objective {
            (shared.record, shared.fruitless_epochs) = (Some(objective), 0);
            let routes = shared.routes.iter().filter(|route| !route.is_empty()).cloned().collect();
            drop(shared);
            board.offer(routes);
        }
    }
}

impl Heuristic for Districts<'_> {
    /// An iteration is one visit.
    fn iterate(&mut self) -> Result<Work, Stopped> {
        let city = self.city;
        let Walks { graph, aim, board, .. } = city.walks;
        city.adopt_best();
        let mut shared = locked(&city.solution);
        let (centre, length) = self.choose(&shared.routes, &shared.lengths);
        let loan = shared.lend(city, centre);
        // The first epoch is too short to mend what heat breaks.
        let progress = if shared.epoch.number == 0 { 1.0 } else { shared.epoch.progress() };
        drop(shared);

        let steps =
            Parameters::get().visit_sweeps * loan.routes.iter().map(Vec::len).sum::<usize>();
        let found = if steps > 0 {
            self.visit(&loan.routes, length, progress)?
        } else {
            // The other threads have all the routes.
            thread::sleep(NAP);
            None
        };

        let mut shared = locked(&city.solution);
        shared.take_back(loan, found);
        shared.epoch.steps += steps;
        if shared.epoch.progress() >= 1.0 {
            shared.fruitless_epochs += usize::from(shared.epoch.is_complete());
            shared.epoch = shared.epoch.next(board);
        }
        self.steps += steps;
        let is_due = self.steps >= OFFER_SWEEPS * graph.data().tasks().len();
        // What the districts have saved shortens the longest route once it is shared out.
        let uneven = (is_due && matches!(aim, Aim::Longest { .. })).then(|| shared.routes.clone());
        drop(shared);
        if is_due {
            self.steps = 0;
            self.offer();
        }
        if let Some(routes) = uneven {
            city.walks.offer_evened(&routes, &mut self.random)?;
        }
        Ok(STEP_WORK * steps.max(POLL_PERIOD) as Work)
    }

    fn is_exhausted(&self) -> bool {
        !self.city.has_districts()
            || locked(&self.city.solution).fruitless_epochs > Parameters::get().patience
    }
}
