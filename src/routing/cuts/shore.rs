//! Local search for violated capacity cuts, which moves one vertex in or out of a shore at a time.
//!
//! With x for the traffic, that is deadheading and service together, the cut reads
//! x(δ(S)) ≥ 2 ⌈demand that touches S / capacity⌉: so many vehicles enter S and leave it.

use rand::Rng;
use rustc_hash::FxHashMap;

use super::graph::RelaxationGraph;
use crate::cost::Load;
use crate::graph::{Vertex, VertexSet, vertex_set};
use crate::mip::MARGIN;
use crate::parameters::parameters;
use crate::run::Random;
use crate::run::team::Work;

parameters! {
    /// How the search chooses its moves. Each search draws its own weights from these ranges.
    struct Parameters ("shore_search") {
        /// A tabu search makes this many moves.
        tabu_steps: usize = 40, in 0..=100_000;
        /// A vertex that has moved stays for at least this many steps.
        least_tenure: usize = 3, in 1..=11;
        /// It stays for fewer than this many.
        tenure_limit: usize = 12, in 12..=1000;
        /// A greedy search gives the rounding up of vehicles at most this weight, and a tabu search 1.
        greedy_rounding: f64 = 0.3, in 0.0..=1.0;
        /// The demand has at least this weight against the traffic.
        least_demand_weight: f64 = 0.7, in 0.0..=0.99;
        /// It has less than this weight.
        demand_weight_limit: f64 = 1.3, in 1.0..=10.0;
    }
}

/// Which moves a search makes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Strategy {
    /// It only adds vertices, greedily.
    Grow,
    /// It only removes them, greedily.
    Shrink,
    /// It does both, as a tabu search.
    Tabu,
}

/// The two sides of a capacity cut, or a vertex's part in them.
#[derive(Clone, Copy, Default)]
struct Totals {
    /// This much traffic leaves the shore.
    traffic: f64,
    /// This much demand touches it.
    demand: Load,
}

/// A shore with what is needed to weigh each move in constant time, for one LP point.
pub(super) struct ShoreSearch<'a> {
    graph: &'a RelaxationGraph<'a>,
    /// `traffic[e]` is the deadheading and service of edge e.
    traffic: &'a [f64],
    /// It never holds the base.
    shore: VertexSet,
    /// These are the shore's totals.
    totals: Totals,
    /// `shares[v]` is what vertex v adds to the totals by being inside.
    shares: Vec<Totals>,
    /// `contacts[v]` counts the edges from vertex v to the other side. Those to a hub do not count.
    contacts: Vec<u32>,
    /// By the number of vehicles, it has the greatest violation so far, with its shore.
    found: FxHashMap<usize, (f64, VertexSet)>,
    /// This is the work of all searches so far.
    pub work: Work,
}

impl<'a> ShoreSearch<'a> {
    pub fn new(graph: &'a RelaxationGraph<'a>, traffic: &'a [f64]) -> Self {
        let network = &graph.network;
        let share = |vertex| {
            let exits = network.incident(vertex).iter();
            let leaving = exits.clone().filter(|&&(_, other)| other != vertex);
            Totals {
                traffic: leaving.map(|&(edge, _)| traffic[edge]).sum(),
                demand: exits.filter_map(|&(edge, _)| graph.demands[edge]).sum(),
            }
        };
        ShoreSearch {
            graph,
            traffic,
            shore: VertexSet::with_capacity(network.order()),
            totals: Totals::default(),
            shares: (0..network.order()).map(share).collect(),
            contacts: vec![0; network.order()],
            found: FxHashMap::default(),
            work: 0,
        }
    }

    /// Violated shores that hold everything beyond some distance from the base.
    pub fn rings(&mut self, by_distance: &[Vertex]) -> Vec<VertexSet> {
        self.move_to(&VertexSet::with_capacity(self.shore.len()));
        for &vertex in by_distance[1..].iter().rev() {
            self.toggle(vertex);
            self.record();
        }
        self.take_found()
    }

    /// The violated shores on a greedy way from `start`.
    pub fn local_search(
        &mut self,
        start: &VertexSet,
        strategy: Strategy,
        random: &mut Random,
    ) -> Vec<VertexSet> {
        self.move_to(start);
        self.record();
        let parameters = Parameters::get();
        let order = self.shore.len();
        let capacity = self.graph.capacity.as_f64();
        let is_tabu = strategy == Strategy::Tabu;
        // Rounding up is what makes a cut violated, but the plain quotient shows the way there.
        let most_rounding = if is_tabu { 1.0 } else { parameters.greedy_rounding };
        let rounding = most_rounding * random.random::<f64>();
        let demand_weight = 2.0
            * random.random_range(parameters.least_demand_weight..parameters.demand_weight_limit);

        // Only the vertices on the border may move, and vertex v not before step `free_at[v]`.
        let mut border: Vec<Vertex> =
            (0..order).filter(|&vertex| self.contacts[vertex] > 0).collect();
        let mut is_listed = vertex_set(order, border.iter().copied());
        let mut free_at = vec![0; order];
        free_at[self.graph.base] = usize::MAX;
        let steps = if is_tabu { parameters.tabu_steps } else { order };
        for step in 0..steps {
            border.retain(|&vertex| {
                let is_inside = self.shore[vertex];
                let may_move = is_tabu || is_inside == (strategy == Strategy::Shrink);
                is_listed.set(vertex, may_move && self.contacts[vertex] > 0);
                is_listed[vertex]
            });
            self.work += 20 + border.len() as Work;
            let slack = |vertex: Vertex| {
                let Totals { traffic, demand } = self.after(vertex);
                let vehicles = demand.as_f64() / capacity;
                traffic - demand_weight * vehicles - 2.0 * rounding * (vehicles.ceil() - vehicles)
            };
            let free = border.iter().filter(|&&vertex| free_at[vertex] <= step);
            let Some((_, vertex)) = free.map(|&v| (slack(v), v)).min_by(|a, b| a.0.total_cmp(&b.0))
            else {
                break;
            };
            self.toggle(vertex);
            self.record();
            free_at[vertex] =
                step + random.random_range(parameters.least_tenure..parameters.tenure_limit);
            let neighbours = self.graph.network.incident(vertex).iter().map(|exit| exit.1);
            border.extend(neighbours.filter(|&other| !is_listed.put(other)));
        }
        self.take_found()
    }

    fn take_found(&mut self) -> Vec<VertexSet> {
        self.found.drain().map(|(_, (_, shore))| shore).collect()
    }

    fn move_to(&mut self, shore: &VertexSet) {
        let changes: Vec<Vertex> = self.shore.symmetric_difference(shore).collect();
        self.work += (5 * changes.len() + shore.len()) as Work;
        for vertex in changes {
            self.toggle(vertex);
        }
    }

    /// The totals if the vertex changes sides.
    #[inline]
    fn after(&self, vertex: Vertex) -> Totals {
        let share = self.shares[vertex];
        let sign = if self.shore[vertex] { -1 } else { 1 };
        Totals {
            traffic: self.totals.traffic + share.traffic * sign as f64,
            demand: self.totals.demand + share.demand * sign,
        }
    }

    /// Moves a vertex to the other side.
    fn toggle(&mut self, vertex: Vertex) {
        self.totals = self.after(vertex);
        self.shore.toggle(vertex);
        let sign = if self.shore[vertex] { 1 } else { -1 };
        let is_hub = |other| other == self.graph.base && self.graph.is_hub(other);
        for &(edge, other) in self.graph.network.incident(vertex) {
            if other != vertex && !is_hub(other) {
                self.shares[other].traffic -= 2.0 * self.traffic[edge] * sign as f64;
                self.shares[other].demand -= self.graph.demands[edge].unwrap_or_default() * sign;
                let change = if self.shore[other] == self.shore[vertex] { -1 } else { 1 };
                for end in [vertex, other] {
                    self.contacts[end] = self.contacts[end].wrapping_add_signed(change);
                }
            }
        }
    }

    /// Keeps the shore if it is the most violated one for its number of vehicles.
    fn record(&mut self) {
        let vehicles = self.totals.demand.vehicles(self.graph.capacity);
        let violation = 2.0 * vehicles as f64 - self.totals.traffic;
        if violation > MARGIN
            && self.found.get(&vehicles).is_none_or(|known| violation > known.0 + MARGIN)
        {
            self.found.insert(vehicles, (violation, self.shore.clone()));
        }
    }
}
