//! Makes a drawing of routes along streets.

use super::drawing::{Drawing, Leg, Role, Track};
use super::layout;
use crate::cost::{Cost, Decimal, Load};
use crate::graph::Vertex;
use crate::problem::itinerary::Event;
use crate::problem::map::Map;
use crate::problem::operation::Operation;
use crate::problem::streets::Streets;
use crate::problem::{Action, Closure, Route, Routes, fleet};

/// The problem whose routes are drawn.
#[derive(Clone, Copy)]
pub(crate) struct Setting<'a> {
    pub streets: &'a Streets,
    /// A postman's is empty.
    pub operation: &'a Operation,
    /// It has the demands, if vehicles carry loads.
    pub loads: Option<&'a fleet::Instance>,
    /// Routes start or end at these vertices.
    pub bases: &'a [Vertex],
    pub closure: Closure,
}

impl Setting<'_> {
    /// Draws routes that have passed the checker.
    pub fn draw(self, routes: &Routes) -> Drawing {
        let Setting { streets, operation, bases, .. } = self;
        let network = &streets.network;
        let estimate = streets.map.frame.is_none().then(|| layout::of_network(network));
        let map = estimate.as_ref().unwrap_or(&streets.map);
        let street = |edge| (map.shape(network.arc(edge)).collect(), streets.required[edge]);
        let used = routes.routes.iter().filter(|route| route.is_used());
        let mut drawing = Drawing {
            frame: streets.map.frame,
            streets: network.edges().map(street).collect(),
            tracks: used.zip(1..).map(|(route, number)| self.track(route, number, map)).collect(),
            marks: Vec::new(),
        };
        for (role, vertices) in [
            (Role::Target, &operation.stops[..]),
            (Role::Site, &operation.sites),
            (Role::Base, bases),
        ] {
            for &vertex in vertices {
                drawing.mark(role, map.positions[vertex], &streets.ids[vertex]);
            }
        }
        drawing
    }

    fn track(self, route: &Route, number: usize, map: &Map) -> Track {
        let Setting { streets, operation, loads, closure, .. } = self;
        let mut track = Track::new(format!("Route {number}"), loads.map(fleet::Instance::capacity));
        let arcs = streets.arcs(route);
        let mut driving =
            (0..arcs.len()).filter_map(|position| streets.step_cost(&arcs, position, closure));
        let mut events = operation.follow(streets, route, number, &mut Vec::new()).events;
        if operation.sites.is_empty() && operation.unloading_cost > Cost::ZERO {
            // A route that pays once for unloading does so where it ends.
            events.extend(events.last().map(|last| Event::Unload(last.place())));
        }
        for event in events {
            let is_drive = matches!(event, Event::Drive { .. });
            let driven = is_drive.then(|| driving.next()).flatten().unwrap_or_default();
            let load = loads.map(|instance| {
                let demand =
                    operation.served(event).map_or(Load::ZERO, |duty| instance.demand(duty));
                instance.demands.express(demand)
            });
            let cost = streets.unit.express(driven + operation.surcharge(streets, event));
            track.push(Leg { cost, load, total: Decimal::default(), ..self.leg(event, map) });
        }
        track
    }

    /// The leg of an event, without its cost and its load.
    fn leg(self, event: Event, map: &Map) -> Leg {
        let streets = self.streets;
        let stop = |vertex: Vertex, action| Leg {
            from: streets.ids[vertex].clone(),
            to: streets.ids[vertex].clone(),
            shape: vec![map.positions[vertex]; 2],
            is_service: action == Action::Serve,
            action: Some(action),
            ..Leg::default()
        };
        match event {
            Event::Drive { arc, is_service } => Leg {
                edge: Some(streets.number(arc.edge)),
                from: streets.ids[arc.from].clone(),
                to: streets.ids[arc.to].clone(),
                label: streets.map.street(arc.edge).name.clone(),
                shape: map.shape(arc).collect(),
                is_service,
                is_wrong_way: streets.is_wrong_way(arc),
                ..Leg::default()
            },
            Event::Serve(vertex) => stop(vertex, Action::Serve),
            Event::Unload(vertex) => stop(vertex, Action::Unload),
        }
    }
}
