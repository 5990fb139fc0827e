//! Builds a walk from a set of edges: cover, connect, and make even. It needs no distance matrix.

use super::reduced::{Reduced, SetId};
use super::walk::Walk;
use crate::certify::CertificateWriter;
use crate::graph::{Edge, EdgeSet, TJoin, connect, vertex_set};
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
        false => TJoin::evening(&reduced.network, reduced.forced.ones(), || board.poll())?,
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
    let join = TJoin::evening(&reduced.network, reduced.forced.ones(), || board.poll())?;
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
    let join = TJoin::evening(network, chosen.ones(), || board.poll())?;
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
