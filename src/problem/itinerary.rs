//! Follows one route of a fleet: its ends, its stops, what it serves and what it costs. The checkers
//! of all fleet problems use this.

use super::operation::{Duty, Operation};
use super::streets::Streets;
use super::{Action, Closure, Route};
use crate::cost::{Cost, Decimal};
use crate::error::quoted;
use crate::graph::{Arc, Vertex};

/// Something that happens on a route.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Event {
    /// The vehicle drives this arc, and perhaps serves it.
    Drive { arc: Arc, is_service: bool },
    /// It serves this stop.
    Serve(Vertex),
    /// It unloads at this site.
    Unload(Vertex),
}

/// A route, in the terms of its instance.
pub(crate) struct Itinerary {
    /// Steps along unknown edges and stops that cannot be made are left out.
    pub events: Vec<Event>,
    /// This is the cost with turns, services and unloadings, if all edges are known.
    pub cost: Option<Decimal>,
}

impl Event {
    /// The arc that it drives, unless it is a stop.
    pub fn arc(self) -> Option<Arc> {
        if let Event::Drive { arc, .. } = self { Some(arc) } else { None }
    }

    /// The vertex at which the vehicle is afterwards.
    pub fn place(self) -> Vertex {
        match self {
            Event::Drive { arc, .. } => arc.to,
            Event::Serve(vertex) | Event::Unload(vertex) => vertex,
        }
    }
}

impl Operation {
    /// The duty that an event claims to serve.
    pub fn served(&self, event: Event) -> Option<Duty> {
        match event {
            Event::Drive { arc, is_service } => is_service.then(|| self.duty(arc)),
            Event::Serve(vertex) => Some(Duty::Stop(vertex)),
            Event::Unload(_) => None,
        }
    }

    /// Follows the route with this number, and notes what is wrong with its steps, ends and stops.
    pub fn follow(
        &self,
        streets: &Streets,
        route: &Route,
        number: usize,
        violations: &mut Vec<String>,
    ) -> Itinerary {
        let mut faults = Vec::new();
        let trace = streets.trace(route, Closure::Open, &mut faults);
        let mut stops = self.stops_of(streets, route, &mut faults).into_iter().peekable();
        violations.extend(faults.iter().map(|fault| format!("route {number}: {fault}")));
        let wrong_ends = self.wrong_ends(streets, route);
        violations.extend(wrong_ends.iter().map(|fault| format!("route {number} {fault}")));

        let mut events = Vec::with_capacity(route.steps.len());
        for (position, (step, arc)) in route.steps.iter().zip(trace.arcs).enumerate() {
            while let Some((_, stop)) = stops.next_if(|&(after, _)| after == position) {
                events.push(stop);
            }
            events.extend(arc.map(|arc| Event::Drive { arc, is_service: step.service }));
        }
        events.extend(stops.map(|(_, stop)| stop));
        let pays_once = self.sites.is_empty() && route.is_used();
        let surcharges = events.iter().map(|&event| self.surcharge(streets, event));
        let surcharges = surcharges.chain(pays_once.then_some(self.unloading_cost));
        let surcharge = surcharges.map(|cost| i128::from(cost.0)).sum();
        let cost = trace.cost.map(|cost| cost.plus(Decimal::new(surcharge, streets.unit.decimals)));
        Itinerary { events, cost }
    }

    /// What an event costs beyond driving.
    pub fn surcharge(&self, streets: &Streets, event: Event) -> Cost {
        match event {
            Event::Drive { arc, is_service: true } => self.service_premium(streets, arc),
            Event::Unload(_) => self.unloading_cost,
            _ => Cost::ZERO,
        }
    }

    /// The stops that the route can make, each after its number of steps.
    fn stops_of(
        &self,
        streets: &Streets,
        route: &Route,
        faults: &mut Vec<String>,
    ) -> Vec<(usize, Event)> {
        let mut made: Vec<(usize, Event)> = Vec::new();
        for (stop, number) in route.stops.iter().zip(1..) {
            let event = match (route.place_after(stop.after), stop.action) {
                _ if made.last().is_some_and(|last| last.0 > stop.after) => {
                    Err(format!("comes after step {}, and so before the last one", stop.after))
                }
                (None, _) => Err(format!("comes after step {}, which does not exist", stop.after)),
                (Some(place), _) if place != stop.at => Err(format!(
                    "is at {}, but the route is then at {}",
                    quoted(&stop.at),
                    quoted(place)
                )),
                (Some(_), action) => {
                    let is_here = |vertex: &&Vertex| streets.ids[**vertex] == stop.at;
                    let at = || quoted(&stop.at);
                    match action {
                        Action::Serve => {
                            (self.stops.iter().find(is_here).map(|&v| Event::Serve(v)))
                                .ok_or_else(|| format!("serves {}, which is no task", at()))
                        }
                        Action::Unload => {
                            (self.sites.iter().find(is_here).map(|&v| Event::Unload(v)))
                                .ok_or_else(|| format!("unloads at {}, which is no site", at()))
                        }
                    }
                }
            };
            match event {
                Ok(event) => made.push((stop.after, event)),
                Err(fault) => faults.push(format!("stop {number} {fault}")),
            }
        }
        made
    }

    /// Says where a route starts or ends wrongly, as the rest of a sentence about it.
    fn wrong_ends(&self, streets: &Streets, route: &Route) -> Vec<String> {
        let id = |vertex: Vertex| streets.ids[vertex].as_str();
        let ends = route.place_after(0).zip(route.place_after(route.steps.len()));
        let Some((first, last)) = ends else { return Vec::new() };
        let own = self.terminals.iter().find(|terminal| id(terminal[0]) == first);
        let [start, end] = match (own, &self.terminals[..]) {
            (Some(&terminal), _) | (None, &[terminal]) => terminal,
            (None, []) => return Vec::new(),
            (None, _) => return vec![format!("starts at {}, which is no depot", quoted(first))],
        };
        let mut faults = Vec::new();
        for (verb, actual, wanted, role) in
            [("starts", first, start, "start"), ("ends", last, end, "end")]
        {
            if actual != id(wanted) {
                let role = if start == end { "depot" } else { role };
                faults.push(format!(
                    "{verb} at {}, not at the {role} {}",
                    quoted(actual),
                    quoted(id(wanted))
                ));
            }
        }
        faults
    }
}
