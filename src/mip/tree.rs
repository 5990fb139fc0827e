//! The search tree: best bound first, with dives.

use std::collections::BinaryHeap;
use std::rc::Rc;

use super::branching::{Branch, Brancher, is_fractional};
use super::cutting::{Cutter, Elimination, Verdict};
use super::journal::{Entry, Journal, NodeId};
use super::node::{Node, Origin, Restrictions};
use super::pricing::Priced;
use super::relaxation::Optimum;
use super::{Duals, Effort, Fixed, Formulation, Oracle};
use crate::cost::Cost;
use crate::run::team::Pause;
use crate::run::{BoundBasis, Scoreboard, Stopped};

/// A dive goes on while it stays within this share of the gap above the best open node.
const DIVE_SHARE: f64 = 0.2;

/// Raises the scoreboard's bound until it meets the best solution or the run stops.
///
/// The formulation may leave out solutions, provided that it keeps an optimal one or that the
/// scoreboard has one already.
pub(crate) fn branch_and_cut<'a, F: Formulation, S>(
    formulation: &'a F,
    oracle: impl Oracle<F>,
    board: &'a Scoreboard<S>,
    pause: Pause<'a>,
) -> Result<(), Stopped> {
    branch_and_cut_on_record(formulation, oracle, board, pause, None)
}

/// Tells the journal each step of the proof.
pub(crate) fn branch_and_cut_on_record<'a, F: Formulation, S>(
    formulation: &'a F,
    oracle: impl Oracle<F>,
    board: &'a Scoreboard<S>,
    pause: Pause<'a>,
    journal: Option<Journal<'a, F>>,
) -> Result<(), Stopped> {
    let mut tree = Tree {
        formulation,
        board,
        cutter: Cutter::new(formulation, oracle, board, pause),
        brancher: Brancher::new(formulation),
        open: BinaryHeap::new(),
        unsolved: None,
        branchings_left: formulation.most_branchings(),
        root_duals: None,
        eliminated_at: None,
        journal,
        nodes: 1,
    };
    let result = tree.search();
    tree.cutter.report();
    result
}

struct Tree<'a, F: Formulation, O, S> {
    formulation: &'a F,
    board: &'a Scoreboard<'a, S>,
    cutter: Cutter<'a, F, O, S>,
    brancher: Brancher<'a, F>,
    open: BinaryHeap<Node<F>>,
    /// The least bound among nodes that were set aside. It caps the tree's bound for good.
    unsolved: Option<Cost>,
    branchings_left: usize,
    root_duals: Option<Duals<F::Cut>>,
    /// The best cost when the root's duals last fixed columns.
    eliminated_at: Option<Cost>,
    journal: Option<Journal<'a, F>>,
    nodes: NodeId,
}

impl<F: Formulation, O: Oracle<F>, S> Tree<'_, F, O, S> {
    fn search(&mut self) -> Result<(), Stopped> {
        let mut dive = Some(Node::root());
        loop {
            // Fixing columns spoils the basis that a dive would carry on with.
            let is_diving = dive.is_some() && self.eliminated_at == self.board.best_cost();
            if self.branchings_left == 0 && self.unsolved.is_some() {
                self.unsolved = self.bound_elsewhere();
                break;
            }
            let Some(node) = dive.take().or_else(|| self.open.pop()) else { break };
            self.publish([Some(node.bound), self.bound_elsewhere()]);
            let is_capped = self.formulation.is_relaxation()
                && self.unsolved.is_some_and(|cap| node.bound >= cap);
            if is_capped || !self.board.is_improved_by(node.bound) {
                self.record(Entry::Close(node.id));
                continue;
            }
            if !self.eliminate()? {
                self.open.clear();
            } else if self.enter(&node, is_diving) {
                dive = self.solve(node)?;
            } else {
                self.record(Entry::Bound(node.id, &Duals::new([], false)));
                self.record(Entry::Close(node.id));
            }
        }
        if self.unsolved.is_none() && self.board.best_cost().is_none() {
            self.board.prove_infeasible("an exhaustive search found no solution".to_owned());
        }
        self.publish([None, self.unsolved]);
        Ok(())
    }

    fn record(&mut self, entry: Entry<F>) {
        if let Some(journal) = &mut self.journal {
            journal(entry);
        }
    }

    fn publish(&mut self, open: [Option<Cost>; 2]) {
        if let Some(bound) = publish(self.board, open) {
            self.record(Entry::Proved(bound));
        }
    }

    /// The least bound outside the node at hand.
    fn bound_elsewhere(&self) -> Option<Cost> {
        self.open.peek().map(|node| node.bound).into_iter().chain(self.unsolved).min()
    }

    /// Repeats the root's fixing after each better solution. False if that closes the tree.
    fn eliminate(&mut self) -> Result<bool, Stopped> {
        match (&self.root_duals, self.board.best_cost()) {
            (Some(duals), Some(best)) if self.eliminated_at != Some(best) => {
                self.eliminated_at = Some(best);
                let elimination = self.cutter.eliminate(duals, best)?;
                if let Some(journal) =
                    self.journal.as_mut().filter(|_| elimination != Elimination::None)
                {
                    journal(Entry::Fix(self.formulation.best_below(best), duals));
                }
                Ok(elimination != Elimination::All)
            }
            _ => Ok(true),
        }
    }

    /// Sets the LP up for a node. False if its ranges contradict what has been fixed since.
    fn enter(&mut self, node: &Node<F>, is_diving: bool) -> bool {
        let Cutter { domain, relaxation, pool, .. } = &mut self.cutter;
        domain.return_to_root();
        if !node.ranges().all(|(column, range)| domain.restrict(self.formulation, column, range)) {
            return false;
        }
        relaxation.apply(domain);
        if let Some(origin) = node.origin.as_ref().filter(|_| !is_diving) {
            pool.extend(relaxation.restore(&origin.warm_start));
        }
        true
    }

    /// Solves the node, and returns the child to dive into, if any.
    fn solve(&mut self, mut node: Node<F>) -> Result<Option<Node<F>>, Stopped> {
        let (board, elsewhere) = (self.board, self.bound_elsewhere());
        let is_root = node.origin.is_none();
        let effort = if is_root { Effort::Thorough } else { Effort::Quick };
        let (is_recorded, mut evidence) = (self.journal.is_some(), None);
        let verdict = self.cutter.solve(effort, |bound, duals| {
            if is_recorded && bound > node.bound {
                evidence = Some(duals.clone());
            }
            node.bound = node.bound.max(bound);
            publish(board, [Some(node.bound), elsewhere]);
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
        if let Some(duals) = evidence.filter(|_| is_needed) {
            self.record(Entry::Bound(node.id, &duals));
        }
        self.publish([Some(node.bound), elsewhere]);
        match (verdict?, branch?) {
            (Verdict::Open(optimum, priced), Some(branch)) => {
                let children = self.children(&node, &branch, &optimum, &priced);
                self.root_duals.get_or_insert(optimum.duals);
                return Ok(self.plunge(children));
            }
            (Verdict::Open(..), None) => self.set_aside(&node),
            (Verdict::Unsolved, _) => {
                warn_of_trouble(node.bound);
                self.set_aside(&node);
            }
            (Verdict::Empty(ray), _) => self.record(Entry::Bound(node.id, &ray)),
            (Verdict::Pruned, _) => {}
        }
        self.record(Entry::Close(node.id));
        Ok(None)
    }

    /// Counts a solved node, and learns from what its branching gained.
    fn observe(&mut self, node: &Node<F>) {
        self.board.count_nodes(1);
        if let Some(origin) = &node.origin {
            let gain = self.cutter.objective - origin.parent_objective;
            let room = self.cutter.room(origin.parent_objective);
            self.brancher.observe(origin.column, origin.shift, gain.min(room));
        }
    }

    /// `None` if the node is to stay as it is.
    fn choose_branch(
        &mut self,
        node: &Node<F>,
        optimum: &Optimum<F::Cut>,
    ) -> Result<Option<Branch<F::Column>>, Stopped> {
        let mut point = self.cutter.relaxation.columns().iter().zip(&optimum.values);
        let is_integer = !point.any(|(&column, &x)| is_fractional(self.formulation, column, x));
        if self.branchings_left == 0 || (is_integer && self.formulation.is_relaxation()) {
            return Ok(None);
        }
        self.branchings_left -= 1;
        let room = self.cutter.room(optimum.objective).max(1e-3);
        let branch =
            self.brancher.choose(&mut self.cutter.relaxation, optimum, room, self.board)?;
        if branch.is_none() {
            warn_of_trouble(node.bound);
        }
        Ok(branch)
    }

    /// Opens the children, but for the first if a dive should go on with it.
    fn plunge(&mut self, [first, second]: [Node<F>; 2]) -> Option<Node<F>> {
        let lowest = self.open.peek().map_or(first.estimate, |best| best.estimate);
        self.open.push(second);
        if first.estimate <= lowest + DIVE_SHARE * self.cutter.room(lowest).max(0.0) {
            return Some(first);
        }
        self.open.push(first);
        None
    }

    fn set_aside(&mut self, node: &Node<F>) {
        self.unsolved = Some(self.unsolved.map_or(node.bound, |least| least.min(node.bound)));
    }

    /// The more promising child comes first.
    fn children(
        &mut self,
        parent: &Node<F>,
        branch: &Branch<F::Column>,
        optimum: &Optimum<F::Cut>,
        priced: &Priced<F::Column>,
    ) -> [Node<F>; 2] {
        let relaxation = &self.cutter.relaxation;
        let mut fixings = Vec::new();
        // The root's fixings hold everywhere, and are left to `eliminate`.
        let limit = self.board.best_cost().map(|best| self.formulation.best_below(best));
        if let Some(limit) = limit.filter(|_| parent.origin.is_some()) {
            let slack = (Fixed::from(limit) - priced.bound).max(Fixed::ZERO);
            let columns = relaxation.columns().iter().zip(relaxation.ranges());
            for ((&column, &range), &reduced) in columns.zip(&priced.reduced) {
                let narrowed = range.affordable(reduced, slack);
                if narrowed != range && !self.formulation.is_generated(column) {
                    fixings.push((column, narrowed));
                }
            }
        }
        if let Some(journal) = &mut self.journal {
            let fixed: Vec<F::Column> = fixings.iter().map(|fixing| fixing.0).collect();
            let (limit, split) =
                (limit.unwrap_or_default(), (branch.column, branch.children[0].range.upper));
            journal(Entry::Branch {
                node: parent.id,
                duals: &optimum.duals,
                limit,
                fixed: &fixed,
                split,
            });
        }
        let inherited = Some(parent.restrictions.clone());
        let shared = Rc::new(Restrictions { ranges: fixings, inherited });
        let warm_start = Rc::new(relaxation.warm_start(&optimum.basis));
        let mut children = branch.children.map(|child| Node {
            id: {
                self.nodes += 1;
                self.nodes - 1
            },
            bound: parent.bound,
            estimate: optimum.objective + child.gain,
            restrictions: Rc::new(Restrictions {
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

/// An optimum lies in a part of the tree that is still open, or is the best known solution.
fn publish<S>(board: &Scoreboard<S>, open: [Option<Cost>; 2]) -> Option<Cost> {
    let bound = open.into_iter().chain([board.best_cost()]).flatten().min();
    bound.inspect(|&bound| board.raise_bound(bound, BoundBasis::Exact))
}

fn warn_of_trouble(bound: Cost) {
    log::warn!("numerical trouble: a node with bound {} stays open", bound.0);
}
