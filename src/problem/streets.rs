//! A network as a file gives it, and what it takes for steps to be a walk in it.

use rand::Rng;
use rand::seq::SliceRandom;

use super::Route;
use crate::cost::{Cost, Unit};
use crate::error::{Error, Result, quoted};
use crate::graph::{Edge, EdgeSet, Network, Vertex};

#[derive(Clone, Debug)]
pub(crate) struct Streets {
    pub ids: Vec<String>,
    pub network: Network,
    pub required: EdgeSet,
    pub unit: Unit,
}

impl Streets {
    /// Walking each edge twice must not overflow, even at `Cost::MAX_EDGE`.
    pub const MAX_EDGES: usize = 2_000_000;

    pub fn check_size(edges: usize) -> Result<()> {
        if (1..=Self::MAX_EDGES).contains(&edges) {
            return Ok(());
        }
        let remedy = format!("a network has from 1 to {} edges", Self::MAX_EDGES);
        Err(Error::usage(format!("there are {edges} edges"), remedy))
    }

    /// A connected street plan: a bent grid with some streets left out.
    pub fn random(order: usize, required_share: f64, seed: u64) -> Streets {
        let mut random = crate::run::random(seed, 0);
        let width = (order as f64).sqrt().ceil() as usize;
        let mut place = |block: usize| 100.0 * block as f64 + random.random_range(-35.0..35.0);
        let places: Vec<[f64; 2]> =
            (0..order).map(|v| [place(v % width), place(v / width)]).collect();
        let eastwards = (1..order).filter(|v| v % width > 0).map(|v| (v - 1, v));
        let mut blocks: Vec<(Vertex, Vertex)> =
            eastwards.chain((width..order).map(|v| (v - width, v))).collect();
        blocks.shuffle(&mut random);
        let mut joined = petgraph::unionfind::UnionFind::<usize>::new(order);
        blocks.retain(|&(u, v)| joined.union(u, v) || random.random_bool(0.6));
        blocks.sort_unstable();

        let mut network = Network::with_order(order);
        for (u, v) in blocks {
            let [dx, dy] = [0, 1].map(|axis| places[u][axis] - places[v][axis]);
            network.add_edge(u, v, Cost((dx * dx + dy * dy).sqrt().round() as i64));
        }
        let required = network.edges().filter(|_| random.random_bool(required_share));
        let required = crate::graph::vertex_set(network.size(), required);
        Streets {
            ids: (1..=order).map(|id| id.to_string()).collect(),
            network,
            required,
            unit: Unit::WHOLE,
        }
    }

    /// How messages name an edge.
    pub fn describe(&self, edge: Edge) -> String {
        let (u, v) = self.network.ends(edge);
        format!("edge {} ({} to {})", edge + 1, quoted(&self.ids[u]), quoted(&self.ids[v]))
    }

    /// Follows a closed walk and notes each break in it. Gives its edges, `None` for an unknown one.
    pub fn trace(&self, route: &Route, violations: &mut Vec<String>) -> Vec<Option<Edge>> {
        let mut edges = Vec::new();
        for (index, step) in route.steps.iter().enumerate() {
            let (number, from, to) = (index + 1, &step.from, &step.to);
            let edge = step.edge.checked_sub(1).filter(|&edge| edge < self.network.size());
            match edge.map(|edge| (edge, self.network.ends(edge))) {
                None => violations
                    .push(format!("step {number} takes edge {}, which does not exist", step.edge)),
                Some((edge, (u, v))) => {
                    if ![(u, v), (v, u)]
                        .iter()
                        .any(|&(u, v)| self.ids[u] == *from && self.ids[v] == *to)
                    {
                        let (from, to, edge) = (quoted(from), quoted(to), self.describe(edge));
                        violations.push(format!(
                            "step {number} goes from {from} to {to}, but takes {edge}"
                        ));
                    }
                }
            }
            edges.push(edge);
            let next = route.steps.get(number).unwrap_or(&route.steps[0]);
            if next.from != *to {
                let (end, start) = (quoted(to), quoted(&next.from));
                violations.push(match number < route.steps.len() {
                    true => format!("the walk breaks: step {number} ends at {end}, and step {} starts at {start}", number + 1),
                    false => format!("the walk is not closed: it starts at {start} and ends at {end}"),
                });
            }
        }
        edges
    }
}
