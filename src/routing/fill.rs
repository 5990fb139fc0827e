//! First routes under any rules: a giant tour by nearest neighbours, cut by next fit.

use super::distances::Distances;
use super::{RoutingData, Service, ServiceLists, Task};
use crate::cost::{Cost, Load};
use crate::graph::{Dijkstra, Graph};

/// A route that may yet grow.
#[derive(Default)]
struct Open {
    terminal: usize,
    services: Vec<Service>,
    /// This is its cost up to the end of its last service.
    cost: Cost,
    /// It carries this much then.
    load: Load,
}

/// All tasks, each followed by the nearest that is left, as far as one can be reached.
pub(crate) fn nearest_neighbours(data: &RoutingData) -> Vec<Task> {
    let transitions = data.graph.transitions();
    let mut starting = vec![Vec::new(); transitions.order()];
    for service in data
        .tasks()
        .flat_map(|task| data.services(task))
        .filter(|&service| !data.starts_trip(service))
    {
        starting[data.mode(service).entry].push(service);
    }
    let mut is_served = vec![false; data.tasks().len()];
    let mut search = Dijkstra::new(transitions);
    let mut tour = Vec::new();
    let mut at = data.terminals.first().map(|ends| ends[0]);
    for fallback in data.tasks() {
        while !is_served[fallback] {
            let mut near = search.start(at).flat_map(|(state, _)| &starting[state]);
            let next = near.find(|service| !is_served[service.task]).copied();
            let next = next.unwrap_or(Service { task: fallback, mode: 0 });
            is_served[next.task] = true;
            tour.push(next.task);
            at = Some(data.mode(next).exit);
        }
    }
    tour
}

/// Serves the tasks in this order. A vehicle unloads when it is full, and goes home when it can take no
/// more. The routes may be too many. There are none if a task fits neither into the last nor into a new one.
pub(crate) fn next_fit(
    distances: &impl Distances,
    tour: impl Iterator<Item = Task>,
) -> Option<ServiceLists> {
    let mut routes: Vec<Open> = Vec::new();
    for task in tour {
        if routes.last_mut().is_some_and(|route| route.append(distances, task).is_some()) {
            continue;
        }
        let alone = distances.data().terminal_numbers().filter_map(|terminal| {
            let mut route = Open { terminal, ..Open::default() };
            Some((route.append(distances, task)?, route))
        });
        routes.push(alone.min_by_key(|alone| alone.0)?.1);
    }
    Some(routes.into_iter().map(|route| route.services).collect())
}

impl Open {
    /// Serves a task next if the route can still end within its limits, and gives its cost if it did.
    fn append(&mut self, distances: &impl Distances, task: Task) -> Option<Cost> {
        let data = distances.data();
        let last = self.services.last().copied();
        let option = |service: Service| {
            let carried = if data.starts_trip(service) { Load::ZERO } else { self.load };
            let load = Some(carried + data.demands[task]).filter(|&load| load <= data.capacity)?;
            let ways = [(last, Some(service)), (Some(service), None)];
            let [there, home] = ways.map(|(from, to)| distances.link_at(self.terminal, from, to));
            let cost = self.cost + there + data.mode(service).cost;
            let fits = there.max(home) < data.graph.apart
                && data.longest.is_none_or(|most| cost + home <= most);
            fits.then_some((cost, cost + home, load, service))
        };
        // A first service is chosen for the whole route, and later ones for the way there.
        let rank =
            |option: &(Cost, Cost, Load, Service)| if last.is_none() { option.1 } else { option.0 };
        // A vehicle unloads only if it has to.
        let best = |may_unload: bool| {
            let services =
                data.services(task).filter(|&service| may_unload || !data.starts_trip(service));
            services.filter_map(option).min_by_key(rank)
        };
        let (cost, whole, load, service) = best(last.is_none()).or_else(|| best(true))?;
        self.services.push(service);
        (self.cost, self.load) = (cost, load);
        Some(whole)
    }
}
