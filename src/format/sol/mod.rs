//! Solutions that list only the tasks served: the `.sol` files of other solvers, and ours.

mod layouts;
mod resolve;

use std::path::Path;

use rustc_hash::FxHashMap;

use super::solution::{self, Submitted};
use super::{Text, routes};
use crate::cost::Decimal;
use crate::error::Result;
use crate::graph::{Edge, Vertex};
use crate::problem::fleet::Cargo;
use crate::problem::streets::Streets;
use crate::problem::{Routes, Step};

/// A task as a file names it.
struct Mention {
    ends: [String; 2],
    number: Option<Number>,
}

/// What tells parallel edges apart, counted from 1.
#[derive(Clone, Copy)]
enum Number {
    OfEdge(usize),
    OfTask(usize),
}

/// A route as a file lists it.
#[derive(Default)]
struct Listed {
    mentions: Vec<Mention>,
    /// The ids at which it starts and ends, where the file has them.
    depots: [Option<String>; 2],
}

/// Reads JSON or any layout of `.sol`. Without a `depot`, routes run from task to task.
pub(super) fn read(
    path: &Path,
    streets: &Streets,
    depot: Option<Vertex>,
    cargo: Option<&Cargo>,
) -> Result<Submitted<Routes>> {
    Text::read(path, |text| {
        if solution::is_json(text) {
            return solution::parse_json(text, routes::from_json);
        }
        let Submitted { solution: listed, claimed, .. } = layouts::parse(text)?;
        Ok(Submitted::new(resolve::routes(&listed, streets, depot, cargo), claimed))
    })
}

/// The course format. An id that is not plain is quoted as in JSON, and a task that has a parallel
/// one gets its edge's number as a third entry.
pub(crate) fn sol_text(streets: &Streets, routes: &Routes, objective: Option<Decimal>) -> String {
    let parallels = tasks_by_ends(streets);
    let id = |id: &str| match id.chars().all(layouts::is_plain) {
        true => id.to_owned(),
        false => serde_json::Value::from(id).to_string(),
    };
    let task = |step: &Step| match parallels
        [&unordered(streets.network.ends(streets.arc(step).edge))]
        .len()
    {
        1 => format!("({},{}),", id(&step.from), id(&step.to)),
        _ => format!("({},{},{}),", id(&step.from), id(&step.to), step.edge),
    };
    let routes = routes.routes.iter().map(|route| {
        format!(
            "0,{}0",
            route.steps.iter().filter(|step| step.service).map(task).collect::<String>()
        )
    });
    let cost = objective.map(|cost| format!("q {cost}\n")).unwrap_or_default();
    format!("s {}\n{cost}", routes.collect::<Vec<_>>().join(","))
}

fn unordered((u, v): (Vertex, Vertex)) -> (Vertex, Vertex) {
    (u.min(v), u.max(v))
}

fn tasks_by_ends(streets: &Streets) -> FxHashMap<(Vertex, Vertex), Vec<Edge>> {
    let mut tasks: FxHashMap<_, Vec<Edge>> = FxHashMap::default();
    for edge in streets.required.ones() {
        tasks.entry(unordered(streets.network.ends(edge))).or_default().push(edge);
    }
    tasks
}
