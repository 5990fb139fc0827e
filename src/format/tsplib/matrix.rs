//! `EDGE_WEIGHT_SECTION`, in its nine layouts.

use std::ops::Range;

use super::document::Document;
use crate::cost::Unit;
use crate::error::{Result, quoted};
use crate::format::{Warnings, matrix};
use crate::problem::Distances;

/// The columns that a layout lists of each row, given the row and the number of vertices.
type Layout = fn(usize, usize) -> Range<usize>;

/// In a symmetric matrix, one triangle by columns is the other by rows.
fn layout(name: &str) -> Option<Layout> {
    Some(match name.to_uppercase().as_str() {
        "FULL_MATRIX" => |_, count| 0..count,
        "UPPER_ROW" | "LOWER_COL" => |row, count| row + 1..count,
        "LOWER_ROW" | "UPPER_COL" => |row, _| 0..row,
        "UPPER_DIAG_ROW" | "LOWER_DIAG_COL" => |row, count| row..count,
        "LOWER_DIAG_ROW" | "UPPER_DIAG_COL" => |row, _| 0..row + 1,
        _ => return None,
    })
}

pub(super) fn parse(
    document: &Document,
    count: usize,
    decimals: Option<u32>,
    warnings: &mut Warnings,
) -> Result<(Distances, Unit)> {
    let format = document.required_field("EDGE_WEIGHT_FORMAT")?;
    let columns = layout(format.text).ok_or_else(|| {
        let cause = format!("EDGE_WEIGHT_FORMAT {} is no matrix layout", quoted(format.text));
        format.error(cause, "use FULL_MATRIX, UPPER_ROW, LOWER_DIAG_ROW or another of TSPLIB's")
    })?;
    let section = document.required_section("EDGE_WEIGHT_SECTION")?;
    let expected: usize = (0..count).map(|row| columns(row, count).len()).sum();
    let found = section.words().count();
    if found != expected {
        let cause = format!(
            "EDGE_WEIGHT_SECTION has {found} entries, and {} of {count} vertices has {expected}",
            format.text
        );
        let line = section.words().nth(expected).unwrap_or(section.last_line());
        return Err(
            line.error(cause, "correct the layout or DIMENSION, or check that the file is whole")
        );
    }

    let entries = || {
        let cells = (0..count).flat_map(|row| columns(row, count).map(move |column| (row, column)));
        cells.zip(section.words())
    };
    matrix::symmetric(count, entries, decimals, warnings)
}
