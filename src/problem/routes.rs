//! The solution of every arc routing problem: walks that can be driven step by step.

use serde::Serialize;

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
        Routes { routes: routes.into_iter().map(|steps| Route { steps }).collect() }
    }

    /// The number of routes that have a step.
    pub(crate) fn used(&self) -> usize {
        self.routes.iter().filter(|route| !route.steps.is_empty()).count()
    }

    /// States the violation if there are more routes than vehicles.
    pub(crate) fn surplus(&self, vehicles: Option<usize>) -> Option<String> {
        let used = self.used();
        let vehicles = vehicles?;
        (used > vehicles).then(|| format!("there are {used} routes, and the fleet has {vehicles}"))
    }
}

impl Step {
    /// The step along the edge at this position, from 1.
    pub fn new(edge: usize, from: impl Into<String>, to: impl Into<String>, service: bool) -> Step {
        Step { edge, from: from.into(), to: to.into(), service, reversed: None }
    }
}
