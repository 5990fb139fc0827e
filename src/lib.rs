//! Tours that must cover things, with a lower bound and the gap between the two.
//!
//! Each problem has a module with an `Instance` that is read, solved and checked. [`Settings`] and
//! [`Outcome`] are the same for all.
//!
//! ```
//! use tourbound::tour::{Definition, Instance, Plan};
//! use tourbound::{Settings, Status};
//!
//! let instance = Instance::read("instances/valley.ctp", &Definition::ctp())?;
//! let outcome = instance.solve(&Plan::default(), &Settings::default())?;
//! assert_eq!(outcome.status, Status::Optimal);
//! assert_eq!(outcome.objective, outcome.lower_bound);
//! assert!(instance.check(&outcome.solution.unwrap()).is_feasible());
//! # Ok::<(), tourbound::Error>(())
//! ```
//!
//! An instance can also be built in memory: by `from_edges` from an [`EdgeList`] or a petgraph graph,
//! and by the other `from_…` functions of each `Instance`.
//!
//! The library logs through the `log` crate. It never prints, exits or handles signals.

/// What front ends call. It is public for their sake only, and no part of the API.
#[doc(hidden)]
pub mod catalog;
mod certify;
mod choice;
/// The command line. It is public for the binary's sake only, and no part of the API.
#[doc(hidden)]
pub mod cli;
mod cost;
mod error;
mod format;
mod graph;
mod mip;
mod parameters;
mod problem;
mod proof;
mod report;
mod routing;
mod run;
mod search;
mod solver;

pub use cost::Decimal;
pub use error::{Error, ErrorKind, Result};
pub use format::Number;
pub use format::streets::{EdgeData, EdgeList};
pub use problem::{Action, Check, Reading, Route, Routes, Step, Stop, Travel};
pub use proof::Verification;
pub use run::{BoundBasis, Outcome, Progress, Settings, Status, StoppedBy};
pub use solver::{NoCuts, Plan};

/// The capacitated minimum spanning tree.
///
/// ```
/// use tourbound::cmst::{Definition, Instance, Plan};
///
/// let instance = Instance::read("instances/cables.txt", &Definition::cmst(4))?;
/// let outcome = instance.solve(&Plan::default(), &tourbound::Settings::default())?;
/// assert_eq!(outcome.objective, outcome.lower_bound);
/// # Ok::<(), tourbound::Error>(())
/// ```
pub mod cmst {
    pub use crate::problem::cmst::{Definition, Instance, Tree};
    pub use crate::solver::cmst::{CutFamily, Method, Plan};
}

/// Examination timetabling, with limited seats.
///
/// ```
/// use tourbound::exams::{Definition, Instance, Plan};
///
/// let instance = Instance::read("instances/college.stu", &Definition::periods(12).seats(40))?;
/// let outcome = instance.solve(&Plan::default(), &tourbound::Settings::default().iterations(100))?;
/// assert!(instance.check(&outcome.solution.unwrap()).is_feasible());
/// # Ok::<(), tourbound::Error>(())
/// ```
pub mod exams {
    pub use crate::problem::Assignment;
    pub use crate::problem::exams::{Definition, Instance};
    pub use crate::solver::exams::{Method, Plan};
}

/// Routes of vehicles with a capacity: from a depot, or starting and ending anywhere.
///
/// ```
/// use tourbound::fleet::{Definition, Instance, Plan};
///
/// let instance = Instance::read("instances/gritting.dat", &Definition::carp())?;
/// let outcome = instance.solve(&Plan::default(), &tourbound::Settings::default())?;
/// assert_eq!(outcome.objective, outcome.lower_bound);
/// assert!(instance.check(&outcome.solution.unwrap()).is_feasible());
/// # Ok::<(), tourbound::Error>(())
/// ```
pub mod fleet {
    pub use crate::problem::fleet::{Definition, Instance};
    pub use crate::solver::fleet::{CutFamily, Method, Plan};
}

/// The generalised assignment problem.
///
/// ```
/// use tourbound::gap::{Definition, Instance, Plan};
///
/// let instance = Instance::read("instances/crews.txt", &Definition::maximize())?;
/// let outcome = instance.solve(&Plan::default(), &tourbound::Settings::default())?;
/// assert_eq!(outcome.objective, outcome.upper_bound);
/// # Ok::<(), tourbound::Error>(())
/// ```
pub mod gap {
    pub use crate::problem::Assignment;
    pub use crate::problem::gap::{Definition, Instance};
    pub use crate::solver::gap::{Method, Plan};
}

/// Routing for network covering: vehicles of limited range walk every required edge.
///
/// ```
/// use tourbound::rnc::{Definition, Instance, Plan};
///
/// let definition = Definition::rnc_max_length(1000).depot("Depot");
/// let instance = Instance::read("instances/village.csv", &definition)?;
/// let outcome = instance.solve(&Plan::default(), &tourbound::Settings::default())?;
/// assert_eq!(outcome.objective, Some(2.into()));
/// # Ok::<(), tourbound::Error>(())
/// ```
pub mod rnc {
    pub use crate::problem::rnc::{Definition, Instance};
    pub use crate::solver::rnc::{CutFamily, Method, Plan};
}

/// The name that [`rnc`] had in release 0.1.
pub use rnc as inspection;

/// Closed walks in a street network: the covering, the rural and the Chinese postman.
///
/// ```
/// use tourbound::postman::{Definition, Instance, Plan};
///
/// let definition = Definition::ccpp_radius(120).depot("Depot");
/// let instance = Instance::read("instances/village.csv", &definition)?;
/// let outcome = instance.solve(&Plan::default(), &tourbound::Settings::default())?;
/// let walk = &outcome.solution.unwrap().routes[0];
/// assert_eq!(walk.steps[0].from, "Depot");
/// # Ok::<(), tourbound::Error>(())
/// ```
pub mod postman {
    pub use crate::problem::postman::{Definition, Instance};
    pub use crate::solver::postman::{CutFamily, Method, Plan};
}

/// Covering tours, the travelling salesman and the covering salesman.
///
/// ```
/// use tourbound::tour::{Definition, Instance, Plan};
///
/// for definition in [Definition::tsp(), Definition::csp(5)] {
///     let instance = Instance::read("instances/drill.tsp", &definition)?;
///     let outcome = instance.solve(&Plan::default(), &tourbound::Settings::default())?;
///     assert_eq!(outcome.objective, outcome.lower_bound);
/// }
/// # Ok::<(), tourbound::Error>(())
/// ```
pub mod tour {
    pub use crate::format::Point;
    pub use crate::problem::tour::{Definition, Instance, Role, Tour};
    pub use crate::solver::tour::{CutFamily, Method, Plan};
}

/// Very large-scale neighbourhood search, derived from constraints and an objective.
///
/// A [`Model`](vlsn::Model) has variables and terms. A [`CycleSearch`](vlsn::CycleSearch) joins it
/// to a move graph. Each can be replaced without touching the others.
///
/// ```
/// use tourbound::vlsn::{Capacity, CycleSearch, Exchanges, Linear, Model, Partition};
///
/// // Three agents have room for one job each, and only a cycle of three moves helps.
/// let costs = [[1, 9, 0], [0, 1, 9], [9, 0, 1]];
/// let jobs = Partition::new(3, vec![vec![0], vec![1], vec![2]]);
/// let graph = Exchanges::singles(&jobs);
/// let room = Capacity::new(vec![1; 3], |_agent, _job| 1);
/// let model = Model::new(jobs, room, Linear::new(|agent, job| costs[agent][job]));
/// let mut search = CycleSearch::new(model, graph);
/// assert_eq!(search.descend(), 1);
/// assert_eq!(search.model().score().cost, 0);
/// ```
pub mod vlsn {
    pub use crate::search::vlsn::{
        Capacity, CycleSearch, Exchange, Exchanges, Groups, Linear, Model, MoveGraph, Pairs,
        Partition, PerGroup, Permutation, Reassignments, Routing, Score, Shuffle, Term, Variables,
        Weighted, dynasearch,
    };
}

/// Vehicle routing with hard or soft time windows.
///
/// ```
/// use tourbound::vrptw::{Definition, Instance, Plan};
///
/// let instance = Instance::read("instances/deliveries.txt", &Definition::type3(10))?;
/// let outcome = instance.solve(&Plan::default(), &tourbound::Settings::default().iterations(50))?;
/// assert!(instance.check(&outcome.solution.unwrap()).is_feasible());
/// # Ok::<(), tourbound::Error>(())
/// ```
pub mod vrptw {
    pub use crate::format::Customer;
    pub use crate::problem::vrptw::{Definition, Instance, Round, Schedule};
    pub use crate::solver::vrptw::{Method, Plan};
}
