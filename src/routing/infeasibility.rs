//! Says which tasks no route can serve.

use super::{RoutingData, Task};
use crate::cost::Cost;
use crate::error::quoted;
use crate::problem::operation::Operation;
use crate::problem::streets::Streets;

/// A message names at most this many tasks.
const NAMED: usize = 20;

/// For each task, the cost of the cheapest route that serves it alone. Fails with the reason if some task
/// has no route.
pub(crate) fn check_reach(
    data: &RoutingData,
    streets: &Streets,
    operation: &Operation,
) -> Result<Vec<Cost>, String> {
    let id = |vertex: usize| quoted(&streets.ids[vertex]);
    let mut fault = match (&operation.terminals[..], data.graph.is_symmetric()) {
        (&[[depot, _]], true) => format!("cannot be reached from the depot {}", id(depot)),
        (&[[start, end]], _) if start == end => {
            format!("lies on no legal route from the depot {} and back", id(start))
        }
        (&[[start, end]], _) => format!("lies on no legal route from {} to {}", id(start), id(end)),
        ([], _) => "lies on no legal route".to_owned(),
        _ => "lies on no legal route from a depot and back".to_owned(),
    };
    if data.graph.has_sites() {
        fault += " that unloads afterwards";
    }
    let trips = data.round_trips();
    check_tasks(data, streets, |task| trips[task].is_none().then(|| fault.clone()))
        .map_err(|faults| format!("{faults}; --largest-component leaves out what is cut off"))?;
    Ok(trips.into_iter().flatten().map(|trip| trip.0).collect())
}

/// Fails if some task has a `fault`, and names the first of those.
pub(crate) fn check_tasks(
    data: &RoutingData,
    streets: &Streets,
    fault: impl Fn(Task) -> Option<String>,
) -> Result<(), String> {
    let mut faults = data.tasks().filter_map(|task| {
        fault(task).map(|fault| format!("{} {fault}", data.duties[task].describe(streets)))
    });
    let mut named: Vec<String> = faults.by_ref().take(NAMED).collect();
    if let more @ 1.. = faults.count() {
        named.push(format!("the same holds for {more} more"));
    }
    if named.is_empty() { Ok(()) } else { Err(named.join("; ")) }
}
