//! An open node of the search tree.

use std::cmp::Ordering;
use std::sync::Arc;

use super::Formulation;
use super::domain::Range;
use super::journal::NodeId;
use super::relaxation::WarmStart;
use crate::cost::Cost;

/// Narrowed ranges, shared with all nodes below the one that added them.
pub(super) struct Restrictions<Column> {
    pub ranges: Vec<(Column, Range)>,
    /// These hold as well. The chain ends at the root.
    pub inherited: Option<Arc<Restrictions<Column>>>,
}

impl<Column> Drop for Restrictions<Column> {
    /// Unlinks in a loop, since a deep dive would overflow the stack.
    fn drop(&mut self) {
        let mut next = self.inherited.take();
        while let Some(mut last_user) = next.and_then(Arc::into_inner) {
            next = last_user.inherited.take();
        }
    }
}

/// A subproblem: the formulation with some ranges narrowed.
pub(super) struct Node<F: Formulation> {
    pub id: NodeId,
    /// No solution in the subtree costs less, unless it is no better than the best known.
    pub bound: Cost,
    /// Its LP is expected to have this objective. It orders nodes of equal bound.
    pub estimate: f64,
    pub restrictions: Arc<Restrictions<F::Column>>,
    /// Only the root has none.
    pub origin: Option<Origin<F>>,
}

/// The branching that made a node.
pub(super) struct Origin<F: Formulation> {
    /// This is the parent's last basis, which both children share.
    pub warm_start: Arc<WarmStart<F>>,
    /// Pseudo-costs learn from how far the node's objective lies above this.
    pub parent_objective: f64,
    pub column: F::Column,
    /// The column's value in the parent is this far from its new range: negative on the way down.
    pub shift: f64,
}

impl<F: Formulation> Node<F> {
    pub fn root() -> Self {
        let restrictions = Arc::new(Restrictions { ranges: Vec::new(), inherited: None });
        Node { id: 0, bound: Cost::ZERO, estimate: 0.0, restrictions, origin: None }
    }

    /// All restrictions from here up to the root. A column may have several.
    pub fn ranges(&self) -> impl Iterator<Item = (F::Column, Range)> {
        std::iter::successors(Some(&self.restrictions), |link| link.inherited.as_ref())
            .flat_map(|link| link.ranges.iter().copied())
    }
}

/// The greatest node is the one to solve next: that of the lowest bound.
impl<F: Formulation> Ord for Node<F> {
    fn cmp(&self, other: &Self) -> Ordering {
        other.bound.cmp(&self.bound).then(other.estimate.total_cmp(&self.estimate))
    }
}

impl<F: Formulation> PartialOrd for Node<F> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<F: Formulation> PartialEq for Node<F> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<F: Formulation> Eq for Node<F> {}
