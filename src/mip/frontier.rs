//! What the workers of a tree share: its open nodes, and the record of its proof.

use std::collections::BinaryHeap;
use std::sync::Arc;

use super::journal::{Entry, Journal, NodeId};
use super::node::Node;
use super::{Duals, Formulation};
use crate::cost::Cost;
use crate::run::{BoundBasis, Scoreboard};

/// The bounds of the node that a worker has.
#[derive(Clone, Copy)]
struct Held {
    latest: Cost,
    /// The journal knows the multipliers of this one.
    recorded: Cost,
}

pub(super) struct Frontier<'a, F: Formulation, S> {
    board: &'a Scoreboard<'a, S>,
    pub open: BinaryHeap<Node<F>>,
    /// For each worker. One that is stopped keeps its node.
    held: Vec<Option<Held>>,
    /// The least bound among nodes that were set aside. It caps the tree's bound for good.
    pub unsolved: Option<Cost>,
    pub branchings_left: usize,
    pub root_duals: Option<Arc<Duals<F::Cut>>>,
    /// A worker was stopped, which ends the search.
    pub is_halted: bool,
    journal: Option<Journal<'a, F>>,
    nodes: NodeId,
}

impl<'a, F: Formulation, S> Frontier<'a, F, S> {
    pub fn new(formulation: &F, board: &'a Scoreboard<S>, journal: Option<Journal<'a, F>>) -> Self {
        Frontier {
            board,
            open: BinaryHeap::from([Node::root()]),
            held: vec![None; board.scheduler().threads()],
            unsolved: None,
            branchings_left: formulation.most_branchings(),
            root_duals: None,
            is_halted: false,
            journal,
            nodes: 1,
        }
    }

    pub fn is_over(&self) -> bool {
        self.is_halted
            || (self.branchings_left == 0 && self.unsolved.is_some())
            || (self.open.is_empty() && self.held.iter().all(Option::is_none))
    }

    /// Whether every node is closed.
    pub fn is_empty(&self) -> bool {
        self.least(|held| held.latest).is_none()
    }

    pub fn is_recorded(&self) -> bool {
        self.journal.is_some()
    }

    pub fn record(&mut self, entry: Entry<F>) {
        if let Some(journal) = &mut self.journal {
            journal(entry);
        }
    }

    pub fn next_id(&mut self) -> NodeId {
        self.nodes += 1;
        self.nodes - 1
    }

    /// The worker now has a node with this bound, for which the journal has the evidence, or has none.
    pub fn hold(&mut self, worker: usize, bound: Option<Cost>) {
        self.held[worker] = bound.map(|bound| Held { latest: bound, recorded: bound });
        self.publish();
        if let Some(bound) = self.with_best(self.least(|held| held.recorded)) {
            self.record(Entry::Proved(bound));
        }
    }

    /// The worker's node has a better bound, which is not yet on the record.
    pub fn raise(&mut self, worker: usize, bound: Cost) {
        self.held[worker].iter_mut().for_each(|held| held.latest = bound);
        self.publish();
    }

    pub fn set_aside(&mut self, bound: Cost) {
        self.unsolved = Some(self.unsolved.map_or(bound, |least| least.min(bound)));
    }

    fn publish(&self) {
        if let Some(bound) = self.with_best(self.least(|held| held.latest)) {
            self.board.raise_bound(bound, BoundBasis::Exact);
        }
    }

    fn least(&self, bound: fn(&Held) -> Cost) -> Option<Cost> {
        let waiting = self.open.peek().map(|node| node.bound).into_iter().chain(self.unsolved);
        waiting.chain(self.held.iter().flatten().map(bound)).min()
    }

    /// An optimum lies in a part of the tree that is still open, or is the best known solution.
    fn with_best(&self, open: Option<Cost>) -> Option<Cost> {
        open.into_iter().chain(self.board.best_cost()).min()
    }
}
