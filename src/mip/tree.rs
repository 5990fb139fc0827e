//! The search tree: best bound first, with dives. Each thread that joins it has an LP of its own.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

use super::branching::{Branch, Brancher, is_fractional};
use super::cutting::{Cutter, Elimination, Verdict};
use super::frontier::Frontier;
use super::journal::{Entry, Journal};
use super::node::{Node, Origin, Restrictions};
use super::pricing::Priced;
use super::relaxation::Optimum;
use super::{Duals, Effort, Fixed, Formulation, Separator};
use crate::cost::Cost;
use crate::run::team::Pause;
use crate::run::{NAP, Phase, Scoreboard, Stopped, locked};

/// A dive goes on while it stays within this share of the gap above the best open node.
const DIVE_SHARE: f64 = 0.2;

/// Raises the scoreboard's bound until it meets the best solution or the run stops.
///
/// The formulation may leave out solutions, provided that it keeps an optimal one or that the
/// scoreboard has one already. Each worker gets an `separator` of its own.
pub(crate) fn branch_and_cut<'a, F: Formulation, O: Separator<F>, S: Send>(
    formulation: &'a F,
    separator: impl Fn() -> O + Sync,
    board: &'a Scoreboard<S>,
    pause: Pause,
) -> Result<(), Stopped> {
    branch_and_cut_on_record(formulation, separator, board, pause, None)
}

/// Tells the journal each step of the proof.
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

struct Tree<'a, F: Formulation, S> {
    formulation: &'a F,
    board: &'a Scoreboard<'a, S>,
    brancher: Brancher<'a, F>,
    frontier: Mutex<Frontier<'a, F, S>>,
    changed: Condvar,
}

impl<'a, F: Formulation, S> Tree<'a, F, S> {
    fn frontier(&self) -> MutexGuard<'_, Frontier<'a, F, S>> {
        locked(&self.frontier)
    }

    /// `None` once the search is over.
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
            let cutter = Cutter::new(self.formulation, separator(), self.board, pause);
            let mut worker = Worker { tree: self, number, cutter, eliminated_at: None };
            result = worker.search(first);
            worker.cutter.report();
            result
        });
        self.frontier().is_halted |= result.is_err();
        self.changed.notify_all();
    }
}

struct Worker<'t, 'a, F: Formulation, O, S> {
    tree: &'t Tree<'a, F, S>,
    number: usize,
    cutter: Cutter<'t, F, O, S>,
    /// The best cost when the root's duals last fixed columns.
    eliminated_at: Option<Cost>,
}

impl<F: Formulation, O: Separator<F>, S> Worker<'_, '_, F, O, S> {
    fn search(&mut self, first: Node<F>) -> Result<(), Stopped> {
        let (tree, mut dive) = (self.tree, self.visit(first, false)?);
        loop {
            // Fixing columns spoils the basis that a dive would carry on with.
            let is_diving = dive.is_some() && self.eliminated_at == tree.board.best_cost();
            let Some(node) = dive.or_else(|| tree.wait_for_node(self.number)) else {
                return Ok(());
            };
            dive = self.visit(node, is_diving)?;
        }
    }

    /// Deals with a node that this worker holds, and returns the child to dive into, if any.
    fn visit(&mut self, node: Node<F>, is_diving: bool) -> Result<Option<Node<F>>, Stopped> {
        let Tree { formulation, board, .. } = self.tree;
        let cap = self.tree.frontier().unsolved.filter(|_| formulation.is_relaxation());
        if cap.is_none_or(|cap| node.bound < cap) && board.is_improved_by(node.bound) {
            if !self.eliminate()? {
                let mut frontier = self.tree.frontier();
                frontier.open.clear();
                frontier.hold(self.number, None);
                return Ok(None);
            } else if self.enter(&node, is_diving) {
                return self.solve(node);
            }
            self.tree.frontier().record(Entry::Bound(node.id, &Duals::new([], false)));
        }
        let mut frontier = self.tree.frontier();
        frontier.record(Entry::Close(node.id));
        frontier.hold(self.number, None);
        Ok(None)
    }

    /// Repeats the root's fixing after each better solution. False if that closes the tree.
    fn eliminate(&mut self) -> Result<bool, Stopped> {
        let duals = self.tree.frontier().root_duals.clone();
        match (duals, self.tree.board.best_cost()) {
            (Some(duals), Some(best)) if self.eliminated_at != Some(best) => {
                self.eliminated_at = Some(best);
                let elimination = self.cutter.eliminate(&duals, best)?;
                if elimination != Elimination::None {
                    let limit = self.tree.formulation.best_below(best);
                    self.tree.frontier().record(Entry::Fix(limit, &duals));
                }
                Ok(elimination != Elimination::All)
            }
            _ => Ok(true),
        }
    }

    /// Sets the LP up for a node. False if its ranges contradict what has been fixed since.
    fn enter(&mut self, node: &Node<F>, is_diving: bool) -> bool {
        let (Cutter { domain, relaxation, pool, .. }, formulation) =
            (&mut self.cutter, self.tree.formulation);
        domain.return_to_root();
        if !node.ranges().all(|(column, range)| domain.restrict(formulation, column, range)) {
            return false;
        }
        relaxation.apply(domain);
        if let Some(origin) = node.origin.as_ref().filter(|_| !is_diving) {
            pool.extend(relaxation.restore(&origin.warm_start, domain));
        }
        true
    }

    fn solve(&mut self, mut node: Node<F>) -> Result<Option<Node<F>>, Stopped> {
        let (tree, number, board) = (self.tree, self.number, self.tree.board);
        let is_root = node.origin.is_none();
        let effort = if is_root { Effort::Thorough } else { Effort::Quick };
        let mut evidence = None;
        let verdict = self.cutter.solve(effort, node.bound, |bound, duals| {
            if bound > node.bound {
                node.bound = bound;
                let mut frontier = tree.frontier();
                evidence = frontier.is_recorded().then(|| duals.clone());
                frontier.raise(number, bound);
            }
        });
        if is_root {
            board.note("root_bound", board.best_cost().unwrap_or(node.bound).min(node.bound));
        }
        let verdict = verdict.inspect(|_| self.observe(&node));
        let branch = match &verdict {
            Ok(Verdict::Open(optimum, _)) => self.choose_branch(&node, optimum),
            _ => Ok(None),
        };
        // A branching records the last multipliers, and those are nearly always the best.
        let is_needed = match (&verdict, &branch) {
            (Ok(Verdict::Open(_, last)), Ok(Some(_))) => last.least_cost < node.bound,
            _ => true,
        };
        let mut frontier = tree.frontier();
        if let Some(duals) = evidence.filter(|_| is_needed) {
            frontier.record(Entry::Bound(node.id, &duals));
        }
        frontier.hold(number, Some(node.bound));
        match (verdict?, branch?) {
            (Verdict::Open(optimum, priced), Some(branch)) => {
                let children = self.children(&mut frontier, &node, &branch, &optimum, &priced);
                frontier.root_duals.get_or_insert(Arc::new(optimum.duals));
                return Ok(self.plunge(&mut frontier, children));
            }
            (Verdict::Open(..), None) => frontier.set_aside(node.bound),
            (Verdict::Unsolved, _) => {
                warn_of_trouble(node.bound);
                frontier.set_aside(node.bound);
            }
            (Verdict::Empty(ray), _) => frontier.record(Entry::Bound(node.id, &ray)),
            (Verdict::Pruned, _) => {}
        }
        frontier.record(Entry::Close(node.id));
        frontier.hold(number, None);
        Ok(None)
    }

    /// Counts a solved node, and learns from what its branching gained.
    fn observe(&self, node: &Node<F>) {
        self.tree.board.count_nodes(1);
        if let Some(origin) = &node.origin {
            let gain = self.cutter.objective - origin.parent_objective;
            let room = self.cutter.room(origin.parent_objective);
            self.tree.brancher.observe(origin.column, origin.shift, gain.min(room));
        }
    }

    /// `None` if the node is to stay as it is.
    fn choose_branch(
        &mut self,
        node: &Node<F>,
        optimum: &Optimum<F::Cut>,
    ) -> Result<Option<Branch<F::Column>>, Stopped> {
        let Tree { formulation, board, brancher, .. } = self.tree;
        let mut point = self.cutter.relaxation.columns().iter().zip(&optimum.values);
        let is_integer = !point.any(|(&column, &x)| is_fractional(*formulation, column, x));
        let mut frontier = self.tree.frontier();
        if frontier.branchings_left == 0 || (is_integer && formulation.is_relaxation()) {
            return Ok(None);
        }
        frontier.branchings_left -= 1;
        drop(frontier);
        let room = self.cutter.room(optimum.objective).max(1e-3);
        let branch = board.profile().time(Phase::Branching, || {
            brancher.choose(&mut self.cutter.relaxation, optimum, room, board)
        })?;
        if branch.is_none() {
            warn_of_trouble(node.bound);
        }
        Ok(branch)
    }

    /// Opens the children, but for the first if a dive should go on with it.
    fn plunge(&self, frontier: &mut Frontier<F, S>, children: [Node<F>; 2]) -> Option<Node<F>> {
        let ([first, second], scheduler) = (children, self.tree.board.scheduler());
        let lowest = frontier.open.peek().map_or(first.estimate, |best| best.estimate);
        frontier.open.push(second);
        scheduler.set_tree_wide(true);
        self.tree.changed.notify_one();
        let is_near = first.estimate <= lowest + DIVE_SHARE * self.cutter.room(lowest).max(0.0);
        if is_near && !frontier.is_over() && scheduler.admits_worker(self.number) {
            return Some(first);
        }
        frontier.open.push(first);
        frontier.hold(self.number, None);
        None
    }

    /// The more promising child comes first.
    fn children(
        &self,
        frontier: &mut Frontier<F, S>,
        parent: &Node<F>,
        branch: &Branch<F::Column>,
        optimum: &Optimum<F::Cut>,
        priced: &Priced<F::Column>,
    ) -> [Node<F>; 2] {
        let (formulation, relaxation) = (self.tree.formulation, &self.cutter.relaxation);
        let mut fixings = Vec::new();
        // The root's fixings hold everywhere, and are left to `eliminate`.
        let limit = self.tree.board.best_cost().map(|best| formulation.best_below(best));
        if let Some(limit) = limit.filter(|_| parent.origin.is_some()) {
            let slack = (Fixed::from(limit) - priced.bound).max(Fixed::ZERO);
            let columns = relaxation.columns().iter().zip(relaxation.ranges());
            for ((&column, &range), &reduced) in columns.zip(&priced.reduced) {
                let narrowed = range.affordable(reduced, slack);
                if narrowed != range && !formulation.is_generated(column) {
                    fixings.push((column, narrowed));
                }
            }
        }
        if frontier.is_recorded() {
            frontier.record(Entry::Branch {
                node: parent.id,
                duals: &optimum.duals,
                limit: limit.unwrap_or_default(),
                fixed: &fixings.iter().map(|fixing| fixing.0).collect::<Vec<_>>(),
                split: (branch.column, branch.children[0].range.upper),
            });
        }
        let inherited = Some(parent.restrictions.clone());
        let shared = Arc::new(Restrictions { ranges: fixings, inherited });
        let warm_start = Arc::new(relaxation.warm_start(&optimum.basis));
        let mut children = branch.children.map(|child| Node {
            id: frontier.next_id(),
            bound: parent.bound,
            estimate: optimum.objective + child.gain,
            restrictions: Arc::new(Restrictions {
                ranges: vec![(branch.column, child.range)],
                inherited: Some(shared.clone()),
            }),
            origin: Some(Origin {
                warm_start: warm_start.clone(),
                parent_objective: optimum.objective,
                column: branch.column,
                shift: child.shift,
            }),
        });
        children.sort_by(|a, b| b.cmp(a));
        children
    }
}

fn warn_of_trouble(bound: Cost) {
    log::warn!("numerical trouble: a node with bound {} stays open", bound.0);
}
