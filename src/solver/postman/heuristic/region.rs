//! Improves the best walk by solving the part of it in one region exactly.
//!
//! The walk outside the region stays. Each connected piece of it becomes a hub, tied to the region
//! by forced edges that keep its parities and are too dear to be walked twice. What results is an
//! ordinary, small instance for branch-and-cut.

use rand::Rng;
use rustc_hash::FxHashMap;

use crate::cost::Cost;
use crate::graph::{Dijkstra, Edge, Network, Vertex, vertex_set};
use crate::run::team::Work;
use crate::run::{Random, Scoreboard, Settings, Stopped};
use crate::solver::dominance::drop_dominated;
use crate::solver::postman::reduced::{CoverSet, Reduced};
use crate::solver::postman::walk::Walk;
use crate::solver::postman::{CutFamily, exact};

const FIRST_ORDER: f64 = 30.0;
const LARGEST_ORDER: f64 = 400.0;
/// A region's search ends after this many LPs. The regions grow as long as most are solved by then.
const LP_LIMIT: u64 = 40;
/// The search is exhausted when fruitless regions have covered the network this many times.
const SWEEPS: f64 = 8.0;
/// Checking a walk takes longer than a region. So a better one waits for this much work for each edge
/// beyond so many.
const OFFER_WORK: Work = 20_000;
const QUICK_CHECK: Work = 5000;

pub(super) struct Regions<'a> {
    reduced: &'a Reduced,
    board: &'a Scoreboard<'a, Walk>,
    search: Dijkstra<'a>,
    /// The number of vertices in a region.
    order: f64,
    /// How often the regions so far would cover the network.
    sweeps: f64,
    /// The best cost at the last look, and how many vertices regions have had since it changed.
    record: (Option<Cost>, f64),
    /// A walk that is better than the board's, and the work since that last had one.
    unoffered: Option<Walk>,
    work: Work,
}

impl Drop for Regions<'_> {
    fn drop(&mut self) {
        self.offer();
    }
}

struct Subproblem {
    reduced: Reduced,
    /// For its first edges, which they are in the whole. The others lead to hubs.
    original: Vec<Edge>,
    start: Walk,
}

impl<'a> Regions<'a> {
    pub fn new(reduced: &'a Reduced, board: &'a Scoreboard<'a, Walk>) -> Self {
        Regions {
            reduced,
            board,
            search: Dijkstra::new(&reduced.network),
            order: FIRST_ORDER,
            sweeps: 0.0,
            record: (None, 0.0),
            unoffered: None,
            work: 0,
        }
    }

    pub fn is_exhausted(&self) -> bool {
        self.record.0 == self.board.best_cost()
            && self.record.1 > SWEEPS * self.reduced.network.order() as f64
    }

    pub fn improve(&mut self, random: &mut Random) -> Result<Work, Stopped> {
        let (reduced, board) = (self.reduced, self.board);
        let own = self.unoffered.clone().filter(|walk| board.is_improved_by(reduced.cost(walk)));
        let mut walk = own.or_else(|| board.best()).expect("a run starts with a walk");
        let walked: Vec<Edge> = walk.edges().collect();
        let centre = reduced.network.ends(walked[random.random_range(0..walked.len())]).0;
        let region: Vec<Vertex> =
            self.search.start([centre]).take(self.order as usize).map(|found| found.0).collect();
        let part = Subproblem::new(reduced, &walk, &region, board)?;

        let settings = Settings::default().seed(random.random()).iterations(LP_LIMIT);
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
        let growth = if bound == part.reduced.cost(&best) { 1.04 } else { 0.9 };
        part.original.iter().zip(best.times).for_each(|(&edge, times)| walk.times[edge] = times);
        self.unoffered = board.is_improved_by(reduced.cost(&walk)).then_some(walk);
        self.work += work;
        if self.work > OFFER_WORK * (reduced.network.size() as Work).saturating_sub(QUICK_CHECK) {
            self.offer();
        }
        let seen =
            if self.record.0 == board.best_cost() { self.record.1 + self.order } else { 0.0 };
        self.record = (board.best_cost(), seen);
        // Small regions gain more in the same time, until they have been everywhere.
        self.sweeps += self.order / reduced.network.order() as f64;
        let largest = LARGEST_ORDER.min(FIRST_ORDER * (1.0 + self.sweeps / 3.0));
        self.order =
            (self.order * growth).min(largest).min(reduced.network.order() as f64).max(10.0);
        Ok(work)
    }

    fn offer(&mut self) {
        self.unoffered.take().into_iter().for_each(|walk| self.board.offer(walk));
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
        let local: FxHashMap<Vertex, Vertex> = region.iter().copied().zip(0..).collect();
        let mut network = Network::with_order(region.len());
        let (mut original, mut inner) = (Vec::new(), FxHashMap::default());
        for (u, &vertex) in region.iter().enumerate() {
            for &(edge, other) in whole.network.incident(vertex) {
                if let Some(&v) = local.get(&other).filter(|&&v| u <= v) {
                    inner.insert(edge, network.add_edge(u, v, whole.network.cost(edge)));
                    original.push(edge);
                }
            }
        }
        let stays = |edge: &Edge| walk.times[*edge] > 0 && !inner.contains_key(edge);

        let touched = vertex_set(
            whole.cover_sets.len(),
            original.iter().flat_map(|&edge| whole.sets_of[edge].clone()),
        );
        let open = touched
            .ones()
            .map(|set| &whole.cover_sets[set].edges)
            .filter(|edges| !edges.iter().any(stays));
        let restrict = |edges: &Vec<Edge>| {
            let mut edges: Vec<Edge> =
                edges.iter().filter_map(|edge| inner.get(edge)).copied().collect();
            edges.sort_unstable();
            CoverSet { target: edges[0], edges }
        };
        let mut sets: Vec<CoverSet> = open.map(restrict).collect();
        drop_dominated(&mut sets, network.size(), || board.poll())?;

        let mut times: Vec<u8> = original.iter().map(|&edge| walk.times[edge]).collect();
        let dear =
            network.edges().map(|edge| network.cost(edge) * times[edge].into()).sum::<Cost>()
                + Cost(1);
        let pieces = whole.network.component_labels(whole.network.edges().filter(stays));
        let mut hubs = FxHashMap::default();
        for (u, &vertex) in region.iter().enumerate() {
            let outside = whole.network.incident(vertex).iter().map(|exit| exit.0).filter(stays);
            let degree: usize = outside.map(|edge| usize::from(walk.times[edge])).sum();
            for _ in 0..if degree == 0 { 0 } else { 2 - degree % 2 } {
                let hub = *hubs.entry(pieces[vertex]).or_insert_with(|| network.add_vertex());
                let target = network.add_edge(u, hub, dear);
                sets.push(CoverSet { target, edges: vec![target] });
                times.push(1);
            }
        }
        let usable = vertex_set(network.size(), network.edges());
        Ok(Subproblem {
            reduced: Reduced::new(network, usable, sets),
            original,
            start: Walk { times },
        })
    }
}
