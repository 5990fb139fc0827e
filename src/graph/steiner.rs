//! Connects a set of edges, as a Steiner tree does.

use petgraph::unionfind::UnionFind;

use super::{Dijkstra, EdgeSet, Network};
use crate::cost::Cost;

/// Adds shortest paths along a minimum spanning tree of the components, by Mehlhorn's method.
pub(crate) fn connect(network: &Network, chosen: &mut EdgeSet) {
    let labels = network.component_labels(chosen.ones());
    let mut search = Dijkstra::new(network);
    search.start(network.all_ends(chosen.ones()));
    // `nearest[v]` is the component that is nearest to vertex v, with its distance.
    let mut nearest: Vec<Option<(usize, Cost)>> = vec![None; network.order()];
    while let Some((vertex, distance)) = search.next() {
        let before =
            search.last_edge(vertex).and_then(|edge| nearest[network.other_end(edge, vertex)]);
        nearest[vertex] = Some((before.map_or(labels[vertex], |(label, _)| label), distance));
    }
    // An edge whose ends are nearest to different components lies on a path between those.
    let mut links = Vec::new();
    for edge in network.edges() {
        let (u, v) = network.ends(edge);
        if let Some((a, to_a)) = nearest[u]
            && let Some((b, to_b)) = nearest[v]
            && a != b
        {
            links.push((to_a + network.cost(edge) + to_b, edge, a, b));
        }
    }
    links.sort_unstable();
    let mut joined = UnionFind::<usize>::new(network.order());
    for (_, edge, a, b) in links {
        if joined.union(a, b) {
            let (u, v) = network.ends(edge);
            chosen.extend(search.path(u).chain([edge]).chain(search.path(v)));
        }
    }
}
