//! The choices of an undirected walk within one region, as an instance of their own.
//!
//! The walk outside the region stays. Each connected piece of it becomes a hub, tied to the region
//! by forced edges that keep its parities and are too dear to be walked twice. What results is an
//! ordinary, small instance for branch-and-cut.

use rustc_hash::FxHashMap;

use super::reduced::{CoverSet, Reduced};
use super::walk::Walk;
use crate::cost::Cost;
use crate::graph::{Edge, Network, Vertex, vertex_set};
use crate::run::{Scoreboard, Stopped};
use crate::solver::dominance::drop_dominated;

/// The choices of a walk within one region, as an instance of their own.
pub(super) struct Subproblem {
    /// Its first vertices are the region's, in their order, and the others are hubs.
    pub reduced: Reduced,
    /// `original[e]` is the number of edge e in the whole. The edges beyond this list lead to hubs.
    pub original: Vec<Edge>,
    /// This is what the walk does now.
    pub start: Walk,
}

impl Subproblem {
    pub fn new(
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
        let mut times: Vec<u32> = original.iter().map(|&edge| walk.times[edge]).collect();
        let cost: Cost = network.edges().map(|edge| network.cost(edge) * times[edge].into()).sum();
        let pieces =
            whole.network.component_labels(whole.network.edges().filter(|&edge| stays(edge)));
        let mut hubs = FxHashMap::default();
        for (u, &vertex) in region.iter().enumerate() {
            let outside = whole.network.incident(vertex).iter().filter(|&&(edge, _)| stays(edge));
            let degree: usize = outside.map(|&(edge, _)| walk.times[edge] as usize).sum();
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
pub(super) fn induced(whole: &Network, region: &[Vertex]) -> (Network, Vec<Edge>) {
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
pub(super) fn open_sets(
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
