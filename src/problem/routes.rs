//! The solution of every arc routing problem: walks that can be driven step by step.

use serde::Serialize;

use crate::cost::Decimal;

/// One or more walks through a network.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Routes {
    /// A postman has exactly one, which is empty if there is nothing to do.
    pub routes: Vec<Route>,
}

/// A walk.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Route {
    /// Every edge walked, in order.
    pub steps: Vec<Step>,
    /// Where a fleet's vehicle serves a vertex or unloads, in order.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub stops: Vec<Stop>,
}

/// A halt between two steps.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Stop {
    /// The number of steps walked so far.
    pub after: usize,
    /// The id of the vertex.
    pub at: String,
    /// What the vehicle does there.
    pub action: Action,
}

/// What a vehicle does at a [`Stop`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Action {
    /// It serves the vertex.
    Serve,
    /// It unloads all that it carries.
    Unload,
}

/// One traversal of an edge.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Step {
    /// The edge's position among the file's edges, from 1.
    pub edge: usize,
    /// The id of the vertex at which the step starts.
    pub from: String,
    /// The id of the vertex at which it ends.
    pub to: String,
    /// Whether it serves or covers something for the first time. If not, it is deadheading.
    pub service: bool,
    /// Whether a step round a loop goes against the direction in which the loop is drawn. It is `None`
    /// on any other edge, and where that does not matter. The checker then takes the better direction.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reversed: Option<bool>,
}

impl Routes {
    /// One route for each list of steps.
    pub fn new(routes: impl IntoIterator<Item = Vec<Step>>) -> Routes {
        Routes {
            routes: routes.into_iter().map(|steps| Route { steps, stops: Vec::new() }).collect(),
        }
    }

    /// The number of routes that have a step or a stop.
    pub(crate) fn used(&self) -> usize {
        self.routes.iter().filter(|route| route.is_used()).count()
    }

    /// States the violation if there are more routes than vehicles.
    pub(crate) fn surplus(&self, vehicles: Option<usize>) -> Option<String> {
        let used = self.used();
        let vehicles = vehicles?;
        (used > vehicles).then(|| format!("there are {used} routes, and the fleet has {vehicles}"))
    }

    /// States the violation if the route with this number is longer than the limit.
    pub(crate) fn too_long(
        number: usize,
        length: Option<Decimal>,
        limit: Option<Decimal>,
    ) -> Option<String> {
        let (length, limit) = length.zip(limit)?;
        (length > limit)
            .then(|| format!("route {number} is {length} long, above the limit {limit}"))
    }
}

impl Route {
    /// Whether it takes a vehicle.
    pub(crate) fn is_used(&self) -> bool {
        !self.steps.is_empty() || !self.stops.is_empty()
    }

    /// The id of the vertex at which the vehicle is after so many steps, if the route has that many.
    pub(crate) fn place_after(&self, steps: usize) -> Option<&str> {
        match (steps.checked_sub(1), self.steps.first()) {
            (Some(last), _) => self.steps.get(last).map(|step| step.to.as_str()),
            (None, Some(first)) => Some(&first.from),
            (None, None) => self.stops.first().map(|stop| stop.at.as_str()),
        }
    }
}

impl Stop {
    /// The stop at the vertex with the id `at`, after so many steps.
    pub fn new(after: usize, at: impl Into<String>, action: Action) -> Stop {
        Stop { after, at: at.into(), action }
    }
}

impl Step {
    /// The step along the edge at this position, from 1.
    pub fn new(edge: usize, from: impl Into<String>, to: impl Into<String>, service: bool) -> Step {
        Step { edge, from: from.into(), to: to.into(), service, reversed: None }
    }
}
