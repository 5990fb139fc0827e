//! The rules of the road: which way a street may be driven and at what cost, and which turns are open.
//! `docs/traffic.md` defines them.
//!
//! | file | its job |
//! |---|---|
//! | `rules` | the cost of an arc and of a turn, which is all that a checker needs |
//! | `states` | the directed graph whose walks are the legal ones |
//! | `drivable` | the part of a network that can be entered, driven and left |

mod drivable;
mod rules;
mod states;
#[cfg(test)]
pub(crate) mod tests;

pub(crate) use rules::{Rules, UTurn};
pub(crate) use states::{History, State, States, Transition};
