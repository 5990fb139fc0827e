//! Builds a walk from a set of edges: cover, connect, and make even. It needs no distance matrix.

use petgraph::unionfind::UnionFind;

use super::reduced::{Reduced, SetId};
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
    let join = match with_bound {
        true => join_bound(reduced, certificate, board)?,
        false => parity_join(&reduced.network, &reduced.forced, board)?,
    };
    let is_optimal = reduced.is_spanned_by(&reduced.forced);
    let walk = if is_optimal {
        Walk::new(reduced.network.size(), reduced.forced.ones().chain(join.edges))
    } else {
        complete(reduced, [], board)?
    };
    board.offer(walk);
    Ok(is_optimal)
}

/// Raises the bound to the cost of the forced edges and of their T-join, which it gives.
pub(super) fn join_bound(
    reduced: &Reduced,
    certificate: &CertificateWriter,
    board: &Scoreboard<Walk>,
) -> Result<TJoin, Stopped> {
    let join = parity_join(&reduced.network, &reduced.forced, board)?;
    let bound = reduced.forced_cost() + join.lower_bound();
    certificate.write(Kind::Join, || join.duals().into());
    certificate.prove(bound);
    board.raise_bound(bound, BoundBasis::Exact);
    Ok(join)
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

    cover(reduced, |set| reduced.reachable(set, home), &mut chosen, board)?;
    connect(network, &mut chosen);
    let join = parity_join(network, &chosen, board)?;
    Ok(Walk::new(network.size(), chosen.ones().chain(join.edges)))
}

/// Adds one of the `candidates` of each cover set that is not met: greedily, the one that costs least for
/// each set that it newly meets.
pub(super) fn cover<I: Iterator<Item = Edge>>(
    reduced: &Reduced,
    candidates: impl Fn(SetId) -> I,
    chosen: &mut EdgeSet,
    board: &Scoreboard<Walk>,
) -> Result<(), Stopped> {
    let met = chosen.ones().flat_map(|edge| &reduced.sets_of[edge]).copied();
    let mut is_met = vertex_set(reduced.cover_sets.len(), met);
    for set in 0..reduced.cover_sets.len() {
        if is_met[set] {
            continue;
        }
        board.poll()?;
        let price = |&edge: &Edge| {
            let newly = reduced.sets_of[edge].iter().filter(|&&set| !is_met[set]).count();
            (reduced.network.cost(edge).as_f64() + 1.0) / newly as f64
        };
        let edge = candidates(set).min_by(|a, b| price(a).total_cmp(&price(b)));
        let edge = edge.expect("a usable component meets every cover set");
        chosen.insert(edge);
        is_met.extend(reduced.sets_of[edge].iter().copied());
    }
    Ok(())
}

/// The cheapest extra traversals that make all degrees even.
pub(super) fn parity_join(
    network: &Network,
    edges: &EdgeSet,
    board: &Scoreboard<Walk>,
) -> Result<TJoin, Stopped> {
    let mut odd = VertexSet::with_capacity(network.order());
    for end in network.all_ends(edges.ones()) {
        odd.toggle(end);
    }
    TJoin::new(network, &odd, || board.poll())
}

/// Adds shortest paths along a minimum spanning tree of the components, by Mehlhorn's method.
pub(super) fn connect(network: &Network, chosen: &mut EdgeSet) {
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
