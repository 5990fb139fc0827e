//! The one way that routes take between any two sites.
//!
//! Some optimum deadheads along these alone. Fixing them spares the search all routes that differ
//! only in a tie.

use super::prices::Price;
use super::route::Route;
use crate::cost::Cost;
use crate::graph::{Dijkstra, Edge, Network, Vertex};
use crate::problem::trips::Trips;
use crate::run::{Scoreboard, Stopped, scramble};
use crate::solver::fleet::atlas::{Atlas, DEPOT, Site};
use crate::solver::fleet::cuts::RelaxationGraph;
use crate::solver::fleet::tasks::Service;

/// A site's shortest paths.
#[derive(Default)]
struct Tree {
    /// Each vertex but the root, after its parent.
    order: Vec<u32>,
    /// For each vertex, its parent and the edge to it.
    parents: Vec<(u32, u32)>,
}

pub(super) struct Ways<'a> {
    atlas: &'a Atlas<'a>,
    roads: &'a RelaxationGraph<'a>,
    /// A way lies in the tree of its lower site, so it is the same in both directions.
    trees: Vec<Tree>,
}

impl<'a> Ways<'a> {
    pub fn new(
        atlas: &'a Atlas,
        roads: &'a RelaxationGraph,
        board: &Scoreboard<Trips>,
    ) -> Result<Self, Stopped> {
        let network = without_ties(atlas.fleet.network());
        let (mut search, mut trees) = (Dijkstra::new(&network), Vec::new());
        for &root in &atlas.vertices {
            board.poll()?;
            let order: Vec<u32> = search.start(root).skip(1).map(|found| found.0 as u32).collect();
            let mut parents = vec![(0, 0); network.order()];
            for &vertex in &order {
                let arc = search.way_back(vertex as Vertex).next().expect("it is not the root");
                parents[arc.from] = (arc.to as u32, arc.edge as u32);
            }
            trees.push(Tree { order, parents });
        }
        Ok(Ways { atlas, roads, trees })
    }

    /// For each two sites that are connected, the sum of these over the edges of their way.
    pub fn sums(&self, prices: &[Price]) -> Vec<Vec<Price>> {
        let vertices = &self.atlas.vertices;
        let mut table = vec![vec![0; vertices.len()]; vertices.len()];
        let mut sums = vec![0; self.roads.network.order()];
        for (low, tree) in self.trees.iter().enumerate() {
            vertices[low].into_iter().for_each(|root| sums[root] = 0);
            for &vertex in &tree.order {
                let (parent, edge) = tree.parents[vertex as usize];
                sums[vertex as usize] = sums[parent as usize] + prices[edge as usize];
            }
            for (high, vertex) in (low + 1..).zip(vertices[low + 1..].iter().flatten()) {
                let from_hub = || prices[self.roads.spoke(*vertex)];
                let sum = vertices[low].map_or_else(from_hub, |_| sums[*vertex]);
                (table[low][high], table[high][low]) = (sum, sum);
            }
        }
        table
    }

    pub fn route(&self, services: Vec<Service>) -> Route {
        let ends = [DEPOT].into_iter().chain(services.iter().map(|&s| self.atlas.end(s)));
        let starts = services.iter().map(|&s| self.atlas.start(s)).chain([DEPOT]);
        let mut deadheads = Vec::new();
        ends.zip(starts)
            .for_each(|(from, to)| self.walk(from.min(to), from.max(to), &mut deadheads));
        Route { services, deadheads }
    }

    /// The sites must be connected.
    fn walk(&self, low: Site, high: Site, edges: &mut Vec<Edge>) {
        match [low, high].map(|site| self.atlas.vertices[site as usize]) {
            [Some(root), Some(mut at)] => {
                while at != root {
                    let (parent, edge) = self.trees[low as usize].parents[at];
                    edges.push(edge as Edge);
                    at = parent as Vertex;
                }
            }
            [_, end] => edges.extend(end.map(|end| self.roads.spoke(end))),
        }
    }
}

/// Lengths that rank paths by cost, then by their number of edges, and then by chance, so that
/// different sites break a tie alike.
fn without_ties(network: &Network) -> Network {
    let order = network.order() as i64;
    let ranked = |edge| network.cost(edge).0 * order + 1;
    let longest = network.edges().map(ranked).max().unwrap_or(1) * order;
    let chances = ((1 << 61) / longest / order).clamp(0, 1 << 16);
    network.with_costs(|edge| {
        let chance = (scramble(edge as u64) % (chances as u64 + 1)) as i64;
        Cost(ranked(edge) * (chances * order).max(1) + chance)
    })
}
