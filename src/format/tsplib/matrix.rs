//! `EDGE_WEIGHT_SECTION`, in its nine layouts.

use std::ops::Range;

use super::document::Document;
use crate::cost::{Cost, Unit};
use crate::error::{Result, quoted};
use crate::format::Warnings;
use crate::format::rounding::{Extent, Rounding};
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

    // Files fill the diagonal with anything from 0 to 9999999, and no tour uses it.
    let entries = || {
        let cells = (0..count).flat_map(|row| columns(row, count).map(move |column| (row, column)));
        cells.zip(section.words()).filter(|((row, column), _)| row != column)
    };
    let extent: Extent =
        entries().map(|(_, word)| word.length("the distance")).collect::<Result<_>>()?;
    let rounding =
        decimals.map_or_else(|| extent.rounding("distances", count, warnings), Rounding::up_to);
    let unit = rounding.unit;
    let mut matrix: Vec<Option<Cost>> = vec![None; count * (count - 1) / 2];
    for ((row, column), word) in entries() {
        let cost = unit
            .edge_cost(rounding.apply(word.length("the distance")?))
            .map_err(|error| error.at_line(word.number))?;
        let earlier = matrix[Distances::matrix_position(row, column)].replace(cost);
        if let Some(back) = earlier.filter(|&back| back != cost) {
            let (from, to, back) = (row + 1, column + 1, unit.express(back));
            let cause = format!(
                "the distance from {from} to {to} is {}, and {back} the other way",
                word.text
            );
            return Err(word.error(cause, "make the matrix symmetric"));
        }
    }
    Ok((Distances::Matrix(matrix.into_iter().flatten().collect()), unit))
}
