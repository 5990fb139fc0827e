//! Reads routes from our own JSON: `routes`, each with its `steps` and perhaps `stops`.

use serde_json::Value;

use super::{Stops, Walks};
use crate::error::{Error, Result};
use crate::format::solution::{Leg, id};
use crate::problem::{Action, Routes, Stop};

/// The routes exactly as they are written. A step that names no edge takes none.
pub(crate) fn routes_from_json(solution: &Value) -> Result<Routes> {
    let routes = legs(solution)?.into_iter();
    let mut routes = Routes::new(routes.map(|legs| legs.into_iter().map(Leg::into_step).collect()));
    for (route, stops) in routes.routes.iter_mut().zip(stops(solution)?) {
        route.stops = stops;
    }
    Ok(routes)
}

pub(super) fn stops(solution: &Value) -> Result<Stops> {
    let stop = |stop: &Value| {
        let action = match stop["action"].as_str()? {
            "serve" => Action::Serve,
            "unload" => Action::Unload,
            _ => return None,
        };
        Some(Stop::new(id(&stop["after"])?.parse().ok()?, id(&stop["at"])?, action))
    };
    let of_route = |(route, number): (&Value, usize)| {
        let stops = match &route["stops"] {
            Value::Null => Some(Vec::new()),
            listed => listed.as_array().and_then(|stops| stops.iter().map(stop).collect()),
        };
        stops.ok_or_else(|| {
            Error::input(
                format!("each stop of route {number} needs `after`, `at` and `action`"),
                r#"write "stops": [{"after": 1, "at": "5", "action": "serve"}], or "unload""#,
            )
        })
    };
    solution["routes"].as_array().into_iter().flatten().zip(1..).map(of_route).collect()
}

/// Whether the solution has our shape, though perhaps with faults in its steps.
pub(super) fn has_steps(solution: &Value) -> bool {
    let is_ours = |step: &Value| ["edge", "from"].iter().any(|key| step.get(key).is_some());
    let has_our_steps = |route: &Value| {
        route["steps"].as_array().is_some_and(|steps| steps.first().is_none_or(is_ours))
    };
    solution["routes"].as_array().is_some_and(|routes| routes.iter().all(has_our_steps))
}

pub(super) fn legs(solution: &Value) -> Result<Walks> {
    let malformed = |what: String| {
        Error::input(
            what,
            r#"write {"routes": [{"steps": [{"edge": 1, "from": "1", "to": "2"}]}]}"#,
        )
    };
    let routes = solution["routes"].as_array();
    let routes =
        routes.ok_or_else(|| malformed("the solution has no list named `routes`".to_owned()))?;
    let routes = routes.iter().zip(1..).map(|(route, number): (_, usize)| {
        let steps = route["steps"].as_array();
        let steps =
            steps.ok_or_else(|| malformed(format!("route {number} has no list named `steps`")))?;
        let read = |(value, position): (_, usize)| {
            let cause = || {
                format!("step {position} of route {number} needs `from` and `to`, and any `edge` as a number")
            };
            leg(value).ok_or_else(|| malformed(cause()))
        };
        steps.iter().zip(1..).map(read).collect()
    });
    routes.collect()
}

fn leg(step: &Value) -> Option<Leg> {
    let edge = match &step["edge"] {
        Value::Null => None,
        number => Some(id(number)?.parse().ok()?),
    };
    let service = step["service"].as_bool();
    let reversed = step["reversed"].as_bool();
    Some(Leg { edge, service, reversed, ..Leg::new(id(&step["from"])?, id(&step["to"])?) })
}
