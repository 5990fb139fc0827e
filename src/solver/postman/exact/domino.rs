//! Domino cuts: parity cuts that also count three-way splits of the network.
//!
//! A domino splits the vertices into A, B and the rest, each with a cover set to touch. The walk
//! crosses between the parts at least three times, and the excess s is odd exactly when it goes
//! between A and B an even number of times. So a domino can stand in a parity cut for a whole bundle
//! of edges, as a tooth does in a comb. This carries Letchford's domino-parity cuts over to walks.
//!
//! Separation is heuristic: dominoes come from neighbouring tight cover cuts, and Gaussian
//! elimination modulo 2 combines them with the vertices' even degrees.

use fixedbitset::FixedBitSet;
use rand::Rng;
use rustc_hash::FxHashSet;

use super::anchored::Anchored;
use super::cut::{Cut, Domino, parity_edges};
use super::support::Support;
use crate::graph::{Edge, VertexSet, smaller_shore, vertex_set};
use crate::mip::{MARGIN, TOLERANCE};
use crate::run::{Random, Scoreboard, Stopped};
use crate::solver::postman::reduced::SetId;
use crate::solver::postman::walk::Walk;

/// A cut with up to this much slack counts as tight, and a domino with twice as much.
const SLACK: f64 = 0.3;
/// Each tight shore is paired with up to this many others.
const PARTNERS: usize = 3;
const PASSES: usize = 3;
const ENOUGH: usize = 100;
/// Elimination takes quadratic memory in the number of fractional edges.
const MOST_FRACTIONAL: usize = 10_000;

pub(super) fn separate(
    support: &Support,
    random: &mut Random,
    board: &Scoreboard<Walk>,
) -> Result<Vec<Cut>, Stopped> {
    let weight = |edge: Edge| support.once(edge).min(1.0 - support.once(edge));
    let mut columns: Vec<(Edge, f64)> =
        support.edges.iter().map(|&edge| (edge, weight(edge))).collect();
    columns.retain(|&(_, weight)| weight > TOLERANCE);
    if columns.len() > MOST_FRACTIONAL {
        return Ok(Vec::new());
    }
    let dominoes = tight_dominoes(support, random, board)?;
    let mut cuts = Vec::new();
    for _ in 0..PASSES {
        // Heavy edges are eliminated first, in an order that varies a little.
        columns.sort_by_cached_key(|&(_, weight)| {
            (-1e6 * weight * random.random_range(0.7..1.0)) as i64
        });
        let system = System { support, dominoes: &dominoes, columns: &columns };
        cuts.extend(system.light_odd_sums(board)?.into_iter().map(|sum| system.cut(sum)));
    }
    Ok(cuts)
}

/// With their slacks.
fn tight_dominoes(
    support: &Support,
    random: &mut Random,
    board: &Scoreboard<Walk>,
) -> Result<Vec<(Domino, f64)>, Stopped> {
    let (reduced, mut network) = (support.reduced, Anchored::new(support));
    let all: Vec<SetId> = (0..reduced.cover_sets.len()).collect();
    let anchor = random.random_range(0..all.len());
    network.anchor_at(anchor);
    let (mut shores, mut seen) = (vec![None; all.len()], FxHashSet::default());
    for set in network.distinct(&all) {
        board.poll()?;
        let shore = network.cut_for(set, [].into_iter(), 2.0 + SLACK);
        shores[set] = shore.filter(|shore| seen.insert(support.touched_part(shore)));
    }
    let mut dominoes = Vec::new();
    for (set, shore) in
        shores.iter().enumerate().filter_map(|(set, shore)| Some((set, shore.as_ref()?)))
    {
        board.poll()?;
        let (mut taken, mut partners) = (support.touched_part(shore), 0);
        for other in
            support.edges_outwards(shore).flat_map(|edge| reduced.sets_of[edge].iter().copied())
        {
            let Some(partner) =
                shores[other].as_ref().filter(|partner| partner.is_disjoint(&taken))
            else {
                continue;
            };
            taken.union_with(&support.touched_part(partner));
            if let Some(both) = network.cut_for(other, shore.union(partner), 2.0 + SLACK) {
                let rest = vertex_set(both.len(), both.difference(shore));
                let domino = Domino { halves: [shore.clone(), rest], sets: [set, other, anchor] };
                let mut slack = -3.0;
                domino.terms(reduced, |edge, weights| slack += support.weigh(edge, weights));
                dominoes.extend((slack < 2.0 * SLACK).then_some((domino, slack.max(0.0))));
            }
            partners += 1;
            if partners == PARTNERS {
                break;
            }
        }
    }
    Ok(dominoes)
}

/// A sum modulo 2 of vertices' degrees and dominoes.
#[derive(Clone)]
struct Sum {
    handle: VertexSet,
    dominoes: FixedBitSet,
    slack: f64,
    /// The fractional edges that it counts an odd number of times, by column.
    edges: FixedBitSet,
    /// With each edge rounded, whether the count contradicts the parity that walks have.
    is_odd: bool,
}

struct System<'a> {
    support: &'a Support<'a>,
    dominoes: &'a [(Domino, f64)],
    /// The fractional edges, with their distance from a whole number.
    columns: &'a [(Edge, f64)],
}

impl System<'_> {
    fn first_sums(&self) -> Vec<Sum> {
        let (support, network) = (self.support, &self.support.reduced.network);
        let mut column_of = vec![None; network.size()];
        self.columns
            .iter()
            .enumerate()
            .for_each(|(column, &(edge, _))| column_of[edge] = Some(column));
        let sum = |vertex: Option<usize>, domino: Option<usize>| {
            let handle = vertex_set(network.order(), vertex);
            let edges = parity_edges(network, &handle, domino.map(|index| &self.dominoes[index].0));
            let rounded_up = edges.iter().filter(|&&edge| support.once(edge) > 0.5).count();
            Sum {
                handle,
                dominoes: vertex_set(self.dominoes.len(), domino),
                slack: domino.map_or(0.0, |index| self.dominoes[index].1),
                edges: vertex_set(
                    self.columns.len(),
                    edges.iter().filter_map(|&edge| column_of[edge]),
                ),
                is_odd: (rounded_up + domino.iter().len()) % 2 == 1,
            }
        };
        let ends = vertex_set(
            network.order(),
            network.all_ends(self.columns.iter().map(|column| column.0)),
        );
        let stars = ends.ones().map(|vertex| sum(Some(vertex), None));
        stars.chain((0..self.dominoes.len()).map(|index| sum(None, Some(index)))).collect()
    }

    /// The odd sums with a domino that are lighter than 1, as elimination comes across them.
    fn light_odd_sums(&self, board: &Scoreboard<Walk>) -> Result<Vec<Sum>, Stopped> {
        let (mut sums, mut found) = (self.first_sums(), Vec::new());
        for column in 0..self.columns.len() {
            board.poll()?;
            let holders = (0..sums.len()).filter(|&index| sums[index].edges[column]);
            let Some(lightest) = holders.min_by(|&a, &b| sums[a].slack.total_cmp(&sums[b].slack))
            else {
                continue;
            };
            let pivot = sums.swap_remove(lightest);
            for sum in sums.iter_mut().filter(|sum| sum.edges[column]) {
                sum.handle ^= &pivot.handle;
                sum.dominoes ^= &pivot.dominoes;
                sum.edges ^= &pivot.edges;
                sum.is_odd ^= pivot.is_odd;
                sum.slack = sum.dominoes.ones().map(|index| self.dominoes[index].1).sum();
                let weight = || {
                    sum.slack + sum.edges.ones().map(|column| self.columns[column].1).sum::<f64>()
                };
                if sum.is_odd
                    && !sum.dominoes.is_clear()
                    && sum.slack < 1.0
                    && weight() < 1.0 - 10.0 * MARGIN
                {
                    found.push((weight(), sum.clone()));
                }
            }
        }
        // Each domino makes the row denser.
        let rank = |(weight, sum): &(f64, Sum)| {
            (weight - 1.0) / (2.0 + sum.dominoes.count_ones(..) as f64)
        };
        found.sort_by(|a, b| rank(a).total_cmp(&rank(b)));
        Ok(found.into_iter().take(ENOUGH).map(|(_, sum)| sum).collect())
    }

    fn cut(&self, sum: Sum) -> Cut {
        let (support, network) = (self.support, &self.support.reduced.network);
        let dominoes: Vec<Domino> =
            sum.dominoes.ones().map(|index| self.dominoes[index].0.clone()).collect();
        let counted = vertex_set(network.size(), parity_edges(network, &sum.handle, &dominoes));
        let shore = smaller_shore(support.thin_out(sum.handle, counted));
        let mut odd = parity_edges(network, &shore, &dominoes);
        odd.retain(|&edge| support.once(edge) > 0.5);
        Cut::Parity { shore, odd, dominoes }
    }
}
