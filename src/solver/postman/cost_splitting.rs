//! A bound by cost splitting, for cities whose LP as a whole is too slow. See
//! `formulations/postman.md`.
//!
//! The network is covered by overlapping parts, the *tiles*, which share out the cost of each edge. In
//! a tile, all that lies outside is one vertex. So every walk of the city is a walk of each tile, and
//! the tiles' bounds add up.

use rustc_hash::FxHashMap;

use super::reduced::{CoverSet, Reduced};
use super::walk::Walk;
use super::{CutFamily, exact};
use crate::cost::Cost;
use crate::graph::{Dijkstra, Edge, Network, Vertex, vertex_set};
use crate::parameters::parameters;
use crate::run::team::Pause;
use crate::run::{BoundBasis, Scoreboard, Stopped};

parameters! {
    /// The size of the tiles.
    struct Parameters ("cost_splitting") {
        /// A tile has about this many vertices for itself.
        order: usize = 300, in 1..=1_000_000;
        /// It reaches this many edges beyond them.
        margin: usize = 4, in 0..=100;
    }
}

/// A unit of cost is this many units in a tile, so that less is lost to rounding.
const PARTS: i64 = 8;
/// In each pass, each tile gets this many LPs.
const PASSES: [u64; 4] = [8, 20, 60, 300];

/// The vertices of a tile, each with a positive weight that falls across the margin.
type Weights = FxHashMap<Vertex, i64>;

/// A way to cover a network with tiles.
#[derive(Clone, Copy)]
pub(super) struct CostSplitting {
    /// A tile has about this many vertices for itself: its cell.
    pub order: usize,
    /// It reaches this many edges beyond its cell.
    pub margin: usize,
}

impl Default for CostSplitting {
    fn default() -> Self {
        let Parameters { order, margin } = *Parameters::get();
        CostSplitting { order, margin }
    }
}

impl CostSplitting {
    /// Bounds each tile in turn, with more LPs in each pass, and raises the bound after each.
    pub fn raise_bound(
        self,
        whole: &Reduced,
        families: &[CutFamily],
        board: &Scoreboard<Walk>,
        pause: Pause,
    ) -> Result<(), Stopped> {
        let tiles = self.tiles(whole, board)?;
        let mut bounds = vec![Cost::ZERO; tiles.len()];
        for (pass, solves) in PASSES.into_iter().enumerate() {
            for (number, tile) in tiles.iter().enumerate() {
                board.admit((pass * tiles.len() + number) as u64)?;
                board.poll_with_memory()?;
                let settings = board.settings().of_subproblem().iterations(solves);
                let (_, bound) = exact::solve_part(tile, None, families, &settings, board, pause);
                bounds[number] = bounds[number].max(bound);
                let sum: Cost = bounds.iter().copied().sum();
                board.raise_bound(Cost((sum.0 + PARTS - 1) / PARTS), BoundBasis::Exact);
            }
        }
        Ok(())
    }

    /// The tiles that have something to cover, each as an instance of its own.
    fn tiles(self, whole: &Reduced, board: &Scoreboard<Walk>) -> Result<Vec<Reduced>, Stopped> {
        let network = &whole.network;
        let hops = network.with_costs(|_| Cost(1));
        let mut search = Dijkstra::new(&hops);
        let mut all_weights: Vec<Weights> = Vec::new();
        for cell in self.cells(&hops) {
            let weigh = |(vertex, hops): (Vertex, Cost)| (vertex, self.margin as i64 + 1 - hops.0);
            let near = search.start(cell).map(weigh).take_while(|&(_, weight)| weight > 0);
            all_weights.push(near.collect());
        }

        let mut totals = vec![0; network.size()];
        for (edge, weight) in all_weights.iter().flat_map(|weights| edges(network, weights)) {
            totals[edge] += weight;
        }
        let mut tiles = Vec::new();
        for weights in &all_weights {
            board.poll()?;
            let tile = tile(whole, weights, &totals);
            if !tile.cover_sets.is_empty() {
                tiles.push(tile);
            }
        }
        Ok(tiles)
    }

    /// Partitions the vertices: each goes to the nearest of some centres that are far from each
    /// other.
    fn cells(self, hops: &Network) -> Vec<Vec<Vertex>> {
        let mut search = Dijkstra::new(hops);
        let mut centres = Vec::new();
        let mut is_near = vertex_set(hops.order(), []);
        for vertex in 0..hops.order() {
            if !is_near[vertex] {
                // Balls around centres that keep out of each other's balls overlap about so much.
                is_near.extend(search.start([vertex]).take(2 * self.order).map(|found| found.0));
                centres.push(vertex);
            }
        }
        let mut cells = vec![Vec::new(); centres.len()];
        let mut cell_of = vec![0; hops.order()];
        for (cell, &centre) in centres.iter().enumerate() {
            cell_of[centre] = cell;
        }
        search.start(centres);
        while let Some((vertex, _)) = search.next() {
            let before =
                search.last_edge(vertex).map_or(vertex, |edge| hops.other_end(edge, vertex));
            cell_of[vertex] = cell_of[before];
            cells[cell_of[vertex]].push(vertex);
        }
        cells
    }
}

/// Each edge with an end in the tile, and its weight there. One that leaves the tile weighs 0.
fn edges<'a>(network: &'a Network, tile: &'a Weights) -> impl Iterator<Item = (Edge, i64)> {
    tile.iter().flat_map(move |(&vertex, &own)| {
        network.incident(vertex).iter().filter_map(move |&(edge, other)| match tile.get(&other) {
            Some(&theirs) => (vertex <= other).then_some((edge, own.min(theirs).pow(2))),
            None => Some((edge, 0)),
        })
    })
}

/// The instance of one tile. `totals[e]` is the weight of edge e in all tiles together.
fn tile(whole: &Reduced, weights: &Weights, totals: &[i64]) -> Reduced {
    let local: FxHashMap<Vertex, Vertex> = weights.keys().copied().zip(0..).collect();
    let outside = local.len();
    let mut network = Network::with_order(local.len() + 1);
    let mut inner = FxHashMap::default();
    for (edge, weight) in edges(&whole.network, weights) {
        let [u, v] = <[Vertex; 2]>::from(whole.network.ends(edge))
            .map(|end| *local.get(&end).unwrap_or(&outside));
        debug_assert!(weight <= totals[edge]);
        // The edge that closes an open walk can cost as much as all the others together.
        let parts = i128::from(whole.network.cost(edge).0 * PARTS);
        let share = Cost((parts * i128::from(weight) / i128::from(totals[edge].max(1))) as i64);
        inner.insert(edge, network.add_edge(u, v, share));
    }
    let touched = inner.keys().flat_map(|&edge| whole.sets_of[edge].iter().copied());
    let touched = vertex_set(whole.cover_sets.len(), touched);

    // Only the cover sets that lie wholly within the tile count.
    let restrict = |set: usize| {
        let edges = whole.cover_sets[set].edges.iter().map(|edge| inner.get(edge).copied());
        let mut edges: Vec<Edge> = edges.collect::<Option<_>>()?;
        edges.sort_unstable();
        Some(CoverSet { target: edges[0], edges })
    };
    let mut sets: Vec<CoverSet> = touched.ones().filter_map(restrict).collect();
    // A cover set that lies wholly outside makes the walk go there.
    if !sets.is_empty() && !touched.is_full() {
        let target = network.add_edge(outside, outside, Cost::ZERO);
        sets.push(CoverSet { target, edges: vec![target] });
    }
    let usable = vertex_set(network.size(), network.edges());
    Reduced::new(network, usable, sets)
}
