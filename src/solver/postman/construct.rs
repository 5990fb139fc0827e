//! Builds a walk from a set of edges: cover, connect, and make even. It needs no distance table.

use petgraph::unionfind::UnionFind;

use super::reduced::Reduced;
use super::walk::Walk;
use crate::certify::CertificateWriter;
use crate::cost::Cost;
use crate::graph::{Dijkstra, Edge, EdgeSet, Network, TJoin, VertexSet, vertex_set};
use crate::proof::Kind;
use crate::run::{BoundBasis, Scoreboard, Stopped};

/// Offers a first walk and, if `with_bound`, the bound that the forced edges give. True if that walk
/// is optimal, as it is when they are connected and cover everything: the Chinese postman's case.
pub(super) fn start(
    reduced: &Reduced,
    with_bound: bool,
    certificate: &CertificateWriter,
    board: &Scoreboard<Walk>,
) -> Result<bool, Stopped> {
    let join = parity_join(&reduced.network, &reduced.forced, board)?;
    if with_bound {
        let bound = reduced.forced_cost() + join.lower_bound();
        certificate.write(Kind::Join, || join.duals().into());
        certificate.prove(bound);
        board.raise_bound(bound, BoundBasis::Exact);
    }
    let is_optimal = reduced.is_spanned_by(&reduced.forced);
    board.offer(match is_optimal {
        true => Walk::new(reduced.network.size(), reduced.forced.ones().chain(join.edges)),
        false => complete(reduced, [], board)?,
    });
    Ok(is_optimal)
}

/// A feasible walk that takes all of `edges`, but for those in another component than the first.
pub(super) fn complete(
    reduced: &Reduced,
    edges: impl IntoIterator<Item = Edge>,
    board: &Scoreboard<Walk>,
) -> Result<Walk, Stopped> {
    let network = &reduced.network;
    let mut chosen = reduced.forced.clone();
    chosen.extend(edges);
    let home = network.ends(chosen.minimum().unwrap_or(reduced.cover_sets[0].edges[0])).0;
    let is_reachable = |&edge: &Edge| reduced.component_of(edge) == reduced.component[home];
    let mut chosen = vertex_set(network.size(), chosen.ones().filter(is_reachable));

    let mut is_met = vertex_set(
        reduced.cover_sets.len(),
        chosen.ones().flat_map(|edge| reduced.sets_of[edge].clone()),
    );
    for set in 0..reduced.cover_sets.len() {
        if !is_met[set] {
            board.poll()?;
            let price = |&edge: &Edge| {
                let newly = reduced.sets_of[edge].iter().filter(|&&set| !is_met[set]).count();
                (network.cost(edge).as_f64() + 1.0) / newly as f64
            };
            let edge = reduced.reachable(set, home).min_by(|a, b| price(a).total_cmp(&price(b)));
            let edge = edge.expect("a usable component meets every cover set");
            chosen.insert(edge);
            is_met.extend(reduced.sets_of[edge].iter().copied());
        }
    }
    connect(network, &mut chosen);
    let join = parity_join(network, &chosen, board)?;
    Ok(Walk::new(network.size(), chosen.ones().chain(join.edges)))
}

/// The cheapest extra traversals that make all degrees even.
fn parity_join(
    network: &Network,
    edges: &EdgeSet,
    board: &Scoreboard<Walk>,
) -> Result<TJoin, Stopped> {
    let mut odd = VertexSet::with_capacity(network.order());
    network.all_ends(edges.ones()).for_each(|end| odd.toggle(end));
    TJoin::new(network, &odd, || board.poll())
}

/// Adds shortest paths along a minimum spanning tree of the components, by Mehlhorn's method.
fn connect(network: &Network, chosen: &mut EdgeSet) {
    let labels = network.component_labels(chosen.ones());
    let mut search = Dijkstra::new(network);
    search.start(network.all_ends(chosen.ones()));
    // For each vertex, the nearest component and the distance to it.
    let mut nearest: Vec<Option<(usize, Cost)>> = vec![None; network.order()];
    while let Some((vertex, distance)) = search.next() {
        let before =
            search.last_edge(vertex).and_then(|edge| nearest[network.other_end(edge, vertex)]);
        nearest[vertex] = Some((before.map_or(labels[vertex], |(label, _)| label), distance));
    }
    let crossing = |edge: Edge| {
        let (u, v) = network.ends(edge);
        let ((a, to_a), (b, to_b)) = (nearest[u]?, nearest[v]?);
        (a != b).then(|| (to_a + network.cost(edge) + to_b, edge, a, b))
    };
    let mut crossings: Vec<_> = network.edges().filter_map(crossing).collect();
    crossings.sort_unstable();
    let mut joined = UnionFind::<usize>::new(network.order());
    for (_, edge, a, b) in crossings {
        if joined.union(a, b) {
            let (u, v) = network.ends(edge);
            chosen.extend(search.path(u).chain([edge]).chain(search.path(v)));
        }
    }
}
