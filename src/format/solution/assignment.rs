//! Reads solutions that give each id a value: assignments and trees.

use std::path::Path;

use serde_json::Value;

use super::{Json, Submitted, id};
use crate::error::{Error, Result, quoted};
use crate::format::Text;
use crate::problem::Assignment;
use crate::problem::cmst::Tree;

pub(crate) fn read_assignment(path: &Path) -> Result<Submitted<Assignment>> {
    read(path, assignment_from_json)
}

pub(crate) fn assignment_from_json(solution: &Value) -> Result<Assignment> {
    pairs(solution, "assignment", "3", |value| id(value)?.parse().ok()).map(Assignment::new)
}

pub(crate) fn read_tree(path: &Path) -> Result<Submitted<Tree>> {
    read(path, tree_from_json)
}

pub(crate) fn tree_from_json(solution: &Value) -> Result<Tree> {
    pairs(solution, "parent", "\"3\"", id).map(Tree::new)
}

fn read<S>(path: &Path, decode: fn(&Value) -> Result<S>) -> Result<Submitted<S>> {
    Text::read(path, |text| {
        let json = Json::parse(text)?;
        Ok(Submitted::new(decode(json.solution())?, json.objective()))
    })
}

fn pairs<T>(
    solution: &Value,
    field: &str,
    example: &str,
    decode: impl Fn(&Value) -> Option<T>,
) -> Result<Vec<(String, T)>> {
    let malformed =
        |cause: String| Error::input(cause, format!(r#"write {{"{field}": {{"1": {example}}}}}"#));
    let object = solution[field].as_object();
    let object =
        object.ok_or_else(|| malformed(format!("the solution has no object named `{field}`")))?;
    let pair = |(key, value): (&String, &Value)| match decode(value) {
        Some(value) => Ok((key.clone(), value)),
        None => {
            Err(malformed(format!("{} has the value {}", quoted(key), quoted(&value.to_string()))))
        }
    };
    object.iter().map(pair).collect()
}
