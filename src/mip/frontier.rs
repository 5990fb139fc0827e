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
    /// The scoreboard knows this one.
    latest: Cost,
    /// The journal knows the multipliers of this one.
    recorded: Cost,
}

/// The nodes that are not closed: each is open, held by a worker, or set aside. The least of their
/// bounds is the tree's bound.
pub(super) struct Frontier<'a, F: Formulation, S> {
    board: &'a Scoreboard<'a, S>,
    /// These nodes wait for a worker, with the lowest bound on top.
    pub open: BinaryHeap<Node<F>>,
    /// `held[w]` has the bounds of worker w's node, if it has one. A stopped worker keeps its node.
    held: Vec<Option<Held>>,
    /// This is the least bound among nodes that were set aside. It caps the tree's bound for good.
    pub unsolved: Option<Cost>,
    /// The formulation allows this many more branchings.
    pub branchings_left: usize,
    /// Once the root has branched these are its duals, which fix more after each better solution.
    pub root_duals: Option<Arc<Duals<F::Cut>>>,
    /// A worker was stopped, which ends the search.
    pub is_halted: bool,
    /// There is one if the proof is being written down.
    journal: Option<Journal<'a, F>>,
    /// This many nodes have been made.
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
        if let Some(held) = &mut self.held[worker] {
            held.latest = bound;
        }
        self.publish();
    }

    /// Gives up on a node with this bound.
    pub fn set_aside(&mut self, bound: Cost) {
        self.unsolved = Some(self.unsolved.map_or(bound, |least| least.min(bound)));
    }

    fn publish(&self) {
        if let Some(bound) = self.with_best(self.least(|held| held.latest)) {
            self.board.raise_bound(bound, BoundBasis::Exact);
        }
    }

    /// The least bound of any node that is not closed, with the held ones read by `bound`.
    fn least(&self, bound: fn(&Held) -> Cost) -> Option<Cost> {
        let open = self.open.peek().map(|node| node.bound);
        let held = self.held.iter().flatten().map(bound).min();
        [open, self.unsolved, held].into_iter().flatten().min()
    }

    /// An optimum lies in a part of the tree that is still open, or is the best known solution.
    fn with_best(&self, open: Option<Cost>) -> Option<Cost> {
        [open, self.board.best_cost()].into_iter().flatten().min()
    }
}
