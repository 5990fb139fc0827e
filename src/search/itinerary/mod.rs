//! Walks that may repeat edges, as sequences of rooted spanning trees (Pham, Deville, Do and Ho).
//!
//! Each tree gives a path from its source to its root, which is the next tree's source.

mod tabu;
#[cfg(test)]
mod tests;
mod tree;

use rand::seq::IndexedRandom;

pub(crate) use self::tabu::reactive_tabu_search;
use self::tree::{Change, RootedTree};
use crate::graph::{Arc, Dijkstra, Edge, Network, Vertex};
use crate::run::Random;

/// A function, to be minimised, of how often a walk takes each edge.
pub(crate) trait Objective {
    /// The walk takes an edge once more, or with -1 once less.
    fn count(&mut self, edge: Edge, times: i32);

    fn value(&self) -> i64;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Move {
    /// A tree takes this edge in the place of one on its path.
    Replace { tree: usize, edge: Edge },
    /// A tree's root and the next one's source go to this vertex.
    Relay { tree: usize, vertex: Vertex },
}

/// A walk, and an objective that is kept up to date with it.
struct Itinerary<'a, O> {
    network: &'a Network,
    trees: Vec<RootedTree>,
    objective: O,
    change: Change,
}

impl<'a, O: Objective> Itinerary<'a, O> {
    /// Random trees through random vertices. The objective must be that of the empty walk.
    fn random(
        network: &'a Network,
        ends: [Vertex; 2],
        trees: usize,
        mut objective: O,
        random: &mut Random,
    ) -> Self {
        let reachable: Vec<Vertex> =
            Dijkstra::new(network).start([ends[0]]).map(|found| found.0).collect();
        let relays = (1..trees).filter_map(|_| reachable.choose(random).copied());
        let stops: Vec<Vertex> = [ends[0]].into_iter().chain(relays).chain([ends[1]]).collect();
        let trees: Vec<_> = stops
            .windows(2)
            .map(|leg| RootedTree::random(network, leg[0], leg[1], random))
            .collect();
        trees.iter().flat_map(|tree| &tree.path).for_each(|step| objective.count(step.edge, 1));
        Itinerary { network, trees, objective, change: Change::default() }
    }

    fn walk(&self) -> Vec<Arc> {
        self.trees.iter().flat_map(|tree| tree.path.iter().copied()).collect()
    }

    /// Both neighbourhoods, the replacements first, with moves that would change nothing among them.
    fn moves(&self) -> [Vec<Move>; 2] {
        let (network, trees) = (self.network, self.trees.len());
        let replacements = (0..trees)
            .flat_map(|tree| network.edges().map(move |edge| Move::Replace { tree, edge }));
        let relays = (1..trees).flat_map(|next| {
            (0..network.order()).map(move |vertex| Move::Relay { tree: next - 1, vertex })
        });
        [replacements.collect(), relays.collect()]
    }

    /// The objective after a move, from the edges that it changes. `None` if it changes nothing.
    fn value_after(&mut self, step: Move) -> Option<i64> {
        self.note(step)?;
        self.count_change(1);
        let value = self.objective.value();
        self.count_change(-1);
        Some(value)
    }

    /// Makes a move that has a value, and gives the move that would take it back.
    fn apply(&mut self, step: Move, random: &mut Random) -> Move {
        self.note(step).expect("the move changes something");
        self.count_change(1);
        match step {
            Move::Replace { tree: index, edge } => {
                let tree = &mut self.trees[index];
                let (arc, bypassed) = tree.bypass(self.network.arc(edge)).expect("it was noted");
                let leaving = rand::Rng::random_range(random, bypassed);
                let back = Move::Replace { tree: index, edge: tree.path[leaving].edge };
                tree.replace(leaving, arc);
                back
            }
            Move::Relay { tree, vertex } => {
                let back = Move::Relay { tree, vertex: self.trees[tree].root };
                self.trees[tree].move_root(vertex);
                self.trees[tree + 1].move_source(vertex);
                back
            }
        }
    }

    fn note(&mut self, step: Move) -> Option<()> {
        self.change.leaving.clear();
        self.change.entering.clear();
        match step {
            Move::Replace { tree, edge } => {
                let (arc, bypassed) = self.trees[tree].bypass(self.network.arc(edge))?;
                self.trees[tree].note_bypass(arc, bypassed, &mut self.change);
            }
            Move::Relay { tree, vertex } => {
                (self.trees[tree].contains(vertex) && self.trees[tree].root != vertex)
                    .then_some(())?;
                self.trees[tree].note_move(vertex, false, &mut self.change);
                self.trees[tree + 1].note_move(vertex, true, &mut self.change);
            }
        }
        Some(())
    }

    fn count_change(&mut self, sign: i32) {
        self.change.leaving.iter().for_each(|&edge| self.objective.count(edge, -sign));
        self.change.entering.iter().for_each(|&edge| self.objective.count(edge, sign));
    }
}
