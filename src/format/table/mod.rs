//! Tables: the rows of a CSV file or a sheet, or the properties of a layer's features.

mod delimited;
mod heading;
mod number;
mod summary;
mod truth;
mod units;
mod write;

pub(super) use heading::{Heading, Likeness, key};
pub(super) use number::Numbers;
pub(super) use truth::{Answer, answer};
pub(crate) use write::csv_text;

use rustc_hash::FxHashMap;

use super::Warnings;
use super::file::bytes::check_size;
use super::text::{Line, MAX_ROWS};
use crate::error::{Error, Result, quoted};

const MAX_COLUMNS: usize = 100_000;
const MAX_CELLS: usize = 100_000_000;

/// The names that a column goes by, in lower case, the usual one first.
pub(super) type Names<'a> = &'a [&'a str];
/// A position among a table's headings.
pub(super) type Column = usize;

/// Text in rows and columns. Blank cells take no room, as most properties are missing from most
/// features of a layer.
#[derive(Default)]
pub(super) struct Table {
    headings: Vec<Heading>,
    /// The columns that [`Table::fill_named`] has made, by their headings in lower case and as written.
    by_heading: FxHashMap<String, Column>,
    header_line: Option<usize>,
    /// Whether the delimiter is a semicolon, which goes with decimal commas.
    has_semicolons: bool,
    /// The text of all filled cells, one after the other.
    text: String,
    /// The filled cells, row by row.
    cells: Vec<Cell>,
    rows: Vec<Span>,
}

/// A filled cell. Its text starts where that of the cell before it ends.
struct Cell {
    column: u32,
    /// An offset in [`Table::text`].
    end: u32,
}

/// Where a row stands in its file, and which of [`Table::cells`] are its own.
#[derive(Clone, Copy)]
struct Span {
    line: usize,
    first: u32,
    end: u32,
}

/// A row of a table.
#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    table: &'a Table,
    span: Span,
}

impl<'a> Row<'a> {
    pub fn line(self) -> usize {
        self.span.line
    }

    /// The cell without the space around it.
    pub fn cell(self, column: Column) -> Line<'a> {
        self.filled(column).unwrap_or(Line { number: self.line(), text: "" })
    }

    /// The cell, unless it is blank.
    pub fn filled(self, column: Column) -> Option<Line<'a>> {
        let mut own = self.span.first as usize..self.span.end as usize;
        let index = own.find(|&index| self.table.cells[index].column as usize == column)?;
        Some(Line { number: self.line(), text: self.table.cell_text(index) })
    }

    /// The text of each filled cell, with its column.
    fn texts(self) -> impl Iterator<Item = (Column, &'a str)> {
        let own = self.span.first as usize..self.span.end as usize;
        own.map(move |index| (self.table.cells[index].column as usize, self.table.cell_text(index)))
    }
}

impl Table {
    pub fn add_column(&mut self, heading: &str) -> Result<Column> {
        if self.headings.len() == MAX_COLUMNS {
            return Err(too_many(MAX_COLUMNS, "columns"));
        }
        self.headings.push(Heading::new(heading));
        Ok(self.headings.len() - 1)
    }

    pub fn add_row(&mut self, line: usize) -> Result<()> {
        if self.rows.len() == MAX_ROWS {
            return Err(too_many(MAX_ROWS, "rows").at_line(line));
        }
        let first = self.cells.len() as u32;
        self.rows.push(Span { line, first, end: first });
        Ok(())
    }

    /// Fills a cell of the last row.
    pub fn fill(&mut self, column: Column, text: &str) -> Result<()> {
        let text = text.trim();
        if text.is_empty() {
            return Ok(());
        } else if self.cells.len() == MAX_CELLS {
            return Err(too_many(MAX_CELLS, "cells"));
        }
        check_size(self.text.len() + text.len())?;
        self.text += text;
        self.cells.push(Cell { column: column as u32, end: self.text.len() as u32 });
        self.rows.last_mut().expect("a row is added before its cells").end += 1;
        self.headings[column].is_filled = true;
        Ok(())
    }

    /// Fills a cell of the last row, in the column of this heading in any letter case. It is added if
    /// there is none.
    pub fn fill_named(&mut self, heading: &str, text: &str) -> Result<()> {
        if let Some(&column) = self.by_heading.get(heading) {
            return self.fill(column, text);
        } else if self.by_heading.len() > 2 * MAX_COLUMNS {
            return Err(too_many(MAX_COLUMNS, "columns"));
        }
        let lower = heading.to_lowercase();
        let column = match self.by_heading.get(&lower) {
            Some(&column) => column,
            None => self.add_column(heading)?,
        };
        self.by_heading.extend([(lower, column), (heading.to_owned(), column)]);
        self.fill(column, text)
    }

    pub fn retain_rows(&mut self, is_kept: &[bool]) {
        let mut is_kept = is_kept.iter();
        self.rows.retain(|_| is_kept.next() == Some(&true));
    }

    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> + Clone {
        self.rows.iter().map(|&span| Row { table: self, span })
    }

    pub fn row(&self, index: usize) -> Row<'_> {
        Row { table: self, span: self.rows[index] }
    }

    /// The filled cells of a column.
    pub fn filled(&self, column: Column) -> impl Iterator<Item = Line<'_>> + Clone {
        self.rows().filter_map(move |row| row.filled(column))
    }

    pub fn headings(&self) -> &[Heading] {
        &self.headings
    }

    /// A column's heading, for a message.
    pub fn title(&self, column: Column) -> String {
        quoted(&self.headings[column].text)
    }

    pub fn header_error(&self, cause: impl Into<String>, remedy: impl Into<String>) -> Error {
        self.header_line.into_iter().fold(Error::input(cause, remedy), Error::at_line)
    }

    /// The columns that go by `name` with this likeness.
    pub fn columns(&self, name: &str, likeness: Likeness) -> impl Iterator<Item = Column> {
        let fits = move |&column: &Column| self.headings[column].likeness(name) == Some(likeness);
        (0..self.headings.len()).filter(fits)
    }

    /// The column that is most like one of the names, and of those the earliest name's.
    pub fn column(&self, names: Names) -> Result<Option<Column>> {
        let found = self.candidates(names);
        match found[..] {
            [(name, first), (other_name, second), ..] if name == other_name => {
                Err(self.two_columns(first, second, names[0], "rename one".to_owned()))
            }
            _ => Ok(found.first().map(|&(_, column)| column)),
        }
    }

    /// As [`Self::column`], but where the usual name is missing, there must not be two synonyms.
    pub fn sole_column(&self, names: Names) -> Result<Option<Column>> {
        match self.candidates(names)[..] {
            [(name, first), (other_name, second), ..] if name > 0 || other_name == 0 => {
                let remedy = format!("choose with --column {}=NAME", names[0]);
                Err(self.two_columns(first, second, names[0], remedy))
            }
            _ => self.column(names),
        }
    }

    pub fn required_column(&self, names: Names) -> Result<Column> {
        let missing = || self.header_error(format!("no column is named `{}`", names[0]), "add one");
        self.column(names)?.ok_or_else(missing)
    }

    /// The column that the user names: by its whole heading, or else by that without its unit.
    pub fn named(&self, name: &str) -> Result<Option<Column>> {
        let whole = name.trim().to_lowercase();
        let is_whole = |&column: &Column| self.headings[column].text.to_lowercase() == whole;
        if let [column] = Vec::from_iter((0..self.headings.len()).filter(is_whole))[..] {
            return Ok(Some(column));
        }
        let name = key(name);
        let is_close = |&column: &Column| !self.is_guess(column, &[&name]);
        Ok(self.column(&[&name])?.filter(is_close))
    }

    /// How like the column's heading is to the nearest of the names.
    pub fn likeness(&self, column: Column, names: Names) -> Option<Likeness> {
        names.iter().filter_map(|name| self.headings[column].likeness(name)).min()
    }

    /// Warns if it took more than its punctuation and its unit to recognise a heading.
    pub fn warn_of_guess(&self, column: Column, names: Names, warnings: &mut Warnings) {
        if self.is_guess(column, names) {
            let cause = format!("the column {} is read as `{}`", self.title(column), names[0]);
            warnings.add(cause, "rename it if it means something else");
        }
    }

    fn is_guess(&self, column: Column, names: Names) -> bool {
        self.likeness(column, names) == Some(Likeness::Affixed)
    }

    /// The columns of the closest likeness that any has, each after the position of its name.
    fn candidates(&self, names: Names) -> Vec<(usize, Column)> {
        for likeness in Likeness::ALL {
            let mut found: Vec<(usize, Column)> = Vec::new();
            for (position, name) in names.iter().enumerate() {
                let earlier = found.clone();
                let is_new = |column: &Column| earlier.iter().all(|known| known.1 != *column);
                let new = self.columns(name, likeness).filter(is_new).take(2);
                found.extend(new.map(|column| (position, column)));
            }
            if !found.is_empty() {
                return found;
            }
        }
        Vec::new()
    }

    fn two_columns(&self, first: Column, second: Column, meaning: &str, remedy: String) -> Error {
        let first = self.title(first);
        let second = self.title(second);
        if first == second {
            return self.header_error(format!("two columns are named {first}"), "rename one");
        }
        self.header_error(
            format!("both {first} and {second} could be the column `{meaning}`"),
            remedy,
        )
    }

    fn cell_text(&self, index: usize) -> &str {
        let start = index.checked_sub(1).map_or(0, |before| self.cells[before].end);
        &self.text[start as usize..self.cells[index].end as usize]
    }
}

fn too_many(limit: usize, things: &str) -> Error {
    Error::too_large(format!("the file has more than {limit} {things}"), "give a smaller instance")
}

pub(super) fn no_header(expected: &str) -> Error {
    Error::input(
        "there is no header with the columns needed",
        format!("start with the line `{expected}`"),
    )
}
