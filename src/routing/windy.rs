//! A fleet's problem as a windy postman sees it: streets have directions, but every turn is free.

use super::cuts::RelaxationGraph;
use super::states::Move;
use super::{RoutingData, Service, Task};
use crate::cost::Cost;
use crate::graph::{Arc, ArcNumber, Edge, Network, Vertex};

/// Weights are lowered as far as it takes to keep their sum below this.
const MOST_TOTAL: i64 = 1 << 59;

/// The graph of the cut relaxation, with a cost for each direction. Every solution is a set of closed
/// walks in it, which cost no more.
pub(crate) struct WindyGraph<'a> {
    pub relaxed: RelaxationGraph<'a>,
    /// `costs[a]` is what it costs to deadhead arc a, if that is open.
    pub costs: Vec<Option<Cost>>,
    /// `task_on[e]` is the task of edge e, if it is one.
    pub task_on: Vec<Option<Task>>,
}

impl<'a> WindyGraph<'a> {
    pub fn new(relaxed: RelaxationGraph<'a>) -> Self {
        let RelaxationGraph { data, network, .. } = &relaxed;
        let mut costs = vec![None; 2 * network.size()];
        let mut open = |arc: ArcNumber, cost: Cost| {
            costs[arc] = Some(costs[arc].map_or(cost, |known: Cost| known.min(cost)));
        };
        for (transition, (_, _, cost)) in data.graph.transitions().arcs().enumerate() {
            // A spoke runs from its junction to its hub.
            let (outwards, homewards) = match data.graph.moves[transition] {
                Move::Drive(arc) => {
                    open(arc as ArcNumber, cost);
                    continue;
                }
                Move::Turn => continue,
                Move::Start(_) => (true, false),
                Move::End(_) => (false, true),
                Move::Unload(_) => (true, true),
            };
            for spoke in relaxed.crossings(transition) {
                for (arc, is_open) in [(2 * spoke, homewards), (2 * spoke + 1, outwards)] {
                    if is_open {
                        open(arc, Cost::ZERO);
                    }
                }
            }
        }
        if data.terminals.is_empty() {
            for &(spoke, _) in network.incident(relaxed.home()) {
                costs[2 * spoke..2 * spoke + 2].fill(Some(Cost::ZERO));
            }
        }
        let mut task_on = vec![None; network.size()];
        for (task, &edge) in relaxed.edges.iter().enumerate() {
            task_on[edge] = Some(task);
            for side in 0..2 {
                let street = data.edges.get(task);
                costs[2 * edge + side] = street.map_or(Some(Cost::ZERO), |e| costs[2 * e + side]);
            }
        }
        WindyGraph { relaxed, costs, task_on }
    }

    pub fn data(&self) -> &'a RoutingData<'a> {
        self.relaxed.data
    }

    pub fn network(&self) -> &Network {
        &self.relaxed.network
    }

    /// The hub of routes that start and end anywhere, if they do.
    pub fn open_hub(&self) -> Option<Vertex> {
        self.relaxed.has_open_routes().then(|| self.relaxed.home())
    }

    /// Whether the edge leads to that hub.
    pub fn is_open_end(&self, edge: Edge) -> bool {
        self.relaxed.has_open_routes() && self.network().ends(edge).1 == self.relaxed.home()
    }

    /// The mean cost of a street, which is at least 1.
    pub fn mean_cost(&self) -> f64 {
        let streets = self.data().network();
        (streets.total_cost().as_f64() / streets.size() as f64).max(1.0)
    }

    /// The arc of this graph that a service drives. For a stop that is a loop.
    pub fn arc(&self, service: Service) -> Arc {
        let is_back = self.data().mode(service).arc.is_some_and(|arc| arc.is_back);
        self.network().numbered(2 * self.relaxed.edges[service.task] + usize::from(is_back))
    }

    /// The service that drives an arc, if there is one.
    pub fn service(&self, arc: ArcNumber) -> Option<Service> {
        let mut services = self.data().services(self.task_on[arc / 2]?);
        services.find(|&service| self.arc(service).number() == arc)
    }

    /// The undirected network at these `weights`. An edge without one costs more than any path.
    pub fn weighted(&self, weight: impl Fn(Edge) -> Option<Cost>) -> Network {
        let most = Cost(MOST_TOTAL / self.network().size() as i64);
        let far =
            self.network().edges().filter_map(|edge| Some(weight(edge)?.min(most))).sum::<Cost>()
                + Cost(1);
        self.network().with_costs(|edge| weight(edge).unwrap_or(far).min(most))
    }

    /// The vertices at which every turn is free, with the hubs.
    pub fn free_junctions(&self) -> impl Iterator<Item = Vertex> {
        let order = self.data().network().order();
        let mut is_free = vec![true; self.network().order()];
        let graph = self.data().graph;
        for (kind, (from, to, _)) in graph.moves.iter().zip(graph.transitions().arcs()) {
            if let &Move::Drive(arc) = kind {
                let arc = self.network().numbered(arc as ArcNumber);
                is_free[arc.from] &= from < order;
                is_free[arc.to] &= to < order;
            }
        }
        (0..is_free.len()).filter(move |&vertex| is_free[vertex])
    }
}
