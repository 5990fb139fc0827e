//! The paper's reduced graph: the depot and the ends of required edges, joined by shortest paths.
//!
//! The paper joins every pair. A path through a third such vertex is two shorter ones, and is left out
//! here. A required edge stays beside a shorter path between its ends, which the paper loses.

use crate::graph::{Arc, Dijkstra, Network, Vertex, vertex_set};
use crate::problem::rnc::Instance;
use crate::run::Stopped;

pub(super) struct Reduced {
    /// Its first edges are the tasks, in their order.
    pub network: Network,
    pub depot: Vertex,
    /// For each vertex, which it is in the instance.
    pub vertices: Vec<Vertex>,
}

impl Reduced {
    /// Unless `apply` is set, every vertex is kept.
    pub fn new(
        instance: &Instance,
        apply: bool,
        poll: impl Fn() -> Result<(), Stopped>,
    ) -> Result<Reduced, Stopped> {
        let (whole, required) = (&instance.streets.network, &instance.streets.required);
        let ends = whole.all_ends(required.ones()).chain([instance.depot]);
        let kept = vertex_set(whole.order(), ends.chain(0..if apply { 0 } else { whole.order() }));
        let vertices: Vec<Vertex> = kept.ones().collect();
        let local = |vertex| vertices.binary_search(&vertex).expect("the vertex is kept");
        let mut network = Network::with_order(vertices.len());
        for Arc { edge, from, to } in required.ones().map(|edge| whole.arc(edge)) {
            network.add_edge(local(from), local(to), whole.cost(edge));
        }
        let (mut search, mut is_direct) = (Dijkstra::new(whole), vec![false; whole.order()]);
        for &source in &vertices {
            poll()?;
            search.start([source]).next();
            // The search ends when no vertex that a direct path could still reach is left.
            let mut open = vertex_set(
                whole.order(),
                whole.incident(source).iter().map(|exit| exit.1).filter(|&v| v != source),
            );
            let (mut seen, mut left) = (vertex_set(whole.order(), [source]), open.count_ones(..));
            while let Some((vertex, distance)) = (left > 0).then(|| search.next()).flatten() {
                seen.insert(vertex);
                left -= usize::from(open[vertex]);
                let back = search.way_back(vertex).next().expect("only the source has no way back");
                let arrives = back.to == source || is_direct[back.to];
                is_direct[vertex] = arrives && !kept[vertex];
                if is_direct[vertex] {
                    left += whole
                        .incident(vertex)
                        .iter()
                        .filter(|exit| !seen[exit.1] && !open.put(exit.1))
                        .count();
                } else if arrives && !(back.to == source && required[back.edge]) {
                    let (u, v) = (local(source), local(vertex));
                    if !network
                        .incident(u)
                        .iter()
                        .any(|&(edge, other)| other == v && network.cost(edge) == distance)
                    {
                        network.add_edge(u, v, distance);
                    }
                }
            }
        }
        Ok(Reduced { network, depot: local(instance.depot), vertices })
    }
}
