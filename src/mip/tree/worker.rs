//! One thread's work on the tree: it takes a node, solves it, branches, and dives.

use std::sync::Arc;

use super::Tree;
use crate::cost::Cost;
use crate::mip::branching::{Branch, is_fractional};
use crate::mip::cutting::{Cutter, Elimination, Verdict};
use crate::mip::frontier::Frontier;
use crate::mip::journal::Entry;
use crate::mip::node::{Node, Origin, Restrictions};
use crate::mip::pricing::Priced;
use crate::mip::relaxation::Optimum;
use crate::mip::{Duals, Effort, Fixed, Formulation, Separator};
use crate::parameters::parameters;
use crate::run::team::Pause;
use crate::run::{Phase, Stopped};

parameters! {
    /// The order in which nodes are solved.
    struct Parameters ("tree") {
        /// A dive goes on while it stays within this share of the gap above the best open node.
        dive_share: f64 = 0.2, in 0.0..=1.0;
    }
}

/// Branching needs some room above the objective, to tell gains apart.
const LEAST_ROOM: f64 = 1e-3;

/// One thread of a tree, with its own LP. It holds at most one node at a time.
pub(super) struct Worker<'t, 'a, F: Formulation, O, S> {
    tree: &'t Tree<'a, F, S>,
    /// Workers are counted from 0.
    number: usize,
    cutter: Cutter<'t, F, O, S>,
    /// This was the best cost when the root's duals last fixed columns.
    eliminated_at: Option<Cost>,
}

impl<'t, 'a, F: Formulation, O: Separator<F>, S> Worker<'t, 'a, F, O, S> {
    pub fn new(tree: &'t Tree<'a, F, S>, number: usize, separator: O, pause: Pause<'t>) -> Self {
        let cutter = Cutter::new(tree.formulation, separator, tree.board, pause);
        Worker { tree, number, cutter, eliminated_at: None }
    }

    /// Adds this worker's counts to the run's statistics.
    pub fn report(&self) {
        self.cutter.report();
    }

    /// Solves nodes, from this one on, until the search is over.
    pub fn search(&mut self, first: Node<F>) -> Result<(), Stopped> {
        let tree = self.tree;
        let mut dive = self.visit(first, false)?;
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
        // A relaxation's search ends at its cheapest integer point, which was set aside.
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
            // A range is empty, which the verifier sees without any multiplier.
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
        let formulation = self.tree.formulation;
        let Cutter { domain, relaxation, selector, .. } = &mut self.cutter;
        domain.return_to_root();
        if !node.ranges().all(|(column, range)| domain.restrict(formulation, column, range)) {
            return false;
        }
        relaxation.apply(domain);
        if !is_diving && let Some(origin) = &node.origin {
            selector.pool.extend(relaxation.restore(&origin.warm_start, domain));
        }
        true
    }

    /// Solves the node that the LP is set up for, and closes or splits it. Returns the child to
    /// dive into, if any.
    fn solve(&mut self, mut node: Node<F>) -> Result<Option<Node<F>>, Stopped> {
        let Worker { tree, number, .. } = *self;
        let board = tree.board;
        let is_root = node.origin.is_none();
        let effort = if is_root { Effort::Thorough } else { Effort::Quick };
        // For the journal: the multipliers of the node's best bound.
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
        if verdict.is_ok() {
            self.observe(&node);
        }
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
        if is_needed && let Some(duals) = evidence {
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

    /// How to split the node, or `None` if it is to stay as it is.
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
        let room = self.cutter.room(optimum.objective).max(LEAST_ROOM);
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
        let [first, second] = children;
        let scheduler = self.tree.board.scheduler();
        let lowest = frontier.open.peek().map_or(first.estimate, |best| best.estimate);
        frontier.open.push(second);
        scheduler.set_tree_wide(true);
        self.tree.changed.notify_one();
        let is_near = first.estimate
            <= lowest + Parameters::get().dive_share * self.cutter.room(lowest).max(0.0);
        if is_near && !frontier.is_over() && scheduler.admits_worker(self.number) {
            return Some(first);
        }
        frontier.open.push(first);
        frontier.hold(self.number, None);
        None
    }

    /// Makes the two children, with the parent's reduced-cost fixings. The more promising one comes
    /// first.
    fn children(
        &self,
        frontier: &mut Frontier<F, S>,
        parent: &Node<F>,
        branch: &Branch<F::Column>,
        optimum: &Optimum<F::Cut>,
        priced: &Priced<F::Column>,
    ) -> [Node<F>; 2] {
        let formulation = self.tree.formulation;
        let relaxation = &self.cutter.relaxation;
        let mut fixings = Vec::new();
        // The root's fixings hold everywhere, and are left to `eliminate`.
        let limit = self.tree.board.best_cost().map(|best| formulation.best_below(best));
        if parent.origin.is_some()
            && let Some(limit) = limit
        {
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
