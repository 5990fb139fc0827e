//! Combs: x(δ(H)) + Σ x(δ(T)) ≥ 1 − k + 2 Σ (w_in + w_out), over k disjoint teeth, k odd and ≥ 3.
//!
//! With every w at 1 this is the travelling salesman's 3k + 1. A tooth whose halves are both
//! visited is crossed four times, or twice with an edge of δ(H) inside it, so it counts 3. The left
//! side is even and 3k is odd, which gives the last 1. `formulations/covering-tour.md` has the
//! other cases.
//!
//! A comb is a blossom of a graph in which each half of a tooth is one vertex, so we shrink tight
//! sets at random and find blossoms.

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};
use rustc_hash::FxHashSet;

use super::cut::Cut;
use super::support::Support;
use super::teeth::{comb, disentangle};
use super::tighten;
use crate::graph::{Contraction, Group, OddCuts, ParityEdge};
use crate::mip::{Effort, MARGIN, TOLERANCE};
use crate::parameters::parameters;
use crate::problem::tour::Tour;
use crate::run::team::both;
use crate::run::{Random, Scoreboard, Stopped};

parameters! {
    /// How hard a round looks for combs.
    struct Parameters ("comb") {
        /// More combs than this in a round cost more to find and to rank than they gain.
        enough: usize = 100, in 1..=100_000;
        /// A blossom of more teeth makes a comb that is too dense to be worth tightening.
        most_teeth: usize = 13, in 3..=100_000;
        /// At the root the graph is shrunk this many times over, and elsewhere once.
        root_tries: usize = 3, in 1..=1000;
        /// A blind step of shrinking merges at most one in this many of the whole edges.
        densest_merge: usize = 3, in 1..=1000;
        /// It merges one in up to this many more, chosen at random.
        merge_spread: usize = 4, in 0..=1000;
    }
}

/// A comb has three teeth of two groups each, so a graph this small is not shrunk further.
const FEWEST_GROUPS: usize = 6;

/// Looks near the `seeds`, which are known cuts, and by shrinking.
pub(super) fn separate(
    support: &Support,
    mut seeds: Vec<&Cut>,
    effort: Effort,
    random: &mut Random,
    board: &Scoreboard<Tour>,
) -> Result<Vec<Cut>, Stopped> {
    let enough = Parameters::get().enough;
    seeds.retain(|seed| match seed {
        Cut::Blossom { teeth, .. } => teeth.len() <= Parameters::get().most_teeth,
        _ => true,
    });
    seeds.shuffle(random);
    let mut other = crate::run::random(random.random(), 0);
    let near_seeds = || tighten::separate(support, &seeds, enough, random, board);
    let anew = || {
        let mut shrunk = by_shrinking(support, effort, &mut other, board)?;
        let seeds: Vec<&Cut> = shrunk.choose_multiple(&mut other, enough).collect();
        shrunk.extend(tighten::separate(support, &seeds, enough, &mut other, board)?);
        Ok(shrunk)
    };
    let (near_seeds, anew) = both(board, near_seeds, anew);
    Ok([near_seeds?, anew?].concat())
}

/// Shrinks the support graph step by step, and looks for blossoms after each step.
fn by_shrinking(
    support: &Support,
    effort: Effort,
    random: &mut Random,
    board: &Scoreboard<Tour>,
) -> Result<Vec<Cut>, Stopped> {
    let mut cuts = FxHashSet::default();
    let parameters = Parameters::get();
    let tries = if effort == Effort::Thorough { parameters.root_tries } else { 1 };
    'tries: for _ in 0..tries {
        let mut graph = support.graph.clone();
        while shrink(support, &mut graph, Rule::Paths, random) {}
        while shrink(support, &mut graph, Rule::Triangles, random)
            || shrink(support, &mut graph, Rule::Any, random)
        {
            cuts.extend(blossoms(support, &graph, board)?);
            if cuts.len() >= parameters.enough {
                break 'tries;
            }
        }
    }
    Ok(cuts.into_iter().collect())
}

/// Which whole edges to shrink. An edge is whole if its x is as large as y at both its ends.
#[derive(Clone, Copy, PartialEq)]
enum Rule {
    /// Those next to another whole edge, which can stand in for them as a tooth.
    Paths,
    /// Most of those whose ends together are joined by a whole edge to a third group.
    Triangles,
    /// Some of all.
    Any,
}

/// Merges the ends of some whole edges. False if nothing was merged.
fn shrink(support: &Support, graph: &mut Contraction, rule: Rule, random: &mut Random) -> bool {
    let adjacent = graph.adjacency();
    let visits = support.group_visits(graph);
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
                    for &(w, _) in adjacent[u].iter().chain(&adjacent[v]) {
                        is_near[w] = true;
                    }
                }
                is_free
            });
        }
        Rule::Any => {
            let &Parameters { densest_merge, merge_spread, .. } = Parameters::get();
            let one_in = random.random_range(densest_merge..densest_merge + merge_spread + 1);
            pairs.truncate(1 + pairs.len() / one_in);
        }
    }
    graph.order > FEWEST_GROUPS && graph.merge_pairs(pairs)
}

/// The combs that the violated blossoms of a shrunk graph stand for.
fn blossoms(
    support: &Support,
    graph: &Contraction,
    board: &Scoreboard<Tour>,
) -> Result<Vec<Cut>, Stopped> {
    let visits = support.group_visits(graph);
    // A group that is crossed more often than it has to be makes a worse half of a tooth.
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
    let mut cuts = Vec::new();
    for odd in found.into_iter().filter(|odd| odd.chosen.len() <= Parameters::get().most_teeth) {
        let mut teeth: Vec<(Group, Group)> =
            odd.chosen.iter().map(|&edge| edges[edge].ends).collect();
        let handle = disentangle(odd.shore, &mut teeth);
        let teeth = teeth.into_iter().map(|(u, v)| graph.expand(|group| group == u || group == v));
        cuts.extend(comb(support, graph.expand(|group| handle[group]), teeth));
    }
    Ok(cuts)
}
