//! Local search for shores with too little traffic for their demand: one vertex in or out at a time.

use rand::Rng;
use rustc_hash::FxHashMap;

use super::graph::RelaxationGraph;
use crate::cost::Load;
use crate::graph::{Vertex, VertexSet};
use crate::mip::MARGIN;
use crate::run::Random;
use crate::run::team::Work;

const TABU_STEPS: usize = 40;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Manner {
    Grow,
    Shrink,
    /// Tabu search, in both directions.
    Vary,
}

pub(super) struct ShoreSearch<'a> {
    graph: &'a RelaxationGraph<'a>,
    /// For each edge, its deadheading and service.
    traffic: &'a [f64],
    shore: VertexSet,
    /// The traffic that crosses, and the demand that touches the shore.
    totals: (f64, Load),
    /// What each vertex adds to the totals by being inside.
    shares: Vec<(f64, Load)>,
    /// For each vertex, its neighbours on the other side. A hub is no neighbour.
    contacts: Vec<u32>,
    /// For each number of vehicles, the most violated shore.
    found: FxHashMap<usize, (f64, VertexSet)>,
    pub work: Work,
}

impl<'a> ShoreSearch<'a> {
    pub fn new(graph: &'a RelaxationGraph<'a>, traffic: &'a [f64]) -> Self {
        let network = &graph.network;
        let share = |vertex| {
            let exits = network.incident(vertex).iter();
            let crossing =
                exits.clone().filter(|exit| exit.1 != vertex).map(|exit| traffic[exit.0]).sum();
            (crossing, exits.filter_map(|exit| graph.demands[exit.0]).sum())
        };
        ShoreSearch {
            graph,
            traffic,
            shore: VertexSet::with_capacity(network.order()),
            totals: (0.0, Load::ZERO),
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
        self.found.drain().map(|(_, found)| found.1).collect()
    }

    /// The violated shores on a greedy way from `start`.
    pub fn wander(
        &mut self,
        start: &VertexSet,
        manner: Manner,
        random: &mut Random,
    ) -> Vec<VertexSet> {
        self.move_to(start);
        self.record();
        let (order, capacity) = (self.shore.len(), self.graph.data.capacity.as_f64());
        // Rounding up is what makes a cut violated, but the plain quotient shows the way there.
        let rounding = if manner == Manner::Vary {
            random.random::<f64>()
        } else {
            0.3 * random.random::<f64>()
        };
        let pull = 2.0 * random.random_range(0.7..1.3);
        let mut border: Vec<Vertex> =
            (0..order).filter(|&vertex| self.contacts[vertex] > 0).collect();
        let mut is_listed = crate::graph::vertex_set(order, border.iter().copied());
        let mut free_at = vec![0; order];
        free_at[self.graph.base] = usize::MAX;
        for step in 0..if manner == Manner::Vary { TABU_STEPS } else { order } {
            border.retain(|&vertex| {
                let is_inside = self.shore[vertex];
                let may_move = manner == Manner::Vary || is_inside == (manner == Manner::Shrink);
                is_listed.set(vertex, may_move && self.contacts[vertex] > 0);
                is_listed[vertex]
            });
            self.work += 20 + border.len() as Work;
            let slack = |vertex: Vertex| {
                let (crossing, demand) = self.after(vertex);
                let vehicles = demand.as_f64() / capacity;
                crossing - pull * vehicles - 2.0 * rounding * (vehicles.ceil() - vehicles)
            };
            let free = border.iter().filter(|&&vertex| free_at[vertex] <= step);
            let Some((_, vertex)) = free.map(|&v| (slack(v), v)).min_by(|a, b| a.0.total_cmp(&b.0))
            else {
                break;
            };
            self.toggle(vertex);
            self.record();
            free_at[vertex] = step + random.random_range(3..12);
            let neighbours = self.graph.network.incident(vertex).iter().map(|exit| exit.1);
            border.extend(neighbours.filter(|&other| !is_listed.put(other)));
        }
        self.found.drain().map(|(_, found)| found.1).collect()
    }

    fn move_to(&mut self, shore: &VertexSet) {
        let changes: Vec<Vertex> = self.shore.symmetric_difference(shore).collect();
        self.work += (5 * changes.len() + shore.len()) as Work;
        changes.into_iter().for_each(|vertex| self.toggle(vertex));
    }

    /// The totals if the vertex changes sides.
    #[inline]
    fn after(&self, vertex: Vertex) -> (f64, Load) {
        let (share, sign) = (self.shares[vertex], if self.shore[vertex] { -1 } else { 1 });
        (self.totals.0 + share.0 * sign as f64, self.totals.1 + share.1 * sign)
    }

    fn toggle(&mut self, vertex: Vertex) {
        self.totals = self.after(vertex);
        self.shore.toggle(vertex);
        let sign = if self.shore[vertex] { 1 } else { -1 };
        let is_hub = |other| other == self.graph.base && self.graph.data.depot.is_none();
        for &(edge, other) in self.graph.network.incident(vertex) {
            if other != vertex && !is_hub(other) {
                self.shares[other].0 -= 2.0 * self.traffic[edge] * sign as f64;
                self.shares[other].1 -= self.graph.demands[edge].unwrap_or_default() * sign;
                let change = if self.shore[other] == self.shore[vertex] { -1 } else { 1 };
                for end in [vertex, other] {
                    self.contacts[end] = self.contacts[end].wrapping_add_signed(change);
                }
            }
        }
    }

    fn record(&mut self) {
        let vehicles = self.totals.1.vehicles(self.graph.data.capacity);
        let violation = 2.0 * vehicles as f64 - self.totals.0;
        if violation > MARGIN
            && self.found.get(&vehicles).is_none_or(|known| violation > known.0 + MARGIN)
        {
            self.found.insert(vehicles, (violation, self.shore.clone()));
        }
    }
}
