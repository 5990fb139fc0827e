//! Solutions in JSON: a whole result, or its bare `solution` object.

use serde_json::Value;

use super::Text;
use crate::cost::Decimal;
use crate::error::{Error, Result};

/// The version of the result format.
pub(crate) const SCHEMA: u64 = 1;

/// A solution from a file, with the cost that the file claims for it.
pub(crate) struct Submitted<S> {
    pub solution: S,
    pub claimed: Option<Decimal>,
    /// What the reader had to guess, each with its remedy.
    pub warnings: Vec<String>,
}

impl<S> Submitted<S> {
    pub fn new(solution: S, claimed: Option<Decimal>) -> Submitted<S> {
        Submitted { solution, claimed, warnings: Vec::new() }
    }
}

pub(super) fn is_json(text: &Text) -> bool {
    text.as_str().trim_start().starts_with(['{', '['])
}

pub(super) fn parse_json<S>(
    text: &Text,
    decode: impl FnOnce(&Value) -> Result<S>,
) -> Result<Submitted<S>> {
    let file: Value = serde_json::from_str(text.as_str()).map_err(|error| {
        Error::usage(format!("this is not valid JSON: {error}"), "repair it").at_line(error.line())
    })?;
    check_schema(&file)?;
    let solution = file.get("solution").unwrap_or(&file);
    if solution.is_null() {
        return Err(Error::usage("the result holds no solution", "give one that `solve` wrote"));
    }
    let claimed = file.get("objective").and_then(|number| Decimal::parse(&number.to_string()));
    Ok(Submitted::new(decode(solution)?, claimed))
}

pub(super) fn check_schema(file: &Value) -> Result<()> {
    match file.get("schema").filter(|schema| schema.as_u64().is_none_or(|n| n > SCHEMA)) {
        Some(schema) => Err(Error::usage(
            format!("the result has schema {schema}, and this version reads up to {SCHEMA}"),
            "upgrade tourbound",
        )),
        None => Ok(()),
    }
}

/// Ids are strings, but other programs write numbers.
pub(super) fn id(value: &Value) -> Option<String> {
    match value {
        Value::String(id) => Some(id.clone()),
        Value::Number(id) => Some(Decimal::parse(&id.to_string())?.to_string()),
        _ => None,
    }
}
