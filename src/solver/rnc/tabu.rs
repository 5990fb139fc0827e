//! The heuristic of Pham, Deville, Do and Ho: again and again, the route that covers most of the rest.

use super::reduce::Reduced;
use crate::cost::Cost;
use crate::graph::{Arc, Edge, EdgeSet, Network, take};
use crate::routing::{RoutingData, ServedArcs};
use crate::run::team::{Heuristic, Work};
use crate::run::{Random, Scoreboard, Stopped};
use crate::search::itinerary::{Objective, reactive_tabu_search};

/// The paper's weight of a unit of excess length, its steps for a route, and its runs.
const ALPHA: i64 = 1000;
const STEPS: usize = 200;
const RUNS: usize = 20;

/// α times the excess length, less the edges that are newly covered.
#[derive(Clone)]
struct Coverage<'a> {
    network: &'a Network,
    wanted: &'a EdgeSet,
    times: Vec<i32>,
    covered: i64,
    excess: Cost,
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
        let alpha = ALPHA.max(self.wanted.len() as i64);
        self.excess.0.max(0).saturating_mul(alpha) - self.covered
    }
}

pub(super) struct Tabu<'a> {
    data: &'a RoutingData<'a>,
    reduced: &'a Reduced,
    max_length: Cost,
    board: &'a Scoreboard<'a, ServedArcs>,
    random: Random,
    runs: usize,
}

impl<'a> Tabu<'a> {
    pub fn new(
        data: &'a RoutingData,
        reduced: &'a Reduced,
        max_length: Cost,
        board: &'a Scoreboard<ServedArcs>,
        random: Random,
    ) -> Self {
        Tabu { data, reduced, max_length, board, random, runs: 0 }
    }
}

impl Heuristic for Tabu<'_> {
    fn iterate(&mut self) -> Result<Work, Stopped> {
        let Reduced { network, depot, vertices } = self.reduced;
        let (mut wanted, mut trips) = (EdgeSet::with_capacity(self.data.tasks().len()), Vec::new());
        wanted.insert_range(..);
        while let Some(first) = wanted.minimum() {
            let coverage = Coverage {
                network,
                wanted: &wanted,
                times: vec![0; network.size()],
                covered: 0,
                excess: -self.max_length,
            };
            let (value, walk) = reactive_tabu_search(
                network,
                [*depot; 2],
                &coverage,
                STEPS,
                &mut self.random,
                || self.board.poll(),
            )?;
            // Each route has to cover something new, and no tree holds a loop.
            let mut trip = if value < 0 { walk } else { vec![network.arc(first)] };
            trip.retain(|step| take(&mut wanted, step.edge));
            let lift = |step: Arc| Arc {
                edge: self.data.edges[step.edge],
                from: vertices[step.from],
                to: vertices[step.to],
            };
            trips.push(trip.into_iter().map(lift).collect());
        }
        self.runs += 1;
        let work = 100 * STEPS * network.size() * trips.len();
        self.board.offer(trips);
        Ok(work as Work)
    }

    fn is_exhausted(&self) -> bool {
        self.runs * self.board.settings().threads >= RUNS
    }
}
