//! What all routes on a network share, whichever problem they solve.
//!
//! A solver poses its problem as [`RoutingData`]: tasks with modes, in a directed [`StateGraph`].
//! Nothing here takes a street to cost the same both ways unless the data says so.
//!
//! | module | its job |
//! |---|---|
//! | `states`, `data`, `district`, `aim` | the graph, the tasks and vehicles, a part of those, and the objective |
//! | `posing`, `itineraries` | from a fleet's instance to those, and from services to its routes |
//! | `distances` | shortest paths between tasks |
//! | `split`, `fill` | routes along a giant tour: the best ones, and any under all rules |
//! | `u_turns` | the order of a walk that has the fewest U-turns |
//! | `search` | ruin and recreate, also in the districts of a city |
//! | `cuts` | the relaxation by parity, connectivity and capacity cuts |
//! | `windy` | the graph of that relaxation, with directions |
//! | `walks`, `lagrangian` | routes and bounds for cities, from T-joins in that graph |
//! | `pricing` | the cheapest route under dual prices |
//! | `subset_row` | the subset-row cuts on routes |
//! | `columns` | branch-cut-and-price, on `cuts`, `pricing` and `subset_row` |

mod aim;
pub(crate) mod columns;
pub(crate) mod cuts;
mod data;
pub(crate) mod distances;
mod district;
mod fill;
pub(crate) mod infeasibility;
mod itineraries;
pub(crate) mod lagrangian;
pub(crate) mod packing;
mod posing;
pub(crate) mod pricing;
pub(crate) mod search;
mod split;
mod states;
pub(crate) mod subset_row;
#[cfg(test)]
pub(crate) mod tests;
mod u_turns;
pub(crate) mod walks;
mod windy;

pub(crate) use aim::Aim;
pub(crate) use data::{RoutingData, Service, ServiceLists, Task};
pub(crate) use district::District;
pub(crate) use fill::{nearest_neighbours, next_fit};
pub(crate) use itineraries::Itineraries;
pub(crate) use split::{routes_along, split};
pub(crate) use states::{Mode, StateGraph};
pub(crate) use u_turns::avoid_u_turns;
pub(crate) use windy::WindyGraph;

pub(crate) use crate::problem::traffic::State;
