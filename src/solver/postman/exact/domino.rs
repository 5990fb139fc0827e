//! Domino cuts: Σ s_d + o(D ∖ F) + Σ_F (1 − o_e) ≥ 1, where the dominoes d and the edges of F ⊆ D
//! together are an odd number. D has the edges that lie in an odd number of these sets: the boundary
//! of a shore, the *handle*, and each domino's edges between its halves. The left side is then odd.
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
use crate::parameters::parameters;
use crate::run::{Random, Scoreboard, Stopped};
use crate::solver::postman::reduced::SetId;
use crate::solver::postman::walk::Walk;

parameters! {
    /// How domino cuts are looked for.
    struct Parameters ("domino") {
        /// A cover cut with up to this much slack counts as tight, and a domino with twice as much.
        slack: f64 = 0.3, in 0.0..=1.0;
        /// Each tight shore is paired with up to this many others.
        partners: usize = 3, in 1..=1000;
        /// The elimination runs this many times.
        passes: usize = 3, in 0..=1000;
        /// For its order, each edge's weight is multiplied by a random number between this and 1.
        least_noise: f64 = 0.7, in 0.0..=0.999;
        /// A pass gives at most this many cuts.
        cuts_per_pass: usize = 100, in 0..=100_000;
        /// They are ranked by their violation, divided by their number of dominoes plus this.
        base_density: f64 = 2.0, in 0.0..=1000.0;
        /// No pass runs on more fractional edges, as it takes memory quadratic in their number.
        most_fractional: usize = 10_000, in 0..=1_000_000;
    }
}

/// Some domino cuts that the point violates.
pub(super) fn separate(
    support: &Support,
    random: &mut Random,
    board: &Scoreboard<Walk>,
) -> Result<Vec<Cut>, Stopped> {
    let parameters = Parameters::get();
    let weight = |edge: Edge| support.once(edge).min(1.0 - support.once(edge));
    let mut columns: Vec<(Edge, f64)> =
        support.edges.iter().map(|&edge| (edge, weight(edge))).collect();
    columns.retain(|&(_, weight)| weight > TOLERANCE);
    if columns.len() > parameters.most_fractional {
        return Ok(Vec::new());
    }
    let dominoes = tight_dominoes(support, random, board)?;
    let mut cuts = Vec::new();
    for _ in 0..parameters.passes {
        // Heavy edges are eliminated first, in an order that varies a little.
        columns.sort_by_cached_key(|&(_, weight)| {
            (-1e6 * weight * random.random_range(parameters.least_noise..1.0)) as i64
        });
        let system = System { support, dominoes: &dominoes, columns: &columns };
        cuts.extend(system.light_odd_sums(board)?.into_iter().map(|sum| system.cut(sum)));
    }
    Ok(cuts)
}

/// Dominoes of little excess, each with that excess. Their halves are neighbouring shores of tight
/// cover cuts, and the rest has a random anchor.
fn tight_dominoes(
    support: &Support,
    random: &mut Random,
    board: &Scoreboard<Walk>,
) -> Result<Vec<(Domino, f64)>, Stopped> {
    let parameters = Parameters::get();
    let reduced = support.reduced;
    let mut network = Anchored::new(support);
    let all: Vec<SetId> = (0..reduced.cover_sets.len()).collect();
    let anchor = random.random_range(0..all.len());
    network.anchor_at(anchor);
    let mut shores = vec![None; all.len()];
    let mut seen = FxHashSet::default();
    for set in network.distinct(&all) {
        board.poll()?;
        let shore = network.cut_for(set, [].into_iter(), 2.0 + parameters.slack);
        shores[set] = shore.filter(|shore| seen.insert(support.touched_part(shore)));
    }
    let mut dominoes = Vec::new();
    for (set, shore) in shores.iter().enumerate() {
        let Some(shore) = shore else { continue };
        board.poll()?;
        let mut taken = support.touched_part(shore);
        let mut partners = 0;
        for &other in support.edges_outwards(shore).flat_map(|edge| &reduced.sets_of[edge]) {
            let Some(partner) = &shores[other] else { continue };
            if !partner.is_disjoint(&taken) {
                continue;
            }
            taken.union_with(&support.touched_part(partner));
            if let Some(both) = network.cut_for(other, shore.union(partner), 2.0 + parameters.slack)
            {
                let rest = vertex_set(both.len(), both.difference(shore));
                let domino = Domino { halves: [shore.clone(), rest], sets: [set, other, anchor] };
                let mut slack = -3.0;
                domino.terms(reduced, |edge, weights| slack += support.weigh(edge, weights));
                if slack < 2.0 * parameters.slack {
                    dominoes.push((domino, slack.max(0.0)));
                }
            }
            partners += 1;
            if partners == parameters.partners {
                break;
            }
        }
    }
    Ok(dominoes)
}

/// A sum modulo 2 of vertices' degrees and dominoes.
#[derive(Clone)]
struct Sum {
    /// The degrees of these vertices are in the sum.
    handle: VertexSet,
    /// So are these dominoes, by their positions in [`System::dominoes`].
    dominoes: FixedBitSet,
    /// This is the excess of those dominoes together.
    slack: f64,
    /// It counts these fractional edges an odd number of times. They are given by column.
    edges: FixedBitSet,
    /// It is set if, with each edge rounded, the count contradicts the parity that walks have.
    is_odd: bool,
}

/// Equations modulo 2 on the fractional edges. An odd sum of them gives a cut, whose left side is
/// its weight: its slack, plus the distance of each of its edges from a whole number.
struct System<'a> {
    support: &'a Support<'a>,
    /// These are the tight dominoes, each with its excess.
    dominoes: &'a [(Domino, f64)],
    /// These are the fractional edges in the order of elimination, each with that distance.
    columns: &'a [(Edge, f64)],
}

impl System<'_> {
    /// A sum for each end of a fractional edge, and one for each domino.
    fn first_sums(&self) -> Vec<Sum> {
        let support = self.support;
        let network = &support.reduced.network;
        let mut column_of = vec![None; network.size()];
        for (column, &(edge, _)) in self.columns.iter().enumerate() {
            column_of[edge] = Some(column);
        }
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
                is_odd: (rounded_up + usize::from(domino.is_some())) % 2 == 1,
            }
        };
        let ends = network.all_ends(self.columns.iter().map(|&(edge, _)| edge));
        let ends = vertex_set(network.order(), ends);
        let stars = ends.ones().map(|vertex| sum(Some(vertex), None));
        stars.chain((0..self.dominoes.len()).map(|index| sum(None, Some(index)))).collect()
    }

    /// The odd sums with a domino that are lighter than 1, as elimination comes across them.
    fn light_odd_sums(&self, board: &Scoreboard<Walk>) -> Result<Vec<Sum>, Stopped> {
        let parameters = Parameters::get();
        let mut sums = self.first_sums();
        let mut found = Vec::new();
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
            (weight - 1.0) / (parameters.base_density + sum.dominoes.count_ones(..) as f64)
        };
        found.sort_by(|a, b| rank(a).total_cmp(&rank(b)));
        Ok(found.into_iter().take(parameters.cuts_per_pass).map(|(_, sum)| sum).collect())
    }

    /// The cut of an odd sum.
    fn cut(&self, sum: Sum) -> Cut {
        let support = self.support;
        let network = &support.reduced.network;
        let dominoes: Vec<Domino> =
            sum.dominoes.ones().map(|index| self.dominoes[index].0.clone()).collect();
        let counted = vertex_set(network.size(), parity_edges(network, &sum.handle, &dominoes));
        let shore = smaller_shore(support.thin_out(sum.handle, counted));
        let mut odd = parity_edges(network, &shore, &dominoes);
        odd.retain(|&edge| support.once(edge) > 0.5);
        Cut::Parity { shore, odd, dominoes }
    }
}
