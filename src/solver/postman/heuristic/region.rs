//! Improves the best walk in one region at a time: exactly, or by annealing in a larger one.

use rand::Rng;

use super::SearchSpace;
use super::annealing::anneal_once;
use crate::cost::Cost;
use crate::graph::{Dijkstra, Edge, Vertex};
use crate::parameters::parameters;
use crate::run::team::Work;
use crate::run::{Random, Scoreboard, Settings, Stopped};
use crate::solver::postman::walk::Walk;

parameters! {
    /// How large regions are, and how long they are searched. An order is a number of vertices.
    struct Parameters ("regions") {
        /// The first region has this order.
        first_order: f64 = 30.0, in 2.0..=10_000.0;
        /// No region has a smaller one, unless the network is that small.
        least_order: f64 = 10.0, in 2.0..=10_000.0;
        /// No region has a larger one.
        largest_order: f64 = 400.0, in 2.0..=100_000.0;
        /// Below that, the limit rises by the first order each time regions have covered the network
        /// this many times.
        sweeps_per_rise: f64 = 3.0, in 0.001..=1000.0;
        /// A region's search ends after this many LPs.
        lp_limit: u64 = 40, in 1..=1_000_000;
        /// If it is solved by then, the order is multiplied by this.
        growth: f64 = 1.04, in 1.0..=10.0;
        /// Otherwise it is multiplied by this.
        shrinkage: f64 = 0.9, in 0.1..=1.0;
        /// In a network of at least this order, larger regions are annealed too.
        large_network: usize = 400, in 0..=1_000_000_000;
        /// They get this much work for each unit of the others'.
        annealing_share: Work = 4, in 1..=1_000_000;
        /// A region that is annealed holds about this many edges of the walk.
        annealed_edges: f64 = 130.0, in 1.0..=100_000.0;
        /// It gets this many sweeps, and as many more for each time that such regions have covered the network.
        annealing_sweeps: f64 = 3.0, in 1.0..=100_000.0;
        /// It gets no more than this many.
        most_sweeps: f64 = 100.0, in 1.0..=100_000.0;
        /// The search is exhausted when fruitless regions have covered the network this many times.
        fruitless_sweeps: f64 = 8.0, in 0.0..=10_000.0;
    }
}

/// Checking a walk takes longer than a region. So a better one waits for this much work for each edge.
const OFFER_WORK: Work = 20_000;
/// This many edges are checked so quickly that they do not count in that.
const QUICK_CHECK: Work = 5000;

/// No annealed region has more vertices, which keeps its matrix small.
const MOST_ANNEALED: usize = 1000;

/// One thread's search over regions, each a ball around a random vertex of the best walk.
pub(super) struct Regions<'a> {
    space: &'a dyn SearchSpace,
    board: &'a Scoreboard<'a, Walk>,
    /// It finds the vertices of a ball.
    search: Dijkstra<'a>,
    /// The next region has this many vertices, rounded down.
    order: f64,
    /// The regions so far would cover the network this many times.
    sweeps: f64,
    /// Those that were annealed would cover it this many times.
    passes: f64,
    /// They have had this much more than their share of the work.
    lead: i64,
    /// This was the board's best cost after the last region.
    last_best: Option<Cost>,
    /// Regions have had this many vertices in all since that changed.
    fruitless: f64,
    /// This walk was better than the board's, and waits to be offered.
    unoffered: Option<Walk>,
    /// This is the work since the last offer.
    work: Work,
}

impl Drop for Regions<'_> {
    fn drop(&mut self) {
        self.offer();
    }
}

impl<'a> Regions<'a> {
    pub fn new(space: &'a dyn SearchSpace, board: &'a Scoreboard<'a, Walk>) -> Self {
        Regions {
            space,
            board,
            search: Dijkstra::new(space.streets()),
            order: Parameters::get().first_order,
            sweeps: 0.0,
            passes: 0.0,
            lead: 0,
            last_best: None,
            fruitless: 0.0,
            unoffered: None,
            work: 0,
        }
    }

    pub fn is_exhausted(&self) -> bool {
        let enough = Parameters::get().fruitless_sweeps * self.space.streets().order() as f64;
        self.last_best == self.board.best_cost() && self.fruitless > enough
    }

    /// Solves or anneals one region, and gives the work that this took.
    pub fn improve(&mut self, random: &mut Random) -> Result<Work, Stopped> {
        let parameters = Parameters::get();
        let anneals = self.lead <= 0 && self.space.streets().order() >= parameters.large_network;
        let work = if anneals { self.anneal(random)? } else { self.solve(random)? };
        self.lead +=
            if anneals { (work / parameters.annealing_share) as i64 } else { -(work as i64) };
        Ok(work)
    }

    fn solve(&mut self, random: &mut Random) -> Result<Work, Stopped> {
        let Regions { space, board, order, .. } = *self;
        let (mut walk, region) = self.choose(|_| order as usize, random);
        let settings =
            Settings::default().seed(random.random()).iterations(Parameters::get().lp_limit);
        let mut work = 100 * space.covering().network.size() as Work;
        let count = &mut |step| work += 3 * step;
        let is_solved = space.solve_region(&mut walk, &region, &settings, board, count)?;
        self.keep(walk, work);
        self.resize(is_solved);
        Ok(work)
    }

    fn anneal(&mut self, random: &mut Random) -> Result<Work, Stopped> {
        let parameters = Parameters::get();
        let Regions { space, board, .. } = *self;
        let whole = space.streets().order() as f64;
        let order = |walked: usize| {
            ((parameters.annealed_edges * whole / walked as f64) as usize).min(MOST_ANNEALED)
        };
        let (mut walk, region) = self.choose(order, random);
        let sweeps =
            (parameters.annealing_sweeps * (1.0 + self.passes)).min(parameters.most_sweeps);
        self.passes += region.len() as f64 / whole;
        let mut work = 100 * space.covering().network.size() as Work;
        space.with_region(&mut walk, &region, board, &mut |part, start| {
            let (best, steps) = anneal_once(part, start, sweeps as usize, random, board)?;
            work += steps;
            Ok(best)
        })?;
        self.keep(walk, work);
        Ok(work)
    }

    /// The best walk, and a ball around a random vertex of it. Given the walk's number of edges, `order`
    /// tells the ball's.
    fn choose(
        &mut self,
        order: impl Fn(usize) -> usize,
        random: &mut Random,
    ) -> (Walk, Vec<Vertex>) {
        let Regions { space, board, .. } = *self;
        let own =
            self.unoffered.clone().filter(|walk| board.is_improved_by(space.covering().cost(walk)));
        let walk = own.or_else(|| board.best()).expect("a run starts with a walk");
        let walked: Vec<Edge> = walk.edges().collect();
        let centre = space.junction(walked[random.random_range(0..walked.len())]);
        (walk, self.search.start([centre]).take(order(walked.len())).map(|found| found.0).collect())
    }

    /// Keeps the walk if it is better, and offers it once that is due.
    fn keep(&mut self, walk: Walk, work: Work) {
        let Regions { space, board, .. } = *self;
        self.unoffered = board.is_improved_by(space.covering().cost(&walk)).then_some(walk);
        self.work += work;
        if self.work > OFFER_WORK * (space.streets().size() as Work).saturating_sub(QUICK_CHECK) {
            self.offer();
        }
        let best_cost = board.best_cost();
        self.fruitless =
            if best_cost == self.last_best { self.fruitless + self.order } else { 0.0 };
        self.last_best = best_cost;
    }

    /// Makes the next region larger if the last one was solved, and otherwise smaller.
    fn resize(&mut self, is_solved: bool) {
        let parameters = Parameters::get();
        let whole = self.space.streets().order() as f64;
        // Small regions gain more in the same time, until they have been everywhere.
        self.sweeps += self.order / whole;
        let limit = parameters.first_order * (1.0 + self.sweeps / parameters.sweeps_per_rise);
        let largest = parameters.largest_order.min(limit).min(whole);
        let factor = if is_solved { parameters.growth } else { parameters.shrinkage };
        self.order = (self.order * factor).min(largest).max(parameters.least_order);
    }

    fn offer(&mut self) {
        if let Some(walk) = self.unoffered.take() {
            self.board.offer(walk);
        }
        self.work = 0;
    }
}
