//! Looks for violated odd and capacity cuts, the cheap ways first.

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};
use rustc_hash::FxHashSet;

use super::roads::{CutSetRow, RelaxationGraph};
use super::shore::{Manner, ShoreSearch};
use super::tightest::tightest_shores;
use crate::graph::{
    Dijkstra, FlowNetwork, OddCuts, ParityEdge, Vertex, VertexSet, complement, components,
    vertex_set,
};
use crate::mip::{Effort, MARGIN, TOLERANCE};
use crate::problem::trips::Trips;
use crate::run::team::Work;
use crate::run::{Random, SEPARATION_STREAM, Scoreboard, Stopped, random};
use crate::solver::fleet::CutFamily;

/// With this many cuts in hand, the dearer searches can wait.
const PLENTY: usize = 100;
const THOROUGH_PASSES: usize = 5;
const PASS_WORK: Work = 3_000_000;

pub(crate) struct CutSetSeparator<'a> {
    roads: &'a RelaxationGraph<'a>,
    families: &'a [CutFamily],
    /// Whether a thorough search ends with an integer program.
    is_exact: bool,
    board: &'a Scoreboard<'a, Trips>,
    random: Random,
    /// Nearest to the base first.
    by_distance: Vec<Vertex>,
}

/// The violated cuts among the shores that are proposed.
struct Harvest<'a> {
    roads: &'a RelaxationGraph<'a>,
    families: &'a [CutFamily],
    deadheading: &'a [f64],
    seen: FxHashSet<VertexSet>,
    cuts: Vec<CutSetRow>,
}

impl Harvest<'_> {
    fn extend(&mut self, shores: impl IntoIterator<Item = VertexSet>) {
        let new = shores.into_iter().filter(|shore| self.seen.insert(shore.clone()));
        let cuts = new.filter_map(|shore| self.roads.crossing(shore, self.families));
        self.cuts.extend(cuts.filter(|cut| {
            cut.edges.iter().map(|&edge| self.deadheading[edge]).sum::<f64>()
                < cut.least as f64 - MARGIN
        }));
    }
}

impl<'a> CutSetSeparator<'a> {
    pub fn new(
        roads: &'a RelaxationGraph<'a>,
        families: &'a [CutFamily],
        is_exact: bool,
        board: &'a Scoreboard<'a, Trips>,
    ) -> Self {
        let by_distance =
            Dijkstra::new(&roads.network).start([roads.base]).map(|found| found.0).collect();
        let random = random(board.settings().seed, SEPARATION_STREAM);
        CutSetSeparator { roads, families, is_exact, board, random, by_distance }
    }

    /// `deadheading` has a value for each edge, and `tight` are cuts that hold with equality.
    pub fn separate(
        &mut self,
        deadheading: &[f64],
        tight: &[&CutSetRow],
        effort: Effort,
    ) -> Result<Vec<CutSetRow>, Stopped> {
        let (roads, families) = (self.roads, self.families);
        let mut harvest =
            Harvest { roads, families, deadheading, seen: FxHashSet::default(), cuts: Vec::new() };
        if families.contains(&CutFamily::Odd) {
            harvest.extend(self.odd_shores(deadheading)?);
        }
        if families.contains(&CutFamily::Capacity) {
            let task = |edge: usize| f64::from(u8::from(roads.demands[edge].is_some()));
            let traffic: Vec<f64> =
                roads.network.edges().map(|edge| deadheading[edge] + task(edge)).collect();
            harvest.extend(self.pieces(&traffic));
            let mut search = ShoreSearch::new(roads, &traffic);
            harvest.extend(search.rings(&self.by_distance));
            if effort == Effort::Thorough {
                harvest.extend(self.fractional_shores(&traffic)?);
            }
            let passes = if effort == Effort::Thorough { THOROUGH_PASSES } else { 1 };
            for _ in 0..passes {
                self.wander(&mut search, tight, &mut harvest)?;
                if !harvest.cuts.is_empty() {
                    break;
                }
            }
            if harvest.cuts.is_empty() && effort == Effort::Thorough && self.is_exact {
                harvest.extend(tightest_shores(roads, &traffic, self.board)?);
            }
        }
        Ok(harvest.cuts)
    }

    /// Exact, by the cut trees of the deadheading.
    fn odd_shores(&self, deadheading: &[f64]) -> Result<Vec<VertexSet>, Stopped> {
        const NEVER: f64 = 1e9;
        let (network, mut edges) = (&self.roads.network, Vec::new());
        for edge in network.edges() {
            let (ends, plain) = (network.ends(edge), deadheading[edge]);
            edges.extend((plain > TOLERANCE).then_some(ParityEdge { ends, plain, chosen: NEVER }));
            edges.extend(self.roads.demands[edge].map(|_| ParityEdge {
                ends,
                plain: NEVER,
                chosen: 0.0,
            }));
        }
        let cuts = OddCuts::new(network.order(), edges, 1.0 - MARGIN)
            .on_cut_trees(|| self.board.poll())?;
        Ok(cuts.into_iter().map(|cut| cut.shore).collect())
    }

    /// What the traffic falls into without the base, at several thresholds.
    fn pieces(&self, traffic: &[f64]) -> Vec<VertexSet> {
        let (network, base) = (&self.roads.network, self.roads.base);
        let pieces = [TOLERANCE, 0.5, 1.0 + TOLERANCE].into_iter().flat_map(|least| {
            let busy = network
                .edges()
                .filter(|&edge| traffic[edge] > least)
                .map(|edge| network.ends(edge));
            components(network.order(), busy.filter(|&(u, v)| u != base && v != base))
        });
        let has_task = |&vertex: &Vertex| {
            network.incident(vertex).iter().any(|exit| self.roads.demands[exit.0].is_some())
        };
        pieces
            .filter(|piece| piece.iter().any(has_task))
            .map(|piece| vertex_set(network.order(), piece))
            .collect()
    }

    /// Without rounding up, the most violated capacity cut is a minimum cut (Belenguer and Benavent).
    /// Inflated demands stand in for the rounding.
    fn fractional_shores(&self, traffic: &[f64]) -> Result<Vec<VertexSet>, Stopped> {
        let (roads, network, mut shores) = (self.roads, &self.roads.network, Vec::new());
        for inflation in [1.0, 1.02, 1.05, 1.1, 1.2] {
            self.board.poll()?;
            let share = |edge: usize| {
                inflation * roads.demands[edge].unwrap_or_default().as_f64()
                    / roads.fleet.capacity.as_f64()
            };
            let width = |edge| {
                (network.ends(edge).0, network.ends(edge).1, (traffic[edge] - share(edge)).max(0.0))
            };
            let mut flow = FlowNetwork::new(network.order(), network.edges().map(width));
            for edge in network.edges() {
                network
                    .all_ends([edge].into_iter())
                    .for_each(|end| flow.add_drain(end, share(edge)));
            }
            flow.min_cut(&[(roads.base, f64::INFINITY)], f64::INFINITY);
            let beyond = complement(&flow.shore());
            let inner = network
                .edges()
                .map(|edge| network.ends(edge))
                .filter(|&(u, v)| beyond[u] && beyond[v]);
            let pieces =
                components(network.order(), inner).into_iter().filter(|piece| beyond[piece[0]]);
            shores.extend(pieces.map(|piece| vertex_set(network.order(), piece)));
        }
        Ok(shores)
    }

    /// Grows shores from random vertices, shrinks them from the whole, and varies the tight ones.
    fn wander(
        &mut self,
        search: &mut ShoreSearch,
        tight: &[&CutSetRow],
        harvest: &mut Harvest,
    ) -> Result<(), Stopped> {
        let order = self.roads.network.order();
        let mut seeds = self.by_distance[1..].to_vec();
        seeds.shuffle(&mut self.random);
        let enough = search.work + PASS_WORK;
        for seed in seeds {
            self.board.poll()?;
            if search.work > enough || harvest.cuts.len() > PLENTY + order / 10 {
                break;
            }
            let (start, manner) =
                match (self.random.random_range(0..8), tight.choose(&mut self.random)) {
                    (0, _) if self.roads.fleet.depot.is_some() => {
                        (complement(&vertex_set(order, [self.roads.base])), Manner::Shrink)
                    }
                    (0 | 1, _) => {
                        (complement(&vertex_set(order, [self.roads.base, seed])), Manner::Shrink)
                    }
                    (2..6, Some(cut)) => (cut.shore.clone(), Manner::Vary),
                    _ => (vertex_set(order, [seed]), Manner::Grow),
                };
            harvest.extend(search.wander(&start, manner, &mut self.random));
        }
        Ok(())
    }
}
