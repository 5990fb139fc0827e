//! Reads solutions: ours in JSON, those of other solvers, and plain lists. See `docs/solutions.md`.

mod assignment;
mod plain;
mod routes;
mod schedule;
#[cfg(test)]
mod tests;
mod tour;

use serde_json::Value;

pub(crate) use self::assignment::{
    assignment_from_json, read_assignment, read_tree, tree_from_json,
};
pub(crate) use self::routes::{routes_from_json, sol_text};
pub(crate) use self::schedule::schedule_text;
pub(crate) use self::tour::tour_from_json;
use super::Text;
use crate::cost::Decimal;
use crate::error::{Error, Result};
use crate::problem::Step;

/// The version of the result format.
pub(crate) const SCHEMA: u64 = 1;

/// No edge has this number, so the checker names a step that takes it.
const NO_EDGE: usize = 0;

/// A solution from a file, with the cost that the file claims for it.
pub(crate) struct Submitted<S> {
    /// It has not been checked yet.
    pub solution: S,
    /// This is the objective that the file states, if it states one.
    pub claimed: Option<Decimal>,
    /// This is what the reader had to guess, each with its remedy.
    pub warnings: Vec<String>,
}

impl<S> Submitted<S> {
    pub fn new(solution: S, claimed: Option<Decimal>) -> Submitted<S> {
        Submitted { solution, claimed, warnings: Vec::new() }
    }

    /// The same claim and warnings, with the solution in another form.
    fn with<T>(self, solution: T) -> Submitted<T> {
        Submitted { solution, claimed: self.claimed, warnings: self.warnings }
    }
}

/// A step as a file gives it, which may leave open which edge it takes and whether it serves.
#[derive(Clone)]
struct Leg {
    /// It starts at the vertex with this id.
    from: String,
    /// It ends at the vertex with this id.
    to: String,
    /// It takes the edge with this number.
    edge: Option<usize>,
    /// It serves its edge, or only deadheads.
    service: Option<bool>,
    /// It goes round a loop against the direction in which that is drawn.
    reversed: Option<bool>,
}

impl Leg {
    fn new(from: impl Into<String>, to: impl Into<String>) -> Leg {
        Leg { from: from.into(), to: to.into(), edge: None, service: None, reversed: None }
    }

    fn into_step(self) -> Step {
        let edge = self.edge.unwrap_or(NO_EDGE);
        let step = Step::new(edge, self.from, self.to, self.service.unwrap_or(false));
        Step { reversed: self.reversed, ..step }
    }
}

/// A file of JSON: a whole result, or a bare solution.
struct Json {
    /// This is all of the file.
    file: Value,
}

impl Json {
    fn parse(text: &Text) -> Result<Json> {
        let file: Value = serde_json::from_str(text.as_str()).map_err(|error| {
            Error::input(format!("this is not valid JSON: {error}"), "repair it")
                .at_line(error.line())
        })?;
        check_schema(&file)?;
        let json = Json { file };
        if json.solution().is_null() {
            return Err(Error::input(
                "the result holds no solution",
                "give one that `solve` wrote",
            ));
        }
        Ok(json)
    }

    /// Parses a text that has a JSON object. Lists without any read as well as plain text, and so do
    /// Python's dictionaries.
    fn detect(text: &Text) -> Result<Option<Json>> {
        let contents = text.as_str();
        let has_key =
            || contents.split('{').skip(1).any(|object| object.trim_start().starts_with('"'));
        (is_json(text) && has_key()).then(|| Json::parse(text)).transpose()
    }

    fn solution(&self) -> &Value {
        self.file.get("solution").unwrap_or(&self.file)
    }

    /// The version of the program that wrote a result.
    fn version(&self) -> Option<&str> {
        self.file.get("version")?.as_str()
    }

    fn is_from_first_release(&self) -> bool {
        self.version() == Some("0.1.0")
    }

    fn objective(&self) -> Option<Decimal> {
        Decimal::parse(&self.file.get("objective")?.to_string())
    }
}

pub(super) fn is_json(text: &Text) -> bool {
    text.as_str().trim_start().starts_with(['{', '['])
}

pub(super) fn check_schema(file: &Value) -> Result<()> {
    match file.get("schema").filter(|schema| schema.as_u64().is_none_or(|n| n > SCHEMA)) {
        Some(schema) => Err(Error::input(
            format!("the result has schema {schema}, and this version reads up to {SCHEMA}"),
            "upgrade tourbound",
        )),
        None => Ok(()),
    }
}

/// Ids are strings, but other programs write numbers.
fn id(value: &Value) -> Option<String> {
    match value {
        Value::String(id) => Some(id.clone()),
        Value::Number(id) => Some(Decimal::parse(&id.to_string())?.to_string()),
        _ => None,
    }
}

/// The vertices of steps that were run together, as in `1-2, 2-5, 5-1`, each taken once.
fn undoubled(ids: &[String]) -> Option<Vec<String>> {
    let [first, inner @ .., last] = ids else { return None };
    let are_pairs = !inner.is_empty() && inner.chunks(2).all(|two| two.first() == two.get(1));
    are_pairs.then(|| {
        [first].into_iter().chain(inner.iter().step_by(2)).chain([last]).cloned().collect()
    })
}
