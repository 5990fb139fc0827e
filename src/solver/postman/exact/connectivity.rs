//! Cover and edge cuts: z(δ(S)) + 2 x(A ∩ E(S)) ≥ 2 − 2 x(C ∩ E(V∖S)), or ≥ 2 x_e.
//!
//! If the walk meets the anchor set A outside S, and touches S, it crosses twice. One minimum cut
//! separates each cover set C, and each edge e, exactly.

use rand::Rng;
use rand::seq::SliceRandom;

use super::anchored::Anchored;
use super::cut::{Cut, Presence};
use super::support::Support;
use crate::graph::VertexSet;
use crate::mip::{Effort, MARGIN};
use crate::parameters::parameters;
use crate::run::team::both;
use crate::run::{Random, Scoreboard, Stopped};
use crate::solver::postman::reduced::SetId;
use crate::solver::postman::walk::Walk;

parameters! {
    /// How many cover and edge cuts a round looks for.
    struct Parameters ("postman_connectivity") {
        /// Each cover cut is followed by up to this many wider ones, which saves as many rounds.
        nested: usize = 2, in 0..=100;
        /// A local search looks at this many vertices beyond a cover set. One in n may go about n times as far.
        horizon: f64 = 10.0, in 1.0..=1e9;
        /// It passes over a cover set if this many of the round's cuts hold its first edge.
        most_nested: u32 = 4, in 1..=1000;
        /// With this many cover sets, a round starts with local searches.
        many_sets: usize = 100, in 0..=1_000_000_000;
        /// There they look for cuts that are violated by this much.
        local_margin: f64 = 0.05, in 0.001..=2.0;
        /// If they find this many, the exact search can wait.
        enough_local: usize = 30, in 1..=1_000_000;
        /// With this many cuts, another anchor or the weaker edge cuts can wait.
        plenty: usize = 20, in 1..=1_000_000;
        /// Without a forced edge, a quick round tries up to this many random anchors.
        quick_anchors: usize = 3, in 1..=1000;
        /// A thorough round tries up to this many.
        thorough_anchors: usize = 10, in 1..=1000;
    }
}

/// Which of the two families are switched on.
#[derive(Clone, Copy)]
pub(super) struct Families {
    /// These cuts part a cover set from the anchor.
    pub cover: bool,
    /// These part a single edge from it.
    pub edge: bool,
}

/// Cover and edge cuts that the point violates.
pub(super) fn separate(
    support: &Support,
    families: Families,
    effort: Effort,
    random: &mut Random,
    board: &Scoreboard<Walk>,
) -> Result<Vec<Cut>, Stopped> {
    let parameters = Parameters::get();
    if families.cover && support.reduced.cover_sets.len() >= parameters.many_sets {
        let cuts = local_cover_cuts(support, parameters.local_margin, random, board)?;
        if cuts.len() >= parameters.enough_local {
            return Ok(cuts);
        }
    }
    let mut network = Anchored::new(support);
    let mut sets: Vec<SetId> = (0..support.reduced.cover_sets.len()).collect();
    sets.shuffle(random);
    // From a forced edge, one anchor finds every cut. Without one, any anchor may find more.
    let tries = if effort == Effort::Thorough {
        parameters.thorough_anchors
    } else {
        parameters.quick_anchors
    };
    let anchors = match network.forced_anchor() {
        Some(anchor) => vec![anchor],
        None => sets[..tries.min(sets.len())].to_vec(),
    };
    let mut cuts = Vec::new();
    for anchor in anchors {
        network.anchor_at(anchor);
        let weaker = edge_cuts(support, &mut network, anchor, families, board)?;
        if families.cover {
            let search = |network: &mut Anchored, sets: &[SetId], _: &mut Random| {
                let mut cuts = Vec::new();
                for &set in sets {
                    board.poll()?;
                    cuts.extend(nested_cover_cuts(support, network, set, anchor));
                }
                Ok(cuts)
            };
            cuts.extend(in_halves(&network, &sets, search, random, board)?);
        }
        if cuts.len() < parameters.plenty {
            cuts.extend(weaker);
        }
        if cuts.len() >= parameters.plenty {
            break;
        }
    }
    Ok(cuts)
}

/// The shores of the cover cuts that the point violates, each with the sets inside and outside.
pub(in crate::solver::postman) fn cover_shores(
    support: &Support,
    effort: Effort,
    random: &mut Random,
    board: &Scoreboard<Walk>,
) -> Result<Vec<(VertexSet, [SetId; 2])>, Stopped> {
    let cuts = separate(support, Families { cover: true, edge: false }, effort, random, board)?;
    let parts = |cut| match cut {
        Cut::Connectivity { shore, presences: [Presence::CoverSet(a), Presence::CoverSet(b)] } => {
            (shore, [a, b])
        }
        _ => unreachable!("only cover cuts were asked for"),
    };
    Ok(cuts.into_iter().map(parts).collect())
}

/// Cover cuts that are violated by this `margin`, as far as flows that stay near each cover set find them.
pub(super) fn local_cover_cuts(
    support: &Support,
    margin: f64,
    random: &mut Random,
    board: &Scoreboard<Walk>,
) -> Result<Vec<Cut>, Stopped> {
    let parameters = Parameters::get();
    let reduced = support.reduced;
    let mut network = Anchored::new(support);
    let mut sets = Vec::from_iter(0..reduced.cover_sets.len());
    sets.shuffle(random);
    let anchor = network.forced_anchor().unwrap_or(sets[0]);
    network.anchor_at(anchor);
    let search = |network: &mut Anchored, sets: &[SetId], random: &mut Random| {
        let mut nesting = vec![0; reduced.network.order()];
        let mut cuts = Vec::new();
        for &set in sets {
            board.poll()?;
            let members = &reduced.cover_sets[set].edges;
            let (u, v) = reduced.network.ends(members[0]);
            if nesting[u].min(nesting[v]) >= parameters.most_nested {
                continue;
            }
            let reach = parameters.horizon + members.len() as f64;
            network.limit_shores((reach / random.random::<f64>()) as usize);
            if let Some(shore) = network.cut_for(set, std::iter::empty(), 2.0 - margin) {
                for vertex in shore.ones() {
                    nesting[vertex] += 1;
                }
                cuts.push(Cut::connectivity(shore, [set, anchor].map(Presence::CoverSet)));
            }
        }
        Ok(cuts)
    };
    in_halves(&network, &sets, search, random, board)
}

/// What `search` finds for the distinct ones of these sets. Each half has a network of its own, and may
/// have a thread.
fn in_halves(
    network: &Anchored,
    sets: &[SetId],
    search: impl Fn(&mut Anchored, &[SetId], &mut Random) -> Result<Vec<Cut>, Stopped> + Sync,
    random: &mut Random,
    board: &Scoreboard<Walk>,
) -> Result<Vec<Cut>, Stopped> {
    let distinct = network.distinct(sets);
    if distinct.len() < Parameters::get().many_sets {
        return search(&mut network.clone(), &distinct, random);
    }
    let (front, back) = distinct.split_at(distinct.len() / 2);
    let mut other = crate::run::random(random.random(), 0);
    let (front, back) = both(
        board,
        || search(&mut network.clone(), front, random),
        || search(&mut network.clone(), back, &mut other),
    );
    Ok([front?, back?].concat())
}

/// The most violated cut between a cover set and the anchor, and wider ones, each of which holds the
/// last with its neighbours.
fn nested_cover_cuts(
    support: &Support,
    network: &mut Anchored,
    set: SetId,
    anchor: SetId,
) -> Vec<Cut> {
    let presences = [Presence::CoverSet(set), Presence::CoverSet(anchor)];
    let mut cuts = Vec::new();
    let mut inside = Vec::new();
    for _ in 0..=Parameters::get().nested {
        let Some(shore) = network.cut_for(set, inside.into_iter(), 2.0 - MARGIN) else { break };
        let neighbours = shore.ones().flat_map(|v| support.exits(v)).map(|(_, other)| other);
        inside = shore.ones().chain(neighbours).collect();
        cuts.push(Cut::connectivity(shore, presences));
    }
    cuts
}

/// Tries the likeliest edge at each group, and merges into the anchor the groups that no violated
/// cut parts from it.
fn edge_cuts(
    support: &Support,
    network: &mut Anchored,
    anchor: SetId,
    families: Families,
    board: &Scoreboard<Walk>,
) -> Result<Vec<Cut>, Stopped> {
    let reduced = support.reduced;
    let mut edges = support.edges.clone();
    edges.sort_by_key(|&edge| {
        std::cmp::Reverse((reduced.forced[edge], (support.walked(edge) / MARGIN) as u32))
    });
    let mut is_tried = VertexSet::with_capacity(reduced.network.order());
    let mut cuts = Vec::new();
    for edge in edges {
        for group in network.groups(edge) {
            if is_tried.put(group) {
                continue;
            }
            board.poll()?;
            let Some(weight) = network.cut_around(group, 2.0 - MARGIN) else {
                network.merge_into_anchor(group);
                continue;
            };
            if families.edge
                && !reduced.forced[edge]
                && weight < 2.0 * support.walked(edge) - MARGIN
            {
                let shore = support.fill(network.shore(), None);
                let presences = [Presence::Edge(edge), Presence::CoverSet(anchor)];
                cuts.push(Cut::connectivity(shore, presences));
            }
        }
    }
    Ok(cuts)
}

/// For an integer point: an edge cut for each component that misses some cover set.
pub(super) fn stray_components(support: &Support) -> Vec<Cut> {
    let cut = |(shore, edge, set)| {
        Cut::connectivity(shore, [Presence::Edge(edge), Presence::CoverSet(set)])
    };
    support.stray_components().into_iter().map(cut).collect()
}
