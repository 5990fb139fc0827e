//! Arakaki's greedy randomised heuristic: go to the nearest uncovered edge until all are covered,
//! then exhaust the moves remove, exchange and 2-opt, in that order.

mod sequence;

use rand::seq::IteratorRandom;

use self::sequence::{Sequence, VertexDistances};
use super::reduced::{Reduced, SetId};
use super::routing::Routing;
use crate::cost::Cost;
use crate::error::{Error, Result};
use crate::graph::{Arc, Network, Vertex};
use crate::routing::distances::DistanceMatrix;
use crate::run::team::{Heuristic, Work};
use crate::run::{Random, Scoreboard, Stopped};
use crate::solver::postman::walk::Walk;

/// The paper's number.
const ITERATIONS: u64 = 10_000;
/// The table of all distances then takes 290 MB.
const MAX_ORDER: usize = 6000;

pub(super) fn check_size(network: &Network) -> Result<()> {
    if network.order() <= MAX_ORDER {
        return Ok(());
    }
    let cause = format!("grh takes {MAX_ORDER} vertices, and there are {}", network.order());
    Err(Error::usage(cause, "solve it with --method heuristic or auto"))
}

pub(super) struct Grh<'a, 'r> {
    reduced: &'a Reduced,
    routing: &'a Routing<'r>,
    paths: VertexDistances<'a>,
    board: &'a Scoreboard<'a, Walk>,
    random: Random,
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
        Grh { reduced, routing, paths: VertexDistances::new(matrix), board, random, iterations: 0 }
    }

    fn construct(&self, first: Option<Arc>) -> std::result::Result<Sequence<'_>, Stopped> {
        let reduced = self.reduced;
        let mut sequence = Sequence::new(reduced, &self.paths);
        let mut uncovered: Vec<SetId> = (0..reduced.cover_sets.len()).collect();
        let mut next = first;
        while let Some(arc) = next {
            self.board.poll()?;
            sequence.insert(sequence.len(), arc);
            uncovered.retain(|&set| !sequence.is_covered(set));
            let arcs = uncovered.iter().filter_map(|&set| self.approach(set, arc.to));
            next = arcs.min_by_key(|next| self.paths.distance(arc.to, next.from));
        }
        Ok(sequence)
    }

    /// The set's target from its nearer end or, if no path leads there, an edge that covers it.
    fn approach(&self, set: SetId, from: Vertex) -> Option<Arc> {
        let (reduced, target) = (self.reduced, self.reduced.cover_sets[set].target);
        let is_reachable = reduced.reachable(set, from).any(|edge| edge == target);
        let arc = reduced.network.arc(if is_reachable {
            target
        } else {
            reduced.reachable(set, from).next()?
        });
        Some(if self.paths.distance(from, arc.from) <= self.paths.distance(from, arc.to) {
            arc
        } else {
            arc.reversed()
        })
    }

    /// Tries a move at each position in turn, until a whole round finds none.
    fn exhaust(
        &self,
        sequence: &mut Sequence,
        improve: impl Fn(&mut Sequence, usize) -> bool,
    ) -> std::result::Result<(), Stopped> {
        let (mut position, mut failures) = (0, 0);
        while failures < sequence.len() {
            self.board.poll()?;
            position %= sequence.len();
            (position, failures) = if improve(sequence, position) {
                (position, 0)
            } else {
                (position + 1, failures + 1)
            };
        }
        Ok(())
    }

    fn exchange(&self, sequence: &mut Sequence, position: usize) -> bool {
        let old = sequence.arcs()[position];
        let duties: Vec<SetId> = sequence.duties(old.edge).collect();
        let Some(&first) = duties.first() else { return remove(sequence, position) };
        let can_stand_in = |&edge: &usize| {
            duties.iter().all(|set| self.reduced.sets_of[edge].binary_search(set).is_ok())
        };
        let before = sequence.cost();
        for edge in self.reduced.reachable(first, old.from).filter(can_stand_in) {
            sequence.remove(position);
            let gap = (sequence.len() > 0).then(|| sequence.ends(position % sequence.len()));
            sequence.insert(
                position,
                gap.map_or(self.reduced.network.arc(edge), |gap| sequence.detour(edge, gap).1),
            );
            if sequence.cost() < before {
                return true;
            }
        }
        sequence.remove(position);
        sequence.insert(position, old);
        false
    }
}

fn remove(sequence: &mut Sequence, position: usize) -> bool {
    let is_redundant = sequence.duties(sequence.arcs()[position].edge).next().is_none();
    is_redundant.then(|| sequence.remove(position)).is_some()
}

fn two_opt(sequence: &mut Sequence, gap: usize) -> bool {
    let other = (0..sequence.len())
        .find(|&other| other != gap && sequence.reversal_gain(gap, other) > Cost::ZERO);
    other.inspect(|&other| sequence.reverse(gap, other)).is_some()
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
        self.iterations >= ITERATIONS.div_ceil(self.board.settings().threads as u64)
    }
}
