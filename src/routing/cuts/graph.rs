//! The network as the relaxation sees it, and the cuts on it.
//!
//! Routes that do not all leave one depot and return to it become closed through a hub, which is joined
//! at no cost to each junction where they may start or end. Unloading is a visit to a second hub. A stop
//! is a loop, and the second side of a street is a parallel edge.

use rustc_hash::FxHashMap;

use super::family::CutFamily;
use super::parity::odd_shores;
use crate::cost::{Cost, Load};
use crate::graph::{Edge, Network, Vertex, VertexSet, complement, vertex_set};
use crate::routing::RoutingData;
use crate::routing::packing::fewest_vehicles;
use crate::routing::states::Move;
use crate::run::Stopped;

/// An undirected network in which every route is a closed walk, with a resource that is renewed at one
/// vertex, the base.
#[derive(Clone)]
pub(crate) struct RelaxationGraph<'a> {
    pub data: &'a RoutingData<'a>,
    /// It has the instance's edges under their own numbers, then those of further tasks, and then the hubs'.
    pub network: Network,
    /// `edges[t]` is the edge of task t.
    pub edges: Vec<Edge>,
    /// This is the depot, or a hub.
    pub base: Vertex,
    /// These are the base and, unless routes are open, the junctions that are joined to it as a hub.
    pub anchors: VertexSet,
    /// `demands[e]` is what edge e takes of the resource, if that is a task.
    pub demands: Vec<Option<Load>>,
    /// A vehicle has this much of it between two visits to the base.
    pub capacity: Load,
    /// If it is set, the resource is the length of routes, and not the load.
    pub counts_length: bool,
    /// Whether the hub of the routes is joined to both ends of every task.
    has_open_routes: bool,
    /// Routes start and end at the first of these, and trips end at the second.
    bases: [Vertex; 2],
    /// This is the edge between each such hub and each of its junctions.
    spokes: FxHashMap<[Vertex; 2], Edge>,
    /// `crossers[e]` counts the transitions that cross edge e, once for each time.
    crossers: Vec<u32>,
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
    /// If it is set, the cut is one of [`RelaxationGraph::by_length`].
    pub counts_length: bool,
}

impl<'a> RelaxationGraph<'a> {
    /// The graph for the load.
    pub fn new(data: &'a RoutingData<'a>) -> Self {
        let mut network = data.network().clone();
        let edge = |task: usize| match data.edges.get(task) {
            Some(&edge) if data.tasks_on(edge).start == task => edge,
            on_edge => {
                let [u, v] = data.ends(task);
                network.add_edge(
                    u,
                    v,
                    on_edge.map_or(Cost::ZERO, |&edge| data.network().cost(edge)),
                )
            }
        };
        let edges = Vec::from_iter(data.tasks().map(edge));
        let mut junctions = [(); 2].map(|()| VertexSet::with_capacity(network.order()));
        for &kind in &data.graph.moves {
            match kind {
                Move::Start(junction) | Move::End(junction) => {
                    junctions[0].insert(junction as Vertex)
                }
                Move::Unload(site) => junctions[1].insert(site as Vertex),
                Move::Drive(_) | Move::Turn => {}
            }
        }
        if data.terminals.is_empty() {
            junctions[0].extend(data.tasks().flat_map(|task| data.ends(task)));
        }
        let mut spokes = FxHashMap::default();
        let mut add_hub = |junctions: &VertexSet| {
            let hub = network.add_vertex();
            spokes.extend(
                junctions.ones().map(|end| ([hub, end], network.add_edge(end, hub, Cost::ZERO))),
            );
            hub
        };
        let of_routes = data.depot.unwrap_or_else(|| add_hub(&junctions[0]));
        let of_trips = if data.graph.has_sites() { add_hub(&junctions[1]) } else { of_routes };
        let has_open_routes = data
            .tasks()
            .flat_map(|task| data.ends(task))
            .all(|end| spokes.contains_key(&[of_routes, end]));
        let mut graph = RelaxationGraph {
            data,
            has_open_routes,
            crossers: vec![0; network.size()],
            network,
            edges,
            base: of_trips,
            anchors: VertexSet::new(),
            demands: Vec::new(),
            capacity: data.capacity,
            counts_length: false,
            bases: [of_routes, of_trips],
            spokes,
        };
        for edge in Vec::from_iter((0..data.graph.moves.len()).flat_map(|t| graph.crossings(t))) {
            graph.crossers[edge] += 1;
        }
        graph.with_resource(of_trips, &data.demands)
    }

    /// The same network for the length of routes, if the load does not already tell how many enter a
    /// shore. Each has to serve within the limit. Without one, some route has to come at all.
    pub fn by_length(&self) -> Option<Self> {
        let data = self.data;
        if data.longest.is_none() && !data.graph.has_sites() {
            return None;
        }
        Some(self.within(data.longest))
    }

    /// The same network for the length of routes that have this limit.
    pub fn within(&self, longest: Option<Cost>) -> Self {
        let data = self.data;
        let lengths = data.tasks().map(|task| Load(longest.map_or(0, |_| data.cost(task).0)));
        let capacity = Load(longest.map_or(1, |longest| longest.0.max(1)));
        let graph = RelaxationGraph { capacity, counts_length: true, ..self.clone() };
        graph.with_resource(self.home(), &Vec::from_iter(lengths))
    }

    /// Sets the base, and what each task takes of the resource.
    fn with_resource(mut self, base: Vertex, amounts: &[Load]) -> Self {
        self.base = base;
        self.demands = vec![None; self.network.size()];
        for (&edge, &amount) in self.edges.iter().zip(amounts) {
            self.demands[edge] = Some(amount);
        }
        let is_open = base == self.home() && self.has_open_routes;
        let joined =
            self.spokes.keys().filter(|spoke| spoke[0] == base && !is_open).map(|spoke| spoke[1]);
        self.anchors = vertex_set(self.network.order(), joined.chain([base]));
        self
    }

    /// The depot or the hub at which routes start and end.
    pub fn home(&self) -> Vertex {
        self.bases[0]
    }

    /// Whether routes may start and end at every task.
    pub fn has_open_routes(&self) -> bool {
        self.has_open_routes && self.is_hub(self.home())
    }

    /// Whether a vertex is a hub, and so none of the instance's.
    pub fn is_hub(&self, vertex: Vertex) -> bool {
        vertex >= self.data.network().order()
    }

    /// Whether the base is a hub that is joined to every task.
    pub fn is_open(&self) -> bool {
        self.is_hub(self.base) && self.anchors.count_ones(..) == 1
    }

    /// The edge between the hub of the routes and a junction at which they may start or end.
    pub fn spoke(&self, end: Vertex) -> Edge {
        self.spokes[&[self.bases[0], end]]
    }

    /// The edges that a transition deadheads, each as often as it does. A loop counts as none.
    pub fn crossings(&self, transition: usize) -> impl Iterator<Item = Edge> + use<> {
        let spoke =
            |hub: Vertex, junction: u32| self.spokes.get(&[hub, junction as Vertex]).copied();
        let (edge, times) = match self.data.graph.moves[transition] {
            Move::Drive(arc) => {
                (Some(arc as Edge / 2).filter(|&edge| !self.network.is_loop(edge)), 1)
            }
            Move::Turn => (None, 0),
            Move::Start(junction) | Move::End(junction) => (spoke(self.bases[0], junction), 1),
            Move::Unload(site) => (spoke(self.bases[1], site), 2),
        };
        std::iter::repeat_n(edge, times).flatten()
    }

    /// What a transition costs beyond those edges.
    pub fn premium(&self, transition: usize) -> Cost {
        let edges = self.crossings(transition).map(|edge| self.network.cost(edge));
        self.data.graph.transitions().arc(transition).2 - edges.sum()
    }

    /// The edges that routes can deadhead to some purpose.
    pub fn deadheaded(&self) -> impl Iterator<Item = Edge> {
        self.network.edges().filter(|&edge| self.most_deadheading(edge) > 0)
    }

    /// An optimum deadheads along at most this many simple paths in the state graph: one before each task,
    /// and one home for each route.
    pub fn paths(&self) -> i64 {
        (self.data.tasks().len() + self.data.most_routes) as i64
    }

    /// Those paths take an edge at most this often.
    pub fn most_deadheading(&self, edge: Edge) -> i64 {
        match self.data.graph.has_terminals() {
            true => self.paths() * i64::from(self.crossers[edge]),
            false => self.paths() * i64::from(!self.network.is_loop(edge)),
        }
    }

    /// Whether a task with this demand makes its vehicle visit the base. One without any needs no unloading.
    pub fn needs_base(&self, demand: Load) -> bool {
        demand > Load::ZERO || self.base == self.bases[0]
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
        demands.retain(|&demand| self.needs_base(demand));
        let vehicles = fewest_vehicles(&mut demands, self.capacity) as i64;
        let sides = [(2 * vehicles - tasks, CutFamily::Capacity), (tasks % 2, CutFamily::Odd)];
        let sides =
            sides.into_iter().filter(|(least, family)| *least > 0 && families.contains(family));
        let (least, family) = sides.max_by_key(|&(least, _)| least)?;
        debug_assert!(!shore[self.base]);
        Some(CutSetRow { shore, edges, least, family, counts_length: self.counts_length })
    }
}
