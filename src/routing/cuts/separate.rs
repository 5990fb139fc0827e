//! Looks for violated odd and capacity cuts, the cheap ways first.
//!
//! A capacity cut is z(δ(S)) ≥ 2 k(S) − R(S). The tasks that touch S need k(S) vehicles, each of
//! which enters and leaves, and the R(S) tasks in δ(S) account for one crossing each. The odd cuts
//! are in `parity.rs`.

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};
use rustc_hash::FxHashSet;

use super::family::CutFamily;
use super::graph::{CutSetRow, RelaxationGraph};
use super::shore::{ShoreSearch, Strategy};
use super::tightest::tightest_shores;
use crate::graph::{Dijkstra, FlowNetwork, Vertex, VertexSet, complement, components, vertex_set};
use crate::mip::{Effort, MARGIN, TOLERANCE};
use crate::parameters::parameters;
use crate::routing::ServiceLists;
use crate::run::team::Work;
use crate::run::{Random, SEPARATION_STREAM, Scoreboard, Stopped, random};

parameters! {
    /// How long the local search for capacity cuts goes on.
    struct Parameters ("capacity_cuts") {
        /// A pass ends once it has more cuts than this, and the share below.
        plenty: usize = 100, in 0..=1_000_000;
        /// It may have one more cut for every so many vertices.
        vertices_per_cut: usize = 10, in 1..=1_000_000;
        /// It also ends after this much work.
        pass_work: Work = 3_000_000, in 0..=1_000_000_000_000;
        /// Searches start at random in these proportions. This many shrink from everything but the base.
        shrink_all: u32 = 1, in 0..=100;
        /// This many shrink from everything but the base and one more vertex.
        shrink_rest: u32 = 1, in 0..=100;
        /// This many are tabu searches from a tight cut.
        tabu: u32 = 4, in 0..=100;
        /// This many grow from one vertex.
        grow: u32 = 2, in 1..=100;
        /// A thorough search makes up to this many passes, until it has a cut.
        thorough_passes: usize = 5, in 0..=1000;
    }
}

/// Components are taken of the edges whose traffic exceeds each of these.
const THRESHOLDS: [f64; 3] = [TOLERANCE, 0.5, 1.0 + TOLERANCE];
/// The fractional capacity cuts are separated with the demands multiplied by each of these.
const INFLATIONS: [f64; 5] = [1.0, 1.02, 1.05, 1.1, 1.2];

/// One worker's separation of cut-set rows.
pub(crate) struct CutSetSeparator<'a> {
    graph: &'a RelaxationGraph<'a>,
    /// Only these are looked for.
    families: &'a [CutFamily],
    /// If it is set, a thorough search that finds nothing ends with an integer program.
    is_exact: bool,
    board: &'a Scoreboard<'a, ServiceLists>,
    random: Random,
    /// These are the vertices that the base reaches, the nearest first, and so itself.
    by_distance: Vec<Vertex>,
}

/// The violated cuts among the shores that are proposed.
struct ViolatedCuts<'a> {
    graph: &'a RelaxationGraph<'a>,
    families: &'a [CutFamily],
    /// `deadheading[e]` is z for edge e.
    deadheading: &'a [f64],
    /// These shores have been tried.
    seen: FxHashSet<VertexSet>,
    cuts: Vec<CutSetRow>,
}

impl ViolatedCuts<'_> {
    /// Keeps the strongest cut of each new shore, if that is violated.
    fn extend(&mut self, shores: impl IntoIterator<Item = VertexSet>) {
        for shore in shores {
            if self.seen.insert(shore.clone())
                && let Some(cut) = self.graph.cut_set_row(shore, self.families)
            {
                let activity: f64 = cut.edges.iter().map(|&edge| self.deadheading[edge]).sum();
                if activity < cut.least as f64 - MARGIN {
                    self.cuts.push(cut);
                }
            }
        }
    }
}

impl<'a> CutSetSeparator<'a> {
    pub fn new(
        graph: &'a RelaxationGraph<'a>,
        families: &'a [CutFamily],
        is_exact: bool,
        board: &'a Scoreboard<'a, ServiceLists>,
    ) -> Self {
        let by_distance =
            Dijkstra::new(&graph.network).start([graph.base]).map(|found| found.0).collect();
        let random = random(board.settings().seed, SEPARATION_STREAM);
        CutSetSeparator { graph, families, is_exact, board, random, by_distance }
    }

    /// Cuts that a point violates. `deadheading[e]` is z for edge e, and `tight` are cuts that hold
    /// with equality.
    pub fn separate(
        &mut self,
        deadheading: &[f64],
        tight: &[&CutSetRow],
        effort: Effort,
    ) -> Result<Vec<CutSetRow>, Stopped> {
        let CutSetSeparator { graph, families, .. } = *self;
        let mut violated = ViolatedCuts {
            graph,
            families,
            deadheading,
            seen: FxHashSet::default(),
            cuts: Vec::new(),
        };
        if families.contains(&CutFamily::Odd) {
            violated.extend(graph.odd_shores(deadheading, || self.board.poll())?);
        }
        if families.contains(&CutFamily::Capacity) {
            let traffic = graph.traffic(deadheading);
            violated.extend(self.pieces(&traffic));
            // A hub's own cut counts all routes, or all unloadings.
            let order = graph.network.order();
            violated
                .extend(graph.data.graph.has_terminals().then(|| vertex_set(order, [graph.base])));
            let mut search = ShoreSearch::new(graph, &traffic);
            violated.extend(search.rings(&self.by_distance));
            if effort == Effort::Thorough {
                violated.extend(self.fractional_shores(&traffic)?);
            }
            let passes =
                if effort == Effort::Thorough { Parameters::get().thorough_passes } else { 1 };
            for _ in 0..passes {
                self.local_search(&mut search, tight, &mut violated)?;
                if !violated.cuts.is_empty() {
                    break;
                }
            }
            if violated.cuts.is_empty() && effort == Effort::Thorough && self.is_exact {
                violated.extend(tightest_shores(graph, &traffic, self.board)?);
            }
        }
        Ok(violated.cuts)
    }

    /// The components that the traffic falls into without the anchors, if they hold a task.
    fn pieces(&self, traffic: &[f64]) -> Vec<VertexSet> {
        let RelaxationGraph { network, anchors, .. } = self.graph;
        let mut shores = Vec::new();
        for threshold in THRESHOLDS {
            let busy = network.edges().filter(|&edge| traffic[edge] > threshold);
            let links =
                busy.map(|edge| network.ends(edge)).filter(|&(u, v)| !anchors[u] && !anchors[v]);
            for piece in components(network.order(), links) {
                if piece.iter().any(|&vertex| self.graph.has_task(vertex)) {
                    shores.push(vertex_set(network.order(), piece));
                }
            }
        }
        shores
    }

    /// Without rounding up, the most violated capacity cut is a minimum cut (Belenguer and Benavent).
    /// Inflated demands stand in for the rounding.
    fn fractional_shores(&self, traffic: &[f64]) -> Result<Vec<VertexSet>, Stopped> {
        let graph = self.graph;
        let network = &graph.network;
        let mut shores = Vec::new();
        for inflation in INFLATIONS {
            self.board.poll()?;
            let share = |edge: usize| {
                inflation * graph.demands[edge].unwrap_or_default().as_f64()
                    / graph.capacity.as_f64()
            };
            let width = |edge| {
                let (u, v) = network.ends(edge);
                (u, v, (traffic[edge] - share(edge)).max(0.0))
            };
            let mut flow = FlowNetwork::new(network.order(), network.edges().map(width));
            for edge in network.edges() {
                let (u, v) = network.ends(edge);
                flow.add_drain(u, share(edge));
                flow.add_drain(v, share(edge));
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
    fn local_search(
        &mut self,
        search: &mut ShoreSearch,
        tight: &[&CutSetRow],
        violated: &mut ViolatedCuts,
    ) -> Result<(), Stopped> {
        let order = self.graph.network.order();
        let mut seeds = self.by_distance[1..].to_vec();
        seeds.shuffle(&mut self.random);
        let parameters = Parameters::get();
        let most_work = search.work + parameters.pass_work;
        let most_cuts = parameters.plenty + order / parameters.vertices_per_cut;
        for seed in seeds {
            self.board.poll()?;
            if search.work > most_work || violated.cuts.len() > most_cuts {
                break;
            }
            let (start, strategy) = self.random_start(seed, tight);
            violated.extend(search.local_search(&start, strategy, &mut self.random));
        }
        Ok(())
    }

    /// The shore from which one search starts, and its strategy.
    fn random_start(&mut self, seed: Vertex, tight: &[&CutSetRow]) -> (VertexSet, Strategy) {
        let Parameters { shrink_all, shrink_rest, tabu, grow, .. } = *Parameters::get();
        let order = self.graph.network.order();
        let mut all = complement(&self.graph.anchors);
        let shrink = shrink_all + shrink_rest;
        let draw = self.random.random_range(0..shrink + tabu + grow);
        let cut = tight.choose(&mut self.random).filter(|cut| !cut.shore[self.graph.base]);
        if draw < shrink_all && !self.graph.is_open() {
            (all, Strategy::Shrink)
        } else if draw < shrink {
            all.remove(seed);
            (all, Strategy::Shrink)
        } else if let Some(cut) = cut
            && draw < shrink + tabu
        {
            (cut.shore.clone(), Strategy::Tabu)
        } else {
            (vertex_set(order, [seed]), Strategy::Grow)
        }
    }
}
