//! A symmetric matrix of distances, from a file or from memory.

use std::fmt;

use super::rounding::{Extent, Rounding};
use super::text::Line;
use super::{Number, Warnings, memory};
use crate::cost::{Cost, Decimal, Unit};
use crate::error::{Error, Result};
use crate::problem::Distances;

/// An entry that has not been read yet. It prints as the user gave it.
pub(super) trait Entry: Copy + fmt::Display {
    fn distance(self) -> Result<Decimal>;

    /// Says in an error where the entry stands. Its row and its column count from 0.
    fn blame(self, error: Error, cell: (usize, usize)) -> Error;
}

impl Entry for Line<'_> {
    fn distance(self) -> Result<Decimal> {
        self.length("the distance")
    }

    fn blame(self, error: Error, _: (usize, usize)) -> Error {
        error.at_line(self.number)
    }
}

impl<N: Number> Entry for N {
    fn distance(self) -> Result<Decimal> {
        memory::length(self, "the distance")
    }

    fn blame(self, error: Error, (row, column): (usize, usize)) -> Error {
        error.about(format_args!("row {}: entry {}", row + 1, column + 1))
    }
}

/// Reads the distances between `count` vertices. `entries` lists each pair once or twice, with its row
/// and its column. It is called twice, so that the entries need not be kept.
pub(super) fn symmetric<E: Entry, I: Iterator<Item = ((usize, usize), E)>>(
    count: usize,
    entries: impl Fn() -> I,
    decimals: Option<u32>,
    warnings: &mut Warnings,
) -> Result<(Distances, Unit)> {
    // People fill the diagonal with anything from 0 to 9999999, and no tour uses it.
    let entries = || entries().filter(|((row, column), _)| row != column);
    let mut extent = Extent::default();
    for (cell, entry) in entries() {
        extent.add(entry.distance().map_err(|error| entry.blame(error, cell))?);
    }
    let rounding =
        decimals.map_or_else(|| extent.rounding("distances", count, warnings), Rounding::up_to);
    let unit = rounding.unit;
    let mut matrix: Vec<Option<Cost>> = vec![None; count * (count - 1) / 2];
    for ((row, column), entry) in entries() {
        let blame = |error| entry.blame(error, (row, column));
        let cost = unit.edge_cost(rounding.apply(entry.distance()?)).map_err(blame)?;
        let earlier = matrix[Distances::matrix_position(row, column)].replace(cost);
        if let Some(back) = earlier.filter(|&back| back != cost) {
            let cause = format!(
                "the distance from {} to {} is {entry}, and {} the other way",
                row + 1,
                column + 1,
                unit.express(back)
            );
            return Err(blame(Error::input(cause, "make the matrix symmetric")));
        }
    }
    let matrix = matrix.into_iter().map(|cost| cost.expect("each pair is listed"));
    Ok((Distances::Matrix(matrix.collect()), unit))
}
