//! A label: a path from the depot through the pricing graph.

use super::neighbourhoods::Remembered;
use super::prices::{CutBits, Price};
use super::space::Amount;

/// The beginning of a route up to the end of a service or, backwards, its end from the start of one.
#[derive(Clone, Copy, Default)]
pub(super) struct Label {
    /// This is what it has paid so far, without the vehicle's price.
    pub price: Price,
    /// It has used this much of the resource.
    pub used: Amount,
    /// It has used this much of the second resource, if there is one.
    pub second: Amount,
    /// These subset-row cuts charge their duals at its next visit to their tasks.
    pub pending: CutBits,
    pub remembered: Remembered,
    /// It ends at this node.
    pub node: u32,
    /// It extends the label of this number. Label 0 is at the depot, and is its own parent.
    pub parent: u32,
    /// If set, another label is at least as good, and this one is not extended.
    pub is_dominated: bool,
}

/// What matters of a label when it is compared with others at its node. Lists of these are scanned
/// far more often than labels are made, so they are kept small.
#[derive(Clone, Copy)]
pub(super) struct Summary {
    pub price: Price,
    pub pending: CutBits,
    pub remembered: Remembered,
    /// This is the number of the whole label.
    pub label: u32,
}

impl Label {
    /// The summary of this label, which has that number.
    pub fn summary(&self, label: u32) -> Summary {
        Summary { price: self.price, pending: self.pending, remembered: self.remembered, label }
    }
}
