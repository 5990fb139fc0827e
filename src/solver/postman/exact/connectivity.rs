//! Cover and edge cuts: z(δ(S)) + 2 x(A ∩ E(S)) ≥ 2 − 2 x(C ∩ E(V∖S)), or ≥ 2 x_e.
//!
//! If the walk meets the anchor set A outside S, and touches S, it crosses twice. One minimum cut
//! separates each cover set C, and each edge e, exactly.

use rand::seq::SliceRandom;

use super::anchored::Anchored;
use super::cut::{Cut, Presence};
use super::support::Support;
use crate::graph::{Edge, VertexSet, vertex_set};
use crate::mip::{Effort, MARGIN};
use crate::run::{Random, Scoreboard, Stopped};
use crate::solver::postman::reduced::SetId;
use crate::solver::postman::walk::Walk;

/// Each cover cut is followed by up to this many wider ones, which saves as many rounds.
const NESTED: usize = 2;
/// With this many cuts, another anchor or the weaker edge cuts can wait.
const PLENTY: usize = 20;

#[derive(Clone, Copy)]
pub(super) struct Targets {
    pub cover_sets: bool,
    pub edges: bool,
}

pub(super) fn separate(
    support: &Support,
    targets: Targets,
    effort: Effort,
    random: &mut Random,
    board: &Scoreboard<Walk>,
) -> Result<Vec<Cut>, Stopped> {
    let mut network = Anchored::new(support);
    let mut sets: Vec<SetId> = (0..support.reduced.cover_sets.len()).collect();
    sets.shuffle(random);
    // From a forced edge, one anchor finds every cut. Without one, any anchor may find more.
    let tries = sets.len().min(if effort == Effort::Thorough { 10 } else { 3 });
    let anchors =
        network.forced_anchor().map_or_else(|| sets[..tries].to_vec(), |anchor| vec![anchor]);
    let mut cuts = Vec::new();
    for anchor in anchors {
        network.anchor_at(anchor);
        let weaker = edge_cuts(support, &mut network, anchor, board)?;
        for set in if targets.cover_sets { network.distinct(&sets) } else { Vec::new() } {
            board.poll()?;
            let presences = [Presence::CoverSet(set), Presence::CoverSet(anchor)];
            let mut inside = Vec::new();
            for _ in 0..=NESTED {
                let Some(shore) = network.cut_for(set, inside.into_iter(), 2.0 - MARGIN) else {
                    break;
                };
                inside = shore
                    .ones()
                    .chain(shore.ones().flat_map(|v| support.exits(v)).map(|exit| exit.1))
                    .collect();
                cuts.push(Cut::connectivity(shore, presences));
            }
        }
        if targets.edges && cuts.len() < PLENTY {
            cuts.extend(weaker);
        }
        if cuts.len() >= PLENTY {
            break;
        }
    }
    Ok(cuts)
}

/// Tries the likeliest edge at each group, and merges into the anchor the groups that no violated
/// cut parts from it.
fn edge_cuts(
    support: &Support,
    network: &mut Anchored,
    anchor: SetId,
    board: &Scoreboard<Walk>,
) -> Result<Vec<Cut>, Stopped> {
    let reduced = support.reduced;
    let mut edges = support.edges.clone();
    edges.sort_by_key(|&edge| {
        std::cmp::Reverse((reduced.forced[edge], (support.walked(edge) / MARGIN) as u32))
    });
    let (mut is_tried, mut cuts) = (VertexSet::with_capacity(reduced.network.order()), Vec::new());
    for edge in edges {
        for group in network.groups(edge).into_iter().filter(|&group| !is_tried.put(group)) {
            board.poll()?;
            match network.cut_around(group, 2.0 - MARGIN) {
                None => network.merge_into_anchor(group),
                Some(weight)
                    if !reduced.forced[edge] && weight < 2.0 * support.walked(edge) - MARGIN =>
                {
                    let shore = support.fill(network.shore(), None);
                    cuts.push(Cut::connectivity(
                        shore,
                        [Presence::Edge(edge), Presence::CoverSet(anchor)],
                    ));
                }
                Some(_) => {}
            }
        }
    }
    Ok(cuts)
}

/// For an integer point: an edge cut for each component that misses some cover set.
pub(super) fn stray_components(support: &Support) -> Vec<Cut> {
    let (reduced, network) = (support.reduced, &support.reduced.network);
    let labels = network.component_labels(support.edges.iter().copied());
    let label = |edge: Edge| labels[network.ends(edge).0];
    let mut is_seen = VertexSet::with_capacity(network.order());
    let cut = |&edge: &Edge| {
        let is_here = |&other: &Edge| support.walked(other) > 0.5 && label(other) == label(edge);
        let missed = reduced.cover_sets.iter().position(|set| !set.edges.iter().any(is_here))?;
        let shore =
            vertex_set(network.order(), (0..network.order()).filter(|&v| labels[v] == label(edge)));
        Some(Cut::connectivity(shore, [Presence::Edge(edge), Presence::CoverSet(missed)]))
    };
    support.edges.iter().filter(|&&edge| !is_seen.put(label(edge))).filter_map(cut).collect()
}
