//! Finds good potentials for the Lagrangian bound, by the primal-dual hybrid gradient method (Chambolle
//! and Pock 2011), with their diagonal step sizes.
//!
//! The LP has two flows on each arc: vehicles on their way out, and on their way home. Each edge is
//! driven at least a given number of times, each vertex is left as often as it is entered, and enough
//! vehicles turn home at each vertex to take its demand. Nothing here has to be exact.

use super::pool::CutPool;
use crate::graph::{Dijkstra, Network, Vertex};
use crate::parameters::parameters;
use crate::routing::windy::WindyGraph;

parameters! {
    /// How the steps are sized.
    struct Parameters ("potentials") {
        /// The potentials take this many times larger steps than is neutral, and the flows smaller ones.
        dual_weight: f32 = 2.0, in 0.001..=1000.0;
    }
}

/// A flow's variable has a term in so many rows, and an edge has `FLOWS` variables.
const ROWS: f32 = 5.0;
const FLOWS: usize = 4;

/// The duals of a vertex's two rows.
#[derive(Clone, Copy, Default)]
pub(super) struct Potential {
    /// This is the price of bringing a vehicle to the vertex, one way. At the base it is 0.
    pub radial: f32,
    /// This is the price of leaving the vertex more often than it is entered.
    pub balance: f32,
}

/// An edge in the LP.
struct Link {
    ends: [u32; 2],
    /// These are the costs of its two arcs. A closed one's is infinite.
    costs: [f32; 2],
    /// These are the flows: forwards and backwards on the way out, and the same on the way home.
    flows: [f32; FLOWS],
    /// This is the dual of its least number of traversals.
    price: f32,
    /// This is the step size of its flows.
    step: f32,
}

/// The LP with its present point. Costs are in units of the mean cost of a street.
pub(super) struct PotentialSearch {
    /// `links[e]` is edge e.
    links: Vec<Link>,
    /// `potentials[v]` is that of vertex v.
    potentials: Vec<Potential>,
    /// `steps[v]` is the step size of that potential.
    steps: Vec<f32>,
    base: Vertex,
    pub pool: CutPool,
}

impl PotentialSearch {
    pub fn new(graph: &WindyGraph) -> Self {
        let network = graph.network();
        let unit = graph.mean_cost();
        let cost =
            |arc: usize| graph.costs[arc].map_or(f64::INFINITY, |c| c.as_f64() / unit) as f32;
        let link = |edge: usize| Link {
            ends: <[Vertex; 2]>::from(network.ends(edge)).map(|end| end as u32),
            costs: [cost(2 * edge), cost(2 * edge + 1)],
            flows: [0.0; FLOWS],
            price: 0.0,
            step: 0.0,
        };
        let terms = |vertex| (FLOWS * network.incident(vertex).len().max(1)) as f32;
        PotentialSearch {
            links: network.edges().map(link).collect(),
            potentials: vec![Potential::default(); network.order()],
            steps: (0..network.order()).map(|v| Parameters::get().dual_weight / terms(v)).collect(),
            base: graph.relaxed.base,
            pool: CutPool::default(),
        }
    }

    /// Starts from these radial potentials, and from vehicles that fetch the `demands` along shortest paths.
    pub fn start(&mut self, network: &Network, radial: impl Fn(Vertex) -> f32, demands: &[f32]) {
        let mut search = Dijkstra::new(network);
        let outwards = Vec::from_iter(search.start([self.base]));
        let mut beyond = demands.to_vec();
        for &(vertex, _) in outwards.iter().rev() {
            self.potentials[vertex].radial = radial(vertex);
            if let Some((edge, parent)) = search.parent(vertex) {
                beyond[parent] += beyond[vertex];
                let half = beyond[vertex] / 2.0;
                let is_forwards = network.ends(edge).0 == parent;
                self.links[edge].flows =
                    if is_forwards { [half, 0.0, 0.0, half] } else { [0.0, half, half, 0.0] };
            }
        }
    }

    /// Gives the open arcs of an edge another cost.
    pub fn set_cost(&mut self, edge: usize, cost: f32) {
        for own in self.links[edge].costs.iter_mut().filter(|own| own.is_finite()) {
            *own = cost;
        }
    }

    /// How often an edge is driven.
    pub fn traffic(&self, edge: usize) -> f32 {
        self.links[edge].flows.iter().sum()
    }

    /// Makes some iterations, each of which has this `share` in the `means` and in the cuts' multipliers.
    /// Edge e is driven `least[e]` times or
    /// more, and `demands[v]` is twice the number of vehicles that vertex v fills.
    pub fn run(
        &mut self,
        least: &[f32],
        demands: &[f32],
        iterations: usize,
        share: f32,
        means: &mut [Potential],
    ) {
        let weight = Parameters::get().dual_weight;
        let mut rows = vec![ROWS; self.links.len()];
        let mut charges = vec![0.0; self.links.len()];
        for cut in &self.pool.0 {
            for &edge in &cut.row.edges {
                rows[edge] += 1.0;
                charges[edge] += cut.dual;
            }
        }
        for (link, rows) in self.links.iter_mut().zip(rows) {
            link.step = 1.0 / (rows * weight);
        }
        let mut totals = vec![0.0; self.links.len()];
        let price_step = weight / FLOWS as f32;
        let mut shortfalls = vec![Potential::default(); self.potentials.len()];
        for _ in 0..iterations {
            for (edge, link) in self.links.iter_mut().enumerate() {
                let [u, v] = link.ends.map(|end| end as Vertex);
                let rise = self.potentials[v].radial - self.potentials[u].radial;
                let tilt = self.potentials[u].balance - self.potentials[v].balance;
                let forwards = link.costs[0] + tilt - link.price - charges[edge];
                let backwards = link.costs[1] - tilt - link.price - charges[edge];
                let reduced =
                    [forwards - rise, backwards + rise, forwards + rise, backwards - rise];
                let mut ahead = [0.0; FLOWS];
                for flow in 0..FLOWS {
                    let next = (link.flows[flow] - link.step * reduced[flow]).max(0.0);
                    ahead[flow] = 2.0 * next - link.flows[flow];
                    link.flows[flow] = next;
                }
                let [out_forwards, out_backwards, home_forwards, home_backwards] = ahead;
                let (out, home) = (out_forwards - out_backwards, home_forwards - home_backwards);
                totals[edge] = ahead.iter().sum();
                link.price = (link.price + price_step * (least[edge] - totals[edge])).max(0.0);
                shortfalls[u].radial += out - home;
                shortfalls[v].radial -= out - home;
                shortfalls[u].balance += out + home;
                shortfalls[v].balance -= out + home;
            }
            for cut in &mut self.pool.0 {
                let edges = &cut.row.edges;
                let shortfall = cut.crossings - edges.iter().map(|&edge| totals[edge]).sum::<f32>();
                let change = (price_step * shortfall / edges.len() as f32).max(-cut.dual);
                if change != 0.0 {
                    cut.dual += change;
                    for &edge in edges {
                        charges[edge] += change;
                    }
                }
                cut.multiplier += share * (cut.dual - cut.multiplier);
            }
            for (vertex, potential) in self.potentials.iter_mut().enumerate() {
                let shortfall = std::mem::take(&mut shortfalls[vertex]);
                if vertex != self.base {
                    potential.radial += self.steps[vertex] * (demands[vertex] + shortfall.radial);
                }
                potential.balance += self.steps[vertex] * shortfall.balance;
                means[vertex].radial += share * (potential.radial - means[vertex].radial);
                means[vertex].balance += share * (potential.balance - means[vertex].balance);
            }
        }
    }
}
