//! The search tree: best bound first, with dives. Each thread that joins it has an LP of its own.

mod worker;

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

use super::branching::Brancher;
use super::frontier::Frontier;
use super::journal::Journal;
use super::node::Node;
use super::{Formulation, Separator};
use crate::run::team::Pause;
use crate::run::{NAP, Scoreboard, Stopped, locked};
use worker::Worker;

/// Raises the scoreboard's bound until it meets the best solution or the run stops.
///
/// The formulation may leave out solutions, provided that it keeps an optimal one or that the
/// scoreboard has one already. Each worker gets a `separator` of its own.
pub(crate) fn branch_and_cut<'a, F: Formulation, O: Separator<F>, S: Send>(
    formulation: &'a F,
    separator: impl Fn() -> O + Sync,
    board: &'a Scoreboard<S>,
    pause: Pause,
) -> Result<(), Stopped> {
    branch_and_cut_on_record(formulation, separator, board, pause, None)
}

/// The same search, which tells the journal each step of its proof.
pub(crate) fn branch_and_cut_on_record<'a, F: Formulation, O: Separator<F>, S: Send>(
    formulation: &'a F,
    separator: impl Fn() -> O + Sync,
    board: &'a Scoreboard<S>,
    pause: Pause,
    journal: Option<Journal<'a, F>>,
) -> Result<(), Stopped> {
    let tree = &Tree {
        formulation,
        board,
        brancher: Brancher::new(formulation),
        frontier: Mutex::new(Frontier::new(formulation, board, journal)),
        changed: Condvar::new(),
    };
    let root = tree.wait_for_node(0);
    thread::scope(|scope| {
        for number in 1..board.scheduler().threads() {
            let separator = &separator;
            let help =
                move || tree.employ(number, tree.wait_for_node(number), separator, &mut |_| ());
            // The tree does without a thread that the system refuses.
            _ = thread::Builder::new().spawn_scoped(scope, help);
        }
        tree.employ(0, root, &separator, pause);
    });
    board.scheduler().set_tree_wide(false);
    let frontier = tree.frontier();
    if frontier.is_halted {
        return Err(Stopped);
    } else if frontier.is_empty() && board.best_cost().is_none() {
        board.prove_infeasible("an exhaustive search found no solution".to_owned());
    }
    Ok(())
}

/// What the workers of one search share.
struct Tree<'a, F: Formulation, S> {
    formulation: &'a F,
    board: &'a Scoreboard<'a, S>,
    brancher: Brancher<'a, F>,
    frontier: Mutex<Frontier<'a, F, S>>,
    /// Idle workers wait on it for a new node, or for the end.
    changed: Condvar,
}

impl<'a, F: Formulation, S> Tree<'a, F, S> {
    fn frontier(&self) -> MutexGuard<'_, Frontier<'a, F, S>> {
        locked(&self.frontier)
    }

    /// Waits until the worker may have the best open node. `None` once the search is over.
    fn wait_for_node(&self, worker: usize) -> Option<Node<F>> {
        let mut frontier = self.frontier();
        while !frontier.is_over() {
            if self.board.scheduler().admits_worker(worker)
                && let Some(node) = frontier.open.pop()
            {
                frontier.hold(worker, Some(node.bound));
                return Some(node);
            }
            let waited = self.changed.wait_timeout(frontier, NAP);
            frontier = waited.unwrap_or_else(PoisonError::into_inner).0;
        }
        None
    }

    /// Works from this node on, until the search is over.
    fn employ<O: Separator<F>>(
        &self,
        number: usize,
        first: Option<Node<F>>,
        separator: impl Fn() -> O,
        pause: Pause,
    ) {
        let Some(first) = first else { return };
        let mut result = Err(Stopped);
        self.board.guard(|| {
            let mut worker = Worker::new(self, number, separator(), pause);
            result = worker.search(first);
            worker.report();
            result
        });
        self.frontier().is_halted |= result.is_err();
        self.changed.notify_all();
    }
}
