//! Very large-scale neighbourhood search, derived from a model (Mouthuy 2011). See `docs/vlsn.md`.

mod anneal;
mod cycles;
mod dynasearch;
mod exchanges;
mod groups;
mod improvement;
mod model;
mod pairs;
mod permutation;
mod perturb;
mod resource;
mod terms;
#[cfg(test)]
mod tests;

use std::ops::Range;

pub(crate) use anneal::{Annealer, Recipe};
pub use cycles::CycleSearch;
pub use dynasearch::dynasearch;
pub use exchanges::Exchanges;
pub use groups::{Exchange, Groups, Partition, Routing};
pub use model::{Model, Score};
pub use pairs::Pairs;
pub use permutation::{Permutation, Reassignments, Shuffle};
pub(crate) use perturb::Perturbation;
pub(crate) use resource::{AlongRoutes, Resource};
pub use terms::{Capacity, Linear, PerGroup, Weighted};

/// Variables, numbered from 0, with the moves that change them.
pub trait Variables: Clone {
    /// A small change. It may break the structure, as long as a cycle of such moves restores it.
    type Move<'a>: Copy;

    /// How many variables there are.
    fn count(&self) -> usize;

    /// The variables that the move writes.
    fn outputs(&self, step: Self::Move<'_>) -> Range<usize>;

    /// Makes the move.
    fn apply(&mut self, step: Self::Move<'_>);
}

/// A constraint, whose value is its violation and never negative, or a part of the objective.
///
/// A pair of terms is their sum, and `()` is 0.
pub trait Term<V: Variables> {
    /// The value, worked out from the variables alone.
    fn value(&self, variables: &V) -> i64;

    /// How much the move would change the value.
    fn delta(&self, variables: &V, step: V::Move<'_>) -> i64;

    /// Names the variables on which [`Term::delta`] depends, beside those that the move writes.
    fn inputs(&self, _variables: &V, _step: V::Move<'_>, _read: impl FnMut(Range<usize>)) {}

    /// Builds whatever the term keeps to make [`Term::delta`] fast.
    fn reset(&mut self, _variables: &V) {}

    /// Brings that up to date after a move.
    fn update(&mut self, variables: &V, _applied: V::Move<'_>) {
        self.reset(variables);
    }
}

/// A directed graph with moves on its edges, such that the moves of a cycle keep the variables'
/// structure if no two write the same variable. It knows nothing of constraints or costs.
pub trait MoveGraph<V: Variables> {
    /// How many nodes there are. The number does not change.
    fn nodes(&self) -> usize;

    /// Catches up with a variable that has changed, and names the nodes that now stand for
    /// something else. At first it is called for every variable.
    fn refresh(&mut self, variables: &V, changed: usize, renewed: impl FnMut(usize));

    /// The variable that the moves into a node write, or `None` if no edge touches the node.
    fn variable(&self, variables: &V, node: usize) -> Option<usize>;

    /// The moves of which the best labels an edge between nodes of different variables. Without
    /// any there is no edge.
    fn moves<'a>(&'a self, variables: &V, from: usize, to: usize, visit: impl FnMut(V::Move<'a>));
}
