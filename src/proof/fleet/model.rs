//! A fleet as the verifier sees it: a state graph with modes, and the undirected network in which its
//! routes are closed walks. `docs/certificates.md` says how both are numbered.

use rustc_hash::FxHashMap;

use crate::cost::Cost;
use crate::graph::{
    Digraph, Dijkstra, Edge, EdgeSet, Network, Vertex, greatest_common_divisor, vertex_set,
};
use crate::problem::operation::{Duty, Operation};
use crate::problem::streets::Streets;
use crate::proof::Checked;
use crate::proof::states::{StateGraph, Transition};

/// A move between two states, or a way to serve a task.
#[derive(Clone, Copy)]
pub(in crate::proof) struct Move {
    pub from: usize,
    pub to: usize,
    pub cost: i64,
    /// It deadheads these edges of the undirected network.
    pub edges: [Option<Edge>; 2],
}

/// What the programs of all fleet problems are built from.
pub(in crate::proof) struct Fleet {
    /// If it is not set, every route is open backwards too, at the same cost.
    pub is_directed: bool,
    /// It has the streets, an edge for each task that is not the first on a street, and the hubs.
    pub network: Network,
    /// `task_edges[t]` is the edge of task t.
    pub task_edges: Vec<Edge>,
    /// These are the same edges, as a set.
    pub is_task: EdgeSet,
    /// Every route passes the first of these vertices, and every trip ends at the second.
    pub bases: [Vertex; 2],
    /// This is the number of states.
    pub order: usize,
    pub transitions: Vec<Move>,
    /// Each route goes from the first state of one of these to its second.
    pub terminals: Vec<[usize; 2]>,
    /// With unloading sites, an empty vehicle's state is greater by this than a loaded one's. Otherwise it
    /// is 0.
    pub empty: usize,
    /// `modes[t]` are the ways for a loaded vehicle to serve task t. There is at least one.
    pub modes: Vec<Vec<Move>>,
}

impl Fleet {
    /// `histories` are the lengths and the arcs of those that its states tell apart.
    pub fn new(
        streets: &Streets,
        operation: &Operation,
        is_directed: bool,
        histories: [&[i128]; 2],
    ) -> Checked<Fleet> {
        let [lengths, arcs] = if is_directed { histories } else { Default::default() };
        let graph = StateGraph::new(streets, lengths, arcs)?;
        let duties = Vec::from_iter(operation.duties(streets));
        let mut network = streets.network.clone();
        let task_edge = |duty: &Duty| match *duty {
            Duty::Side(arc) if arc.is_back => {
                network.add_edge(arc.to, arc.from, network.cost(arc.edge))
            }
            Duty::Stop(vertex) => network.add_edge(vertex, vertex, Cost::ZERO),
            _ => duty.edge().expect("it is no stop"),
        };
        let task_edges = Vec::from_iter(duties.iter().map(task_edge));
        let street = |transition: &Transition| Move {
            from: transition.from,
            to: transition.to,
            cost: transition.cost,
            edges: [transition.arc.filter(|arc| arc.from != arc.to).map(|arc| arc.edge), None],
        };
        let mut fleet = Fleet {
            is_directed,
            is_task: vertex_set(network.size(), task_edges.iter().copied()),
            network,
            task_edges,
            bases: [0; 2],
            order: graph.order,
            transitions: graph.transitions.iter().map(street).collect(),
            terminals: Vec::new(),
            empty: 0,
            modes: modes(streets, operation, &duties, &graph),
        };
        fleet.close(operation, &graph.arrivals());
        Ok(fleet)
    }

    /// Adds the hubs, the layer of empty vehicles and the terminals. `arrivals[j]` are the states in which
    /// a vehicle can be at junction j.
    fn close(&mut self, operation: &Operation, arrivals: &[Vec<usize>]) {
        let order = self.network.order();
        let mut places =
            Vec::from_iter(operation.terminals.iter().map(|ends| ends.map(|end| vec![end])));
        if places.is_empty() {
            let ends = self.network.all_ends(self.task_edges.iter().copied());
            let anywhere = vertex_set(order, ends.chain(operation.sites.iter().copied()));
            places.push([(); 2].map(|()| anywhere.ones().collect()));
        }
        let (of_routes, route_spokes) = match operation.depot() {
            Some(depot) => (depot, FxHashMap::default()),
            None => self.add_hub(places.as_flattened().concat()),
        };
        self.bases = [of_routes; 2];
        let mut fee = operation.unloading_cost.0;
        if !operation.sites.is_empty() {
            let (of_trips, spokes) = self.add_hub(operation.sites.clone());
            let empty = self.order;
            (self.bases[1], self.empty, self.order) = (of_trips, empty, 2 * empty);
            let copy = |own: &Move| Move { from: empty + own.from, to: empty + own.to, ..*own };
            self.transitions.extend(Vec::from_iter(self.transitions.iter().map(copy)));
            for site in &operation.sites {
                let unload = |&from: &usize| Move {
                    from,
                    to: empty + from,
                    cost: fee,
                    edges: [Some(spokes[site]); 2],
                };
                self.transitions.extend(arrivals[*site].iter().map(unload));
            }
            self.transitions.extend((0..empty).map(|to| Move {
                from: empty + to,
                to,
                cost: 0,
                edges: [None; 2],
            }));
            fee = 0;
        }
        for [starts, ends] in places {
            let [start, end, empty] = [self.order, self.order + 1, self.empty];
            self.order += 2;
            self.terminals.push([start, end]);
            let edges = |junction: Vertex| [route_spokes.get(&junction).copied(), None];
            self.transitions.extend(starts.iter().map(|&at| Move {
                from: start,
                to: empty + at,
                cost: 0,
                edges: edges(at),
            }));
            for at in ends {
                self.transitions.extend(arrivals[at].iter().map(|from| Move {
                    from: empty + from,
                    to: end,
                    cost: fee,
                    edges: edges(at),
                }));
            }
        }
    }

    /// Gives the new vertex, and the edge of no cost that joins each of these junctions to it.
    fn add_hub(&mut self, junctions: Vec<Vertex>) -> (Vertex, FxHashMap<Vertex, Edge>) {
        let junctions = vertex_set(self.network.order(), junctions);
        let hub = self.network.add_vertex();
        (
            hub,
            junctions
                .ones()
                .map(|end| (end, self.network.add_edge(end, hub, Cost::ZERO)))
                .collect(),
        )
    }

    /// The cost of a task's cheapest mode.
    pub fn cost(&self, task: usize) -> i64 {
        self.modes[task].iter().map(|mode| mode.cost).min().expect("a task has a mode")
    }

    /// What every solution pays for its services.
    pub fn service_cost(&self) -> i128 {
        (0..self.modes.len()).map(|task| i128::from(self.cost(task))).sum()
    }

    /// What a transition costs beyond its edges.
    pub fn premium(&self, transition: &Move) -> i64 {
        transition.cost
            - transition.edges.iter().flatten().map(|&edge| self.network.cost(edge).0).sum::<i64>()
    }

    /// A number that divides the cost of every route.
    pub fn divisor(&self) -> i64 {
        let is_plain = |task: usize| self.cost(task) == self.network.cost(self.task_edges[task]).0;
        if !self.is_directed && (0..self.modes.len()).all(is_plain) {
            return self.network.closed_walk_divisor().0;
        }
        let moves = self.transitions.iter().chain(self.modes.iter().flatten());
        moves.map(|own| own.cost).fold(0, greatest_common_divisor).max(1)
    }

    /// The transitions as a graph, with these lengths.
    pub fn digraph(&self, length: impl Fn(i64) -> i64) -> Digraph {
        Digraph::new(
            self.order,
            self.transitions.iter().map(|own| (own.from, own.to, Cost(length(own.cost)))),
        )
    }

    /// The longest of the shortest routes through each task that has a route.
    pub fn farthest(&self) -> i64 {
        let forwards = self.digraph(|cost| cost);
        let backwards = forwards.reversed();
        let [mut outward, mut homeward] = [&forwards, &backwards].map(Dijkstra::new);
        let mut trips = vec![None; self.modes.len()];
        for &[start, end] in &self.terminals {
            outward.start([start]).finish();
            homeward.start([end]).finish();
            let trip = |mode: &Move| {
                Some(outward.distance(mode.from)?.0 + mode.cost + homeward.distance(mode.to)?.0)
            };
            for (least, modes) in trips.iter_mut().zip(&self.modes) {
                *least = modes.iter().filter_map(trip).chain(*least).min();
            }
        }
        trips.into_iter().flatten().max().unwrap_or(0)
    }
}

/// For each duty, the transitions that drive it or, for a stop, the states in which a vehicle can arrive
/// or start there. A stop that has none gets its junction's own.
fn modes(
    streets: &Streets,
    operation: &Operation,
    duties: &[Duty],
    graph: &StateGraph,
) -> Vec<Vec<Move>> {
    let mut drives: FxHashMap<Duty, Vec<Move>> = FxHashMap::default();
    let starts = operation.terminals.iter().map(|ends| ends[0]);
    let mut is_reached = vertex_set(
        graph.order,
        starts.chain(operation.stops.iter().copied().filter(|_| operation.terminals.is_empty())),
    );
    for transition in &graph.transitions {
        let Some(arc) = transition.arc else { continue };
        let cost = transition.cost + operation.service_premium(streets, arc).0;
        drives.entry(operation.duty(arc)).or_default().push(Move {
            from: transition.from,
            to: transition.to,
            cost,
            edges: [None; 2],
        });
        is_reached.insert(transition.to);
    }
    let arrivals = graph.arrivals();
    let of_duty = |duty: &Duty| {
        let &Duty::Stop(junction) = duty else {
            return drives.remove(duty).expect("a task is open");
        };
        let states = arrivals[junction]
            .iter()
            .filter(|&&state| is_reached[state] || arrivals[junction].len() == 1);
        states.map(|&state| Move { from: state, to: state, cost: 0, edges: [None; 2] }).collect()
    };
    duties.iter().map(of_duty).collect()
}
