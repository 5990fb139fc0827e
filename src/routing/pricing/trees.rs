//! Shortest-path trees, which fix the one path that routes take between any two sites.
//!
//! Some optimum deadheads along these alone. Fixing them spares the search all routes that differ
//! only in a tie.

use super::prices::{Price, Prices};
use super::route::Route;
use crate::cost::Cost;
use crate::graph::{Digraph, Dijkstra, Graph, vertex_set};
use crate::routing::cuts::RelaxationGraph;
use crate::routing::distances::{DistanceMatrix, Distances, Site};
use crate::routing::states::Move;
use crate::routing::{Service, State, StateGraph};
use crate::run::{Stopped, scramble};

/// The shortest paths from one site.
struct Tree {
    /// These are the states that it reaches but for its root, each after its parent.
    order: Vec<u32>,
    /// For each of those states, this is its parent and the transition from there.
    parents: Vec<(u32, u32)>,
}

/// A tree for each site from which routes deadhead.
///
/// In a symmetric graph a path lies in the tree of its lower site, so it is the same in both directions.
/// Otherwise it lies in that of its start. Open routes start and end with an edge from the hub.
pub(crate) struct ShortestPathTrees<'a> {
    matrix: &'a DistanceMatrix<'a>,
    relaxation: &'a RelaxationGraph<'a>,
    trees: Vec<Tree>,
}

impl<'a> ShortestPathTrees<'a> {
    pub fn new(
        matrix: &'a DistanceMatrix,
        relaxation: &'a RelaxationGraph,
        poll: impl Fn() -> Result<(), Stopped>,
    ) -> Result<Self, Stopped> {
        let graph = matrix.data.graph;
        let transitions = without_ties(graph);
        let mut search = Dijkstra::new(&transitions);
        let mut trees = Vec::new();
        let exits = matrix.pairs.iter().flat_map(|pair| pair.exits).map(usize::from);
        let is_left = vertex_set(matrix.states.len(), exits.chain(matrix.data.terminal_numbers()));
        for (site, root) in matrix.states.iter().enumerate() {
            poll()?;
            let root = root.filter(|_| is_left[site]);
            let order: Vec<u32> = search.start(root).skip(1).map(|found| found.0 as u32).collect();
            let mut parents = vec![(0, 0); transitions.order()];
            for &state in &order {
                let (transition, parent) =
                    search.parent(state as State).expect("it is not the root");
                parents[state as State] = (parent as u32, transition as u32);
            }
            trees.push(Tree { order, parents });
        }
        Ok(ShortestPathTrees { matrix, relaxation, trees })
    }

    /// For each two sites with a path from the first to the second, the sum of `prices` along it.
    pub(super) fn sums(&self, prices: &Prices) -> Vec<Vec<Price>> {
        let ShortestPathTrees { matrix, relaxation, .. } = self;
        let price = |transition| {
            let edges = relaxation.crossings(transition).map(|edge| prices.deadheads[edge]);
            edges.sum::<Price>() + prices.premium(relaxation.premium(transition))
        };
        let of_transitions = Vec::from_iter((0..matrix.data.graph.moves.len()).map(price));
        let states = &matrix.states;
        let arrivals = Vec::from_iter((0..states.len()).map(|site| matrix.arrival(site as Site)));
        let mut table = vec![vec![0; states.len()]; states.len()];
        let mut sums = vec![0; self.matrix.data.graph.transitions().order()];
        for (root, tree) in self.trees.iter().enumerate() {
            if let Some(state) = states[root] {
                sums[state] = 0;
            }
            for &state in &tree.order {
                let (parent, transition) = tree.parents[state as usize];
                sums[state as usize] = sums[parent as usize] + of_transitions[transition as usize];
            }
            for site in 0..states.len() {
                table[root][site] = match (states[root], arrivals[site]) {
                    _ if site < root && self.is_symmetric() => table[site][root],
                    (Some(_), Some(state)) => sums[state],
                    (Some(end), None) | (None, Some(end)) => {
                        prices.deadheads[relaxation.spoke(end)]
                    }
                    (None, None) => 0,
                };
            }
        }
        table
    }

    /// The route that serves these in turn, from the terminal that suits it best. It can be driven.
    pub fn route(&self, services: Vec<Service>) -> Route {
        self.route_at(self.matrix.terminal(&services), services)
    }

    /// The same from this terminal.
    pub fn route_at(&self, terminal: usize, services: Vec<Service>) -> Route {
        let data = self.matrix.data;
        let mut route =
            Route { services: Vec::new(), terminal, premium: Cost::ZERO, deadheads: Vec::new() };
        let mut at = terminal as Site;
        for &service in &services {
            self.add_path(at, self.matrix.entry(service), &mut route);
            route.premium += data.mode(service).cost - data.cost(service.task);
            at = self.matrix.exit(service);
        }
        self.add_path(at, terminal as Site, &mut route);
        Route { services, ..route }
    }

    fn add_path(&self, from: Site, to: Site, route: &mut Route) {
        let [from, to] =
            if self.is_symmetric() { [from.min(to), from.max(to)] } else { [from, to] };
        match [self.matrix.states[from as usize], self.matrix.arrival(to)] {
            [Some(root), Some(mut at)] => {
                while at != root {
                    let (parent, transition) = self.trees[from as usize].parents[at];
                    route.deadheads.extend(self.relaxation.crossings(transition as usize));
                    route.premium += self.relaxation.premium(transition as usize);
                    at = parent as State;
                }
            }
            [one, other] => {
                route.deadheads.extend(one.or(other).map(|end| self.relaxation.spoke(end)))
            }
        }
    }

    fn is_symmetric(&self) -> bool {
        self.matrix.data.graph.is_symmetric()
    }
}

/// The transitions, with lengths that rank paths by cost, then by their number of transitions, and then by
/// chance. So different sites break a tie alike.
fn without_ties(graph: &StateGraph) -> Digraph {
    let transitions = graph.transitions();
    let order = transitions.order() as i64;
    let ranked = |cost: Cost| cost.0 * order + 1;
    let longest_path = transitions.arcs().map(|arc| ranked(arc.2)).max().unwrap_or(1) * order;
    // Chance gets the bits that are left below 2⁶¹.
    let chances = ((1 << 61) / longest_path / order).clamp(0, 1 << 16);
    transitions.with_costs(|transition, cost| {
        // Both directions of an edge get the same chance.
        let key = if let Move::Drive(arc) = graph.moves[transition] {
            arc as usize / 2
        } else {
            transition
        };
        let chance = (scramble(key as u64) % (chances as u64 + 1)) as i64;
        Cost(ranked(cost) * (chances * order).max(1) + chance)
    })
}
