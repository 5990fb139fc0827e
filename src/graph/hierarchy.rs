//! Distances from one vertex to all, many times faster than Dijkstra's on a street network.
//!
//! Vertices of low degree are eliminated one by one, and their neighbours get shortcuts. A shortest
//! path then climbs in that order, crosses the core that is left, and descends (Delling and others'
//! PHAST). So a search is two sweeps, and needs a heap only in the core.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::{Network, Vertex};
use crate::cost::Cost;
use crate::run::Stopped;

/// A vertex with more neighbours would leave too many shortcuts.
const MAX_DEGREE: usize = 30;

/// A vertex's place in the order.
type Rank = u32;

pub(crate) struct Hierarchy {
    pub ranks: Vec<Rank>,
    /// The ranks from this on are the core.
    core: usize,
    /// For each rank, where its links start: those upwards or, in the core, all.
    starts: Vec<usize>,
    links: Vec<(Rank, Cost)>,
}

impl Hierarchy {
    pub fn new(network: &Network, poll: impl Fn() -> Result<(), Stopped>) -> Result<Self, Stopped> {
        Hierarchy::with_degree(network, MAX_DEGREE, poll)
    }

    fn with_degree(
        network: &Network,
        most: usize,
        poll: impl Fn() -> Result<(), Stopped>,
    ) -> Result<Self, Stopped> {
        type Links = FxHashMap<Vertex, Cost>;
        let join = |links: &mut Links, other, cost: Cost| {
            links.entry(other).and_modify(|known| *known = cost.min(*known)).or_insert(cost);
        };
        let mut near = vec![Links::default(); network.order()];
        for (vertex, links) in near.iter_mut().enumerate() {
            let exits = network.incident(vertex).iter().filter(|exit| exit.1 != vertex);
            exits.for_each(|&(edge, other)| join(links, other, network.cost(edge)));
        }
        let mut heap: BinaryHeap<_> = near.iter().map(Links::len).zip(0..).map(Reverse).collect();
        let (mut order, mut is_gone) = (Vec::new(), vec![false; network.order()]);
        while let Some(Reverse((degree, vertex))) = heap.pop().filter(|top| top.0.0 <= most) {
            if is_gone[vertex] || degree != near[vertex].len() {
                continue;
            }
            poll()?;
            is_gone[vertex] = true;
            order.push(vertex);
            let links: Vec<(Vertex, Cost)> =
                near[vertex].iter().map(|(&v, &cost)| (v, cost)).collect();
            for &(u, first) in &links {
                near[u].remove(&vertex);
                for &(v, second) in links.iter().filter(|link| link.0 != u) {
                    join(&mut near[u], v, first + second);
                }
                heap.push(Reverse((near[u].len(), u)));
            }
        }
        let core = order.len();
        order.extend((0..network.order()).filter(|&vertex| !is_gone[vertex]));
        let (mut ranks, mut starts, mut links) = (vec![0; order.len()], vec![0], Vec::new());
        order.iter().zip(0..).for_each(|(&vertex, rank)| ranks[vertex] = rank);
        for vertex in order {
            links.extend(near[vertex].iter().map(|(&other, &cost)| (ranks[other], cost)));
            starts.push(links.len());
        }
        Ok(Hierarchy { ranks, core, starts, links })
    }

    /// By rank. What `source` cannot reach is at `apart`, which must exceed every path.
    pub fn distances(&self, source: Vertex, apart: Cost, distances: &mut Vec<Cost>) {
        distances.clear();
        distances.resize(self.ranks.len(), apart);
        distances[self.ranks[source] as usize] = Cost::ZERO;
        let mut heap = BinaryHeap::new();
        for rank in self.ranks[source] as usize..self.ranks.len() {
            match distances[rank] {
                distance if distance == apart => {}
                distance if rank >= self.core => heap.push(Reverse((distance, rank))),
                _ => self.relax(rank, distances, |_, _| ()),
            }
        }
        while let Some(Reverse((distance, rank))) = heap.pop() {
            if distance == distances[rank] {
                self.relax(rank, distances, |other, distance| {
                    heap.push(Reverse((distance, other)))
                });
            }
        }
        for rank in (0..self.core).rev() {
            let ways =
                self.links(rank).iter().map(|&(other, cost)| distances[other as usize] + cost);
            distances[rank] = ways.fold(distances[rank], Cost::min);
        }
    }

    fn relax(&self, rank: usize, distances: &mut [Cost], mut lowered: impl FnMut(usize, Cost)) {
        for &(other, cost) in self.links(rank) {
            let (other, distance) = (other as usize, distances[rank] + cost);
            if distance < distances[other] {
                distances[other] = distance;
                lowered(other, distance);
            }
        }
    }

    #[inline]
    fn links(&self, rank: usize) -> &[(Rank, Cost)] {
        &self.links[self.starts[rank]..self.starts[rank + 1]]
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::graph::Dijkstra;

    #[test]
    fn distances_equal_dijkstras_however_large_the_core() {
        for seed in 0..500 {
            let mut random = crate::run::random(seed, 0);
            let mut network = Network::with_order(random.random_range(1..30));
            for _ in 0..random.random_range(0..70) {
                let [u, v] = [(); 2].map(|()| random.random_range(0..network.order()));
                network.add_edge(u, v, Cost(random.random_range(0..9)));
            }
            let hierarchy = Hierarchy::with_degree(&network, seed as usize % 8, || Ok(())).unwrap();
            let (apart, mut ours) = (network.total_cost() + Cost(1), Vec::new());
            for source in 0..network.order() {
                let mut theirs = vec![apart; network.order()];
                for (vertex, distance) in Dijkstra::new(&network).start([source]) {
                    theirs[hierarchy.ranks[vertex] as usize] = distance;
                }
                hierarchy.distances(source, apart, &mut ours);
                assert_eq!(ours, theirs, "seed {seed}");
            }
        }
    }
}
