//! A contraction hierarchy of a directed graph, for distances many times faster than Dijkstra's.
//!
//! Vertices of low degree are contracted one by one, and their neighbours get shortcuts. A shortest
//! path then climbs in that order, crosses the core that is left, and descends. So the distances from
//! one vertex to all take two sweeps, and need a heap only in the core (PHAST, by Delling, Goldberg,
//! Nowatzyk and Werneck).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::{Digraph, Graph, Vertex, vertex_set};
use crate::cost::Cost;
use crate::parameters::parameters;
use crate::run::Stopped;

parameters! {
    /// How far a graph is contracted.
    struct Parameters ("hierarchy") {
        /// A vertex with more neighbours stays in the core, since it would leave too many shortcuts.
        most_neighbours: usize = 30, in 0..=1000;
    }
}

/// A vertex's place in the order of contraction.
type Rank = usize;

/// For each neighbour of a vertex, the least cost of an arc to it and of one from it.
type Neighbours = FxHashMap<Vertex, [Option<Cost>; 2]>;

/// Whether a search follows the arcs, or runs against them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Direction {
    Forwards,
    Backwards,
}

/// A contracted graph.
pub(crate) struct Hierarchy {
    /// `ranks[v]` is the rank of vertex v.
    ranks: Vec<Rank>,
    /// The ranks from this on are the core.
    core: Rank,
    /// These are the arcs out of each rank: those to higher ranks or, in the core, all.
    outgoing: Adjacency,
    /// These are the arcs into each rank, in the same way.
    incoming: Adjacency,
    /// It stands for the distance where there is no path, and exceeds that of every path.
    apart: Cost,
}

/// For each rank, a list of other ranks with a cost.
struct Adjacency {
    /// The list of rank r is `entries[starts[r]..starts[r + 1]]`.
    starts: Vec<usize>,
    entries: Vec<(u32, Cost)>,
}

impl Adjacency {
    #[inline]
    fn of(&self, rank: Rank) -> impl Iterator<Item = (Rank, Cost)> {
        let entries = &self.entries[self.starts[rank]..self.starts[rank + 1]];
        entries.iter().map(|&(other, cost)| (other as Rank, cost))
    }
}

impl Hierarchy {
    /// `apart` will stand for the distance where there is no path, and has to exceed every path.
    pub fn new(
        graph: &Digraph,
        apart: Cost,
        poll: impl Fn() -> Result<(), Stopped>,
    ) -> Result<Hierarchy, Stopped> {
        Hierarchy::with_degree(graph, apart, Parameters::get().most_neighbours, poll)
    }

    fn with_degree(
        graph: &Digraph,
        apart: Cost,
        most_neighbours: usize,
        poll: impl Fn() -> Result<(), Stopped>,
    ) -> Result<Hierarchy, Stopped> {
        let mut neighbours = vec![Neighbours::default(); graph.order()];
        for (tail, head, cost) in graph.arcs().filter(|arc| arc.0 != arc.1) {
            join(&mut neighbours[tail], head, [Some(cost), None]);
            join(&mut neighbours[head], tail, [None, Some(cost)]);
        }
        let mut order = contract(&mut neighbours, most_neighbours, poll)?;
        let core = order.len();
        let contracted = vertex_set(graph.order(), order.iter().copied());
        order.extend(contracted.zeroes());

        let mut ranks = vec![0; order.len()];
        for (rank, &vertex) in order.iter().enumerate() {
            ranks[vertex] = rank;
        }
        let [outgoing, incoming] = [0, 1].map(|side| {
            let mut lists = Adjacency { starts: vec![0], entries: Vec::new() };
            for &vertex in &order {
                for (&other, costs) in &neighbours[vertex] {
                    lists.entries.extend(costs[side].map(|cost| (ranks[other] as u32, cost)));
                }
                lists.starts.push(lists.entries.len());
            }
            lists
        });
        Ok(Hierarchy { ranks, core, outgoing, incoming, apart })
    }

    /// The distances from `source` to each of the `targets` or, backwards, from each of them to it.
    pub fn one_to_many(
        &self,
        source: Vertex,
        direction: Direction,
        targets: impl Iterator<Item = Vertex>,
    ) -> Vec<Cost> {
        self.sweep(direction, targets).from(source).collect()
    }

    /// Prepares such searches from many sources. They visit only what lies above the targets (RPHAST).
    pub fn sweep(&self, direction: Direction, targets: impl Iterator<Item = Vertex>) -> Sweep<'_> {
        let (ascent, descent) = match direction {
            Direction::Forwards => (&self.outgoing, &self.incoming),
            Direction::Backwards => (&self.incoming, &self.outgoing),
        };
        let targets = Vec::from_iter(targets.map(|target| self.ranks[target]));
        let mut is_needed = vertex_set(self.ranks.len(), targets.iter().copied());
        let mut needed = Vec::new();
        for rank in 0..self.core {
            if is_needed[rank] {
                is_needed.extend(descent.of(rank).map(|(higher, _)| higher));
                needed.push(rank);
            }
        }
        let distances = vec![self.apart; self.ranks.len()];
        Sweep { hierarchy: self, ascent, descent, targets, needed, distances }
    }

    /// Runs Dijkstra's algorithm in the core, from the distances at which the ascent has reached it.
    fn cross_core(&self, arcs: &Adjacency, distances: &mut [Cost]) {
        let reached = (self.core..distances.len()).filter(|&rank| distances[rank] < self.apart);
        let mut heap = BinaryHeap::from_iter(reached.map(|rank| Reverse((distances[rank], rank))));
        while let Some(Reverse((distance, rank))) = heap.pop() {
            if distance > distances[rank] {
                continue;
            }
            for (other, cost) in arcs.of(rank) {
                if distance + cost < distances[other] {
                    distances[other] = distance + cost;
                    heap.push(Reverse((distance + cost, other)));
                }
            }
        }
    }

    /// The distance from one vertex to another, by an upward search from each.
    pub fn distance(&self, from: Vertex, to: Vertex) -> Cost {
        let arcs = [&self.outgoing, &self.incoming];
        let mut settled = [FxHashMap::default(), FxHashMap::default()];
        let starts = [(Cost::ZERO, 0, self.ranks[from]), (Cost::ZERO, 1, self.ranks[to])];
        let mut heap = BinaryHeap::from(starts.map(Reverse));
        let mut best = self.apart;
        while let Some(Reverse((distance, side, rank))) = heap.pop().filter(|top| top.0.0 < best) {
            if settled[side].contains_key(&rank) {
                continue;
            }
            settled[side].insert(rank, distance);
            if let Some(&rest) = settled[1 - side].get(&rank) {
                best = best.min(distance + rest);
            }
            for (other, cost) in arcs[side].of(rank) {
                heap.push(Reverse((distance + cost, side, other)));
            }
        }
        best
    }
}

/// Searches towards the same targets.
pub(crate) struct Sweep<'a> {
    hierarchy: &'a Hierarchy,
    ascent: &'a Adjacency,
    descent: &'a Adjacency,
    targets: Vec<Rank>,
    /// These are the ranks below the core from which a path descends to a target, in rising order.
    needed: Vec<Rank>,
    /// `distances[r]` is that of rank r from the last source, if that rank is needed.
    distances: Vec<Cost>,
}

impl Sweep<'_> {
    /// The distances between a source and each target.
    pub fn from(&mut self, source: Vertex) -> impl Iterator<Item = Cost> {
        let Hierarchy { ranks, core, apart, .. } = self.hierarchy;
        let distances = &mut self.distances;
        distances[*core..].fill(*apart);
        for &rank in &self.needed {
            distances[rank] = *apart;
        }
        distances[ranks[source]] = Cost::ZERO;
        let mut climbed = Vec::new();
        let mut waiting = BinaryHeap::from([Reverse(ranks[source])]);
        while let Some(Reverse(rank)) = waiting.pop().filter(|top| top.0 < *core) {
            climbed.push(rank);
            for (higher, cost) in self.ascent.of(rank) {
                if distances[higher] == *apart {
                    waiting.push(Reverse(higher));
                }
                distances[higher] = distances[higher].min(distances[rank] + cost);
            }
        }
        self.hierarchy.cross_core(self.ascent, distances);
        for &rank in self.needed.iter().rev() {
            let ways = self.descent.of(rank).map(|(higher, cost)| distances[higher] + cost);
            distances[rank] = ways.fold(distances[rank], Cost::min);
        }
        for rank in climbed.into_iter().filter(|rank| self.needed.binary_search(rank).is_err()) {
            distances[rank] = *apart;
        }
        self.targets.iter().map(|&target| self.distances[target])
    }
}

/// Contracts vertices of the least degree, and gives them in that order. Each keeps the neighbours
/// that it had then.
fn contract(
    neighbours: &mut [Neighbours],
    most_neighbours: usize,
    poll: impl Fn() -> Result<(), Stopped>,
) -> Result<Vec<Vertex>, Stopped> {
    let degrees = neighbours.iter().map(Neighbours::len);
    let mut heap = BinaryHeap::from_iter(degrees.zip(0..).map(Reverse));
    let mut is_contracted = vec![false; neighbours.len()];
    let mut order = Vec::new();
    while let Some(Reverse((degree, vertex))) = heap.pop().filter(|top| top.0.0 <= most_neighbours)
    {
        if is_contracted[vertex] || degree != neighbours[vertex].len() {
            continue;
        }
        poll()?;
        is_contracted[vertex] = true;
        order.push(vertex);
        let around = Vec::from_iter(neighbours[vertex].iter().map(|(&v, &costs)| (v, costs)));
        let sum = |first: Option<Cost>, second: Option<Cost>| Some(first? + second?);
        for &(u, [to_u, from_u]) in &around {
            neighbours[u].remove(&vertex);
            for &(v, [to_v, from_v]) in around.iter().filter(|other| other.0 != u) {
                join(&mut neighbours[u], v, [sum(from_u, to_v), sum(from_v, to_u)]);
            }
            heap.push(Reverse((neighbours[u].len(), u)));
        }
    }
    Ok(order)
}

/// Adds arcs to and from another vertex, unless cheaper ones are there.
fn join(neighbours: &mut Neighbours, other: Vertex, costs: [Option<Cost>; 2]) {
    if costs == [None; 2] {
        return;
    }
    for (known, cost) in neighbours.entry(other).or_default().iter_mut().zip(costs) {
        *known = known.iter().chain(&cost).min().copied();
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::graph::Dijkstra;

    #[test]
    fn distances_equal_dijkstras_however_large_the_core() {
        const APART: Cost = Cost(1000);
        for seed in 0..500 {
            let mut random = crate::run::random(seed, 0);
            let order = random.random_range(1..30);
            let arcs = (0..random.random_range(0..100)).map(|_| {
                let [tail, head] = [(); 2].map(|()| random.random_range(0..order));
                (tail, head, Cost(random.random_range(0..9)))
            });
            let graph = Digraph::new(order, arcs);
            let hierarchy =
                Hierarchy::with_degree(&graph, APART, seed as usize % 8, || Ok(())).unwrap();
            let dijkstra = |graph, source| {
                let mut distances = vec![APART; order];
                for (vertex, distance) in Dijkstra::<Digraph>::new(graph).start([source]) {
                    distances[vertex] = distance;
                }
                distances
            };
            let reversed = graph.reversed();
            let mut sweep = hierarchy.sweep(Direction::Forwards, (0..order).step_by(3));
            for source in 0..order {
                let ours = |way| hierarchy.one_to_many(source, way, 0..order);
                assert_eq!(ours(Direction::Forwards), dijkstra(&graph, source), "seed {seed}");
                assert_eq!(ours(Direction::Backwards), dijkstra(&reversed, source), "seed {seed}");
                let thirds = dijkstra(&graph, source).into_iter().step_by(3);
                assert!(sweep.from(source).eq(thirds), "seed {seed}");
                let queried = (0..order).map(|target| hierarchy.distance(source, target));
                assert!(queried.eq(dijkstra(&graph, source)), "seed {seed}");
            }
        }
    }
}
