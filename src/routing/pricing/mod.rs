//! Route pricing: the cheapest routes under the dual prices of a master problem.
//!
//! It is a bidirectional labelling algorithm (Righini and Salani 2006) over ng-routes. Labels spread
//! from the depot in both directions up to half of the resource, and are then joined. In a symmetric
//! graph the backward labels are the forward ones, so only those are made.
//! See `formulations/fleet-columns.md`.

mod completions;
mod enumerate;
mod graph;
mod joining;
mod label;
mod labelling;
mod neighbourhoods;
mod pricer;
mod prices;
mod route;
mod space;
#[cfg(test)]
mod tests;
mod trees;

pub(crate) use enumerate::MAX_TASKS;
pub(crate) use neighbourhoods::Neighbourhoods;
pub(crate) use pricer::Pricer;
pub(crate) use prices::{Price, Prices};
pub(crate) use route::{Pair, Route};
pub(crate) use space::{Limit, Resource, Space};
pub(crate) use trees::ShortestPathTrees;
