//! Reads `.tour` files.

use super::document::Document;
use crate::cost::Decimal;
use crate::error::Result;
use crate::format::Text;
use crate::format::solution::Submitted;
use crate::format::text::Line;
use crate::problem::tour::{Instance, Tour};

/// A `.tour` file lists numbers. They are ids if all ids are such, and otherwise positions from 1.
pub(super) fn numbers_are_ids(instance: &Instance) -> bool {
    instance
        .ids()
        .iter()
        .all(|id| id.parse::<usize>().is_ok_and(|number| number.to_string() == *id))
}

pub(in crate::format) fn parse_tour(text: &Text, instance: &Instance) -> Result<Submitted<Tour>> {
    let document = Document::parse(text)?;
    let are_ids = numbers_are_ids(instance);
    let id = |word: Line| {
        let number = word.count("the vertex")?;
        if are_ids {
            return Ok(number.to_string());
        }
        let id = number.checked_sub(1).and_then(|position| instance.ids().get(position));
        Ok(id.cloned().unwrap_or_else(|| format!("at position {number}")))
    };
    let words = document.required_section("TOUR_SECTION")?.list()?;
    let ids: Vec<String> = words.into_iter().map(id).collect::<Result<_>>()?;
    let claimed = document.values("COMMENT").find_map(claimed_length);
    Ok(Submitted::new(Tour::new(ids), claimed))
}

/// Reads the length from a comment such as `Length = 426`, which LKH writes too.
fn claimed_length(comment: Line) -> Option<Decimal> {
    let (name, value) = comment.text.split_once('=')?;
    name.trim().eq_ignore_ascii_case("length").then(|| Decimal::parse(value.trim()))?
}
