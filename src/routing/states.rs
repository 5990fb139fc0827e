//! The state graph, in which routes are shortest paths.
//!
//! A state is where a vehicle can be, and a transition is a move between two states that the rules
//! allow. Shortest paths, search and pricing see only this graph, and so know nothing of the rules.
//! Each junction is one state, and each open direction of a street is one transition.

use crate::cost::Cost;
use crate::graph::{Arc, Digraph, Direction, Edge, Hierarchy, Network, Vertex};
use crate::run::Stopped;

/// States are numbered from 0. A junction's state has the junction's number.
pub(crate) type State = usize;

/// One way to walk an edge. As a way to serve a task, it is a mode (Vidal 2017).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Mode {
    /// This is the edge, in the direction in which it is walked.
    pub arc: Arc,
    /// The vehicle has to be in this state before.
    pub entry: State,
    /// It is in this state afterwards.
    pub exit: State,
    /// This is what walking the edge costs in that direction.
    pub cost: Cost,
}

/// The moves that are open in a network.
pub(crate) struct StateGraph<'a> {
    /// These are the junctions and streets, without regard to directions.
    pub network: &'a Network,
    /// Its vertices are the states, and its arcs the transitions.
    forwards: Digraph,
    /// It has each transition turned round. A symmetric graph does without it.
    backwards: Option<Digraph>,
    /// For each transition, this is twice its edge, plus 1 if it starts at the edge's second end.
    directed_edges: Vec<u32>,
    /// For each edge, these are its costs from its first end and from its second, where it is open.
    costs: Vec<[Option<Cost>; 2]>,
    /// For each junction, this numbers its component of the network. No route leaves one.
    components: Vec<usize>,
    /// It stands for the distance where there is no path. It exceeds every path, even a few in a row.
    pub apart: Cost,
}

impl<'a> StateGraph<'a> {
    /// Every street is open both ways, at the network's cost.
    pub fn two_way(network: &'a Network) -> StateGraph<'a> {
        StateGraph::new(network, network.edges().map(|e| [Some(network.cost(e)); 2]).collect())
    }

    /// `costs[e]` has the cost of edge e from its first end and from its second, or `None` where it
    /// is closed.
    pub fn new(network: &'a Network, costs: Vec<[Option<Cost>; 2]>) -> StateGraph<'a> {
        assert_eq!(costs.len(), network.size());
        let is_open = |&number: &u32| costs.as_flattened()[number as usize].is_some();
        let directed_edges = Vec::from_iter((0..2 * network.size() as u32).filter(is_open));
        let transitions = directed_edges.iter().map(|&number| {
            let arc = directed(network, number as usize);
            (arc.from, arc.to, costs.as_flattened()[number as usize].expect("it is open"))
        });
        let forwards = Digraph::new(network.order(), transitions);
        let is_symmetric = costs.iter().all(|[there, back]| there == back);
        let total: Cost = costs.iter().filter_map(|&[there, back]| there.max(back)).sum();
        StateGraph {
            network,
            backwards: (!is_symmetric).then(|| forwards.reversed()),
            forwards,
            directed_edges,
            costs,
            components: network.component_labels(network.edges()),
            apart: total * 4 + Cost(1),
        }
    }

    /// Whether every walk is open backwards too, at the same cost. Much is then quicker.
    pub fn is_symmetric(&self) -> bool {
        self.backwards.is_none()
    }

    /// The transitions, as the arcs of a graph.
    pub fn transitions(&self) -> &Digraph {
        &self.forwards
    }

    /// The graph for a search that runs with or against the traffic. See [`Self::walked`].
    pub fn towards(&self, direction: Direction) -> &Digraph {
        match direction {
            Direction::Forwards => &self.forwards,
            Direction::Backwards => self.backwards.as_ref().unwrap_or(&self.forwards),
        }
    }

    /// How a vehicle walks the street for which a search in this direction takes this arc.
    pub fn walked(&self, transition: usize, direction: Direction) -> Arc {
        let arc = directed(self.network, self.directed_edges[transition] as usize);
        match direction {
            Direction::Backwards if self.is_symmetric() => arc.reversed(),
            _ => arc,
        }
    }

    /// The edge that a transition walks.
    pub fn edge(&self, transition: usize) -> Edge {
        self.directed_edges[transition] as Edge / 2
    }

    /// The two ways to walk an edge, from its first end and from its second. A one-way street has its
    /// one way twice.
    ///
    /// # Panics
    ///
    /// If the edge is closed both ways.
    pub fn modes(&self, edge: Edge) -> [Mode; 2] {
        let [there, back] = [0, 1].map(|side| {
            let arc = directed(self.network, 2 * edge + side);
            Some(Mode { arc, entry: arc.from, exit: arc.to, cost: self.costs[edge][side]? })
        });
        [there.or(back), back.or(there)].map(|mode| mode.expect("a task's edge is open"))
    }

    /// The number of a junction's component.
    pub fn component(&self, junction: Vertex) -> usize {
        self.components[junction]
    }

    /// Contracts the graph, for fast distances.
    pub fn hierarchy(&self, poll: impl Fn() -> Result<(), Stopped>) -> Result<Hierarchy, Stopped> {
        Hierarchy::new(&self.forwards, self.apart, poll)
    }
}

/// The arc with this number, which is twice its edge plus its side.
fn directed(network: &Network, number: usize) -> Arc {
    let arc = network.arc(number / 2);
    if number.is_multiple_of(2) { arc } else { arc.reversed() }
}
