//! The tasks to be served, and the vehicles that serve them.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::State;
use super::states::{Mode, StateGraph};
use crate::cost::{Cost, Load};
use crate::graph::{
    Arc, Dijkstra, Direction, Edge, EdgeSet, Network, Vertex, greatest_common_divisor, take,
    vertex_set,
};
use crate::problem::operation::Duty;

/// Tasks are numbered from 0: those on edges in the order of their edges, and then the stops.
pub(crate) type Task = usize;

/// A solution as a scoreboard keeps it: for each vehicle, its services in order. Shortest paths make
/// walks of them.
pub(crate) type ServiceLists = Vec<Vec<Service>>;

/// A task, served in one of its modes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Service {
    pub task: Task,
    /// It is a position in the task's [`RoutingData::modes`].
    pub mode: usize,
}

impl Service {
    /// The task in each of its first two modes. In a symmetric graph it has no others.
    pub fn both(task: Task) -> [Service; 2] {
        [0, 1].map(|mode| Service { task, mode })
    }

    /// The task in the other mode of its pair, which in a symmetric graph is the opposite direction.
    pub fn reversed(self) -> Service {
        Service { mode: self.mode ^ 1, ..self }
    }
}

/// A routing problem, as the searches and the bounds see it.
pub(crate) struct RoutingData<'a> {
    /// Routes run in this graph.
    pub graph: &'a StateGraph<'a>,
    /// `duties[t]` is what task t serves.
    pub duties: Vec<Duty>,
    /// `edges[t]` is the edge of task t, unless that is a stop. They are in rising order.
    pub edges: Vec<Edge>,
    /// These are the same edges, as a set.
    pub required: EdgeSet,
    /// `modes[t]` are the ways to serve task t. They come in pairs, and one without a partner is there
    /// twice. With unloading sites, the second half are the first with a new trip.
    pub modes: Vec<Vec<Mode>>,
    /// `demands[t]` is what task t adds to a route's load.
    pub demands: Vec<Load>,
    /// No load may exceed it. It is positive.
    pub capacity: Load,
    /// No route may cost more, if there is such a limit.
    pub longest: Option<Cost>,
    /// All routes start and end at this junction, if there is such a one.
    pub depot: Option<Vertex>,
    /// Each route goes from the first state of one of these to its second. Without any, routes start and
    /// end anywhere.
    pub terminals: Vec<[State; 2]>,
    /// No solution may have more routes, or needs more.
    pub most_routes: usize,
    /// No solution has fewer routes.
    pub fewest_routes: usize,
}

impl<'a> RoutingData<'a> {
    /// A task for each required edge, with no demands and any number of vehicles.
    #[cfg(test)]
    pub fn new(graph: &'a StateGraph, required: EdgeSet, depot: Option<Vertex>) -> Self {
        RoutingData::with_modes(
            graph,
            required.ones().map(|edge| graph.modes(edge)).collect(),
            depot,
        )
    }

    /// The same for tasks with these modes, in the order of their edges. An edge may have several.
    pub fn with_modes(graph: &'a StateGraph, modes: Vec<[Mode; 2]>, depot: Option<Vertex>) -> Self {
        let duties =
            modes.iter().filter_map(|modes| Some(Duty::Edge(modes[0].arc?.edge))).collect();
        RoutingData::with_duties(graph, duties, modes.into_iter().map(Vec::from).collect(), depot)
    }

    /// The same for any duties.
    pub(super) fn with_duties(
        graph: &'a StateGraph,
        duties: Vec<Duty>,
        modes: Vec<Vec<Mode>>,
        depot: Option<Vertex>,
    ) -> Self {
        let edges = Vec::from_iter(duties.iter().map_while(|duty| duty.edge()));
        debug_assert!(edges.is_sorted());
        let at_depot = depot.filter(|_| graph.terminals.is_empty()).map(|depot| [depot; 2]);
        RoutingData {
            graph,
            modes,
            required: vertex_set(graph.network.size(), edges.iter().copied()),
            demands: vec![Load::ZERO; duties.len()],
            capacity: Load(1),
            longest: None,
            depot,
            terminals: graph.terminals.iter().copied().chain(at_depot).collect(),
            most_routes: duties.len(),
            fewest_routes: duties.len().min(1),
            edges,
            duties,
        }
    }

    pub fn network(&self) -> &'a Network {
        self.graph.network
    }

    pub fn tasks(&self) -> Range<Task> {
        0..self.duties.len()
    }

    /// The numbers of the terminals. Open routes count as having one.
    pub fn terminal_numbers(&self) -> Range<usize> {
        0..self.terminals.len().max(1)
    }

    /// The tasks on an edge.
    pub fn tasks_on(&self, edge: Edge) -> Range<Task> {
        let first = self.edges.partition_point(|&other| other < edge);
        first..first + self.edges[first..].iter().take_while(|&&other| other == edge).count()
    }

    /// The junctions at the two ends of a task.
    pub fn ends(&self, task: Task) -> [Vertex; 2] {
        self.duties[task].ends(self.network()).into()
    }

    pub fn mode(&self, service: Service) -> Mode {
        self.modes[service.task][service.mode]
    }

    /// A task in each of its modes, without those that only fill a pair.
    pub fn services(&self, task: Task) -> impl Iterator<Item = Service> + Clone {
        let modes = &self.modes[task];
        let differs = |&mode: &usize| mode % 2 == 0 || modes[mode] != modes[mode - 1];
        (0..modes.len()).filter(differs).map(move |mode| Service { task, mode })
    }

    /// Whether the vehicle is empty before a service, having unloaded if need be.
    pub fn starts_trip(&self, service: Service) -> bool {
        self.graph.is_empty(self.mode(service).entry)
    }

    /// The cost of a task's cheapest mode.
    pub fn cost(&self, task: Task) -> Cost {
        self.modes[task].iter().map(|mode| mode.cost).min().expect("a task has modes")
    }

    /// What it costs to drive along a task without serving it, in its cheaper direction.
    pub fn driving_cost(&self, task: Task) -> Cost {
        self.edges.get(task).map_or(Cost::ZERO, |&edge| self.network().cost(edge))
    }

    /// A route can be this much shorter than one without some of its tasks. That is 0 unless serving costs
    /// less than driving.
    pub fn discounts(&self) -> Cost {
        let discount = |task: Task| {
            self.modes[task]
                .iter()
                .filter_map(|mode| Some(self.graph.cost(mode.arc?) - mode.cost))
                .max()
        };
        self.tasks().filter_map(discount).map(|discount| discount.max(Cost::ZERO)).sum()
    }

    /// What every solution pays for its services.
    pub fn service_cost(&self) -> Cost {
        self.tasks().map(|task| self.cost(task)).sum()
    }

    /// What every solution pays for unloading: for each load, or without sites for each route.
    pub fn unloading_cost(&self) -> Cost {
        let loads = self.demands.iter().copied().sum::<Load>().vehicles(self.capacity);
        self.graph.unloading_cost
            * if self.graph.has_sites() { loads } else { self.fewest_routes } as i64
    }

    /// A number that divides the cost of every route, if routes are closed through this undirected network.
    pub fn cost_step(&self, network: &Network) -> Cost {
        let modes = || self.modes.iter().flatten();
        let is_plain = |mode: &Mode| mode.arc.is_none_or(|arc| mode.cost == network.cost(arc.edge));
        if self.graph.is_symmetric() && modes().all(is_plain) {
            return network.closed_walk_divisor();
        }
        let costs =
            self.graph.transitions().arcs().map(|arc| arc.2).chain(modes().map(|mode| mode.cost));
        Cost(costs.map(|cost| cost.0).fold(0, greatest_common_divisor).max(1))
    }

    /// The component of the network in which a task lies.
    pub fn component(&self, task: Task) -> usize {
        self.graph.component(self.ends(task)[0])
    }

    /// The most that a route carries at any time.
    pub fn load(&self, route: &[Service]) -> Load {
        let trips = route.chunk_by(|_, &next| !self.starts_trip(next));
        let load = |trip: &[Service]| trip.iter().map(|service| self.demands[service.task]).sum();
        trips.map(load).max().unwrap_or_default()
    }

    /// The edge and the direction in which a service walks it. It is no stop.
    pub fn arc(&self, service: Service) -> Arc {
        self.mode(service).arc.expect("a stop has no arc")
    }

    /// The first task of an arc's edge, in that direction or, if that is closed, in the other.
    pub fn service(&self, arc: Arc) -> Service {
        self.along(self.tasks_on(arc.edge).start, arc)
    }

    /// A task, in a mode that drives this arc if it has one.
    pub fn along(&self, task: Task, arc: Arc) -> Service {
        let mode = self.modes[task].iter().position(|mode| mode.arc == Some(arc));
        Service { task, mode: mode.unwrap_or(0) }
    }

    /// All tasks, in the order in which a depth-first search from the depot meets them.
    pub fn depth_first(&self) -> Vec<Service> {
        let network = self.network();
        let mut unmet = self.required.clone();
        let stops = self.edges.len()..self.duties.len();
        let stops = FxHashMap::from_iter(stops.map(|task| (self.ends(task)[0], task)));
        let mut is_seen = vec![false; network.order()];
        let mut stack =
            Vec::from_iter(self.tasks().flat_map(|task| self.ends(task)).chain(self.depot));
        let mut services = Vec::new();
        while let Some(from) = stack.pop() {
            if std::mem::replace(&mut is_seen[from], true) {
                continue;
            }
            services.extend(stops.get(&from).map(|&task| Service { task, mode: 0 }));
            for &(edge, to) in network.incident(from) {
                stack.push(to);
                if take(&mut unmet, edge) {
                    let arc = network.leaving(edge, from);
                    services.extend(self.tasks_on(edge).map(|task| self.along(task, arc)));
                }
            }
        }
        services
    }

    /// For each task, the cost and the service of the cheapest route that serves it alone, if there is one.
    pub fn round_trips(&self) -> Vec<Option<(Cost, Service)>> {
        let mut trips = vec![None; self.tasks().len()];
        let [mut outward, mut homeward] = [Direction::Forwards, Direction::Backwards]
            .map(|way| Dijkstra::new(self.graph.towards(way)));
        for terminal in self.terminal_numbers().map(|number| self.terminals.get(number)) {
            outward.start(terminal.map(|ends| ends[0])).finish();
            homeward.start(terminal.map(|ends| ends[1])).finish();
            let trip = |service: Service| {
                let Mode { entry, exit, cost, .. } = self.mode(service);
                let ways = terminal.map_or(Some(Cost::ZERO), |_| {
                    Some(outward.distance(entry)? + homeward.distance(exit)?)
                });
                Some((ways? + cost, service))
            };
            for (task, best) in trips.iter_mut().enumerate() {
                *best = best
                    .iter()
                    .copied()
                    .chain(self.services(task).filter_map(trip))
                    .min_by_key(|trip| trip.0);
            }
        }
        trips
    }

    /// Routes as a scoreboard takes them, unless they are too many or one leaves its component. In a
    /// directed graph that is not enough: see `Distances::admit`.
    pub fn solution(&self, routes: &[Vec<Service>]) -> Option<ServiceLists> {
        let used = Vec::from_iter(routes.iter().filter(|route| !route.is_empty()).cloned());
        let is_whole = |route: &Vec<Service>| {
            route
                .iter()
                .all(|service| self.component(service.task) == self.component(route[0].task))
        };
        (used.len() <= self.most_routes && used.iter().all(is_whole)).then_some(used)
    }
}
