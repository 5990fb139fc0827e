//! Translates between lists of services and the routes that users see.

use rustc_hash::FxHashMap;

use super::distances::PathExpansion;
use super::states::Move;
use super::{RoutingData, Service, ServiceLists, State, Task, avoid_u_turns};
use crate::cost::Load;
use crate::graph::{Arc, Graph};
use crate::problem::itinerary::Event;
use crate::problem::operation::{Duty, Operation};
use crate::problem::streets::Streets;
use crate::problem::{Action, Closure, Route, Routes, Step, Stop};

/// A fleet's instance, and the data as which it is posed.
#[derive(Clone, Copy)]
pub(crate) struct Itineraries<'a> {
    pub streets: &'a Streets,
    pub operation: &'a Operation,
    pub data: &'a RoutingData<'a>,
}

impl Itineraries<'_> {
    /// The events of each route of a solution.
    pub fn expand(self, solution: &ServiceLists) -> Vec<Vec<Event>> {
        let mut expansion = PathExpansion::new(self.data.graph, &self.data.terminals);
        solution.iter().map(|route| expansion.route(self.data, route)).collect()
    }

    /// Routes as users get them.
    pub fn routes(self, routes: &[Vec<Event>]) -> Routes {
        Routes { routes: routes.iter().map(|events| self.route(events)).collect() }
    }

    fn route(self, events: &[Event]) -> Route {
        let mut route = Route::default();
        for &event in events {
            let stop =
                |action| Stop::new(route.steps.len(), &self.streets.ids[event.place()], action);
            match event {
                Event::Drive { arc, is_service } => route.steps.push(self.step(arc, is_service)),
                Event::Serve(_) => route.stops.push(stop(Action::Serve)),
                Event::Unload(_) => route.stops.push(stop(Action::Unload)),
            }
        }
        route
    }

    fn step(self, arc: Arc, is_service: bool) -> Step {
        let step = self.streets.step(arc, is_service);
        let has_sides = arc.from == arc.to && self.operation.two_sided.contains(arc.edge);
        Step { reversed: step.reversed.or(has_sides.then_some(arc.is_back)), ..step }
    }

    /// The same route with few U-turns. One that unloads on its way stays as it is.
    pub fn straighten(self, events: Vec<Event>) -> Vec<Event> {
        let Itineraries { streets, operation, data } = self;
        let walk = Vec::from_iter(events.iter().copied().filter_map(Event::arc));
        if data.graph.has_sites() || walk.is_empty() {
            return events;
        }
        // A service stays with its direction, unless that makes no difference.
        let may_reverse = data.graph.is_symmetric();
        let key = |event: Event| match event {
            Event::Drive { arc, .. } if !may_reverse => Duty::Side(arc),
            Event::Drive { arc, .. } => Duty::Edge(arc.edge),
            _ => Duty::Stop(event.place()),
        };
        let services = events.iter().filter(|&&event| operation.served(event).is_some());
        let mut unserved = rustc_hash::FxHashSet::from_iter(services.map(|&event| key(event)));
        let mut straightened = Vec::with_capacity(events.len());
        for arc in avoid_u_turns(streets, &walk, Closure::Open, may_reverse) {
            for event in [
                Event::Serve(arc.from),
                Event::Drive { arc, is_service: true },
                Event::Serve(arc.to),
            ] {
                match unserved.remove(&key(event)) {
                    true => straightened.push(event),
                    false if key(event).edge().is_some() => {
                        straightened.push(Event::Drive { arc, is_service: false })
                    }
                    false => {}
                }
            }
        }
        straightened
    }

    /// The events of routes that have passed the checker.
    pub fn events(self, routes: &Routes) -> Vec<Vec<Event>> {
        let follow = |route| self.operation.follow(self.streets, route, 0, &mut Vec::new()).events;
        routes.routes.iter().map(follow).collect()
    }

    /// The services of legal routes that serve each task once, in the modes in which they do.
    pub fn services(self, routes: &[Vec<Event>]) -> ServiceLists {
        let tasks = FxHashMap::from_iter(self.data.duties.iter().copied().zip(0..));
        let lists = routes.iter().map(|events| self.list(events, &tasks));
        lists.filter(|list| !list.is_empty()).collect()
    }

    fn list(self, events: &[Event], tasks: &FxHashMap<Duty, Task>) -> Vec<Service> {
        let data = self.data;
        let mut list = Vec::new();
        let mut is_empty = data.graph.has_sites();
        let mut at = None;
        for &event in events {
            // The walk is followed in the first layer.
            let (entry, exit, arc) = match event {
                Event::Drive { arc, .. } => {
                    let [entry, exit] = self.drive(at.unwrap_or(arc.from), arc);
                    (entry, exit, Some(arc))
                }
                _ => (at.unwrap_or(event.place()), at.unwrap_or(event.place()), None),
            };
            at = Some(exit);
            is_empty |= matches!(event, Event::Unload(_));
            if let Some(task) = self.operation.served(event).map(|duty| tasks[&duty]) {
                let modes = &data.modes[task];
                let mode = modes
                    .iter()
                    .position(|mode| mode.entry == entry && mode.arc == arc)
                    .unwrap_or(0);
                list.push(Service {
                    task,
                    mode: mode + if is_empty { modes.len() / 2 } else { 0 },
                });
                is_empty &= data.demands[task] == Load::ZERO;
            }
        }
        list
    }

    /// The ends of the transition by which a vehicle in this state drives an arc, perhaps after a turn.
    fn drive(self, state: State, arc: Arc) -> [State; 2] {
        let graph = self.data.graph;
        let exits = |from| {
            graph
                .transitions()
                .exits(from)
                .map(move |(number, to, _)| (graph.moves[number], from, to))
        };
        let turns = exits(state).filter(|exit| exit.0 == Move::Turn).flat_map(|exit| exits(exit.2));
        let found =
            exits(state).chain(turns).find(|exit| exit.0 == Move::Drive(arc.number() as u32));
        found.map(|(_, from, to)| [from, to]).expect("the walk is legal")
    }
}
