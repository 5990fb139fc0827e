//! The tasks to be served, and the vehicles that serve them.

use super::packing;
use crate::cost::{Cost, Load};
use crate::error::quoted;
use crate::graph::{Arc, Edge, Network, Vertex, take, vertex_set};
use crate::mip::Knapsack;
use crate::problem::fleet::Instance;
use crate::problem::streets::Streets;
use crate::problem::trips::Trips;

/// Tasks are numbered from 0, in the order of their edges.
pub(crate) type Task = usize;

/// A task, served in one direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Service {
    pub task: Task,
    pub is_reversed: bool,
}

impl Service {
    pub fn both(task: Task) -> [Service; 2] {
        [false, true].map(|is_reversed| Service { task, is_reversed })
    }

    pub fn reversed(self) -> Service {
        Service { is_reversed: !self.is_reversed, ..self }
    }
}

pub(crate) struct Fleet<'a> {
    pub streets: &'a Streets,
    /// For each task.
    pub edges: Vec<Edge>,
    pub demands: Vec<Load>,
    pub capacity: Load,
    /// Open routes have none.
    pub depot: Option<Vertex>,
    /// No solution needs more routes, or may have more.
    pub most_routes: usize,
    /// No solution has fewer.
    pub fewest_routes: usize,
    /// For each vertex.
    components: Vec<usize>,
}

impl<'a> Fleet<'a> {
    /// Fails with the reason if there plainly is no solution.
    pub fn new(instance: &'a Instance) -> Result<Fleet<'a>, String> {
        let (streets, demands) = (&instance.streets, &instance.demands);
        let mut fleet = Fleet::unladen(streets, instance.depot)?;
        fleet.demands = fleet.edges.iter().map(|&edge| demands.amounts[edge]).collect();
        fleet.capacity = demands.capacity;
        fleet.most_routes = fleet.most_routes.min(instance.vehicles().unwrap_or(usize::MAX));
        let capacity = instance.capacity();
        fleet.rule_out(|task| {
            let demand = demands.express(fleet.demands[task]);
            (demand > capacity)
                .then(|| format!("has demand {demand}, above the capacity {capacity}"))
        })?;
        fleet.fewest_routes = packing::fewest_routes(&fleet);
        if fleet.fewest_routes > fleet.most_routes {
            let (needed, total) = (fleet.fewest_routes, demands.express(demands.total()));
            let is_divided = fleet.tasks().any(|task| fleet.component(task) != fleet.component(0));
            return Err(format!(
                "the demands, {total} in all{}, need at least {needed} vehicles of capacity {capacity}, \
                 and the fleet has {}",
                if is_divided { " and in separate parts of the network" } else { "" },
                fleet.most_routes
            ));
        }
        Ok(fleet)
    }

    /// With no demands and any number of vehicles. Fails if the depot cannot reach a task.
    pub fn unladen(streets: &'a Streets, depot: Option<Vertex>) -> Result<Fleet<'a>, String> {
        let edges: Vec<Edge> = streets.required.ones().collect();
        let fleet = Fleet {
            streets,
            demands: vec![Load::ZERO; edges.len()],
            capacity: Load(1),
            depot,
            most_routes: edges.len(),
            fewest_routes: edges.len().min(1),
            components: streets.network.component_labels(streets.network.edges()),
            edges,
        };
        fleet.check_reach().map(|()| fleet)
    }

    /// With only these trips' tasks and vehicles.
    pub fn district(&self, trips: &Trips) -> Fleet<'a> {
        let mut edges: Vec<Edge> = trips.iter().flatten().map(|arc| arc.edge).collect();
        edges.sort_unstable();
        let demands = edges.iter().map(|&edge| self.demands[self.task(edge)]).collect();
        let components = self.components.clone();
        Fleet { edges, demands, most_routes: trips.len(), fewest_routes: 1, components, ..*self }
    }

    fn check_reach(&self) -> Result<(), String> {
        let Some(depot) = self.depot else { return Ok(()) };
        let fault =
            || format!("cannot be reached from the depot {}", quoted(&self.streets.ids[depot]));
        self.rule_out(|task| (self.component(task) != self.components[depot]).then(fault))
            .map_err(|faults| format!("{faults}; --largest-component leaves out what is cut off"))
    }

    /// Names the first tasks that have a fault, if any has.
    fn rule_out(&self, fault: impl Fn(Task) -> Option<String>) -> Result<(), String> {
        const NAMED: usize = 20;
        let mut faults = self.tasks().filter_map(|task| {
            fault(task).map(|fault| format!("{} {fault}", self.streets.describe(self.edges[task])))
        });
        let mut named: Vec<String> = faults.by_ref().take(NAMED).collect();
        if let more @ 1.. = faults.count() {
            named.push(format!("the same holds for {more} more"));
        }
        if named.is_empty() { Ok(()) } else { Err(named.join("; ")) }
    }

    /// The capacity constraint of one route, with an item for each task.
    pub fn knapsack(&self) -> Knapsack {
        let weights = self.demands.iter().map(|demand| demand.0).collect();
        Knapsack { weights, capacity: self.capacity.0 }
    }

    pub fn network(&self) -> &'a Network {
        &self.streets.network
    }

    pub fn tasks(&self) -> std::ops::Range<Task> {
        0..self.edges.len()
    }

    /// The task of a required edge.
    pub fn task(&self, edge: Edge) -> Task {
        self.edges.binary_search(&edge).expect("the edge is required")
    }

    pub fn cost(&self, task: Task) -> Cost {
        self.network().cost(self.edges[task])
    }

    /// What every solution pays.
    pub fn service_cost(&self) -> Cost {
        self.tasks().map(|task| self.cost(task)).sum()
    }

    /// An open route stays in one.
    pub fn component(&self, task: Task) -> usize {
        self.components[self.network().ends(self.edges[task]).0]
    }

    /// All tasks, as a depth-first search from the depot meets them.
    pub fn depth_first(&self) -> Vec<Service> {
        let network = self.network();
        let (mut left, mut walk) =
            (vertex_set(network.size(), self.edges.iter().copied()), Vec::new());
        let mut is_seen = vec![false; network.order()];
        let mut stack: Vec<_> =
            network.all_ends(self.edges.iter().copied()).chain(self.depot).collect();
        while let Some(from) = stack.pop() {
            if !std::mem::replace(&mut is_seen[from], true) {
                for &(edge, to) in network.incident(from) {
                    stack.push(to);
                    if take(&mut left, edge) {
                        walk.push(self.service(Arc { edge, from, to }));
                    }
                }
            }
        }
        walk
    }

    pub fn load(&self, route: &[Service]) -> Load {
        route.iter().map(|service| self.demands[service.task]).sum()
    }

    pub fn arc(&self, service: Service) -> Arc {
        let arc = self.network().arc(self.edges[service.task]);
        if service.is_reversed { arc.reversed() } else { arc }
    }

    pub fn service(&self, arc: Arc) -> Service {
        Service { task: self.task(arc.edge), is_reversed: arc != self.network().arc(arc.edge) }
    }

    pub fn services(&self, trips: &Trips) -> Vec<Vec<Service>> {
        trips.iter().map(|trip| trip.iter().map(|&arc| self.service(arc)).collect()).collect()
    }

    /// `None` if there are too many routes, or one leaves its component.
    pub fn trips(&self, routes: &[Vec<Service>]) -> Option<Trips> {
        let used = routes.iter().filter(|route| !route.is_empty());
        let is_whole = |route: &Vec<Service>| {
            route
                .iter()
                .all(|service| self.component(service.task) == self.component(route[0].task))
        };
        (used.clone().count() <= self.most_routes && used.clone().all(is_whole))
            .then(|| used.map(|route| route.iter().map(|&s| self.arc(s)).collect()).collect())
    }
}

/// Sizes and a capacity that allow the same sets, with no size 0, and the factor that they grew by.
pub(super) fn all_positive(sizes: &[i64], capacity: i64) -> (Vec<i64>, i64, i64) {
    let zeros = sizes.iter().filter(|&&size| size == 0).count() as i64;
    let sizes = sizes.iter().map(|&size| (size * (zeros + 1)).max(1));
    (sizes.collect(), capacity * (zeros + 1) + zeros, zeros + 1)
}
