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
    /// Notes that the walk takes an edge once more or, with -1, once less.
    fn count(&mut self, edge: Edge, times: i32);

    /// The value for the edges that have been counted.
    fn value(&self) -> i64;
}

/// A step from one itinerary to a neighbouring one.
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
    /// The walk is their paths, one after the other.
    trees: Vec<RootedTree>,
    objective: O,
    /// This is what the move that was last noted would do to the walk.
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
        let mut stops = vec![ends[0]];
        for _ in 1..trees {
            stops.extend(reachable.choose(random));
        }
        stops.push(ends[1]);
        let mut trees = Vec::new();
        for leg in stops.windows(2) {
            let tree = RootedTree::random(network, leg[0], leg[1], random);
            for step in &tree.path {
                objective.count(step.edge, 1);
            }
            trees.push(tree);
        }
        Itinerary { network, trees, objective, change: Change::default() }
    }

    fn walk(&self) -> Vec<Arc> {
        self.trees.iter().flat_map(|tree| tree.path.iter().copied()).collect()
    }

    /// Both neighbourhoods, the replacements first, with moves that would change nothing among them.
    fn moves(&self) -> [Vec<Move>; 2] {
        let mut replacements = Vec::new();
        for tree in 0..self.trees.len() {
            replacements.extend(self.network.edges().map(|edge| Move::Replace { tree, edge }));
        }
        let mut relays = Vec::new();
        for tree in 0..self.trees.len() - 1 {
            relays.extend((0..self.network.order()).map(|vertex| Move::Relay { tree, vertex }));
        }
        [replacements, relays]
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

    /// Puts what a move would do into `change`. `None` if it would do nothing.
    fn note(&mut self, step: Move) -> Option<()> {
        self.change.leaving.clear();
        self.change.entering.clear();
        match step {
            Move::Replace { tree, edge } => {
                let (arc, bypassed) = self.trees[tree].bypass(self.network.arc(edge))?;
                self.trees[tree].note_bypass(arc, bypassed, &mut self.change);
            }
            Move::Relay { tree, vertex } => {
                if !self.trees[tree].contains(vertex) || self.trees[tree].root == vertex {
                    return None;
                }
                self.trees[tree].note_move(vertex, false, &mut self.change);
                self.trees[tree + 1].note_move(vertex, true, &mut self.change);
            }
        }
        Some(())
    }

    /// Tells the objective of the noted change or, with -1, takes that back.
    fn count_change(&mut self, sign: i32) {
        for &edge in &self.change.leaving {
            self.objective.count(edge, -sign);
        }
        for &edge in &self.change.entering {
            self.objective.count(edge, sign);
        }
    }
}
