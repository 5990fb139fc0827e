//! Excel's workbooks: SpreadsheetML, of ECMA-376.

use rustc_hash::FxHashMap;

use super::{Archive, Book, MAX_DEPTH, MAX_SHEETS, cannot_unpack, part, tidy_number, too_large};
use crate::error::Result;
use crate::format::xml::{self, Item, Tag};

pub(super) fn read(archive: &mut Archive, book: &mut Book) -> Result<()> {
    let mut paths = FxHashMap::default();
    let mut strings = SharedStrings::default();
    let mut strings_path = None;
    xml::walk(&part(archive, "xl/_rels/workbook.xml.rels")?, MAX_DEPTH, |item| {
        if let Item::Open("Relationship", tag) = item {
            let target = tag.require("Target")?;
            let path = target.strip_prefix('/').map_or(format!("xl/{target}"), str::to_owned);
            match tag.require("Type")?.rsplit('/').next() {
                Some("sharedStrings") => strings_path = Some(path),
                Some("worksheet") if paths.len() == MAX_SHEETS => {
                    return Err(too_large(&format!("{MAX_SHEETS} sheets")));
                }
                Some("worksheet") => _ = paths.insert(tag.require("Id")?.into_owned(), path),
                _ => {}
            }
        }
        Ok(())
    })?;
    if let Some(path) = strings_path.filter(|path| archive.has(path)) {
        strings = SharedStrings::parse(&part(archive, &path)?)?;
    }
    xml::walk(&part(archive, "xl/workbook.xml")?, MAX_DEPTH, |item| {
        let Item::Open("sheet", tag) = item else { return Ok(()) };
        // A sheet that is only a chart has no path here.
        let Some(path) = paths.get(&*tag.require("id")?) else { return Ok(()) };
        let is_visible = tag.get("state").is_none_or(|state| state == "visible");
        if book.start_sheet(&tag.require("name")?, is_visible)? {
            read_sheet(&part(archive, path)?, &strings, book)?;
        }
        Ok(())
    })
}

/// Gathers the text of a string or of a cell's value.
#[derive(Default)]
struct Value {
    text: String,
    /// Whether the walk is in an element that holds the text.
    is_inside: bool,
    /// Whether the walk is in a guide to pronunciation, which is no part of the text.
    is_phonetic: bool,
}

impl Value {
    fn note(&mut self, item: &Item) {
        match item {
            Item::Open("t" | "v", _) => self.is_inside = true,
            Item::Close("t" | "v") => self.is_inside = false,
            Item::Open("rPh", _) => self.is_phonetic = true,
            Item::Close("rPh") => self.is_phonetic = false,
            Item::Text(text) if self.is_inside && !self.is_phonetic => self.text += text,
            _ => {}
        }
    }
}

/// The texts to which cells refer by number.
#[derive(Default)]
struct SharedStrings {
    /// All of them, one after the other.
    text: String,
    /// The offset in `text` at which each ends.
    ends: Vec<u32>,
}

impl SharedStrings {
    fn parse(xml: &str) -> Result<SharedStrings> {
        const MAX_STRINGS: usize = 50_000_000;
        let mut value = Value::default();
        let mut ends = Vec::new();
        xml::walk(xml, MAX_DEPTH, |item| {
            value.note(&item);
            if let Item::Close("si") = item {
                ends.push(value.text.len() as u32);
            }
            match ends.len() > MAX_STRINGS {
                true => Err(too_large(&format!("{MAX_STRINGS} different texts"))),
                false => Ok(()),
            }
        })?;
        Ok(SharedStrings { text: value.text, ends })
    }

    fn get(&self, number: &str) -> Option<&str> {
        let number: usize = number.trim().parse().ok()?;
        let end = *self.ends.get(number)?;
        let start = number.checked_sub(1).map_or(0, |before| self.ends[before]);
        Some(&self.text[start as usize..end as usize])
    }
}

/// What a cell's value means.
#[derive(Clone, Copy)]
enum Kind {
    Number,
    Shared,
    Boolean,
    Text,
}

fn read_sheet(xml: &str, strings: &SharedStrings, book: &mut Book) -> Result<()> {
    // Rows and columns count from 1. One without a number follows the one before it.
    let mut row = 0usize;
    let mut column = 0usize;
    let mut value = Value::default();
    let mut kind = Kind::Number;
    let mut is_hidden = false;
    let mut has_formula = false;
    xml::walk(xml, MAX_DEPTH, |item| {
        match item {
            Item::Open("row", tag) => {
                row = tag.optional_number("r").unwrap_or(row.saturating_add(1));
                column = 0;
                is_hidden = matches!(tag.get("hidden").as_deref(), Some("1" | "true"));
            }
            Item::Open("c", tag) => {
                column = column_number(tag).unwrap_or(column + 1);
                kind = match tag.get("t").as_deref() {
                    None | Some("n") => Kind::Number,
                    Some("s") => Kind::Shared,
                    Some("b") => Kind::Boolean,
                    Some(_) => Kind::Text,
                };
                value.text.clear();
                has_formula = false;
            }
            Item::Open("f", _) => has_formula = true,
            Item::Close("c") => {
                let text = match kind {
                    // A script can write a formula without its result, and that is not a blank.
                    Kind::Number if has_formula && value.text.is_empty() => {
                        "=formula without a value"
                    }
                    _ if value.text.is_empty() => "",
                    Kind::Number => {
                        tidy_number(&mut value.text);
                        &value.text
                    }
                    Kind::Shared => strings
                        .get(&value.text)
                        .ok_or_else(|| cannot_unpack("a cell's text is missing"))?,
                    Kind::Boolean if value.text == "0" => "FALSE",
                    Kind::Boolean => "TRUE",
                    Kind::Text => &value.text,
                };
                book.put((row.saturating_sub(1), column.saturating_sub(1)), text, is_hidden)?;
            }
            other => value.note(&other),
        }
        Ok(())
    })
}

/// 28 for the cell `AB7`.
fn column_number(cell: Tag) -> Option<usize> {
    let reference = cell.get("r")?;
    let letters = reference.bytes().take_while(u8::is_ascii_uppercase).take(4);
    Some(letters.fold(0, |number, letter| 26 * number + usize::from(letter - b'A') + 1))
}
