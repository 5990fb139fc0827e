//! Path expansion: writes out the deadheading between the services of a route.

use crate::cost::Load;
use crate::graph::{Arc, Digraph, Dijkstra, Direction};
use crate::problem::itinerary::Event;
use crate::routing::{RoutingData, Service, State, StateGraph};

/// Finds the streets of shortest paths. Where there is no path it adds nothing, and so leaves a break
/// for the checker to find.
pub(crate) struct PathExpansion<'a> {
    graph: &'a StateGraph<'a>,
    /// The legs from and to terminals are the long ones, so each has two finished searches: from its
    /// start, and back from its end.
    around_terminals: Vec<[Dijkstra<'a, Digraph>; 2]>,
    /// It runs backwards from the end of each other leg.
    search: Dijkstra<'a, Digraph>,
}

impl<'a> PathExpansion<'a> {
    pub fn new(graph: &'a StateGraph, terminals: &[[State; 2]]) -> Self {
        let finished = |direction, source| {
            let mut search = Dijkstra::new(graph.towards(direction));
            search.start([source]).finish();
            search
        };
        let around = |&[start, end]: &[State; 2]| {
            [finished(Direction::Forwards, start), finished(Direction::Backwards, end)]
        };
        let search = Dijkstra::new(graph.towards(Direction::Backwards));
        PathExpansion { graph, around_terminals: terminals.iter().map(around).collect(), search }
    }

    /// All that happens on a route, from and to the terminal that suits it best. It unloads only what it
    /// has served.
    pub fn route(&mut self, data: &RoutingData, route: &[Service]) -> Vec<Event> {
        let Some((&first, &last)) = route.first().zip(route.last()) else { return Vec::new() };
        let graph = self.graph;
        let ends = [data.mode(first).entry, data.mode(last).exit];
        let ways = |[outward, homeward]: &[Dijkstra<Digraph>; 2]| {
            Some(outward.distance(ends[0])? + homeward.distance(ends[1])?)
        };
        let terminals = self.around_terminals.iter().enumerate();
        let terminal =
            terminals.filter_map(|(number, searches)| Some((ways(searches)?, number))).min();
        let [mut events, home] = terminal.map_or_else(Default::default, |(_, number)| {
            [(0, Direction::Forwards), (1, Direction::Backwards)].map(|(end, direction)| {
                let path = self.around_terminals[number][end].path(ends[end]);
                Vec::from_iter(path.filter_map(|transition| graph.event(transition, direction)))
            })
        });
        events.reverse();
        let mut at = ends[0];
        let mut load = Load::ZERO;
        let mut deadhead = |events: &mut Vec<Event>, path: Vec<Event>, demand: Load| {
            let is_needed = |event: &Event| {
                !matches!(event, Event::Unload(_)) || std::mem::take(&mut load) > Load::ZERO
            };
            events.extend(path.into_iter().filter(is_needed));
            load += demand;
        };
        for &service in route {
            let mode = data.mode(service);
            deadhead(&mut events, self.path(at, mode.entry), data.demands[service.task]);
            let stop = Event::Serve(data.ends(service.task)[0]);
            events.push(mode.arc.map_or(stop, |arc| Event::Drive { arc, is_service: true }));
            at = mode.exit;
        }
        deadhead(&mut events, home, Load::ZERO);
        events
    }

    /// The closed walk along these arcs, which goes from the last straight back to the first. The graph
    /// has one state for each junction.
    pub fn cycle(&mut self, served: &[Arc]) -> impl Iterator<Item = Arc> + use<> {
        let mut walk = Vec::new();
        for (before, &arc) in served.last().into_iter().chain(served).zip(served) {
            walk.extend(self.path(before.to, arc.from).into_iter().filter_map(Event::arc));
            walk.push(arc);
        }
        walk.into_iter()
    }

    fn path(&mut self, from: State, to: State) -> Vec<Event> {
        if from == to {
            return Vec::new();
        }
        self.search.start([to]).find(|&(state, _)| state == from);
        self.search
            .path(from)
            .filter_map(|transition| self.graph.event(transition, Direction::Backwards))
            .collect()
    }
}
