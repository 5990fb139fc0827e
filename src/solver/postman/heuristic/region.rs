//! Improves the best walk by solving the part of it in one region exactly.
//!
//! The walk outside the region stays. Each connected piece of it becomes a hub, tied to the region
//! by forced edges that keep its parities and are too dear to be walked twice. What results is an
//! ordinary, small instance for branch-and-cut.

use rand::Rng;
use rustc_hash::FxHashMap;

use crate::cost::Cost;
use crate::graph::{Dijkstra, Edge, Network, Vertex, vertex_set};
use crate::parameters::parameters;
use crate::run::team::Work;
use crate::run::{Random, Scoreboard, Settings, Stopped};
use crate::solver::dominance::drop_dominated;
use crate::solver::postman::reduced::{CoverSet, Reduced};
use crate::solver::postman::walk::Walk;
use crate::solver::postman::{CutFamily, exact};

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
        /// The search is exhausted when fruitless regions have covered the network this many times.
        fruitless_sweeps: f64 = 8.0, in 0.0..=10_000.0;
    }
}

/// Checking a walk takes longer than a region. So a better one waits for this much work for each edge.
const OFFER_WORK: Work = 20_000;
/// This many edges are checked so quickly that they do not count in that.
const QUICK_CHECK: Work = 5000;

/// One thread's search over regions, each a ball around a random vertex of the best walk.
pub(super) struct Regions<'a> {
    reduced: &'a Reduced,
    board: &'a Scoreboard<'a, Walk>,
    /// It finds the vertices of a ball.
    search: Dijkstra<'a>,
    /// The next region has this many vertices, rounded down.
    order: f64,
    /// The regions so far would cover the network this many times.
    sweeps: f64,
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

/// The choices of a walk within one region, as an instance of their own.
struct Subproblem {
    /// Its first vertices are the region's, in their order, and the others are hubs.
    reduced: Reduced,
    /// `original[e]` is the number of edge e in the whole. The edges beyond this list lead to hubs.
    original: Vec<Edge>,
    /// This is what the walk does now.
    start: Walk,
}

impl<'a> Regions<'a> {
    pub fn new(reduced: &'a Reduced, board: &'a Scoreboard<'a, Walk>) -> Self {
        Regions {
            reduced,
            board,
            search: Dijkstra::new(&reduced.network),
            order: Parameters::get().first_order,
            sweeps: 0.0,
            last_best: None,
            fruitless: 0.0,
            unoffered: None,
            work: 0,
        }
    }

    pub fn is_exhausted(&self) -> bool {
        let enough = Parameters::get().fruitless_sweeps * self.reduced.network.order() as f64;
        self.last_best == self.board.best_cost() && self.fruitless > enough
    }

    /// Solves one region, and gives the work that this took.
    pub fn improve(&mut self, random: &mut Random) -> Result<Work, Stopped> {
        let Regions { reduced, board, .. } = *self;
        let own = self.unoffered.clone().filter(|walk| board.is_improved_by(reduced.cost(walk)));
        let mut walk = own.or_else(|| board.best()).expect("a run starts with a walk");
        let walked: Vec<Edge> = walk.edges().collect();
        let centre = reduced.network.ends(walked[random.random_range(0..walked.len())]).0;
        let region: Vec<Vertex> =
            self.search.start([centre]).take(self.order as usize).map(|found| found.0).collect();
        let part = Subproblem::new(reduced, &walk, &region, board)?;

        let settings =
            Settings::default().seed(random.random()).iterations(Parameters::get().lp_limit);
        let mut work = 100 * reduced.network.size() as Work;
        let count = &mut |step| work += 3 * step;
        let (best, bound) = exact::solve_part(
            &part.reduced,
            Some(part.start),
            CutFamily::ALL,
            &settings,
            board,
            count,
        );
        let best = best.expect("it had a start");
        let is_solved = bound == part.reduced.cost(&best);
        for (&edge, times) in part.original.iter().zip(best.times) {
            walk.times[edge] = times;
        }
        self.unoffered = board.is_improved_by(reduced.cost(&walk)).then_some(walk);
        self.work += work;
        if self.work > OFFER_WORK * (reduced.network.size() as Work).saturating_sub(QUICK_CHECK) {
            self.offer();
        }
        let best_cost = board.best_cost();
        self.fruitless =
            if best_cost == self.last_best { self.fruitless + self.order } else { 0.0 };
        self.last_best = best_cost;
        self.resize(is_solved);
        Ok(work)
    }

    /// Makes the next region larger if the last one was solved, and otherwise smaller.
    fn resize(&mut self, is_solved: bool) {
        let parameters = Parameters::get();
        let whole = self.reduced.network.order() as f64;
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

impl Subproblem {
    fn new(
        whole: &Reduced,
        walk: &Walk,
        region: &[Vertex],
        board: &Scoreboard<Walk>,
    ) -> Result<Subproblem, Stopped> {
        let (mut network, original) = induced(&whole.network, region);
        let inner: FxHashMap<Edge, Edge> = original.iter().copied().zip(0..).collect();
        let stays = |edge: Edge| walk.times[edge] > 0 && !inner.contains_key(&edge);
        let mut sets = open_sets(whole, &inner, stays);
        drop_dominated(&mut sets, network.size(), || board.poll())?;

        // An edge to a hub costs more than all that the walk now does in the region.
        let mut times: Vec<u8> = original.iter().map(|&edge| walk.times[edge]).collect();
        let cost: Cost = network.edges().map(|edge| network.cost(edge) * times[edge].into()).sum();
        let pieces =
            whole.network.component_labels(whole.network.edges().filter(|&edge| stays(edge)));
        let mut hubs = FxHashMap::default();
        for (u, &vertex) in region.iter().enumerate() {
            let outside = whole.network.incident(vertex).iter().filter(|&&(edge, _)| stays(edge));
            let degree: usize = outside.map(|&(edge, _)| usize::from(walk.times[edge])).sum();
            if degree == 0 {
                continue;
            }
            // One edge keeps an odd degree, and two keep an even one.
            let hub = *hubs.entry(pieces[vertex]).or_insert_with(|| network.add_vertex());
            for _ in 0..2 - degree % 2 {
                let target = network.add_edge(u, hub, cost + Cost(1));
                sets.push(CoverSet { target, edges: vec![target] });
                times.push(1);
            }
        }

        let usable = vertex_set(network.size(), network.edges());
        let reduced = Reduced::new(network, usable, sets);
        Ok(Subproblem { reduced, original, start: Walk { times } })
    }
}

/// The network within a region, and for each of its edges the number in the whole.
fn induced(whole: &Network, region: &[Vertex]) -> (Network, Vec<Edge>) {
    let local: FxHashMap<Vertex, Vertex> = region.iter().copied().zip(0..).collect();
    let mut network = Network::with_order(region.len());
    let mut original = Vec::new();
    for (u, &vertex) in region.iter().enumerate() {
        for &(edge, other) in whole.incident(vertex) {
            if let Some(&v) = local.get(&other)
                && u <= v
            {
                network.add_edge(u, v, whole.cost(edge));
                original.push(edge);
            }
        }
    }
    (network, original)
}

/// The cover sets that the region has to meet, since no edge that `stays` does. `inner` gives the
/// region's edges their new numbers.
fn open_sets(
    whole: &Reduced,
    inner: &FxHashMap<Edge, Edge>,
    stays: impl Fn(Edge) -> bool,
) -> Vec<CoverSet> {
    let touched = inner.keys().flat_map(|&edge| &whole.sets_of[edge]).copied();
    let mut sets = Vec::new();
    for set in vertex_set(whole.cover_sets.len(), touched).ones() {
        let all = &whole.cover_sets[set].edges;
        if !all.iter().any(|&edge| stays(edge)) {
            let mut edges: Vec<Edge> =
                all.iter().filter_map(|edge| inner.get(edge)).copied().collect();
            edges.sort_unstable();
            sets.push(CoverSet { target: edges[0], edges });
        }
    }
    sets
}
