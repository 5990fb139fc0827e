//! Integer programming that knows no problem: branch-and-cut over HiGHS's LP, and compact models
//! handed to HiGHS whole.

mod branching;
mod compact;
mod cutting;
mod domain;
mod duals;
mod first_order;
mod fixed;
mod formulation;
mod frontier;
mod highs;
mod in_out;
mod journal;
mod node;
mod pool;
mod pricing;
mod relaxation;
mod scaling;
mod selection;
#[cfg(test)]
mod tests;
mod tree;
mod trend;
mod zero_half;

pub(crate) use compact::{CompactModel, Limits};
pub(crate) use duals::Duals;
pub(crate) use first_order::FirstOrder;
pub(crate) use fixed::Fixed;
pub(crate) use formulation::{
    Effort, Formulation, Generated, MARGIN, Point, Separator, Side, TOLERANCE,
};
pub(crate) use highs::Event;
pub(crate) use in_out::InnerPoint;
pub(crate) use journal::Entry;
pub(crate) use scaling::Knapsack;
pub(crate) use tree::{branch_and_cut, branch_and_cut_on_record};
pub(crate) use zero_half::{ParityRow, zero_half_cuts};
