//! A closed walk as the number of times that it takes each edge. The order hardly matters.

use std::sync::Mutex;

use crate::graph::{Arc, Edge, EdgeSet};
use crate::problem::Routes;
use crate::problem::postman::Instance;

/// The latest walk that the tree has rounded from an LP point, until annealing starts from it.
pub(super) type Guide = Mutex<Option<Walk>>;

/// A solution as a scoreboard keeps it. If it is feasible, its edges are connected and all degrees
/// are even, so any Euler tour of them will do. A directed one has transitions in place of edges.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Walk {
    /// `times[e]` is how often edge e is walked, which in an undirected walk is at most twice. There may
    /// be one entry more than the instance has edges, for the edge that closes the walk.
    pub times: Vec<u32>,
}

impl Walk {
    /// The walk with these traversals, among `size` edges. A third traversal cancels the second,
    /// which changes no parity and no connection.
    pub fn new(size: usize, traversals: impl IntoIterator<Item = Edge>) -> Walk {
        let mut times = vec![0; size];
        for edge in traversals {
            times[edge] = times[edge] % 2 + 1;
        }
        Walk { times }
    }

    /// The directed walk with these transitions, among `count` in all.
    pub fn counting(count: usize, transitions: impl IntoIterator<Item = usize>) -> Walk {
        let mut times = vec![0; count];
        for transition in transitions {
            times[transition] += 1;
        }
        Walk { times }
    }

    /// The edges that it takes, in rising order.
    pub fn edges(&self) -> impl Iterator<Item = Edge> {
        (0..self.times.len()).filter(|&edge| self.times[edge] > 0)
    }

    /// Takes these edges as often as a part's walk takes its first ones.
    pub fn replace(&mut self, edges: &[Edge], part: Walk) {
        for (&edge, times) in edges.iter().zip(part.times) {
            self.times[edge] = times;
        }
    }

    /// The walk of a user's routes, which must have passed the checker.
    pub fn of_routes(instance: &Instance, routes: &Routes) -> Walk {
        let steps = routes.routes.iter().flat_map(|route| &route.steps);
        Walk::with_depot(instance, steps.map(|step| instance.streets.arc(step).edge))
    }

    /// Each edge of one usable component, there and back. It is feasible whenever any walk is.
    pub fn everything_twice(instance: &Instance, usable: &EdgeSet) -> Walk {
        let network = instance.network();
        let labels = network.component_labels(usable.ones());
        let label = |edge| labels[network.ends(edge).0];
        let first = usable.minimum().filter(|_| !instance.targets.is_clear()).map(label);
        let all = usable.ones().filter(|&edge| Some(label(edge)) == first);
        Walk::with_depot(instance, all.flat_map(|edge| [edge; 2]).chain(instance.way_home().1))
    }

    /// The arcs of an undirected walk, in an order that can be driven.
    pub fn arcs(&self, instance: &Instance) -> Vec<Arc> {
        let network = instance.network();
        let first = self.edges().next().filter(|&edge| edge < network.size());
        let mut times = self.times.clone();
        // A second traversal of the closing edge stands for a shortest path between its ends.
        if times.get(network.size()) == Some(&2) {
            let (_, way_home) = instance.way_home();
            for edge in way_home {
                times[edge] += 1;
            }
        }
        // A tour is listed backwards, towards where its search began.
        let end = instance.end.or(instance.depot).or(first.map(|edge| network.ends(edge).0));
        end.map(|end| network.euler_tour(&times, end, |_| 0)).unwrap_or_default()
    }

    /// The walk with these traversals and, if the instance has a depot, the edge that closes it.
    fn with_depot(instance: &Instance, traversals: impl Iterator<Item = Edge>) -> Walk {
        let size = instance.network().size();
        match instance.depot {
            Some(_) => Walk::new(size + 1, traversals.chain([size])),
            None => Walk::new(size, traversals),
        }
    }
}
