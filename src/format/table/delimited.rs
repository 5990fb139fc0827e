//! Finds a table in text: under a title, with any delimiter, perhaps as Markdown.

use super::{Likeness, MAX_CELLS, Names, Table, too_many};
use crate::error::Result;
use crate::format::Text;
use crate::format::text::Line;

/// A space stands for any run of white space, and is tried last.
const DELIMITERS: [u8; 5] = [b',', b';', b'\t', b'|', b' '];
/// The header is looked for among so many lines.
const TITLE_LINES: usize = 30;
/// A longer line is no header.
const MAX_HEADER_BYTES: usize = 1 << 20;

impl Table {
    /// The table under the first header that has all the `required` columns, if there is one.
    pub fn find(text: &Text, required: &[Names]) -> Result<Option<Table>> {
        let Some((line, delimiter)) = header(text, required) else { return Ok(None) };
        text.check_rows()?;
        let lines_above = text.as_str().split_inclusive('\n').take(line.number - 1);
        let body = &text.as_str()[lines_above.map(str::len).sum()..];
        if body.bytes().filter(|&byte| byte == delimiter).count() > MAX_CELLS {
            return Err(too_many(MAX_CELLS, "cells"));
        }
        let mut table = Table {
            header_line: Some(line.number),
            has_semicolons: delimiter == b';',
            ..Table::default()
        };
        each_record(body, delimiter, line.number, |line, record| {
            let filled = |cell: &(usize, &str)| !cell.1.trim().is_empty();
            let width =
                record.iter().enumerate().filter(filled).last().map_or(0, |last| last.0 + 1);
            if table.headings.is_empty() {
                for text in record.iter().take(width) {
                    table.add_column(text)?;
                }
                return Ok(());
            } else if width == 0 || record.iter().all(is_rule) {
                return Ok(());
            } else if width > table.headings.len() && !text.is_sheet {
                let cause =
                    format!("the row has more cells than the header's {}", table.headings.len());
                let remedy = "put quotes around cells that hold the delimiter";
                return Err(Line { number: line, text: "" }.error(cause, remedy));
            }
            // A sheet may have notes beside its table.
            let mut cells =
                record.iter().take(table.headings.len()).enumerate().filter(filled).peekable();
            if cells.peek().is_some() {
                table.add_row(line)?;
            }
            for (column, text) in cells {
                table.fill(column, text)?;
            }
            Ok(())
        })?;
        Ok(Some(table))
    }

    /// Whether [`Self::find`] would find a header.
    pub fn is_in(text: &Text, required: &[Names]) -> bool {
        header(text, required).is_some()
    }
}

/// The header's line and its delimiter. Exact headings are looked for first, so that a title that
/// has the same words is not taken for the header.
fn header<'a>(text: &'a Text, required: &[Names]) -> Option<(Line<'a>, u8)> {
    let lines = text.lines().take(TITLE_LINES).filter(|line| line.text.len() <= MAX_HEADER_BYTES);
    let mut found = Vec::new();
    for line in lines {
        for delimiter in DELIMITERS {
            let is_plain_words = !line.text.bytes().any(|byte| DELIMITERS[..4].contains(&byte));
            if (text.is_sheet && delimiter != b'\t') || (delimiter == b' ' && !is_plain_words) {
                continue;
            }
            if let Some(likeness) = likeness(line, delimiter, required) {
                found.push(((delimiter == b' ', likeness), line, delimiter));
            }
        }
        if found.iter().any(|found| found.0 == (false, Likeness::Same)) {
            break;
        }
    }
    found.into_iter().min_by_key(|found| found.0).map(|(_, line, delimiter)| (line, delimiter))
}

/// The likeness of the line's worst match for a required column, if it has them all.
fn likeness(line: Line, delimiter: u8, required: &[Names]) -> Option<Likeness> {
    let mut header = Table::default();
    let add = |_, record: &csv::StringRecord| {
        for text in record {
            header.add_column(text)?;
        }
        Ok(())
    };
    each_record(line.text, delimiter, line.number, add).ok()?;
    let mut worst = Likeness::Same;
    for names in required {
        let columns = 0..header.headings.len();
        worst = worst.max(columns.filter_map(|column| header.likeness(column, names)).min()?);
    }
    Some(worst)
}

/// Visits each record with its line.
fn each_record(
    text: &str,
    delimiter: u8,
    first_line: usize,
    mut visit: impl FnMut(usize, &csv::StringRecord) -> Result<()>,
) -> Result<()> {
    let mut record = csv::StringRecord::new();
    if delimiter == b' ' {
        for (words, line) in text.lines().zip(first_line..) {
            record.clear();
            record.extend(words.split_whitespace().map(|word| word.trim_matches('"')));
            visit(line, &record)?;
        }
        return Ok(());
    }
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(delimiter).has_headers(false).flexible(true);
    let mut reader = builder.from_reader(text.as_bytes());
    // Valid UTF-8 in memory, with rows of any length, cannot fail to read.
    while let Ok(true) = reader.read_record(&mut record) {
        let (line, byte) = record.position().map_or((1, 0), |at| (at.line(), at.byte()));
        let rest = &text.as_bytes()[byte as usize..];
        let blank_lines = rest.iter().take_while(|&&byte| byte == b'\n').count();
        visit(first_line + line as usize - 1 + blank_lines, &record)?;
    }
    Ok(())
}

/// Whether a cell could be in a line that is drawn across a table, as under a header in Markdown.
fn is_rule(cell: &str) -> bool {
    let cell = cell.trim();
    cell.len() != 1 && cell.bytes().all(|byte| b"-:=+".contains(&byte))
}
