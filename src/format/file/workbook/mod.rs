//! Workbooks. A sheet becomes CSV with a line for each row, so that it is read as any other table is.
//!
//! The XML is walked here and not by a crate for workbooks, because those trust the sizes and the
//! repeat counts that a file states, and a small file can then take any amount of memory.

mod ods;
mod xlsx;

use std::fmt::Write;

use super::archive::Archive;
use super::bytes::{MAX_BYTES, cannot_unpack};
use super::{choose_layer, foreign};
use crate::error::{Error, Result, quoted};
use crate::format::text::MAX_ROWS;
use crate::format::warnings::counted;
use crate::format::{Text, Warnings};

/// The deepest nesting of elements.
const MAX_DEPTH: usize = 64;
/// The most columns of a sheet, as in Excel and LibreOffice.
const MAX_COLUMNS: usize = 16_384;
const MAX_SHEETS: usize = 1_000;

/// A sheet that is not empty.
pub(super) struct Sheet {
    pub name: String,
    pub text: Text,
}

/// The sheet that `layer` names or else all visible ones, and `None` if this is no workbook.
pub(super) fn sheets(
    archive: &mut Archive,
    layer: Option<&str>,
    warnings: &mut Warnings,
) -> Result<Option<Vec<Sheet>>> {
    let mut book = Book { layer, ..Book::default() };
    let read = if archive.has("xl/workbook.xml") {
        xlsx::read(archive, &mut book)
    } else if archive.has("content.xml") && archive.has("mimetype") {
        ods::read(archive, &mut book)
    } else if archive.has("xl/workbook.bin") {
        return Err(foreign::refusal("an .xlsb workbook", foreign::SAVE_AS));
    } else {
        return Ok(None);
    };
    // A line of the XML inside would be taken for a row.
    read.map_err(Error::without_line)?;
    book.finish(warnings).map(Some)
}

/// The sheets of a workbook as CSV, while they are written cell by cell.
#[derive(Default)]
struct Book<'a> {
    layer: Option<&'a str>,
    /// The name of each sheet so far.
    names: Vec<String>,
    /// The CSV of each sheet before the current one. That of a sheet that is not read is empty.
    finished: Vec<String>,
    /// The CSV of the current sheet.
    csv: String,
    /// The row and the column at which `csv` ends, counted from 0.
    end: (usize, usize),
    /// The bytes of all of `finished`.
    size: usize,
    /// Sheet `s` hides `hidden_rows[s]` rows with data, as a filter does.
    hidden_rows: Vec<usize>,
}

impl Book<'_> {
    /// Starts the next sheet, and says whether it is to be read.
    fn start_sheet(&mut self, name: &str, is_visible: bool) -> Result<bool> {
        if self.names.len() == MAX_SHEETS {
            return Err(too_large(&format!("{MAX_SHEETS} sheets")));
        }
        self.end_sheet();
        self.names.push(name.to_owned());
        self.hidden_rows.push(0);
        let is_named = |layer: &str| choose_layer(&[name.to_owned()], Some(layer)).is_ok();
        Ok(self.layer.map_or(is_visible, is_named))
    }

    fn end_sheet(&mut self) {
        if self.finished.len() < self.names.len() {
            self.size += self.csv.len();
            self.finished.push(std::mem::take(&mut self.csv));
            self.end = (0, 0);
        }
    }

    /// Cells have to come row by row, and from left to right.
    fn put(&mut self, (row, column): (usize, usize), text: &str, is_hidden: bool) -> Result<()> {
        let is_first = self.csv.is_empty();
        if text.trim().is_empty() {
            return Ok(());
        } else if row >= MAX_ROWS || column >= MAX_COLUMNS {
            return Err(too_large(&format!("{MAX_ROWS} rows or {MAX_COLUMNS} columns")));
        } else if self.size + self.csv.len() + text.len() > MAX_BYTES {
            return Err(too_large(&format!("{} MB of text", MAX_BYTES >> 20)));
        } else if (row, column) <= self.end && !is_first {
            return Err(cannot_unpack("the cells are out of order"));
        }
        if row > self.end.0 || is_first {
            self.csv.extend(std::iter::repeat_n('\n', row - self.end.0));
            self.end = (row, 0);
            if let Some(hidden_rows) = self.hidden_rows.last_mut() {
                *hidden_rows += usize::from(is_hidden);
            }
        }
        self.csv.extend(std::iter::repeat_n('\t', column - self.end.1));
        self.end.1 = column;
        if text.bytes().any(|byte| byte == b'"' || byte < b' ') {
            let plain = text.replace(char::is_control, " ").replace('"', "\"\"");
            write!(self.csv, "\"{plain}\"").expect("writing to memory cannot fail");
        } else {
            self.csv += text;
        }
        Ok(())
    }

    fn finish(mut self, warnings: &mut Warnings) -> Result<Vec<Sheet>> {
        self.end_sheet();
        let chosen = self.layer.map(|layer| choose_layer(&self.names, Some(layer))).transpose()?;
        let mut sheets = Vec::new();
        for (index, (name, csv)) in self.names.into_iter().zip(self.finished).enumerate() {
            if csv.is_empty() || chosen.is_some_and(|chosen| chosen != index) {
                continue;
            }
            if self.hidden_rows[index] > 0 {
                let rows = counted(self.hidden_rows[index], "hidden row");
                let cause = format!("the sheet {} is read with its {rows}", quoted(&name));
                warnings.add(cause, "delete the rows that should not count");
            }
            let mut text = Text::new(csv, warnings)?;
            text.is_sheet = true;
            sheets.push(Sheet { name, text });
        }
        Ok(sheets)
    }
}

/// Rewrites a number as the workbook stores it so that it reads as the sheet shows it.
fn tidy_number(number: &mut String) {
    // Excel stores 17 digits, of which 15 count: 1.1 is stored as 1.1000000000000001.
    if number.len() > 15
        && let Ok(value) = number.parse::<f64>()
    {
        *number = value.to_string();
    }
    // With three decimals it could be taken for thousands, if text beside it has decimal commas.
    if number.split_once('.').is_some_and(|(_, decimals)| decimals.len() == 3) {
        number.push('0');
    }
}

fn too_large(limit: &str) -> Error {
    Error::too_large(format!("the workbook has more than {limit}"), "give a smaller instance")
}

/// A part of a workbook, which is always UTF-8.
fn part(archive: &mut Archive, name: &str) -> Result<String> {
    String::from_utf8(archive.require(name)?).map_err(cannot_unpack)
}
