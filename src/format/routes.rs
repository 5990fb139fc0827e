//! Reads routes from JSON.

use serde_json::Value;

use super::solution::id;
use crate::error::{Error, Result};
use crate::problem::{Routes, Step};

pub(crate) fn from_json(solution: &Value) -> Result<Routes> {
    let malformed = |what: String| {
        Error::usage(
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
                format!("step {position} of route {number} needs an `edge` number, `from` and `to`")
            };
            step(value).ok_or_else(|| malformed(cause()))
        };
        steps.iter().zip(1..).map(read).collect()
    });
    Ok(Routes::new(routes.collect::<Result<Vec<_>>>()?))
}

fn step(value: &Value) -> Option<Step> {
    let service = value["service"].as_bool().unwrap_or(false);
    Some(Step::new(
        id(&value["edge"])?.parse().ok()?,
        id(&value["from"])?,
        id(&value["to"])?,
        service,
    ))
}
