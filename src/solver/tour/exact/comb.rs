//! Combs: x(δ(H)) + Σ x(δ(T)) ≥ 1 − k + 2 Σ (w_in + w_out), over k disjoint teeth, k odd and ≥ 3.
//!
//! With every w at 1 this is the travelling salesman's 3k + 1. A comb is a blossom of a graph in
//! which each half of a tooth is one vertex, so we shrink tight sets at random and find blossoms.

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};
use rustc_hash::FxHashSet;

use super::cut::{Cut, Tooth};
use super::support::Support;
use super::tighten;
use crate::graph::{Contraction, Group, OddCuts, ParityEdge, VertexSet, complement, smaller_shore};
use crate::mip::{Effort, MARGIN, TOLERANCE};
use crate::problem::tour::Tour;
use crate::run::{Random, Scoreboard, Stopped};

/// More combs than this in a round cost more to find and to rank than they gain.
const ENOUGH: usize = 100;

/// Looks first near the `seeds`, which are known cuts, and then by shrinking.
pub(super) fn separate(
    support: &Support,
    mut seeds: Vec<&Cut>,
    effort: Effort,
    random: &mut Random,
    board: &Scoreboard<Tour>,
) -> Result<Vec<Cut>, Stopped> {
    seeds.shuffle(random);
    let mut cuts = tighten::separate(support, &seeds, ENOUGH, random, board)?;
    if cuts.len() < ENOUGH {
        let shrunk = by_shrinking(support, effort, random, board)?;
        let seeds: Vec<&Cut> = shrunk.choose_multiple(random, ENOUGH).collect();
        cuts.extend(tighten::separate(support, &seeds, ENOUGH, random, board)?);
        cuts.extend(shrunk);
    }
    Ok(cuts)
}

fn by_shrinking(
    support: &Support,
    effort: Effort,
    random: &mut Random,
    board: &Scoreboard<Tour>,
) -> Result<Vec<Cut>, Stopped> {
    let mut cuts = FxHashSet::default();
    let tries = if effort == Effort::Thorough { 3 } else { 1 };
    'tries: for _ in 0..tries {
        let mut graph = support.graph.clone();
        while shrink(support, &mut graph, Rule::Paths, random) {}
        while shrink(support, &mut graph, Rule::Triangles, random)
            || shrink(support, &mut graph, Rule::Any, random)
        {
            cuts.extend(blossoms(support, &graph, board)?);
            if cuts.len() >= ENOUGH {
                break 'tries;
            }
        }
    }
    Ok(cuts.into_iter().collect())
}

/// Which whole edges to shrink.
#[derive(Clone, Copy, PartialEq)]
enum Rule {
    /// Those next to another whole edge, which can stand in for them as a tooth.
    Paths,
    /// Most of those whose ends together are joined by a whole edge to a third group.
    Triangles,
    /// Some of all.
    Any,
}

/// False if nothing was merged.
fn shrink(support: &Support, graph: &mut Contraction, rule: Rule, random: &mut Random) -> bool {
    let (adjacent, visits) = (graph.adjacency(), support.group_visits(graph));
    let is_whole = |u: Group, v: Group, x: f64| x >= visits[u].max(visits[v]) - TOLERANCE;
    let weight =
        |u: Group, w: Group| adjacent[u].iter().find(|edge| edge.0 == w).map_or(0.0, |edge| edge.1);
    let fits = |u: Group, v: Group| {
        let mut others = adjacent[u].iter().filter(|&&(w, _)| w != v);
        match rule {
            Rule::Paths => others.any(|&(w, x)| is_whole(u, w, x)),
            Rule::Triangles => others.any(|&(w, x)| x + weight(v, w) >= visits[u] - TOLERANCE),
            Rule::Any => true,
        }
    };
    let whole =
        graph.edges.iter().filter(|&&(u, v, x)| is_whole(u, v, x) && (fits(u, v) || fits(v, u)));
    let mut pairs: Vec<(Group, Group)> = whole.map(|&(u, v, _)| (u, v)).collect();
    pairs.shuffle(random);
    match rule {
        // Two merges on one short path would swallow its last edge.
        Rule::Paths | Rule::Triangles => {
            let mut is_near = vec![false; graph.order];
            pairs.retain(|&(u, v)| {
                let is_free = !is_near[u] && !is_near[v];
                if is_free {
                    adjacent[u].iter().chain(&adjacent[v]).for_each(|&(w, _)| is_near[w] = true);
                }
                is_free
            });
        }
        Rule::Any => pairs.truncate(1 + pairs.len() / random.random_range(3..8)),
    }
    graph.order > 6 && graph.merge_pairs(pairs)
}

fn blossoms(
    support: &Support,
    graph: &Contraction,
    board: &Scoreboard<Tour>,
) -> Result<Vec<Cut>, Stopped> {
    let visits = support.group_visits(graph);
    let excess: Vec<f64> =
        graph.degrees().iter().zip(visits).map(|(degree, y)| degree - 2.0 * y).collect();
    let parity_edge = |&(u, v, x): &(Group, Group, f64)| ParityEdge {
        ends: (u, v),
        plain: x,
        chosen: 1.0 - x + excess[u] + excess[v],
    };
    let edges: Vec<ParityEdge> = graph.edges.iter().map(parity_edge).collect();
    let found =
        OddCuts::new(graph.order, edges.clone(), 1.0 - MARGIN).on_cut_trees(|| board.poll())?;
    let cuts = found.into_iter().filter_map(|odd| {
        let mut teeth: Vec<(Group, Group)> =
            odd.chosen.iter().map(|&edge| edges[edge].ends).collect();
        let handle = disentangle(odd.shore, &mut teeth);
        let teeth = teeth.into_iter().map(|(u, v)| graph.expand(|group| group == u || group == v));
        comb(support, graph.expand(|group| handle[group]), teeth)
    });
    Ok(cuts.collect())
}

/// Where two teeth meet, drops both and moves their common end across. The violation stays.
pub(super) fn disentangle(mut handle: VertexSet, teeth: &mut Vec<(Group, Group)>) -> VertexSet {
    loop {
        let ends = || teeth.iter().flat_map(|&(u, v)| [u, v]);
        let Some(shared) = ends().find(|&end| ends().filter(|&other| other == end).count() > 1)
        else {
            return handle;
        };
        handle.toggle(shared);
        teeth.retain(|&(u, v)| u != shared && v != shared);
    }
}

/// The comb on these disjoint teeth with the best evidence for their halves, if they make one.
pub(super) fn comb(
    support: &Support,
    handle: VertexSet,
    teeth: impl Iterator<Item = VertexSet>,
) -> Option<Cut> {
    let handle = smaller_shore(handle);
    let outside = complement(&handle);
    let tooth = |set: VertexSet| {
        let presences =
            [support.presence(&(&set & &handle))?, support.presence(&(&set & &outside))?];
        Some(Tooth { set, presences })
    };
    let mut teeth: Vec<Tooth> = teeth.map(tooth).collect::<Option<_>>()?;
    teeth.sort_by_key(|tooth| tooth.set.minimum());
    (teeth.len() >= 3 && teeth.len() % 2 == 1).then_some(Cut::Comb { handle, teeth })
}
