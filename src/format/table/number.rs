//! The numbers in a table: with decimal commas, grouped thousands and units.

use super::units::{self, Measure};
use super::{Column, Table};
use crate::cost::Decimal;
use crate::error::{Error, Result, quoted};
use crate::format::Warnings;
use crate::format::text::Line;

/// Reads numbers in the way that one file writes them.
pub(in crate::format) struct Numbers {
    /// The decimal mark, if some cell can be read in only one way.
    mark: Option<char>,
    /// The mark that goes with the file's delimiter.
    usual: char,
}

/// The unit that follows a number in its cell.
#[derive(Clone, PartialEq)]
enum CellUnit {
    None,
    Known(Measure),
    /// Any other word, such as `bins`, in the singular.
    Other(String),
}

impl Table {
    /// A reader for these columns, which has learnt from them how the file writes numbers.
    pub fn numbers(&self, columns: &[Column]) -> Numbers {
        let cells = || columns.iter().flat_map(|&column| self.filled(column));
        let only_with = |mark, other| {
            let mut numbers = cells().map(|cell| units::split(cell.text).0);
            numbers.any(|number| {
                number.contains(['.', ','])
                    && read_number(number, mark).is_some()
                    && read_number(number, other).is_none()
            })
        };
        let mark =
            [('.', ','), (',', '.')].into_iter().find(|&(mark, other)| only_with(mark, other));
        Numbers {
            mark: mark.map(|marks| marks.0),
            usual: if self.has_semicolons { ',' } else { '.' },
        }
    }

    /// The number in each row, which is `None` in a blank cell. All are in one unit: the column's
    /// own if it has one, and otherwise the base unit of those that it mixes.
    pub fn amounts(
        &self,
        column: Column,
        what: &str,
        numbers: &Numbers,
        warnings: &mut Warnings,
    ) -> Result<Vec<Option<Decimal>>> {
        let is_mixed = self.has_mixed_units(column, what, numbers, warnings)?;
        let amount = |cell: Line| {
            let (number, unit) = self.split(column, cell);
            let amount = numbers.read(number, what)?;
            match unit {
                CellUnit::Known(unit) if is_mixed => unit.in_base(amount).ok_or_else(|| {
                    cell.error(format!("{what} {} is too large", quoted(cell.text)), "correct it")
                }),
                _ => Ok(amount),
            }
        };
        self.rows().map(|row| row.filled(column).map(amount).transpose()).collect()
    }

    /// Units that differ have to be of one kind. A 0 needs none.
    fn has_mixed_units(
        &self,
        column: Column,
        what: &str,
        numbers: &Numbers,
        warnings: &mut Warnings,
    ) -> Result<bool> {
        let is_zero = |cell: &Line| cell.text.bytes().all(|byte| b"0.,".contains(&byte));
        let mut cells = self.filled(column).filter(|cell| !is_zero(cell));
        let Some(first) = cells.next() else { return Ok(false) };
        let first_unit = self.split(column, first).1;
        let mut base = None;
        for cell in cells {
            let (number, unit) = self.split(column, cell);
            match (&first_unit, &unit) {
                _ if first_unit == unit => {}
                (CellUnit::Known(one), CellUnit::Known(other)) if one.base == other.base => {
                    base = Some(one.base);
                }
                _ => {
                    numbers.read(self.split(column, first).0, what)?;
                    numbers.read(number, what)?;
                    return Err(other_unit(what, first, cell));
                }
            }
        }
        if let Some(base) = base {
            let cause = format!(
                "the column {} mixes units, and is converted to {base}",
                self.title(column)
            );
            warnings.add(cause, format!("give limits in {base} too, or write all in one unit"));
        } else if let CellUnit::Other(word) = first_unit {
            let cause =
                format!("{} is taken for the unit of {}", quoted(&word), self.title(column));
            warnings
                .add(cause, "delete it from the cells, and multiply them out if it is a factor");
        }
        Ok(base.is_some())
    }

    /// A cell's number, and its own unit or else its column's.
    fn split<'a>(&self, column: Column, cell: Line<'a>) -> (Line<'a>, CellUnit) {
        let (number, unit) = match units::split(cell.text) {
            (number, "") => {
                (number, self.headings[column].unit.map_or(CellUnit::None, CellUnit::Known))
            }
            (number, word) => match Measure::known(word) {
                Some(unit) => (number, CellUnit::Known(unit)),
                None => (number, CellUnit::Other(units::singular(word))),
            },
        };
        (Line { text: number, ..cell }, unit)
    }
}

fn other_unit(what: &str, first: Line, cell: Line) -> Error {
    let text = quoted(cell.text);
    let first_text = quoted(first.text);
    let cause =
        format!("{what} {text} has another unit than {first_text} in line {}", first.number);
    cell.error(cause, "write all in one unit")
}

impl Numbers {
    pub fn read(&self, cell: Line, what: &str) -> Result<Decimal> {
        let other = if self.usual == '.' { ',' } else { '.' };
        match read_number(cell.text, self.mark.unwrap_or(self.usual)) {
            None if cell.text.is_empty() => {
                Err(cell.error(format!("{what} is blank"), "fill it in"))
            }
            None => {
                let remedy = "write digits only, with the same decimal mark throughout the file";
                Err(cell.error(format!("{what} {} is not a number", quoted(cell.text)), remedy))
            }
            Some(_) if self.mark.is_none() && cell.text.contains(other) => {
                let cause =
                    format!("{what} {} could have decimals or thousands", quoted(cell.text));
                let remedy = format!(
                    "leave out thousands separators, and mark decimals with `{}`",
                    self.usual
                );
                Err(cell.error(cause, remedy))
            }
            Some(number) => Ok(number),
        }
    }
}

/// A number with this decimal mark, and perhaps with its thousands grouped.
fn read_number(text: &str, mark: char) -> Option<Decimal> {
    if text.bytes().all(|byte| byte.is_ascii_digit() || (byte == b'.' && mark == '.')) {
        return Decimal::parse(text);
    }
    let text: String = text.chars().map(narrow).collect();
    let (whole, fraction) = text.split_once(mark).unwrap_or((&text, ""));
    let groups: Vec<&str> =
        whole.split(|c: char| c.is_whitespace() || ".,'’".contains(c)).collect();
    let leading = groups[0].trim_start_matches(['-', '−', '+']);
    let is_grouped = (1..=3).contains(&leading.len())
        && !leading.starts_with('0')
        && groups[1..]
            .iter()
            .all(|group| group.len() == 3 && group.bytes().all(|b| b.is_ascii_digit()));
    match (groups.len() == 1 || is_grouped, fraction) {
        (false, _) => None,
        (true, "") => Decimal::parse(&groups.concat()),
        (true, _) => Decimal::parse(&format!("{}.{fraction}", groups.concat())),
    }
}

/// The ASCII form of a full-width digit or sign, as East Asian keyboards type them.
fn narrow(character: char) -> char {
    match u32::from(character) {
        code @ 0xff01..=0xff5e => char::from((code - 0xfee0) as u8),
        _ => character,
    }
}
