//! A route as a column of the master.

use crate::cost::Cost;
use crate::graph::Edge;
use crate::routing::{Service, Task};

/// Two tasks, the lower first.
pub(crate) type Pair = [Task; 2];

/// A route that keeps its limit. As an ng-route, it may serve a task more than once.
#[derive(Clone)]
pub(crate) struct Route {
    pub services: Vec<Service>,
    /// This is the number of its terminal.
    pub terminal: usize,
    /// It costs this much beyond its deadheaded edges and its tasks' cheapest modes.
    pub premium: Cost,
    /// These are the edges of the relaxation's graph that it deadheads, each as often as it does.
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

    /// Whether it serves no task twice.
    pub fn is_elementary(&self) -> bool {
        self.cycles().next().is_none()
    }

    pub fn tasks(&self) -> impl Iterator<Item = Task> {
        self.services.iter().map(|service| service.task)
    }

    /// The pairs of tasks that it serves one after the other.
    pub fn successions(&self) -> impl Iterator<Item = Pair> {
        let pair = |two: &[Service]| [two[0].task.min(two[1].task), two[0].task.max(two[1].task)];
        self.services.windows(2).map(pair)
    }
}
