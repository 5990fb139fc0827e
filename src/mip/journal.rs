//! What the tree tells whoever writes its proof down.

use super::{Duals, Formulation};
use crate::cost::Cost;

/// The root is 0. Each branching makes the next two: the lower child, and then the upper.
pub(crate) type NodeId = u64;

/// One step of a tree's proof.
pub(crate) enum Entry<'a, F: Formulation> {
    /// The multipliers prove a bound in the node or, if they are a ray, that it is empty.
    Bound(NodeId, &'a Duals<F::Cut>),
    /// In the whole tree, the multipliers rule out values that would cost more than this.
    Fix(Cost, &'a Duals<F::Cut>),
    /// The multipliers prove a bound in the node, and narrow the `fixed` columns to what costs at
    /// most `limit`. The lower child then has the column at most at the value.
    Branch {
        node: NodeId,
        duals: &'a Duals<F::Cut>,
        limit: Cost,
        fixed: &'a [F::Column],
        split: (F::Column, i64),
    },
    /// The search will not come back to the node.
    Close(NodeId),
    /// The entries so far prove this bound.
    Proved(Cost),
}

/// Takes the steps of a proof, in an order in which each rests on earlier ones.
pub(crate) type Journal<'a, F> = &'a mut (dyn FnMut(Entry<F>) + Send);
