//! Path expansion: writes out the deadheading between the arcs that a route serves.

use crate::graph::{Arc, Digraph, Dijkstra, Direction, Vertex};
use crate::problem::streets::Streets;
use crate::problem::{Routes, Step};
use crate::routing::{ServedArcs, State, StateGraph};

/// Finds the streets of shortest paths. Where there is no path it adds nothing, and so leaves a break
/// for the checker to find.
pub(crate) struct PathExpansion<'a> {
    graph: &'a StateGraph<'a>,
    depot: Option<Vertex>,
    /// The legs from and to the depot are the long ones, so they share these two finished searches.
    from_depot: Dijkstra<'a, Digraph>,
    to_depot: Dijkstra<'a, Digraph>,
    /// It runs backwards from the end of each other leg.
    search: Dijkstra<'a, Digraph>,
}

impl<'a> PathExpansion<'a> {
    pub fn new(graph: &'a StateGraph, depot: Option<Vertex>) -> Self {
        let [from_depot, to_depot] = [Direction::Forwards, Direction::Backwards].map(|direction| {
            let mut search = Dijkstra::new(graph.towards(direction));
            search.start(depot).finish();
            search
        });
        let search = Dijkstra::new(graph.towards(Direction::Backwards));
        PathExpansion { graph, depot, from_depot, to_depot, search }
    }

    /// A whole solution as users get it.
    pub fn routes(&mut self, solution: &ServedArcs, streets: &Streets) -> Routes {
        Routes::new(solution.iter().map(|served| self.steps(served, streets)))
    }

    /// The steps of one route, from the depot and back if there is one.
    pub fn steps(&mut self, served: &[Arc], streets: &Streets) -> Vec<Step> {
        self.route(served)
            .into_iter()
            .map(|(arc, is_service)| streets.step(arc, is_service))
            .collect()
    }

    /// The same as arcs, each with whether it is one of those `served`.
    pub fn route(&mut self, served: &[Arc]) -> Vec<(Arc, bool)> {
        self.walk(self.depot, served, self.depot)
    }

    /// The closed walk along these arcs, which goes from the last straight back to the first.
    pub fn cycle(&mut self, served: &[Arc]) -> impl Iterator<Item = Arc> + use<> {
        let walk = self.walk(served.last().map(|arc| arc.to), served, None);
        walk.into_iter().map(|(arc, _)| arc)
    }

    fn walk(
        &mut self,
        start: Option<State>,
        served: &[Arc],
        end: Option<State>,
    ) -> Vec<(Arc, bool)> {
        let mut walk = Vec::new();
        let mut at = start;
        for &arc in served {
            self.deadhead(at, Some(arc.from), &mut walk);
            walk.push((arc, true));
            at = Some(arc.to);
        }
        self.deadhead(at, end, &mut walk);
        walk
    }

    fn deadhead(&mut self, from: Option<State>, to: Option<State>, walk: &mut Vec<(Arc, bool)>) {
        let Some((from, to)) = from.zip(to).filter(|(from, to)| from != to) else { return };
        let graph = self.graph;
        let unserved =
            |direction| move |transition| Some((graph.walked(transition, direction)?, false));
        if Some(from) == self.depot {
            let start = walk.len();
            walk.extend(self.from_depot.path(to).filter_map(unserved(Direction::Forwards)));
            walk[start..].reverse();
        } else if Some(to) == self.depot {
            walk.extend(self.to_depot.path(from).filter_map(unserved(Direction::Backwards)));
        } else {
            self.search.start([to]).find(|&(state, _)| state == from);
            walk.extend(self.search.path(from).filter_map(unserved(Direction::Backwards)));
        }
    }
}
