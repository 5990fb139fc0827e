//! Ruin and recreate under simulated annealing, for every problem whose solutions are routes.
//!
//! A step removes some tasks that lie near each other, serves again what that leaves unserved, and
//! keeps the result if the Metropolis rule allows. Routes may exceed their limits, at a penalty.
//! With tasks that each have to be served, it follows Christiaens and Vanden Berghe (2020), *Slack
//! induction by string removals*. With tasks of which only some are needed, see `cover`.

mod city;
mod cover;
mod districts;
mod insertion;
mod parameters;
mod penalty;
mod polishing;
mod pool;
mod recreate;
mod route;
mod ruin;
mod solution;
mod step;
#[cfg(test)]
mod tests;
mod trips;
mod two_opt_star;

pub(crate) use city::City;
pub(crate) use cover::CoverSets;
pub(crate) use parameters::Parameters;
pub(crate) use polishing::Polishing;
pub(crate) use pool::{PooledRoute, RoutePool, SharedPool};
pub(crate) use route::{Route, Stop};
pub(crate) use solution::{Limits, WorkingSolution};
pub(crate) use step::{RuinAndRecreate, STEP_WORK};
