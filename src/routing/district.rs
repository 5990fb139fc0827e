//! A part of a problem, as a problem of its own.

use super::{RoutingData, Service, ServiceLists, Task};

/// The part of a problem that has only the tasks and the vehicles of some routes.
pub(crate) struct District<'a> {
    pub data: RoutingData<'a>,
    /// `originals[t]` is the whole problem's number for task t. They are in rising order.
    originals: Vec<Task>,
}

impl<'a> District<'a> {
    pub fn new(whole: &RoutingData<'a>, routes: &[Vec<Service>]) -> Self {
        let mut originals = Vec::from_iter(routes.iter().flatten().map(|service| service.task));
        originals.sort_unstable();
        let duties = originals.iter().map(|&task| whole.duties[task]).collect();
        let modes = originals.iter().map(|&task| whole.modes[task].clone()).collect();
        let data = RoutingData {
            demands: originals.iter().map(|&task| whole.demands[task]).collect(),
            capacity: whole.capacity,
            longest: whole.longest,
            most_routes: routes.len(),
            ..RoutingData::with_duties(whole.graph, duties, modes, whole.depot)
        };
        District { data, originals }
    }

    /// Routes of the whole problem, in the district's numbers.
    pub fn import(&self, routes: &[Vec<Service>]) -> ServiceLists {
        renumbered(routes, |task| {
            self.originals.binary_search(&task).expect("it is in the district")
        })
    }

    /// The district's routes, in the numbers of the whole problem.
    pub fn export(&self, routes: &[Vec<Service>]) -> ServiceLists {
        renumbered(routes, |task| self.originals[task])
    }
}

fn renumbered(routes: &[Vec<Service>], number: impl Fn(Task) -> Task) -> ServiceLists {
    let service = |&service: &Service| Service { task: number(service.task), ..service };
    routes.iter().map(|route| route.iter().map(service).collect()).collect()
}
