//! A solution as things to draw and to list, whatever the problem. Every picture, track and cue
//! sheet is made from this.

use super::layout;
use crate::cost::{Decimal, Load};
use crate::graph::{Arc, Vertex};
use crate::problem::fleet::Demands;
use crate::problem::map::{Frame, Position, Projection};
use crate::problem::streets::Streets;
use crate::problem::{Closure, Routes};

/// A solution's routes with their surroundings. All its positions are in one frame.
#[derive(Default)]
pub(crate) struct Drawing {
    /// The frame is `None` if the positions are estimated from the distances, or there are none.
    pub frame: Option<Frame>,
    /// Each street of the network has its shape here, and whether it is required.
    pub streets: Vec<(Vec<Position>, bool)>,
    pub tracks: Vec<Track>,
    pub marks: Vec<Mark>,
}

/// A route, a branch, or the things in one place.
#[derive(Default)]
pub(crate) struct Track {
    pub name: String,
    pub legs: Vec<Leg>,
    pub capacity: Option<Decimal>,
}

/// A step of a route, an edge of a tree, or one thing that is assigned.
#[derive(Default)]
pub(crate) struct Leg {
    /// A step along a street has the edge's number, counted from 1.
    pub edge: Option<usize>,
    pub from: String,
    pub to: String,
    /// The label is the street's name, or what else there is to say.
    pub label: String,
    /// The shape runs in the direction of travel. It has two points or more, or none if there is no
    /// map.
    pub shape: Vec<Position>,
    /// The cost includes the turn into the leg.
    pub cost: Decimal,
    /// The total and the load are those of the track up to this leg's end.
    pub total: Decimal,
    pub load: Option<Decimal>,
    pub is_service: bool,
    pub is_wrong_way: bool,
}

/// A labelled point on the map.
pub(crate) struct Mark {
    pub role: Role,
    pub position: Position,
    pub label: String,
}

/// What a mark stands for.
#[derive(Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Role {
    /// Routes start or end here.
    Base,
    /// It is to be covered from near by.
    Target,
    /// It may be visited.
    Stop,
}

impl Track {
    pub fn new(name: String, capacity: Option<Decimal>) -> Track {
        Track { name, legs: Vec::new(), capacity }
    }

    /// Appends a leg whose `load` is what it adds, and fills in the running totals.
    pub fn push(&mut self, leg: Leg) {
        let total = self.cost().plus(leg.cost);
        let load = self.load().unwrap_or_default();
        self.legs.push(Leg { total, load: leg.load.map(|added| load.plus(added)), ..leg });
    }

    pub fn cost(&self) -> Decimal {
        self.legs.last().map(|leg| leg.total).unwrap_or_default()
    }

    pub fn load(&self) -> Option<Decimal> {
        self.legs.last()?.load
    }
}

impl Drawing {
    /// Draws routes that have passed the checker. The `bases` are where they start or end.
    pub fn of_routes(
        streets: &Streets,
        routes: &Routes,
        demands: Option<&Demands>,
        bases: &[Vertex],
        closure: Closure,
    ) -> Drawing {
        let network = &streets.network;
        let unit = streets.unit;
        let estimate = streets.map.frame.is_none().then(|| layout::of_network(network));
        let map = estimate.as_ref().unwrap_or(&streets.map);
        let shape = |edge| map.shape(network.arc(edge)).collect::<Vec<Position>>();
        let mut drawing = Drawing { frame: streets.map.frame, ..Drawing::default() };
        drawing.streets =
            network.edges().map(|edge| (shape(edge), streets.required[edge])).collect();
        for route in routes.routes.iter().filter(|route| !route.steps.is_empty()) {
            let capacity = demands.map(|demands| demands.express(demands.capacity));
            let mut track = Track::new(format!("Route {}", drawing.tracks.len() + 1), capacity);
            let arcs = streets.arcs(route);
            for (position, step) in route.steps.iter().enumerate() {
                let arc @ Arc { edge, .. } = arcs[position].expect("the checker knows the edge");
                let cost = streets.step_cost(&arcs, position, closure).unwrap_or_default();
                let demand = |demands: &Demands| {
                    if step.service { demands.amounts[edge] } else { Load::ZERO }
                };
                track.push(Leg {
                    edge: Some(step.edge),
                    from: step.from.clone(),
                    to: step.to.clone(),
                    label: streets.map.street(edge).name.clone(),
                    shape: map.shape(arc).collect(),
                    cost: unit.express(cost),
                    total: Decimal::default(),
                    load: demands.map(|demands| demands.express(demand(demands))),
                    is_service: step.service,
                    is_wrong_way: streets.is_wrong_way(arc),
                });
            }
            drawing.tracks.push(track);
        }
        for &vertex in bases {
            drawing.mark(Role::Base, map.positions[vertex], &streets.ids[vertex]);
        }
        drawing
    }

    pub fn mark(&mut self, role: Role, position: Position, label: &str) {
        self.marks.push(Mark { role, position, label: label.to_owned() });
    }

    /// Lists the positions of all streets, legs and marks.
    pub fn positions(&self) -> impl Iterator<Item = Position> {
        let legs = self.tracks.iter().flat_map(|track| &track.legs).map(|leg| &leg.shape);
        let shapes = self.streets.iter().map(|street| &street.0).chain(legs);
        shapes.flatten().copied().chain(self.marks.iter().map(|mark| mark.position))
    }

    /// Chooses a flat view in which to look at the whole drawing.
    pub fn projection(&self) -> Projection {
        let centre = self.positions().next().unwrap_or_default();
        Projection::around(centre, self.frame.unwrap_or(Frame::Plane))
    }
}
