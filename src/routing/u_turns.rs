//! Reorders a walk so that it has few U-turns, with the same traversals and at the same cost.
//!
//! A walk pairs the ends of its traversals at each junction. First two pairs swap partners wherever that
//! saves a U-turn, although the walk may then fall into several cycles. Further swaps join those
//! again: the ones that add no U-turn first.

use petgraph::unionfind::UnionFind;

use crate::cost::Cost;
use crate::graph::{Arc, ArcSet, Vertex, VertexSet};
use crate::problem::Closure;
use crate::problem::streets::Streets;

/// At a busy junction, a pair tries only this many others.
const PARTNERS: usize = 24;
/// If turn rules keep cycles apart, their junctions are left alone in up to this many further tries.
const RETRIES: usize = 5;

/// Traversal i has the end 2i at which it starts, and the end 2i + 1 at which it arrives.
type End = usize;

/// The same legal walk in another order. If `may_reverse`, parts of it may also run backwards.
pub(crate) fn avoid_u_turns(
    streets: &Streets,
    walk: &[Arc],
    closure: Closure,
    may_reverse: bool,
) -> Vec<Arc> {
    let mut frozen = VertexSet::with_capacity(streets.network.order());
    // What follows such an arc decides whether a restriction over several streets is broken.
    let mut is_watched = ArcSet::with_capacity(2 * streets.network.size());
    for sequence in &streets.rules.sequences {
        is_watched.extend(sequence[..sequence.len() - 1].iter().copied());
    }
    for _ in (0..=RETRIES).filter(|_| walk.len() > 1) {
        let mut pairing = Pairing::new(streets, walk, closure, may_reverse);
        let before = pairing.u_turns();
        let is_free = |end: End| {
            let is_after_watched = walk.get(end / 2).is_some_and(|arc| is_watched[arc.number()]);
            !frozen[pairing.junction(end)] && !is_after_watched
        };
        let mut pairs = Vec::from_iter(pairing.pairs().filter(|pair| is_free(pair[0])));
        pairs.sort_by_key(|pair| pairing.junction(pair[0]));
        let junctions = pairs.chunk_by(|a, b| pairing.junction(a[0]) == pairing.junction(b[0]));
        let mut junctions = Vec::from_iter(junctions.filter(|at| at.len() > 1).map(<[_]>::to_vec));

        while pairing.swap_all(&mut junctions, -1, |_| true) {}
        let mut cycles = UnionFind::new(pairing.mates.len() / 2);
        for [a, b] in pairing.pairs() {
            cycles.union(a / 2, b / 2);
        }
        for rise in 0..=2 {
            while pairing.swap_all(&mut junctions, rise, |[a, b]| cycles.union(a / 2, b / 2)) {}
        }
        let labels = cycles.into_labeling();
        if labels.iter().all(|&label| label == labels[0]) {
            return if pairing.u_turns() < before { pairing.walk() } else { walk.to_vec() };
        }
        let mut sizes = vec![0; labels.len()];
        for &label in &labels {
            sizes[label] += 1;
        }
        let longest = (0..sizes.len()).max_by_key(|&label| sizes[label]);
        let strays = (0..pairing.mates.len()).filter(|end| Some(labels[end / 2]) != longest);
        frozen.extend(strays.map(|end| pairing.junction(end)));
    }
    walk.to_vec()
}

/// Which end of a traversal a walk joins to which. A walk that is not cyclic gets one more traversal,
/// from its end to its start, at which no turn is made.
struct Pairing<'a> {
    streets: &'a Streets,
    arcs: &'a [Arc],
    may_reverse: bool,
    /// `mates[e]` is the end that is joined to end e.
    mates: Vec<End>,
}

impl<'a> Pairing<'a> {
    fn new(streets: &'a Streets, arcs: &'a [Arc], closure: Closure, may_reverse: bool) -> Self {
        let ends = 2 * (arcs.len() + usize::from(closure != Closure::Cyclic));
        let mate = |end: End| if end % 2 == 1 { end + 1 } else { end + ends - 1 } % ends;
        Pairing { streets, arcs, may_reverse, mates: (0..ends).map(mate).collect() }
    }

    /// Each pair once. As long as no part runs backwards, its arriving end comes first.
    fn pairs(&self) -> impl Iterator<Item = [End; 2]> {
        let is_first = |&end: &End| (end % 2, end) > (self.mates[end] % 2, self.mates[end]);
        (0..self.mates.len()).filter(is_first).map(|end| [end, self.mates[end]])
    }

    /// The arc by which one would leave the junction through this end, unless it is of the last traversal.
    fn outwards(&self, end: End) -> Option<Arc> {
        self.arcs.get(end / 2).map(|&arc| if end % 2 == 1 { arc.reversed() } else { arc })
    }

    fn junction(&self, end: End) -> Vertex {
        match self.outwards(end) {
            Some(arc) => arc.from,
            None if end % 2 == 1 => self.arcs[0].from,
            None => self.arcs[self.arcs.len() - 1].to,
        }
    }

    /// The cost of the turn at a pair and whether it is a U-turn, unless it is banned.
    fn price(&self, [arriving, leaving]: [End; 2]) -> Option<(Cost, i32)> {
        let Some((back, after)) = self.outwards(arriving).zip(self.outwards(leaving)) else {
            return Some((Cost::ZERO, 0));
        };
        Some((self.streets.turn(back.reversed(), after)?, i32::from(back == after)))
    }

    fn u_turns(&self) -> i32 {
        self.pairs().filter_map(|pair| self.price(pair)).map(|price| price.1).sum()
    }

    /// Makes the swaps at these junctions that keep the cost, add at most `rise` U-turns and that
    /// `is_wanted`, which hears an end of each pair. Says whether there was any.
    fn swap_all(
        &mut self,
        junctions: &mut [Vec<[End; 2]>],
        rise: i32,
        mut is_wanted: impl FnMut([End; 2]) -> bool,
    ) -> bool {
        let mut has_swapped = false;
        for pairs in junctions {
            for first in 0..pairs.len() {
                for second in first + 1..pairs.len().min(first + 1 + PARTNERS) {
                    if let Some(swapped) = self.swapped([pairs[first], pairs[second]], rise)
                        && is_wanted([pairs[first][0], pairs[second][0]])
                    {
                        [pairs[first], pairs[second]] = swapped;
                        for [a, b] in swapped {
                            (self.mates[a], self.mates[b]) = (b, a);
                        }
                        has_swapped = true;
                    }
                }
            }
        }
        has_swapped
    }

    /// The two pairs with other partners, if that keeps the cost and adds at most `rise` U-turns.
    fn swapped(&self, pairs: [[End; 2]; 2], rise: i32) -> Option<[[End; 2]; 2]> {
        let total = |[one, other]: [[End; 2]; 2]| {
            self.price(one).zip(self.price(other)).map(|(a, b)| (a.0 + b.0, a.1 + b.1))
        };
        let (cost, u_turns) = total(pairs)?;
        let [[a, b], [c, d]] = pairs;
        let ways = [[[a, d], [c, b]], [[a, c], [d, b]]]
            .into_iter()
            .take(1 + usize::from(self.may_reverse));
        let allowed = ways
            .filter(|&way| total(way).is_some_and(|new| new.0 == cost && new.1 <= u_turns + rise));
        allowed.min_by_key(|&way| total(way))
    }

    /// The one cycle that the pairs make, from the walk's first step or its start.
    fn walk(&self) -> Vec<Arc> {
        let is_cyclic = self.mates.len() == 2 * self.arcs.len();
        let first = if is_cyclic { 0 } else { self.mates[self.mates.len() - 1] };
        let leaving = std::iter::successors(Some(first), |end| Some(self.mates[end ^ 1]));
        leaving.take(self.arcs.len()).filter_map(|end| self.outwards(end)).collect()
    }
}
