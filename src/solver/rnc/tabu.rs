//! The heuristic of Pham, Deville, Do and Ho (2010): again and again, a tabu search for the route that
//! covers most of the rest.

use super::reduce::Reduced;
use crate::cost::Cost;
use crate::graph::{Arc, Edge, EdgeSet, Network, take};
use crate::parameters::parameters;
use crate::routing::{RoutingData, ServiceLists};
use crate::run::team::{Heuristic, Work};
use crate::run::{Random, Scoreboard, Stopped};
use crate::search::itinerary::{Objective, reactive_tabu_search};

parameters! {
    /// The settings of the tabu search. The defaults are the paper's.
    struct Parameters ("rnc_tabu") {
        /// A unit of excess length weighs this much, or as much as all tasks if they are more.
        alpha: i64 = 1000, in 1..=1_000_000_000;
        /// The search for one route takes this many steps.
        steps: usize = 200, in 1..=1_000_000;
        /// All threads together build this many solutions.
        runs: usize = 20, in 1..=1_000_000_000;
    }
}

/// The objective for one route: α times its excess length, less the tasks that it newly covers.
#[derive(Clone)]
struct Coverage<'a> {
    network: &'a Network,
    /// No earlier route covers these tasks.
    wanted: &'a EdgeSet,
    /// `times[e]` is how often the route walks edge e.
    times: Vec<i32>,
    /// It walks this many of the wanted tasks.
    covered: i64,
    /// This is its length less the limit, which may be negative.
    excess: Cost,
    /// This is α. It is at least the number of tasks.
    alpha: i64,
}

impl Objective for Coverage<'_> {
    fn count(&mut self, edge: Edge, times: i32) {
        let was_walked = self.times[edge] > 0;
        self.times[edge] += times;
        self.excess += self.network.cost(edge) * times.into();
        if self.wanted.contains(edge) {
            self.covered += i64::from(self.times[edge] > 0) - i64::from(was_walked);
        }
    }

    /// No coverage outweighs an excess, so a negative value means a usable route.
    fn value(&self) -> i64 {
        self.excess.0.max(0).saturating_mul(self.alpha) - self.covered
    }
}

/// One thread's search. An iteration builds a whole solution.
pub(super) struct Tabu<'a> {
    data: &'a RoutingData<'a>,
    /// Routes are searched in this network.
    reduced: &'a Reduced,
    /// No route may be longer.
    max_length: Cost,
    board: &'a Scoreboard<'a, ServiceLists>,
    random: Random,
    /// This thread has built this many solutions.
    runs: usize,
}

impl<'a> Tabu<'a> {
    pub fn new(
        data: &'a RoutingData,
        reduced: &'a Reduced,
        max_length: Cost,
        board: &'a Scoreboard<ServiceLists>,
        random: Random,
    ) -> Self {
        Tabu { data, reduced, max_length, board, random, runs: 0 }
    }
}

impl Heuristic for Tabu<'_> {
    fn iterate(&mut self) -> Result<Work, Stopped> {
        let Reduced { network, depot, vertices } = self.reduced;
        let parameters = Parameters::get();
        let mut routes = Vec::new();
        let mut wanted = EdgeSet::with_capacity(self.data.tasks().len());
        wanted.insert_range(..);
        while let Some(first) = wanted.minimum() {
            let coverage = Coverage {
                network,
                wanted: &wanted,
                times: vec![0; network.size()],
                covered: 0,
                excess: -self.max_length,
                alpha: parameters.alpha.max(wanted.len() as i64),
            };
            let (value, walk) = reactive_tabu_search(
                network,
                [*depot; 2],
                &coverage,
                parameters.steps,
                &mut self.random,
                || self.board.poll(),
            )?;
            // Each route has to cover something new, and no tree holds a loop.
            let mut route = if value < 0 { walk } else { vec![network.arc(first)] };
            route.retain(|step| take(&mut wanted, step.edge));
            let in_instance = |step: Arc| {
                self.data.service(
                    self.data.network().leaving(self.data.edges[step.edge], vertices[step.from]),
                )
            };
            routes.push(route.into_iter().map(in_instance).collect());
        }
        self.runs += 1;
        let work = 100 * parameters.steps * network.size() * routes.len();
        self.board.offer(routes);
        Ok(work as Work)
    }

    fn is_exhausted(&self) -> bool {
        self.runs * self.board.settings().threads >= Parameters::get().runs
    }
}
