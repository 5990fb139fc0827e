//! Numbers that a caller has in memory. They pass the tests that the numbers of a file pass.

use std::fmt::Display;

use super::text::Line;
use crate::cost::Decimal;
use crate::error::{Error, Result};

/// An integer, a float or a [`Decimal`], from which an instance can be built in memory.
///
/// A number counts as it prints, so the float `0.1` is exactly a tenth.
pub trait Number: Copy + Display + sealed::Sealed {}

mod sealed {
    pub trait Sealed {}
}

macro_rules! numbers {
    ($($kind:ty),+) => {
        $(impl sealed::Sealed for $kind {}
        impl Number for $kind {})+
    };
}

numbers!(u8, u16, u32, u64, usize, i8, i16, i32, i64, isize, f32, f64, Decimal);

/// Reads a number that must not be negative. A message calls it `what`.
pub(super) fn length(number: impl Number, what: &str) -> Result<Decimal> {
    Line { number: 0, text: &number.to_string() }.length(what).map_err(Error::without_line)
}

/// Reads a list that must hold `count` numbers, none of them negative. A message calls each a `noun`.
pub(super) fn lengths(numbers: &[impl Number], count: usize, noun: &str) -> Result<Vec<Decimal>> {
    check_length(numbers.len(), count, &format!("the {noun} list"), "entries")?;
    let what = format!("the {noun}");
    let read = |(&number, position)| {
        length(number, &what).map_err(|error| error.about(format_args!("entry {position}")))
    };
    numbers.iter().zip(1..).map(read).collect()
}

/// Refuses a matrix that has not `height` rows of `width` entries. A message calls each a `noun`.
pub(super) fn check_shape<N>(
    rows: &[impl AsRef<[N]>],
    [height, width]: [usize; 2],
    noun: &str,
) -> Result<()> {
    check_length(rows.len(), height, &format!("the {noun} matrix"), "rows")?;
    for (row, number) in rows.iter().zip(1..) {
        let whole = format!("row {number} of the {noun} matrix");
        check_length(row.as_ref().len(), width, &whole, "entries")?;
    }
    Ok(())
}

/// Reads a matrix of this height and width, row by row. No entry may be negative.
pub(super) fn matrix<N: Number>(
    rows: &[impl AsRef<[N]>],
    shape: [usize; 2],
    noun: &str,
) -> Result<Vec<Decimal>> {
    check_shape(rows, shape, noun)?;
    let mut entries = Vec::with_capacity(shape[0] * shape[1]);
    for (row, number) in rows.iter().zip(1..) {
        let read = lengths(row.as_ref(), shape[1], noun);
        entries.extend(read.map_err(|error| error.about(format_args!("row {number}")))?);
    }
    Ok(entries)
}

fn check_length(found: usize, expected: usize, whole: &str, parts: &str) -> Result<()> {
    if found == expected {
        return Ok(());
    }
    Err(Error::input(format!("{whole} has {found} {parts}"), format!("give {expected}")))
}
