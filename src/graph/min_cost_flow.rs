//! Minimum-cost flow by successive shortest paths, with potentials.
//!
//! Each search ends at the nearest vertex that still has a demand. So where supplies and demands lie
//! close together, as in streets, it sees only a small part of the graph.

use std::cell::Cell;

use super::{Digraph, Dijkstra, Graph, Vertex};
use crate::cost::Cost;
use crate::run::Stopped;

/// An arc of a flow problem.
#[derive(Clone, Copy)]
pub(crate) struct FlowArc {
    pub from: Vertex,
    pub to: Vertex,
    /// An arc without a limit has `None`.
    pub capacity: Option<i64>,
    /// This is the cost of each unit. It is not negative.
    pub cost: Cost,
}

/// The cheapest flow on each arc that takes `supplies[v]` out of each vertex v, or `None` if there is
/// none. A demand is a negative supply, and all add up to 0.
pub(crate) fn min_cost_flow(
    arcs: &[FlowArc],
    mut supplies: Vec<i64>,
    poll: impl Fn() -> Result<(), Stopped>,
) -> Result<Option<Vec<i64>>, Stopped> {
    debug_assert_eq!(supplies.iter().sum::<i64>(), 0);
    let both_ways = |arc: &FlowArc| [(arc.from, arc.to, arc.cost), (arc.to, arc.from, -arc.cost)];
    let rooms = arcs.iter().flat_map(|arc| [arc.capacity.unwrap_or(i64::MAX), 0]);
    let residual = Residual {
        graph: Digraph::new(supplies.len(), arcs.iter().flat_map(both_ways)),
        rooms: rooms.map(Cell::new).collect(),
        potentials: first_potentials(arcs, &supplies).into_iter().map(Cell::new).collect(),
    };
    let mut search = Dijkstra::new(&residual);
    let mut settled = Vec::new();
    for source in 0..supplies.len() {
        while supplies[source] > 0 {
            poll()?;
            settled.clear();
            let mut found = search.start([source]).inspect(|&found| settled.push(found));
            let Some((sink, length)) = found.find(|&(vertex, _)| supplies[vertex] < 0) else {
                return Ok(None);
            };
            let rooms = &residual.rooms;
            let most = supplies[source].min(-supplies[sink]);
            let amount = search.path(sink).map(|arc| rooms[arc].get()).fold(most, i64::min);
            for arc in search.path(sink) {
                rooms[arc].set(rooms[arc].get() - amount);
                rooms[arc ^ 1].set(rooms[arc ^ 1].get() + amount);
            }
            supplies[source] -= amount;
            supplies[sink] += amount;
            for &(vertex, distance) in &settled {
                let potential = &residual.potentials[vertex];
                potential.set(potential.get() + distance - length);
            }
        }
    }
    Ok(Some((0..arcs.len()).map(|arc| residual.rooms[2 * arc + 1].get()).collect()))
}

/// If only one vertex has a demand, the distances to it lead each search straight there.
fn first_potentials(arcs: &[FlowArc], supplies: &[i64]) -> Vec<Cost> {
    let sinks = Vec::from_iter((0..supplies.len()).filter(|&vertex| supplies[vertex] < 0));
    if sinks.len() != 1 {
        return vec![Cost::ZERO; supplies.len()];
    }
    let reversed =
        Digraph::new(supplies.len(), arcs.iter().map(|arc| (arc.to, arc.from, arc.cost)));
    let inwards = Vec::from_iter(Dijkstra::new(&reversed).start(sinks));
    let mut potentials = vec![-inwards[inwards.len() - 1].1; supplies.len()];
    for (vertex, distance) in inwards {
        potentials[vertex] = -distance;
    }
    potentials
}

/// The residual graph at reduced costs. It changes between the searches that borrow it.
struct Residual {
    /// Its arc 2a is arc a of the problem, and 2a + 1 takes flow back.
    graph: Digraph,
    /// `rooms[a]` is what its arc a can still carry.
    rooms: Vec<Cell<i64>>,
    /// They keep the reduced cost of each arc with room from being negative.
    potentials: Vec<Cell<Cost>>,
}

impl Graph for Residual {
    fn order(&self) -> usize {
        self.graph.order()
    }

    fn exits(&self, vertex: Vertex) -> impl Iterator<Item = (usize, Vertex, Cost)> {
        let own = self.potentials[vertex].get();
        let open = self.graph.exits(vertex).filter(|exit| self.rooms[exit.0].get() > 0);
        open.map(move |(arc, head, cost)| (arc, head, cost + own - self.potentials[head].get()))
    }

    fn tail(&self, arc: usize, head: Vertex) -> Vertex {
        self.graph.tail(arc, head)
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;

    #[test]
    fn the_flow_is_the_cheapest_of_all() {
        let mut feasible = 0;
        for seed in 0..600 {
            let mut random = crate::run::random(seed, 0);
            let order = random.random_range(2..5);
            let arcs = Vec::from_iter((0..6).map(|_| FlowArc {
                from: random.random_range(0..order),
                to: random.random_range(0..order),
                capacity: random.random_bool(0.6).then(|| random.random_range(0..3)),
                cost: Cost(random.random_range(0..9)),
            }));
            let mut supplies = vec![0; order];
            for _ in 0..3 {
                supplies[random.random_range(0..order)] += 1;
                supplies[random.random_range(0..order)] -= 1;
            }
            let cost_if_feasible = |flows: Vec<i64>| {
                let mut left = supplies.clone();
                for (arc, &flow) in arcs.iter().zip(&flows) {
                    left[arc.from] -= flow;
                    left[arc.to] += flow;
                }
                let fits = arcs.iter().zip(&flows).all(|(a, &f)| f <= a.capacity.unwrap_or(f));
                (fits && left.iter().all(|&rest| rest == 0)).then(|| {
                    arcs.iter().zip(flows).map(|(arc, flow)| arc.cost * flow).sum::<Cost>()
                })
            };
            let all = (0..1 << 12).map(|bits| (0..6).map(|arc| bits >> (2 * arc) & 3).collect());
            let best = all.filter_map(cost_if_feasible).min();
            let found = min_cost_flow(&arcs, supplies.clone(), || Ok(())).unwrap();
            assert_eq!(found.map(|flows| cost_if_feasible(flows).unwrap()), best, "seed {seed}");
            feasible += usize::from(best.is_some());
        }
        assert!(feasible > 200);
    }
}
