//! A bound for cities, whose LP as a whole is too slow. See `formulations/postman.md`.
//!
//! Overlapping tiles share out the cost of each edge. In each, all that lies outside is one vertex, so
//! every walk of the city is a walk of the tile, and the tiles' bounds add up.

use rustc_hash::FxHashMap;

use super::reduced::{CoverSet, Reduced};
use super::{CutFamily, exact};
use crate::cost::Cost;
use crate::graph::{Dijkstra, Edge, Network, Vertex, vertex_set};
use crate::run::team::Pause;
use crate::run::{BoundBasis, Scoreboard, Stopped};
use crate::solver::postman::walk::Walk;

/// The tiles' costs are in this part of a unit.
const PARTS: i64 = 8;
/// The LPs that each tile gets in each pass.
const PASSES: [u64; 4] = [8, 20, 60, 300];

#[derive(Clone, Copy)]
pub(super) struct Tiling {
    /// The vertices that a tile has for itself.
    pub order: usize,
    /// The edges by which it reaches beyond them.
    pub margin: usize,
}

impl Tiling {
    pub const CITY: Tiling = Tiling { order: 300, margin: 4 };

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

    fn tiles(self, whole: &Reduced, board: &Scoreboard<Walk>) -> Result<Vec<Reduced>, Stopped> {
        let (network, hops) = (&whole.network, whole.network.with_costs(|_| Cost(1)));
        let mut search = Dijkstra::new(&hops);
        // A vertex's weight in a tile falls to 0 across the margin.
        let weigh = |cell: Vec<Vertex>| -> FxHashMap<Vertex, i64> {
            let near =
                search.start(cell).map(|(vertex, hops)| (vertex, self.margin as i64 + 1 - hops.0));
            near.take_while(|found| found.1 > 0).collect()
        };
        let weights: Vec<_> = self.cells(&hops).into_iter().map(weigh).collect();
        let mut totals = vec![0; network.size()];
        for tile in &weights {
            edges(network, tile).for_each(|(edge, weight)| totals[edge] += weight);
        }
        let tiles =
            weights.iter().map(|weights| board.poll().map(|()| tile(whole, weights, &totals)));
        tiles.filter(|tile| !tile.as_ref().is_ok_and(|tile| tile.cover_sets.is_empty())).collect()
    }

    /// Each vertex goes to the nearest of some centres that are far from each other.
    fn cells(self, hops: &Network) -> Vec<Vec<Vertex>> {
        let (mut search, mut centres) = (Dijkstra::new(hops), Vec::new());
        let mut is_near = vertex_set(hops.order(), []);
        for vertex in 0..hops.order() {
            if !is_near[vertex] {
                // Balls around centres that keep out of each other's balls overlap about so much.
                is_near.extend(search.start([vertex]).take(2 * self.order).map(|found| found.0));
                centres.push(vertex);
            }
        }
        let (mut cells, mut cell_of) = (vec![Vec::new(); centres.len()], vec![0; hops.order()]);
        centres.iter().enumerate().for_each(|(cell, &centre)| cell_of[centre] = cell);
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

/// Each edge with an end in the tile, and its weight there.
fn edges<'a>(
    network: &'a Network,
    tile: &'a FxHashMap<Vertex, i64>,
) -> impl Iterator<Item = (Edge, i64)> {
    tile.iter().flat_map(move |(&vertex, &own)| {
        network.incident(vertex).iter().filter_map(move |&(edge, other)| match tile.get(&other) {
            Some(&theirs) => (vertex <= other).then_some((edge, own.min(theirs).pow(2))),
            None => Some((edge, 0)),
        })
    })
}

fn tile(whole: &Reduced, weights: &FxHashMap<Vertex, i64>, totals: &[i64]) -> Reduced {
    let local: FxHashMap<Vertex, Vertex> = weights.keys().copied().zip(0..).collect();
    let (mut network, outside) = (Network::with_order(local.len() + 1), local.len());
    let mut inner = FxHashMap::default();
    for (edge, weight) in edges(&whole.network, weights) {
        let [u, v] = <[Vertex; 2]>::from(whole.network.ends(edge))
            .map(|end| *local.get(&end).unwrap_or(&outside));
        // The edge that closes an open walk can cost as much as all the others together.
        let parts = i128::from(whole.network.cost(edge).0 * PARTS);
        let share = Cost((parts * i128::from(weight) / i128::from(totals[edge].max(1))) as i64);
        inner.insert(edge, network.add_edge(u, v, share));
    }
    let touched = inner.keys().flat_map(|&edge| whole.sets_of[edge].iter().copied());
    let touched = vertex_set(whole.cover_sets.len(), touched);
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
