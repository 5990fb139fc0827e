//! Chooses the vertex that each vehicle has to reach: the farthest of its district.

use rand::seq::IndexedRandom;

use super::trail::Trail;
use crate::cost::Cost;
use crate::graph::{Digraph, Dijkstra, Vertex, take, vertex_set};
use crate::parameters::parameters;
use crate::routing::WindyGraph;
use crate::run::Random;

parameters! {
    /// How seeds are chosen.
    struct Parameters ("seeds") {
        /// A district grows outwards more readily than inwards, by this share of the change in distance. At
        /// 1 it takes whole branches of a tree.
        lean: f64 = 0.7, in 0.0..=1.0;
        /// Beside the lightest route, those below this share of the limit give up their seeds.
        light: f64 = 0.8, in 0.0..=1.0;
    }
}

/// The distances by which seeds are chosen.
pub(super) struct Seeding {
    /// These are the vertices by rising distance from the base.
    outwards: Vec<Vertex>,
    /// `distances[v]` is that distance of vertex v.
    distances: Vec<Cost>,
}

impl Seeding {
    pub fn new(graph: &WindyGraph) -> Self {
        let mut distances = vec![Cost::ZERO; graph.network().order()];
        let mut outwards = Vec::new();
        for (vertex, distance) in Dijkstra::new(graph.network()).start([graph.relaxed.base]) {
            distances[vertex] = distance;
            outwards.push(vertex);
        }
        Seeding { outwards, distances }
    }

    /// The end of a task that is nearest to the base.
    pub fn nearest(&self, graph: &WindyGraph) -> Option<Vertex> {
        self.outwards.iter().copied().find(|&vertex| graph.relaxed.has_task(vertex))
    }

    /// At most so many seeds, the farthest first. Each in turn is the farthest end of a task that is left. It
    /// takes the tasks nearest to it, until their demand reaches the `size` of a district at its distance.
    pub fn choose(
        &self,
        graph: &WindyGraph,
        most: usize,
        size: impl Fn(f64) -> f64,
    ) -> Vec<Vertex> {
        let (relaxed, network) = (&graph.relaxed, graph.network());
        let leaning = graph.data().network().arcs().map(|arc| {
            let rise = (self.distances[arc.to] - self.distances[arc.from]).as_f64();
            let cost = network.cost(arc.edge) - Cost((Parameters::get().lean * rise) as i64);
            (arc.from, arc.to, cost.max(Cost::ZERO))
        });
        let leaning = Digraph::new(network.order(), leaning);
        let mut search = Dijkstra::new(&leaning);
        let mut left = vertex_set(network.size(), relaxed.edges.iter().copied());
        let mut seeds = Vec::new();
        for &seed in self.outwards.iter().rev() {
            while seeds.len() < most && network.incident(seed).iter().any(|&(edge, _)| left[edge]) {
                seeds.push(seed);
                let mut room = size(self.distances[seed].as_f64());
                for &(edge, _) in
                    search.start([seed]).flat_map(|(vertex, _)| network.incident(vertex))
                {
                    if take(&mut left, edge) {
                        room -= relaxed.demands[edge].unwrap_or_default().as_f64();
                        if room <= 0.0 {
                            break;
                        }
                    }
                }
            }
        }
        seeds
    }

    /// Moves the seeds of light routes to tasks of routes above the `limit`, which could not shed their weight.
    pub fn relieve(&self, seeds: &mut [Vertex], trails: &[Trail], limit: i64, random: &mut Random) {
        let mut trails = Vec::from_iter(trails);
        trails.sort_by_key(|trail| trail.weight);
        let pairs = trails.iter().zip(trails.iter().rev()).enumerate();
        for (rank, (light, heavy)) in pairs {
            if heavy.weight <= limit
                || (rank > 0 && light.weight as f64 > Parameters::get().light * limit as f64)
            {
                break;
            }
            let visited = vertex_set(self.distances.len(), light.steps.iter().map(|step| step.to));
            let own = seeds.iter().position(|&seed| visited[seed]).unwrap_or(seeds.len() - 1);
            let served = Vec::from_iter(heavy.steps.iter().filter(|step| step.is_service));
            seeds[own] = served.choose(random).map_or(seeds[own], |step| step.to);
        }
        seeds.sort_by_key(|&seed| -self.distances[seed]);
    }
}
