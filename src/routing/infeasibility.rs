//! Says which tasks no route can serve.

use super::{RoutingData, Task};
use crate::error::quoted;
use crate::problem::streets::Streets;

/// A message names at most this many tasks.
const NAMED: usize = 20;

/// Fails with the reason if some task lies in another component than the depot.
pub(crate) fn check_reach(data: &RoutingData, streets: &Streets) -> Result<(), String> {
    let Some(depot) = data.depot else { return Ok(()) };
    let fault = |task: Task| {
        (data.component(task) != data.graph.component(depot))
            .then(|| format!("cannot be reached from the depot {}", quoted(&streets.ids[depot])))
    };
    check_tasks(data, streets, fault)
        .map_err(|faults| format!("{faults}; --largest-component leaves out what is cut off"))
}

/// Fails if some task has a `fault`, and names the first of those.
pub(crate) fn check_tasks(
    data: &RoutingData,
    streets: &Streets,
    fault: impl Fn(Task) -> Option<String>,
) -> Result<(), String> {
    let mut faults = data.tasks().filter_map(|task| {
        fault(task).map(|fault| format!("{} {fault}", streets.describe(data.edges[task])))
    });
    let mut named: Vec<String> = faults.by_ref().take(NAMED).collect();
    if let more @ 1.. = faults.count() {
        named.push(format!("the same holds for {more} more"));
    }
    if named.is_empty() { Ok(()) } else { Err(named.join("; ")) }
}
