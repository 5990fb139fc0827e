//! Decides how often each street is driven, by a flow for the vehicles and a T-join for the parity.
//!
//! Each vehicle has to come to a vertex of its own, its *seed*. A task is driven anyway, so it carries one
//! of them for nothing.

use crate::cost::Cost;
use crate::graph::{
    Arc, ArcNumber, Edge, EdgeSet, FlowArc, Network, TJoin, Vertex, VertexSet,
    cheapest_orientation, connect, min_cost_flow, take, vertex_set,
};
use crate::parameters::parameters;
use crate::routing::WindyGraph;
use crate::run::Stopped;

parameters! {
    /// What the flow pays for a traversal that is there anyway, as a share of its cost.
    struct Parameters ("multigraph") {
        /// A task costs this much, which keeps the ways to the seeds short.
        task_share: f64 = 0.01, in 0.0..=1.0;
        /// An edge that the T-join is expected to take costs this much.
        join_share: f64 = 0.02, in 0.0..=1.0;
    }
}

/// Traversals that drive every task, are balanced at each vertex, and are connected.
pub(super) struct Multigraph {
    /// For each seed, this is a closed walk from the base through it.
    pub skeletons: Vec<Vec<ArcNumber>>,
    /// `rest[a]` is how often arc a is driven beside those. In a symmetric graph either direction will do.
    pub rest: Vec<u32>,
}

/// What a multigraph is built from.
pub(super) struct Augmentation<'a> {
    graph: &'a WindyGraph<'a>,
    /// `costs[a]` is the cost of arc a if it is open, with the price of an open route's end.
    costs: Vec<Option<Cost>>,
    /// Parity and connections are bought at these costs.
    weights: Network,
    /// The T-join is expected to take these edges.
    pub expected: EdgeSet,
}

/// The traversals of each edge that no vehicle has taken yet.
struct Unused {
    tasks: EdgeSet,
    expected: EdgeSet,
}

impl<'a> Augmentation<'a> {
    /// Each end of an open route costs `end_price`. The T-join takes an arc to cost its `tilt` more.
    pub fn new(graph: &'a WindyGraph, end_price: Cost, tilt: impl Fn(Arc) -> Cost) -> Self {
        let network = graph.network();
        let surcharge = |edge| if graph.is_open_end(edge) { end_price } else { Cost::ZERO };
        let costs = Vec::from_iter(
            network.arcs().map(|arc| Some(graph.costs[arc.number()]? + surcharge(arc.edge))),
        );
        let weights = graph.weighted(|edge| {
            let arcs = [network.arc(edge), network.arc(edge).reversed()].into_iter();
            let least = arcs.filter_map(|arc| Some(costs[arc.number()]? + tilt(arc))).min()?;
            Some(least.max(Cost::ZERO))
        });
        Augmentation { graph, costs, weights, expected: EdgeSet::with_capacity(network.size()) }
    }

    /// Keeps open routes from ending at these vertices, if they can end elsewhere.
    pub fn bar(&mut self, ends: &VertexSet) {
        let graph = self.graph;
        let far = graph.network().total_cost();
        let spokes =
            vertex_set(graph.network().size(), ends.ones().map(|end| graph.relaxed.spoke(end)));
        self.weights = graph.weighted(|edge| (!spokes[edge]).then(|| self.weights.cost(edge)));
        for spoke in spokes.ones() {
            for cost in self.costs[2 * spoke..2 * spoke + 2].iter_mut().flatten() {
                *cost += far;
            }
        }
    }

    /// The T-join of the tasks alone.
    pub fn join(&self, poll: impl Fn() -> Result<(), Stopped>) -> Result<EdgeSet, Stopped> {
        let join = self.even(&self.graph.relaxed.edges, poll)?;
        Ok(vertex_set(self.weights.size(), join))
    }

    /// The cheapest further traversals that make all degrees even.
    fn even(
        &self,
        traversals: &[Edge],
        poll: impl Fn() -> Result<(), Stopped>,
    ) -> Result<Vec<Edge>, Stopped> {
        let odd = self.weights.odd_vertices(traversals.iter().copied());
        let home = vertex_set(self.weights.order(), [self.graph.relaxed.home()]);
        Ok(TJoin::with_boundary(&self.weights, &odd, &home, poll)?.edges)
    }

    /// The multigraph for these seeds, unless the directions allow none.
    pub fn build(
        &self,
        seeds: &[Vertex],
        poll: impl Fn() -> Result<(), Stopped>,
    ) -> Result<Option<Multigraph>, Stopped> {
        let graph = self.graph;
        let network = graph.network();
        let tasks = vertex_set(network.size(), graph.relaxed.edges.iter().copied());
        let mut unused = Unused { tasks, expected: self.expected.clone() };
        let Some(skeletons) = self.skeletons(seeds, &mut unused, &poll)? else { return Ok(None) };

        let mut driven = unused.tasks.clone();
        driven.extend(skeletons.iter().flatten().map(|arc| arc / 2));
        let mut connected = driven.clone();
        connect(&self.weights, &mut connected);
        let mut rest = Vec::from_iter(unused.tasks.ones().chain(connected.difference(&driven)));
        rest.extend(self.even(&rest, &poll)?);
        Ok(self.orient(&rest, unused.tasks, poll)?.map(|rest| Multigraph { skeletons, rest }))
    }

    /// The cheapest ways to the seeds and back.
    fn skeletons(
        &self,
        seeds: &[Vertex],
        unused: &mut Unused,
        poll: impl Fn() -> Result<(), Stopped>,
    ) -> Result<Option<Vec<Vec<ArcNumber>>>, Stopped> {
        let ways = if self.graph.data().graph.is_symmetric() {
            let both = self.ways(&[seeds, seeds].concat(), false, unused, &poll)?;
            both.map(|mut homewards| (homewards.split_off(seeds.len()), homewards))
        } else {
            self.ways(seeds, true, unused, &poll)?.zip(self.ways(seeds, false, unused, &poll)?)
        };
        let close = |(outwards, homewards): (Vec<ArcNumber>, Vec<ArcNumber>)| {
            outwards.into_iter().rev().map(|arc| arc ^ 1).chain(homewards).collect()
        };
        Ok(ways
            .map(|(outwards, homewards)| outwards.into_iter().zip(homewards).map(close).collect()))
    }

    /// A path from each seed to the base, by a minimum-cost flow. If they are `turned`, they run against
    /// the traffic.
    fn ways(
        &self,
        seeds: &[Vertex],
        turned: bool,
        unused: &mut Unused,
        poll: impl Fn() -> Result<(), Stopped>,
    ) -> Result<Option<Vec<Vec<ArcNumber>>>, Stopped> {
        let Parameters { task_share, join_share } = *Parameters::get();
        let graph = self.graph;
        let (network, base) = (graph.network(), graph.relaxed.base);
        let mut flow_arcs = Vec::new();
        let mut numbers = Vec::new();
        for arc in network.arcs().filter(|arc| arc.from != arc.to && !seeds.is_empty()) {
            let driven = arc.number() ^ usize::from(turned);
            let Some(cost) = graph.costs[driven] else { continue };
            let serves = unused.tasks[arc.edge] && graph.service(driven).is_some();
            let offers = [
                (serves, Some(1), task_share),
                (unused.expected[arc.edge], Some(1), join_share),
                (true, None, 1.0),
            ];
            for (_, capacity, share) in offers.into_iter().filter(|offer| offer.0) {
                // No cycle is free, so the flow has none.
                let cost = Cost((share * cost.as_f64()) as i64 + 1);
                flow_arcs.push(FlowArc { from: arc.from, to: arc.to, capacity, cost });
                numbers.push(arc.number());
            }
        }
        let mut supplies = vec![0; network.order()];
        for &seed in seeds {
            supplies[seed] += 1;
            supplies[base] -= 1;
        }
        let Some(flows) = min_cost_flow(&flow_arcs, supplies, poll)? else { return Ok(None) };

        let mut exits = vec![Vec::new(); network.order()];
        for ((flow_arc, arc), flow) in flow_arcs.iter().zip(numbers).zip(flows) {
            exits[flow_arc.from].extend(std::iter::repeat_n(arc, flow as usize));
            for _ in 0..flow.min(2) {
                let serves =
                    unused.tasks[arc / 2] && graph.service(arc ^ usize::from(turned)).is_some();
                if serves { &mut unused.tasks } else { &mut unused.expected }.remove(arc / 2);
            }
        }
        let follow = |&seed: &Vertex| {
            let mut path = Vec::new();
            let mut at = seed;
            while at != base {
                path.push(exits[at].pop().expect("the flow goes on to the base"));
                at = network.numbered(path[path.len() - 1]).to;
            }
            path
        };
        Ok(Some(seeds.iter().map(follow).collect()))
    }

    /// Gives directions to these traversals. One of each of the `tasks` has to be able to serve.
    fn orient(
        &self,
        edges: &[Edge],
        mut tasks: EdgeSet,
        poll: impl Fn() -> Result<(), Stopped>,
    ) -> Result<Option<Vec<u32>>, Stopped> {
        let graph = self.graph;
        let network = graph.network();
        let mut fixed = vec![0; 2 * network.size()];
        let mut free = vec![0; network.size()];
        for &edge in edges {
            let serves = [2 * edge, 2 * edge + 1].map(|arc| graph.service(arc).is_some());
            if graph.data().graph.is_symmetric() {
                fixed[2 * edge] += 1;
            } else if take(&mut tasks, edge) && serves != [true; 2] {
                fixed[2 * edge + usize::from(serves[1])] += 1;
            } else {
                free[edge] += 1;
            }
        }
        if graph.data().graph.is_symmetric() {
            return Ok(Some(fixed));
        }
        let times = cheapest_orientation(network, |arc| self.costs[arc], &fixed, &free, poll)?;
        Ok(times
            .map(|times| times.into_iter().zip(fixed).map(|(free, fixed)| free + fixed).collect()))
    }
}
