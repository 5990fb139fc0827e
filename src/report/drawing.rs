//! A solution as things to draw and to list, whatever the problem. Every picture, track and cue
//! sheet is made from this.

use crate::cost::Decimal;
use crate::problem::Action;
use crate::problem::map::{Frame, Position, Projection};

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

/// A step or a stop of a route, an edge of a tree, or one thing that is assigned.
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
    /// If it is set, the leg is a stop. It goes nowhere, and its shape is one point twice.
    pub action: Option<Action>,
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
    /// It is to be served, or covered from near by.
    Target,
    /// It may be visited.
    Stop,
    /// Routes unload here.
    Site,
}

impl Track {
    pub fn new(name: String, capacity: Option<Decimal>) -> Track {
        Track { name, legs: Vec::new(), capacity }
    }

    /// Appends a leg whose `load` is what it adds, and fills in the running totals.
    pub fn push(&mut self, leg: Leg) {
        let total = self.cost().plus(leg.cost);
        let carried = self.legs.last().and_then(|last| last.load);
        let load = carried.filter(|_| leg.action != Some(Action::Unload)).unwrap_or_default();
        self.legs.push(Leg { total, load: leg.load.map(|added| load.plus(added)), ..leg });
    }

    pub fn cost(&self) -> Decimal {
        self.legs.last().map(|leg| leg.total).unwrap_or_default()
    }

    /// The most that it carries at any time.
    pub fn load(&self) -> Option<Decimal> {
        self.legs.iter().filter_map(|leg| leg.load).max()
    }

    /// Each leg, with the last step before it.
    pub fn legs_after_steps(&self) -> impl Iterator<Item = (&Leg, Option<&Leg>)> {
        self.legs.iter().scan(None, |last, leg| {
            Some((leg, if leg.action.is_some() { *last } else { last.replace(leg) }))
        })
    }
}

impl Drawing {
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
