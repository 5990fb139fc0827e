//! Permutations: each variable is a position, and its value an element.

use std::ops::Range;

use super::{MoveGraph, Variables};

/// The elements from 0, in some order. The searches leave the first in its place, so that the order
/// can stand for a cycle.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Permutation(Vec<usize>);

/// A change to a permutation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shuffle {
    /// Puts an element at a position, in place of the one there.
    Assign {
        /// The element goes to this position.
        position: usize,
        /// This element goes there.
        element: usize,
    },
    /// Reverses a run of positions.
    Reverse {
        /// The run starts at this position.
        start: usize,
        /// It ends before this one.
        end: usize,
    },
    /// Swaps two neighbouring runs.
    Rotate {
        /// The first run starts at this position.
        start: usize,
        /// The second starts at this one.
        middle: usize,
        /// It ends before this one.
        end: usize,
    },
}

impl Permutation {
    /// The elements in this order.
    ///
    /// # Panics
    ///
    /// Unless it has each number below its length once.
    pub fn new(order: Vec<usize>) -> Permutation {
        let mut sorted = order.clone();
        sorted.sort_unstable();
        assert!(sorted.into_iter().eq(0..order.len()), "this is no permutation");
        Permutation(order)
    }

    /// The element at each position.
    #[inline]
    pub fn order(&self) -> &[usize] {
        &self.0
    }
}

impl Variables for Permutation {
    type Move<'a> = Shuffle;

    fn count(&self) -> usize {
        self.0.len()
    }

    #[inline]
    fn outputs(&self, step: Shuffle) -> Range<usize> {
        match step {
            Shuffle::Assign { position, .. } => position..position + 1,
            Shuffle::Reverse { start, end } | Shuffle::Rotate { start, end, .. } => start..end,
        }
    }

    fn apply(&mut self, step: Shuffle) {
        match step {
            Shuffle::Assign { position, element } => self.0[position] = element,
            Shuffle::Reverse { start, end } => self.0[start..end].reverse(),
            Shuffle::Rotate { start, middle, end } => {
                self.0[start..end].rotate_left(middle - start)
            }
        }
    }
}

/// The move graph of a permutation: along an edge, one position hands its element to another.
#[derive(Clone, Debug)]
pub struct Reassignments {
    positions: usize,
}

impl Reassignments {
    /// A graph with a node for each position.
    pub fn new(permutation: &Permutation) -> Reassignments {
        Reassignments { positions: permutation.count() }
    }
}

impl MoveGraph<Permutation> for Reassignments {
    fn nodes(&self) -> usize {
        self.positions
    }

    fn refresh(&mut self, _: &Permutation, changed: usize, mut renewed: impl FnMut(usize)) {
        renewed(changed);
    }

    fn variable(&self, _: &Permutation, node: usize) -> Option<usize> {
        (node > 0).then_some(node)
    }

    #[inline]
    fn moves<'a>(
        &'a self,
        order: &Permutation,
        from: usize,
        to: usize,
        mut visit: impl FnMut(<Permutation as Variables>::Move<'a>),
    ) {
        visit(Shuffle::Assign { position: to, element: order.0[from] });
    }
}
