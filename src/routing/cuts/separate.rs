//! Looks for violated odd and capacity cuts, the cheap ways first.

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};
use rustc_hash::FxHashSet;

use super::family::CutFamily;
use super::graph::{CutSetRow, RelaxationGraph};
use super::parity::odd_shores;
use super::shore::{Manner, ShoreSearch};
use super::tightest::tightest_shores;
use crate::graph::{Dijkstra, FlowNetwork, Vertex, VertexSet, complement, components, vertex_set};
use crate::mip::{Effort, MARGIN, TOLERANCE};
use crate::routing::ServedArcs;
use crate::run::team::Work;
use crate::run::{Random, SEPARATION_STREAM, Scoreboard, Stopped, random};

/// With this many cuts in hand, the dearer searches can wait.
const PLENTY: usize = 100;
const THOROUGH_PASSES: usize = 5;
const PASS_WORK: Work = 3_000_000;

pub(crate) struct CutSetSeparator<'a> {
    graph: &'a RelaxationGraph<'a>,
    families: &'a [CutFamily],
    /// Whether a thorough search ends with an integer program.
    is_exact: bool,
    board: &'a Scoreboard<'a, ServedArcs>,
    random: Random,
    /// Nearest to the base first.
    by_distance: Vec<Vertex>,
}

/// The violated cuts among the shores that are proposed.
struct Harvest<'a> {
    graph: &'a RelaxationGraph<'a>,
    families: &'a [CutFamily],
    deadheading: &'a [f64],
    seen: FxHashSet<VertexSet>,
    cuts: Vec<CutSetRow>,
}

impl Harvest<'_> {
    fn extend(&mut self, shores: impl IntoIterator<Item = VertexSet>) {
        let new = shores.into_iter().filter(|shore| self.seen.insert(shore.clone()));
        let cuts = new.filter_map(|shore| self.graph.cut_set_row(shore, self.families));
        self.cuts.extend(cuts.filter(|cut| {
            cut.edges.iter().map(|&edge| self.deadheading[edge]).sum::<f64>()
                < cut.least as f64 - MARGIN
        }));
    }
}

impl<'a> CutSetSeparator<'a> {
    pub fn new(
        graph: &'a RelaxationGraph<'a>,
        families: &'a [CutFamily],
        is_exact: bool,
        board: &'a Scoreboard<'a, ServedArcs>,
    ) -> Self {
        let by_distance =
            Dijkstra::new(&graph.network).start([graph.base]).map(|found| found.0).collect();
        let random = random(board.settings().seed, SEPARATION_STREAM);
        CutSetSeparator { graph, families, is_exact, board, random, by_distance }
    }

    /// `deadheading` has a value for each edge, and `tight` are cuts that hold with equality.
    pub fn separate(
        &mut self,
        deadheading: &[f64],
        tight: &[&CutSetRow],
        effort: Effort,
    ) -> Result<Vec<CutSetRow>, Stopped> {
        let (graph, families) = (self.graph, self.families);
        let mut harvest =
            Harvest { graph, families, deadheading, seen: FxHashSet::default(), cuts: Vec::new() };
        if families.contains(&CutFamily::Odd) {
            harvest.extend(odd_shores(graph, deadheading, || self.board.poll())?);
        }
        if families.contains(&CutFamily::Capacity) {
            let traffic = graph.traffic(deadheading);
            harvest.extend(self.pieces(&traffic));
            let mut search = ShoreSearch::new(graph, &traffic);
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
                harvest.extend(tightest_shores(graph, &traffic, self.board)?);
            }
        }
        Ok(harvest.cuts)
    }

    /// What the traffic falls into without the base, at several thresholds.
    fn pieces(&self, traffic: &[f64]) -> Vec<VertexSet> {
        let (network, base) = (&self.graph.network, self.graph.base);
        let pieces = [TOLERANCE, 0.5, 1.0 + TOLERANCE].into_iter().flat_map(|least| {
            let busy = network
                .edges()
                .filter(|&edge| traffic[edge] > least)
                .map(|edge| network.ends(edge));
            components(network.order(), busy.filter(|&(u, v)| u != base && v != base))
        });
        pieces
            .filter(|piece| piece.iter().any(|&vertex| self.graph.has_task(vertex)))
            .map(|piece| vertex_set(network.order(), piece))
            .collect()
    }

    /// Without rounding up, the most violated capacity cut is a minimum cut (Belenguer and Benavent).
    /// Inflated demands stand in for the rounding.
    fn fractional_shores(&self, traffic: &[f64]) -> Result<Vec<VertexSet>, Stopped> {
        let (graph, network, mut shores) = (self.graph, &self.graph.network, Vec::new());
        for inflation in [1.0, 1.02, 1.05, 1.1, 1.2] {
            self.board.poll()?;
            let share = |edge: usize| {
                inflation * graph.demands[edge].unwrap_or_default().as_f64()
                    / graph.data.capacity.as_f64()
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
            flow.min_cut(&[(graph.base, f64::INFINITY)], f64::INFINITY);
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
        let order = self.graph.network.order();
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
                    (0, _) if self.graph.data.depot.is_some() => {
                        (complement(&vertex_set(order, [self.graph.base])), Manner::Shrink)
                    }
                    (0 | 1, _) => {
                        (complement(&vertex_set(order, [self.graph.base, seed])), Manner::Shrink)
                    }
                    (2..6, Some(cut)) => (cut.shore.clone(), Manner::Vary),
                    _ => (vertex_set(order, [seed]), Manner::Grow),
                };
            harvest.extend(search.wander(&start, manner, &mut self.random));
        }
        Ok(())
    }
}
