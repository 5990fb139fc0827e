//! The tasks to be served, and the vehicles that serve them.

use super::states::{Mode, StateGraph};
use crate::cost::{Cost, Load};
use crate::graph::{Arc, Edge, EdgeSet, Network, Vertex, take, vertex_set};
use crate::problem::Routes;
use crate::problem::streets::Streets;

/// Tasks are numbered from 0, in the order of their edges.
pub(crate) type Task = usize;

/// A solution as a scoreboard keeps it: for each vehicle, the arcs that it serves, in order.
/// Shortest paths make walks of them.
pub(crate) type ServedArcs = Vec<Vec<Arc>>;

/// A task, served in one of its two modes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Service {
    pub task: Task,
    /// It is 0 or 1, a position in the task's [`RoutingData::modes`].
    pub mode: usize,
}

impl Service {
    /// The task in each of its modes.
    pub fn both(task: Task) -> [Service; 2] {
        [0, 1].map(|mode| Service { task, mode })
    }

    /// The task in its other mode, which for a two-way street is the opposite direction.
    pub fn reversed(self) -> Service {
        Service { mode: self.mode ^ 1, ..self }
    }

    /// Services are numbered from 0, by task and then by mode.
    #[inline]
    pub fn number(self) -> usize {
        2 * self.task + self.mode
    }

    /// The service that has this [`Self::number`].
    #[inline]
    pub fn numbered(number: usize) -> Service {
        Service { task: number / 2, mode: number % 2 }
    }
}

/// A routing problem, as the searches and the bounds see it.
pub(crate) struct RoutingData<'a> {
    /// Routes run in this graph.
    pub graph: &'a StateGraph<'a>,
    /// `edges[t]` is the edge of task t. They are in rising order.
    pub edges: Vec<Edge>,
    /// These are the same edges, as a set.
    pub required: EdgeSet,
    /// `modes[t]` are the two ways to serve task t, which may be the same.
    pub modes: Vec<[Mode; 2]>,
    /// `demands[t]` is what task t adds to a route's load.
    pub demands: Vec<Load>,
    /// No route's load may exceed it. It is positive.
    pub capacity: Load,
    /// Each route starts and ends here. Without one, routes start and end anywhere.
    pub depot: Option<Vertex>,
    /// No solution may have more routes, or needs more.
    pub most_routes: usize,
    /// No solution has fewer routes.
    pub fewest_routes: usize,
}

impl<'a> RoutingData<'a> {
    /// A task for each required edge, with no demands and any number of vehicles.
    pub fn new(graph: &'a StateGraph, required: EdgeSet, depot: Option<Vertex>) -> Self {
        RoutingData::with_modes(
            graph,
            required.ones().map(|edge| graph.modes(edge)).collect(),
            depot,
        )
    }

    /// The same for tasks with these modes, in the order of their edges. An edge may have several.
    pub fn with_modes(graph: &'a StateGraph, modes: Vec<[Mode; 2]>, depot: Option<Vertex>) -> Self {
        let edges: Vec<Edge> = modes.iter().map(|modes| modes[0].arc.edge).collect();
        debug_assert!(edges.is_sorted());
        RoutingData {
            graph,
            modes,
            required: vertex_set(graph.network.size(), edges.iter().copied()),
            demands: vec![Load::ZERO; edges.len()],
            capacity: Load(1),
            depot,
            most_routes: edges.len(),
            fewest_routes: edges.len().min(1),
            edges,
        }
    }

    /// The part of the problem that has only the tasks and the vehicles of these routes.
    pub fn district(&self, routes: &ServedArcs) -> RoutingData<'a> {
        let edges = routes.iter().flatten().map(|arc| arc.edge);
        let part = RoutingData::new(self.graph, vertex_set(self.required.len(), edges), self.depot);
        let demands = part.edges.iter().map(|&edge| self.demands[self.task(edge)]).collect();
        RoutingData { demands, capacity: self.capacity, most_routes: routes.len(), ..part }
    }

    pub fn network(&self) -> &'a Network {
        self.graph.network
    }

    pub fn tasks(&self) -> std::ops::Range<Task> {
        0..self.edges.len()
    }

    /// A task of a required edge.
    pub fn task(&self, edge: Edge) -> Task {
        self.edges.binary_search(&edge).expect("the edge is required")
    }

    pub fn mode(&self, service: Service) -> Mode {
        self.modes[service.task][service.mode]
    }

    /// The cost of a task's cheaper mode.
    pub fn cost(&self, task: Task) -> Cost {
        self.modes[task][0].cost.min(self.modes[task][1].cost)
    }

    /// What every solution pays for its services.
    pub fn service_cost(&self) -> Cost {
        self.tasks().map(|task| self.cost(task)).sum()
    }

    /// The component of the network in which a task lies.
    pub fn component(&self, task: Task) -> usize {
        self.graph.component(self.modes[task][0].arc.from)
    }

    pub fn load(&self, route: &[Service]) -> Load {
        route.iter().map(|service| self.demands[service.task]).sum()
    }

    /// The edge and the direction in which a service walks it.
    pub fn arc(&self, service: Service) -> Arc {
        self.mode(service).arc
    }

    /// The service of an arc's edge in that direction or, if that is closed, in the other.
    pub fn service(&self, arc: Arc) -> Service {
        let task = self.task(arc.edge);
        Service { task, mode: usize::from(self.modes[task][0].arc != arc) }
    }

    /// All tasks, in the order in which a depth-first search from the depot meets them.
    pub fn depth_first(&self) -> Vec<Service> {
        let network = self.network();
        let mut unmet = self.required.clone();
        let mut is_seen = vec![false; network.order()];
        let mut stack = Vec::from_iter(network.all_ends(self.required.ones()).chain(self.depot));
        let mut services = Vec::new();
        while let Some(from) = stack.pop() {
            if std::mem::replace(&mut is_seen[from], true) {
                continue;
            }
            for &(edge, to) in network.incident(from) {
                stack.push(to);
                if take(&mut unmet, edge) {
                    services.push(self.service(network.leaving(edge, from)));
                }
            }
        }
        services
    }

    /// The routes of a scoreboard's solution.
    pub fn services(&self, solution: &ServedArcs) -> Vec<Vec<Service>> {
        solution.iter().map(|arcs| arcs.iter().map(|&arc| self.service(arc)).collect()).collect()
    }

    /// Routes as a scoreboard takes them, unless they are too many or one leaves its component.
    pub fn served_arcs(&self, routes: &[Vec<Service>]) -> Option<ServedArcs> {
        let mut solution = ServedArcs::new();
        for route in routes.iter().filter(|route| !route.is_empty()) {
            let component = self.component(route[0].task);
            if route.iter().any(|service| self.component(service.task) != component) {
                return None;
            }
            solution.push(route.iter().map(|&service| self.arc(service)).collect());
        }
        (solution.len() <= self.most_routes).then_some(solution)
    }
}

/// The arcs that a user's routes serve. They must have passed the checker.
pub(crate) fn served_arcs(routes: &Routes, streets: &Streets) -> ServedArcs {
    let served = routes.routes.iter().map(|route| {
        route.steps.iter().filter(|step| step.service).map(|step| streets.arc(step)).collect()
    });
    served.filter(|arcs: &Vec<Arc>| !arcs.is_empty()).collect()
}
