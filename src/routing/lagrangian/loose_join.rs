//! A T-join for costs of which many are next to nothing.
//!
//! Where such edges hang together, parity is all but free, and yet the matching spends most of its time
//! there. So it may give their vertices any degree, which can only lower its cost.

use crate::cost::Cost;
use crate::graph::{Edge, Network, TJoin, Vertex, VertexSet, vertex_set};
use crate::run::Stopped;

/// A zone of fewer vertices does not slow the matching.
const SMALL_ZONE: usize = 200;

/// What a join with these `odd` vertices costs at least, and one that costs about that. The degree of
/// `home` is left to the others.
pub(super) fn loose_join(
    network: &Network,
    mut odd: VertexSet,
    home: Vertex,
    negligible: Cost,
    poll: impl Fn() -> Result<(), Stopped>,
) -> Result<(Cost, Vec<Edge>), Stopped> {
    // Each zone gets a spanning tree. Its vertices are listed after their parents, with the edges to those.
    let mut loose = vertex_set(network.order(), [home]);
    let mut is_seen = vertex_set(network.order(), []);
    let mut forest: Vec<(Vertex, Edge)> = Vec::new();
    for root in [home].into_iter().chain(0..network.order()) {
        if is_seen.put(root) {
            continue;
        }
        let first = forest.len();
        let mut next = first;
        let mut at = Some(root);
        while let Some(vertex) = at {
            let cheap =
                network.incident(vertex).iter().filter(|exit| network.cost(exit.0) <= negligible);
            forest.extend(
                cheap.filter(|exit| !is_seen.put(exit.1)).map(|&(edge, other)| (other, edge)),
            );
            at = forest.get(next).map(|member| member.0);
            next += 1;
        }
        if forest.len() - first < SMALL_ZONE {
            forest.truncate(first);
        } else {
            loose.extend(forest[first..].iter().map(|member| member.0).chain([root]));
        }
    }
    let join = TJoin::with_boundary(network, &odd, &loose, poll)?;
    let bound = join.lower_bound();
    let mut edges = vertex_set(network.size(), join.edges);
    odd.symmetric_difference_with(&network.odd_vertices(edges.ones()));
    for &(vertex, edge) in forest.iter().rev() {
        if odd[vertex] {
            edges.toggle(edge);
            odd.toggle(network.other_end(edge, vertex));
        }
    }
    Ok((bound, edges.ones().collect()))
}
