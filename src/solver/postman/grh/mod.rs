//! The greedy randomised heuristic of Arakaki's thesis: go to the nearest uncovered edge until all are
//! covered, then exhaust the moves remove, exchange and 2-opt, in that order.

mod sequence;

use rand::seq::IteratorRandom;

use self::sequence::{Sequence, VertexDistances};
use super::reduced::{Reduced, SetId};
use super::routing::Routing;
use crate::cost::Cost;
use crate::error::{Error, Result};
use crate::graph::{Arc, Network, Vertex};
use crate::parameters::parameters;
use crate::routing::distances::DistanceMatrix;
use crate::run::team::{Heuristic, Work};
use crate::run::{Random, Scoreboard, Stopped};
use crate::solver::postman::walk::Walk;

parameters! {
    /// The settings of the greedy randomised heuristic.
    struct Parameters ("grh") {
        /// All threads together build this many walks, as in the paper.
        iterations: u64 = 10_000, in 1..=1_000_000_000;
    }
}

/// With this many vertices, the distance matrix takes 290 MB.
const MAX_ORDER: usize = 6000;

/// Refuses a network whose distance matrix would be too large.
pub(super) fn check_size(network: &Network) -> Result<()> {
    if network.order() <= MAX_ORDER {
        return Ok(());
    }
    let cause = format!("grh takes {MAX_ORDER} vertices, and there are {}", network.order());
    Err(Error::usage(cause, "solve it with --method heuristic or auto"))
}

/// One thread's search. An iteration builds a walk from a random edge, and improves it.
pub(super) struct Grh<'a, 'r> {
    reduced: &'a Reduced,
    /// It expands a sequence into a walk.
    routing: &'a Routing<'r>,
    distances: VertexDistances<'a>,
    board: &'a Scoreboard<'a, Walk>,
    random: Random,
    /// This thread has built this many walks.
    iterations: u64,
}

impl<'a, 'r> Grh<'a, 'r> {
    pub fn new(
        reduced: &'a Reduced,
        routing: &'a Routing<'r>,
        matrix: &'a DistanceMatrix,
        board: &'a Scoreboard<'a, Walk>,
        random: Random,
    ) -> Self {
        Grh {
            reduced,
            routing,
            distances: VertexDistances::new(matrix),
            board,
            random,
            iterations: 0,
        }
    }

    /// Starts with `first`, and adds the nearest uncovered target until there is none.
    fn construct(&self, first: Option<Arc>) -> std::result::Result<Sequence<'_>, Stopped> {
        let reduced = self.reduced;
        let mut sequence = Sequence::new(reduced, &self.distances);
        let mut uncovered: Vec<SetId> = (0..reduced.cover_sets.len()).collect();
        let mut next = first;
        while let Some(arc) = next {
            self.board.poll()?;
            sequence.insert(sequence.len(), arc);
            uncovered.retain(|&set| !sequence.is_covered(set));
            let arcs = uncovered.iter().filter_map(|&set| self.approach(set, arc.to));
            next = arcs.min_by_key(|next| self.distances.distance(arc.to, next.from));
        }
        Ok(sequence)
    }

    /// The set's target from its nearer end or, if no path leads there, an edge that covers it.
    fn approach(&self, set: SetId, from: Vertex) -> Option<Arc> {
        let reduced = self.reduced;
        let target = reduced.cover_sets[set].target;
        let is_reachable = reduced.reachable(set, from).any(|edge| edge == target);
        let edge = if is_reachable { target } else { reduced.reachable(set, from).next()? };
        let arc = reduced.network.arc(edge);
        let is_forwards =
            self.distances.distance(from, arc.from) <= self.distances.distance(from, arc.to);
        Some(if is_forwards { arc } else { arc.reversed() })
    }

    /// Tries a move at each position in turn, until a whole round finds none.
    fn exhaust(
        &self,
        sequence: &mut Sequence,
        improve: impl Fn(&mut Sequence, usize) -> bool,
    ) -> std::result::Result<(), Stopped> {
        let mut position = 0;
        let mut failures = 0;
        while failures < sequence.len() {
            self.board.poll()?;
            position %= sequence.len();
            if improve(sequence, position) {
                failures = 0;
            } else {
                position += 1;
                failures += 1;
            }
        }
        Ok(())
    }

    /// Replaces an arc by the first edge that covers all that it alone covers, and makes the walk
    /// cheaper. Tells whether there was one.
    fn exchange(&self, sequence: &mut Sequence, position: usize) -> bool {
        let old = sequence.arcs()[position];
        let sole_sets: Vec<SetId> = sequence.sole_sets(old.edge).collect();
        let Some(&first) = sole_sets.first() else { return remove(sequence, position) };
        let can_stand_in = |&edge: &usize| {
            sole_sets.iter().all(|set| self.reduced.sets_of[edge].binary_search(set).is_ok())
        };
        let before = sequence.cost();
        for edge in self.reduced.reachable(first, old.from).filter(can_stand_in) {
            sequence.remove(position);
            let arc = if sequence.len() == 0 {
                self.reduced.network.arc(edge)
            } else {
                let (_, arc) = sequence.detour(edge, sequence.ends(position % sequence.len()));
                arc
            };
            sequence.insert(position, arc);
            if sequence.cost() < before {
                return true;
            }
        }
        sequence.remove(position);
        sequence.insert(position, old);
        false
    }
}

/// Removes an arc if others cover all that it covers, and tells whether they do.
fn remove(sequence: &mut Sequence, position: usize) -> bool {
    let is_redundant = sequence.sole_sets(sequence.arcs()[position].edge).next().is_none();
    if is_redundant {
        sequence.remove(position);
    }
    is_redundant
}

/// Makes the first 2-opt move at this gap that saves anything, and tells whether there was one.
fn two_opt(sequence: &mut Sequence, gap: usize) -> bool {
    for other in 0..sequence.len() {
        if other != gap && sequence.reversal_gain(gap, other) > Cost::ZERO {
            sequence.reverse(gap, other);
            return true;
        }
    }
    false
}

impl Heuristic for Grh<'_, '_> {
    fn iterate(&mut self) -> std::result::Result<Work, Stopped> {
        let first = self.reduced.usable.ones().choose(&mut self.random);
        self.iterations += 1;
        let mut sequence = self.construct(first.map(|edge| self.reduced.network.arc(edge)))?;
        self.exhaust(&mut sequence, remove)?;
        self.exhaust(&mut sequence, |sequence, position| self.exchange(sequence, position))?;
        self.exhaust(&mut sequence, two_opt)?;
        if self.board.is_improved_by(sequence.cost()) {
            self.board.offer(self.routing.walk(sequence.arcs()));
        }
        Ok(20 * (sequence.len() as Work).pow(2))
    }

    fn is_exhausted(&self) -> bool {
        let threads = self.board.settings().threads as u64;
        self.iterations >= Parameters::get().iterations.div_ceil(threads)
    }
}
