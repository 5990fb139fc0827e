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

pub(super) struct Node<F: Formulation> {
    pub id: NodeId,
    /// Proved for the whole subtree.
    pub bound: Cost,
    /// The expected objective of its LP.
    pub estimate: f64,
    pub restrictions: Arc<Restrictions<F::Column>>,
    /// `None` at the root.
    pub origin: Option<Origin<F>>,
}

/// The branching that made a node.
pub(super) struct Origin<F: Formulation> {
    pub warm_start: Arc<WarmStart<F>>,
    pub parent_objective: f64,
    pub column: F::Column,
    /// From the column's value in the parent to its new range: negative on the way down.
    pub shift: f64,
}

impl<F: Formulation> Node<F> {
    pub fn root() -> Self {
        let restrictions = Arc::new(Restrictions { ranges: Vec::new(), inherited: None });
        Node { id: 0, bound: Cost::ZERO, estimate: 0.0, restrictions, origin: None }
    }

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
