//! A route as a column: its tasks, which may repeat, and the edges that it deadheads.

use crate::graph::{Edge, VertexSet};
use crate::solver::fleet::tasks::{Service, Task};

pub(super) type TaskSet = VertexSet;

/// Two tasks, the lower first.
pub(super) type Pair = [Task; 2];

#[derive(Clone)]
pub(super) struct Route {
    pub services: Vec<Service>,
    pub deadheads: Vec<Edge>,
}

impl Route {
    /// Each stretch from a task up to where it is served again.
    pub fn cycles(&self) -> impl Iterator<Item = &[Service]> {
        self.services.iter().enumerate().filter_map(|(end, again)| {
            let start = self.services[..end].iter().rposition(|s| s.task == again.task)?;
            Some(&self.services[start..end])
        })
    }

    pub fn is_elementary(&self) -> bool {
        self.cycles().next().is_none()
    }

    pub fn tasks(&self) -> impl Iterator<Item = Task> {
        self.services.iter().map(|service| service.task)
    }

    /// The tasks that it serves one after the other.
    pub fn successions(&self) -> impl Iterator<Item = Pair> {
        self.services
            .windows(2)
            .map(|two| [two[0].task.min(two[1].task), two[0].task.max(two[1].task)])
    }
}

/// Counts a route's visits to `tasks` in pairs. A visit is forgotten at a task outside `memory`.
///
/// Forgetting only lowers the count, so a cut on it stays valid, and is much cheaper to price.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Tally<T> {
    pub tasks: T,
    pub memory: TaskSet,
}

impl<T: AsRef<[Task]>> Tally<T> {
    /// With the least memory in which these routes count in full.
    pub fn remembering(tasks: T, routes: &[&Route], count: usize) -> Self {
        let mut memory = crate::graph::vertex_set(count, tasks.as_ref().iter().copied());
        for Route { services, .. } in routes {
            let visits: Vec<usize> = (0..services.len())
                .filter(|&i| tasks.as_ref().contains(&services[i].task))
                .collect();
            for pair in visits.chunks_exact(2) {
                memory.extend(services[pair[0]..pair[1]].iter().map(|service| service.task));
            }
        }
        Tally { tasks, memory }
    }

    pub fn pairs(&self, route: &Route) -> i64 {
        let (mut pairs, mut is_half) = (0, false);
        for Service { task, .. } in &route.services {
            let is_member = self.tasks.as_ref().contains(task);
            pairs += i64::from(is_half && is_member);
            is_half = self.memory[*task] && is_half != is_member;
        }
        pairs
    }
}
