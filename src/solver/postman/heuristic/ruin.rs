//! Ruin and repair: removes the served arcs near a vertex, and covers what that uncovers.

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use crate::cost::Cost;
use crate::graph::{Arc, Edge, PathTable, Vertex};
use crate::run::Random;
use crate::solver::postman::reduced::{Reduced, SetId};
use crate::solver::postman::sequence::{Gap, Sequence};

const MOST_RUINED: usize = 12;
/// Arcs are inserted into this many gaps near the ruin, and into those that insertion makes.
const NEAR_GAPS: usize = 8;
/// Repair looks at this many edges of a cover set.
const SAMPLE: usize = 24;

pub(super) struct Ruin<'a> {
    reduced: &'a Reduced,
    paths: &'a PathTable,
    pub sequence: Sequence<'a>,
    gaps: Vec<Gap>,
}

impl<'a> Ruin<'a> {
    pub fn new(reduced: &'a Reduced, paths: &'a PathTable, sequence: Sequence<'a>) -> Self {
        Ruin { reduced, paths, sequence, gaps: Vec::new() }
    }

    /// Leaves the sequence feasible.
    pub fn perturb(&mut self, random: &mut Random) {
        let centre = self.sequence.arcs().choose(random).expect("there is something to cover").from;
        let removed = self.remove_near(centre, random);
        let sets = removed.iter().flat_map(|&edge| &self.reduced.sets_of[edge]);
        let mut uncovered: Vec<SetId> =
            sets.copied().filter(|&set| !self.sequence.is_covered(set)).collect();
        uncovered.shuffle(random);

        self.find_gaps(centre);
        // How much covering more sets at once is worth varies from repair to repair.
        let greed = random.random_range(0.0..1.5);
        let shunned = removed.choose(random).copied().filter(|_| random.random_bool(0.5));
        for set in uncovered {
            if !self.sequence.is_covered(set) {
                self.cover(set, centre, greed, shunned, random);
            }
        }
        self.drop_redundant();
        self.two_opt();
    }

    /// Takes the nearest arcs, or a string of consecutive ones.
    fn remove_near(&mut self, centre: Vertex, random: &mut Random) -> Vec<Edge> {
        let (arcs, length) = (self.sequence.arcs(), self.sequence.len());
        let count = random.random_range(1..=MOST_RUINED.min(length));
        let distance = |arc: &Arc| {
            self.paths.distance(centre, arc.from).min(self.paths.distance(centre, arc.to))
        };
        let mut positions = nearest(arcs.iter().map(distance), count);
        if random.random_bool(0.3) {
            positions = (0..count).map(|step| (positions[0] + step) % length).collect();
        }
        positions.sort_unstable();
        positions.into_iter().rev().map(|position| self.sequence.remove(position).edge).collect()
    }

    /// The gaps from which a detour to the centre is shortest.
    fn find_gaps(&mut self, centre: Vertex) {
        let detour = |gap| {
            let (from, to) = self.sequence.ends(gap);
            self.paths.distance(centre, from) + self.paths.distance(centre, to)
                - self.paths.distance(from, to)
        };
        self.gaps = nearest((0..self.sequence.len()).map(detour), NEAR_GAPS);
    }

    fn cover(
        &mut self,
        set: SetId,
        centre: Vertex,
        greed: f64,
        shunned: Option<Edge>,
        random: &mut Random,
    ) {
        let (reduced, sequence) = (self.reduced, &self.sequence);
        let mut members: Vec<Edge> = reduced.reachable(set, centre).collect();
        let (members, _) = members.partial_shuffle(random, SAMPLE);
        let base = 1.0 + 0.05 * sequence.cost().as_f64() / (sequence.len() + 1) as f64;
        let choices = members.iter().map(|&edge| {
            let places =
                self.gaps.iter().map(|&gap| (sequence.detour(edge, sequence.ends(gap)), gap));
            let alone = ((reduced.network.cost(edge), reduced.network.arc(edge)), 0);
            let ((detour, arc), gap) = places.min_by_key(|place| place.0.0).unwrap_or(alone);
            let newly =
                reduced.sets_of[edge].iter().filter(|&&set| !sequence.is_covered(set)).count();
            let price = (detour.as_f64() + base) / (newly as f64).powf(greed)
                * random.random_range(1.0..1.3);
            ((Some(edge) == shunned, price), arc, gap)
        });
        let best = choices.reduce(|best, choice| if choice.0 < best.0 { choice } else { best });
        let (_, arc, gap) = best.expect("a usable component meets every cover set");
        self.sequence.insert(gap, arc);
        self.gaps.iter_mut().filter(|other| **other >= gap).for_each(|later| *later += 1);
        self.gaps.push(gap);
    }

    /// Looks at the arcs beside the near gaps, and drops the dearest redundant one first.
    fn drop_redundant(&mut self) {
        loop {
            let (sequence, length) = (&self.sequence, self.sequence.len());
            let beside = self.gaps.iter().flat_map(|&gap| [gap, (gap + length - 1) % length]);
            let redundant = beside.filter(|&position| {
                sequence.duties(sequence.arcs()[position].edge).next().is_none()
            });
            let Some(position) = redundant.max_by_key(|&position| sequence.saving(position)) else {
                return;
            };
            self.sequence.remove(position);
            for gap in &mut self.gaps {
                *gap = (*gap - usize::from(*gap > position)) % (length - 1);
            }
        }
    }

    /// Makes the improving 2-opt moves between near gaps.
    fn two_opt(&mut self) {
        loop {
            let pairs = self
                .gaps
                .iter()
                .flat_map(|&a| self.gaps.iter().filter(move |&&b| a < b).map(move |&b| (a, b)));
            let mut improving =
                pairs.filter(|&(a, b)| self.sequence.reversal_gain(a, b) > Cost::ZERO);
            let Some((a, b)) = improving.next() else { return };
            self.sequence.reverse(a, b);
            self.gaps
                .iter_mut()
                .filter(|gap| (a + 1..b).contains(gap))
                .for_each(|gap| *gap = a + b - *gap);
        }
    }
}

/// The positions of the `count` least distances, nearest first.
fn nearest(distances: impl Iterator<Item = Cost>, count: usize) -> Vec<usize> {
    let mut best: Vec<(Cost, usize)> = Vec::with_capacity(count + 1);
    for (position, distance) in distances.enumerate() {
        if best.len() < count || distance < best[count - 1].0 {
            best.insert(best.partition_point(|entry| entry.0 <= distance), (distance, position));
            best.truncate(count);
        }
    }
    best.into_iter().map(|(_, position)| position).collect()
}
