//! Cover and edge cuts: z(δ(S)) + 2 x(A ∩ E(S)) ≥ 2 − 2 x(C ∩ E(V∖S)), or ≥ 2 x_e.
//!
//! If the walk meets the anchor set A outside S, and touches S, it crosses twice. One minimum cut
//! separates each cover set C, and each edge e, exactly.

use rand::seq::SliceRandom;

use super::anchored::Anchored;
use super::cut::{Cut, Presence};
use super::support::Support;
use crate::graph::VertexSet;
use crate::mip::{Effort, MARGIN};
use crate::parameters::parameters;
use crate::run::{Random, Scoreboard, Stopped};
use crate::solver::postman::reduced::SetId;
use crate::solver::postman::walk::Walk;

parameters! {
    /// How many cover and edge cuts a round looks for.
    struct Parameters ("postman_connectivity") {
        /// Each cover cut is followed by up to this many wider ones, which saves as many rounds.
        nested: usize = 2, in 0..=100;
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
            for set in network.distinct(&sets) {
                board.poll()?;
                cuts.extend(nested_cover_cuts(support, &mut network, set, anchor));
            }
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
