//! `--required KEY=VALUE` and `KEY!=VALUE`: the user's choice of the streets to be served.

use crate::error::{Result, quoted};
use crate::format::Warnings;
use crate::format::streets::python;
use crate::format::table::{Row, Table};
use crate::problem::Reading;
use crate::problem::ids::canonical;

/// Whether a street is required, if the user says which are. It has to meet one of the conditions
/// `KEY=VALUE`, if there are any, and all of `KEY!=VALUE`.
///
/// `value` gives the street's value for the key of the condition at a position, empty if it has none.
pub(in crate::format::streets) fn picks<'a>(
    reading: &Reading,
    value: impl Fn(usize) -> &'a str,
) -> Option<bool> {
    let mut is_included = None;
    for (index, condition) in reading.required.iter().enumerate() {
        let is_match = matches(value(index).trim(), condition.value.trim());
        match condition.is_negated {
            true if is_match => return Some(false),
            true => {}
            false => is_included = Some(is_match || is_included == Some(true)),
        }
    }
    (!reading.required.is_empty()).then_some(is_included.unwrap_or(true))
}

/// [`picks`] for each row of a table. A layer need not have the key, as null is often left out.
pub(super) fn pick_rows(
    table: &Table,
    reading: &Reading,
    is_layer: bool,
    warnings: &mut Warnings,
) -> Result<Option<Vec<bool>>> {
    if reading.required.is_empty() {
        return Ok(None);
    }
    let mut columns = Vec::new();
    for condition in &reading.required {
        let column = table.named(&condition.key)?;
        let key = quoted(&condition.key);
        let remedy = "check the spelling of --required";
        match column {
            None if is_layer => warnings.add(format!("no feature has the property {key}"), remedy),
            None => return Err(table.header_error(format!("no column is named {key}"), remedy)),
            Some(_) => {}
        }
        columns.push(column);
    }
    let pick = |row: Row| picks(reading, |index| columns[index].map_or("", |at| row.cell(at).text));
    Ok(table.rows().map(pick).collect())
}

/// A list matches by any member, be it in brackets or with OpenStreetMap's semicolons.
fn matches(found: &str, wanted: &str) -> bool {
    if wanted == "*" {
        return !found.is_empty();
    }
    let wanted = folded(wanted);
    let is_wanted = |value: &str| folded(value.trim()) == wanted;
    is_wanted(found)
        || match python::list(found) {
            Some(mut members) => members.any(is_wanted),
            None => found.contains(';') && found.split(';').any(is_wanted),
        }
}

/// The spelling that a value shares with those that mean the same.
fn folded(value: &str) -> String {
    match canonical(value).to_lowercase() {
        word if word == "true" => "yes".to_owned(),
        word if word == "false" => "no".to_owned(),
        word => word,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_match_as_they_are_meant() {
        for (found, wanted) in [
            ("122.0", "122"),
            ("Residential", "residential"),
            ("['primary', 'residential']", "residential"),
            ("[1, 2]", "2"),
            ("A1; B2", "b2"),
            ("true", "yes"),
            ("", ""),
            ("x", "*"),
        ] {
            assert!(matches(found, wanted), "{found} {wanted}");
        }
        for (found, wanted) in [("007", "7"), ("", "*"), ("primary_link", "primary"), ("x", "")] {
            assert!(!matches(found, wanted), "{found} {wanted}");
        }
    }

    #[test]
    fn one_equation_and_all_inequations_have_to_hold() {
        let reading = Reading::default().required("kind", "a").required("kind", "b");
        let reading = reading.required_unless("done", "yes");
        let picked = |kind, done| picks(&reading, |index| if index < 2 { kind } else { done });
        let verdicts = [picked("a", ""), picked("b", "no"), picked("a", "yes"), picked("c", "")];
        assert_eq!(verdicts, [true, true, false, false].map(Some));
    }
}
