//! LibreOffice's workbooks: OpenDocument spreadsheets.

use super::{Archive, Book, MAX_COLUMNS, MAX_DEPTH, part, tidy_number, too_large};
use crate::error::Result;
use crate::format::xml::{self, Item, Tag};

/// The most cells that repeats may come to.
const MAX_CELLS: usize = 50_000_000;

pub(super) fn read(archive: &mut Archive, book: &mut Book) -> Result<()> {
    let mut walk = Walk::default();
    xml::walk(&part(archive, "content.xml")?, MAX_DEPTH, |item| walk.visit(item, book))
}

/// A cell, which stands for as many alike as it has repeats.
#[derive(Default)]
struct Cell {
    column: usize,
    repeats: usize,
    text: String,
}

/// Where the walk through the sheets stands. Rows and columns count from 0.
#[derive(Default)]
struct Walk {
    /// Whether the current sheet is read.
    is_read: bool,
    row: usize,
    row_repeats: usize,
    is_row_hidden: bool,
    /// The filled cells of the current row.
    cells: Vec<Cell>,
    cell: Cell,
    /// Whether the current cell's value is its text, as that of a number or a date is not.
    is_textual: bool,
    /// Whether the walk is in a paragraph.
    is_in_text: bool,
    /// Whether the walk is in a comment on a cell.
    is_in_comment: bool,
    /// The cells of all sheets so far, with their repeats.
    written: usize,
}

impl Walk {
    fn visit(&mut self, item: Item, book: &mut Book) -> Result<()> {
        let takes_text = self.is_textual && !self.is_in_comment;
        match item {
            Item::Open("table", tag) => {
                self.is_read = book.start_sheet(&tag.get("name").unwrap_or_default(), true)?;
                self.row = 0;
            }
            _ if !self.is_read => {}
            Item::Open("table-row", tag) => {
                self.row_repeats = tag.optional_number("number-rows-repeated").unwrap_or(1);
                self.is_row_hidden = tag.get("visibility").is_some_and(|state| state != "visible");
                self.cell = Cell::default();
            }
            Item::Close("table-row") => self.end_row(book)?,
            Item::Open("table-cell" | "covered-table-cell", tag) => self.start_cell(tag),
            Item::Close("table-cell" | "covered-table-cell") => self.end_cell()?,
            Item::Open("annotation", _) => self.is_in_comment = true,
            Item::Close("annotation") => self.is_in_comment = false,
            Item::Open(name @ ("p" | "s" | "tab" | "line-break"), _) if takes_text => {
                self.is_in_text |= name == "p";
                if !self.cell.text.is_empty() {
                    self.cell.text.push(' ');
                }
            }
            Item::Close("p") => self.is_in_text = false,
            Item::Text(text) if takes_text && self.is_in_text => self.cell.text += text,
            _ => {}
        }
        Ok(())
    }

    fn start_cell(&mut self, tag: Tag) {
        let key = match tag.get("value-type").as_deref() {
            Some("float" | "percentage" | "currency") => Some("value"),
            Some("boolean") => Some("boolean-value"),
            Some("date") => Some("date-value"),
            _ => None,
        };
        let value = key.and_then(|key| tag.get(key));
        self.is_textual = value.is_none();
        self.cell = Cell {
            column: self.cell.column.saturating_add(self.cell.repeats),
            repeats: tag.optional_number("number-columns-repeated").unwrap_or(1).max(1),
            text: value.unwrap_or_default().into_owned(),
        };
        if key == Some("value") {
            tidy_number(&mut self.cell.text);
        }
    }

    fn end_cell(&mut self) -> Result<()> {
        self.is_textual = false;
        let text = std::mem::take(&mut self.cell.text);
        if text.trim().is_empty() {
            return Ok(());
        } else if self.cell.column.saturating_add(self.cell.repeats) > MAX_COLUMNS {
            return Err(too_large(&format!("{MAX_COLUMNS} columns")));
        }
        self.cells.push(Cell { text, ..self.cell });
        Ok(())
    }

    fn end_row(&mut self, book: &mut Book) -> Result<()> {
        let rows = self.row..self.row.saturating_add(self.row_repeats);
        self.row = rows.end;
        let width: usize = self.cells.iter().map(|cell| cell.repeats).sum();
        self.written = self.written.saturating_add(width.saturating_mul(rows.len()));
        if self.written > MAX_CELLS {
            return Err(too_large(&format!("{MAX_CELLS} cells")));
        }
        // A sheet ends with a million empty rows.
        for row in rows.take_while(|_| width > 0) {
            for cell in &self.cells {
                for column in cell.column..cell.column + cell.repeats {
                    book.put((row, column), &cell.text, self.is_row_hidden)?;
                }
            }
        }
        self.cells.clear();
        Ok(())
    }
}
