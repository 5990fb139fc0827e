//! The network as the relaxation sees it, and the cuts on it.
//!
//! Open routes become closed ones through a hub, which is joined to each vertex at no cost.

use super::family::CutFamily;
use super::parity::odd_shores;
use crate::cost::{Cost, Load};
use crate::graph::{Edge, Network, Vertex, VertexSet, complement, vertex_set};
use crate::routing::RoutingData;
use crate::routing::packing::fewest_vehicles;
use crate::run::Stopped;

/// An undirected network in which every route is a closed walk through one vertex, the base.
pub(crate) struct RelaxationGraph<'a> {
    pub data: &'a RoutingData<'a>,
    /// It has the instance's edges under their own numbers, and after them the hub's.
    pub network: Network,
    /// This is the depot or, for open routes, the hub.
    pub base: Vertex,
    /// `demands[e]` is the demand of edge e, if that is a task.
    pub demands: Vec<Option<Load>>,
}

/// A cut-set row z(δ(S)) ≥ `least`, where z counts deadheading.
///
/// Each vehicle that serves a task touching S crosses twice, and all vehicles together cross an even
/// number of times. The tasks in δ(S) account for one crossing each, and z for the rest.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct CutSetRow {
    /// This is S. It does not hold the base.
    pub shore: VertexSet,
    /// These are the edges of δ(S).
    pub edges: Vec<Edge>,
    /// This is the right-hand side, which is positive.
    pub least: i64,
    /// It tells which argument gives that side.
    pub family: CutFamily,
}

impl<'a> RelaxationGraph<'a> {
    pub fn new(data: &'a RoutingData<'a>) -> Self {
        let mut network = data.network().clone();
        let base = data.depot.unwrap_or_else(|| {
            let ends = vertex_set(network.order(), network.all_ends(data.edges.iter().copied()));
            let hub = network.add_vertex();
            for end in ends.ones() {
                network.add_edge(end, hub, Cost::ZERO);
            }
            hub
        });
        let mut demands = vec![None; network.size()];
        for task in data.tasks() {
            demands[data.edges[task]] = Some(data.demands[task]);
        }
        RelaxationGraph { data, network, base, demands }
    }

    /// The edge between the hub and the end of a task.
    pub fn spoke(&self, end: Vertex) -> Edge {
        self.network.incident(end).last().expect("the hub's edges come last").0
    }

    /// Whether some task ends at the vertex.
    pub fn has_task(&self, vertex: Vertex) -> bool {
        self.network.incident(vertex).iter().any(|&(edge, _)| self.demands[edge].is_some())
    }

    /// For each edge, how often it is walked in all: its deadheading, and once more if it is a task.
    pub fn traffic(&self, deadheading: &[f64]) -> Vec<f64> {
        let edges = deadheading.iter().zip(&self.demands);
        edges.map(|(times, demand)| times + f64::from(demand.is_some())).collect()
    }

    /// The shores of the odd cuts that this deadheading violates.
    pub fn odd_shores(
        &self,
        deadheading: &[f64],
        poll: impl Fn() -> Result<(), Stopped>,
    ) -> Result<Vec<VertexSet>, Stopped> {
        odd_shores(&self.network, |edge| self.demands[edge].is_some(), deadheading, poll)
    }

    /// Whether an odd number of tasks leave the vertex.
    pub fn is_odd(&self, vertex: Vertex) -> bool {
        let exits = self.network.incident(vertex).iter();
        let tasks = exits.filter(|&&(edge, other)| other != vertex && self.demands[edge].is_some());
        tasks.count() % 2 == 1
    }

    /// The strongest cut of these families around either shore, if it asks for anything.
    pub fn cut_set_row(&self, shore: VertexSet, families: &[CutFamily]) -> Option<CutSetRow> {
        let shore = if shore[self.base] { complement(&shore) } else { shore };
        let mut edges = Vec::new();
        let mut demands = Vec::new();
        for vertex in shore.ones() {
            for &(edge, other) in self.network.incident(vertex) {
                let leaves = !shore[other];
                if leaves {
                    edges.push(edge);
                }
                // An edge inside is seen from both ends, and counts once.
                if let Some(demand) = self.demands[edge]
                    && (leaves || vertex <= other)
                {
                    demands.push(demand);
                }
            }
        }
        let tasks = edges.iter().filter(|&&edge| self.demands[edge].is_some()).count() as i64;
        let vehicles = fewest_vehicles(&mut demands, self.data.capacity) as i64;
        let sides = [(2 * vehicles - tasks, CutFamily::Capacity), (tasks % 2, CutFamily::Odd)];
        let sides =
            sides.into_iter().filter(|(least, family)| *least > 0 && families.contains(family));
        let (least, family) = sides.max_by_key(|&(least, _)| least)?;
        debug_assert!(!shore[self.base]);
        Some(CutSetRow { shore, edges, least, family })
    }
}
