//! Reads solutions that give each id a value: assignments and trees.

use std::path::Path;

use serde_json::Value;

use super::Text;
use super::solution::{Submitted, id, parse_json};
use crate::error::{Error, Result, quoted};
use crate::problem::Assignment;
use crate::problem::cmst::Tree;

pub(crate) fn read_assignment(path: &Path) -> Result<Submitted<Assignment>> {
    let place = |value: &Value| id(value)?.parse().ok();
    let decode = |solution: &Value| pairs(solution, "assignment", "3", place).map(Assignment::new);
    Text::read(path, |text| parse_json(text, decode))
}

pub(crate) fn read_tree(path: &Path) -> Result<Submitted<Tree>> {
    let decode = |solution: &Value| pairs(solution, "parent", "\"3\"", id).map(Tree::new);
    Text::read(path, |text| parse_json(text, decode))
}

fn pairs<T>(
    solution: &Value,
    field: &str,
    example: &str,
    decode: impl Fn(&Value) -> Option<T>,
) -> Result<Vec<(String, T)>> {
    let malformed =
        |cause: String| Error::usage(cause, format!(r#"write {{"{field}": {{"1": {example}}}}}"#));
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
