//! A file's text: its lines with their numbers, and the words and numbers on them.

use std::fmt;
use std::path::Path;

use super::Warnings;
use super::file::{self, Content};
use crate::cost::Decimal;
use crate::error::{Error, Result, quoted};
use crate::problem::Reading;

/// A table, or a list of edges, has at most so many lines that are not blank.
pub(super) const MAX_ROWS: usize = 2_100_000;

/// A file's text, with `\n` as its only line ending.
pub(crate) struct Text {
    characters: String,
    /// Whether it is a workbook's sheet, with tabs between its cells.
    pub(super) is_sheet: bool,
}

/// A line that is not blank, without the space around it.
#[derive(Clone, Copy)]
pub(crate) struct Line<'a> {
    pub number: usize,
    pub text: &'a str,
}

impl Text {
    /// Hands a file's text to `parse`, and puts the file's name on any error.
    pub fn read<T>(path: &Path, parse: impl FnOnce(&Text) -> Result<T>) -> Result<T> {
        let warnings = &mut Warnings::default();
        Text::read_with(path, &Reading::default(), &|_| false, warnings, |text, _| parse(text))
    }

    /// As [`Self::read`], with the user's options. Of several sheets it takes the one that `is_wanted`.
    pub(super) fn read_with<T>(
        path: &Path,
        reading: &Reading,
        is_wanted: &dyn Fn(&Text) -> bool,
        warnings: &mut Warnings,
        parse: impl FnOnce(&Text, &mut Warnings) -> Result<T>,
    ) -> Result<T> {
        let parsed = file::open(path, reading, is_wanted, warnings).and_then(|content| match content {
            Content::Text(text) => parse(&text, warnings),
            _ => Err(Error::input(
                "this is geodata, and here a text file or a workbook is needed",
                "convert points with `ogr2ogr -t_srs EPSG:4326 -lco GEOMETRY=AS_XY points.csv FILE`",
            )),
        });
        parsed.map_err(|error| warnings.explain(error).in_file(path))
    }

    /// Takes any line ending, and text that was copied with a Markdown code fence around it.
    pub(super) fn new(mut text: String, warnings: &mut Warnings) -> Result<Text> {
        // DOS ended its files with Ctrl-Z.
        text.truncate(text.trim_end_matches(['\0', '\u{1a}']).len());
        text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
        if text.contains('\0') {
            return Err(Error::input(
                "this is not a text file",
                "unpack it, or save it as plain text",
            ));
        }
        if text.contains('\r') {
            text = with_unix_line_endings(text);
        }
        let text = inside_fence(&text, warnings).unwrap_or(text);
        if text.trim().is_empty() {
            return Err(Error::input("the file is empty", "check that it was saved whole"));
        }
        Ok(Text { characters: text, is_sheet: false })
    }

    #[cfg(test)]
    pub fn decode(bytes: Vec<u8>) -> Result<Text> {
        let warnings = &mut Warnings::default();
        Text::new(file::encoding::decode(bytes, None, warnings), warnings)
    }

    /// Call this before keeping anything for each line.
    pub fn check_rows(&self) -> Result<()> {
        let surplus =
            if self.characters.len() > 2 * MAX_ROWS { self.lines().nth(MAX_ROWS) } else { None };
        surplus.map_or(Ok(()), |line| {
            let cause = format!("the file has more than {MAX_ROWS} rows");
            Err(Error::too_large(cause, "give a smaller instance").at_line(line.number))
        })
    }

    pub fn as_str(&self) -> &str {
        &self.characters
    }

    pub fn lines(&self) -> impl Iterator<Item = Line<'_>> {
        let lines = self
            .characters
            .lines()
            .zip(1..)
            .map(|(text, number)| Line { number, text: text.trim() });
        lines.filter(|line| !line.text.is_empty())
    }
}

impl fmt::Display for Line<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.text)
    }
}

impl<'a> Line<'a> {
    /// An error of bad input on this line.
    pub fn error(self, cause: impl Into<String>, remedy: impl Into<String>) -> Error {
        Error::input(cause, remedy).at_line(self.number)
    }

    /// The line's words, each with the line's number.
    pub fn words(self) -> impl Iterator<Item = Line<'a>> {
        self.text.split_whitespace().map(move |text| Line { text, ..self })
    }

    pub fn decimal(self, what: &str) -> Result<Decimal> {
        Decimal::parse(self.text).ok_or_else(|| {
            let cause = format!("{what} {} is not a number", quoted(self.text));
            self.error(cause, "write it like 12 or 12.5, with at most 18 digits before the point")
        })
    }

    /// A number that is not negative.
    pub fn length(self, what: &str) -> Result<Decimal> {
        self.not_negative(self.decimal(what)?, what)
    }

    pub fn not_negative(self, value: Decimal, what: &str) -> Result<Decimal> {
        match value.is_negative() {
            true => Err(self.error(format!("{what} {value} is negative"), "make it 0 or more")),
            false => Ok(value),
        }
    }

    /// A whole number that is not negative.
    pub fn count(self, what: &str) -> Result<usize> {
        let whole = Decimal::parse(self.text).filter(|value| value.decimals() == 0);
        whole.and_then(|value| usize::try_from(value.floor_scaled(0)).ok()).ok_or_else(|| {
            let cause = format!("{what} {} is not a whole number of 0 or more", quoted(self.text));
            self.error(cause, "write it in digits, like 12")
        })
    }
}

/// The words of some lines, for layouts in which line breaks mean nothing.
pub(crate) struct Words<'a> {
    rest: Box<dyn Iterator<Item = Line<'a>> + 'a>,
    line: usize,
}

impl<'a> Words<'a> {
    pub fn new(lines: impl Iterator<Item = Line<'a>> + 'a) -> Self {
        Words { rest: Box::new(lines.flat_map(Line::words)), line: 1 }
    }

    pub fn next(&mut self, what: &str) -> Result<Line<'a>> {
        let word = self.rest.next().ok_or_else(|| self.ended(what))?;
        self.line = word.number;
        Ok(word)
    }

    /// So many numbers that are not negative.
    pub fn lengths(&mut self, count: usize, noun: &str) -> Result<Vec<Decimal>> {
        let what = format!("the {noun}");
        let read = |position| match self.next(&what) {
            Ok(word) => word.length(&what),
            Err(_) => Err(self.ended(&format!("{noun} {position} of {count}"))),
        };
        (1..=count).map(read).collect()
    }

    /// Nothing may follow the `last` thing.
    pub fn finish(mut self, last: &str) -> Result<()> {
        self.rest.next().map_or(Ok(()), |word| {
            let cause = format!("{} follows {last}", quoted(word.text));
            Err(word.error(cause, "check the sizes that the file states"))
        })
    }

    fn ended(&self, what: &str) -> Error {
        let cause = format!("the numbers end before {what}");
        Error::input(cause, "check the stated sizes, and that it was saved whole")
            .at_line(self.line)
    }
}

/// Works in place, since the text may take half of the memory.
fn with_unix_line_endings(text: String) -> String {
    let mut bytes = text.into_bytes();
    let mut previous = 0;
    bytes.retain_mut(|byte| {
        let ends_pair = (previous, *byte) == (b'\r', b'\n');
        previous = *byte;
        if *byte == b'\r' {
            *byte = b'\n';
        }
        !ends_pair
    });
    String::from_utf8(bytes).expect("only ASCII has changed")
}

/// What stands between the lines of backticks, if one is among the first. Lines keep their numbers.
fn inside_fence(text: &str, warnings: &mut Warnings) -> Option<String> {
    const OPENING_LINES: usize = 30;
    let is_fence = |line: &str| line.trim_start().starts_with("```");
    let opening = text.lines().take(OPENING_LINES).position(is_fence)?;
    let mut inside = "\n".repeat(opening + 1);
    let mut lines = text.split_inclusive('\n').skip(opening + 1);
    inside.extend(lines.by_ref().take_while(|line| !is_fence(line)));
    if text.lines().take(opening).chain(lines).any(|line| !line.trim().is_empty()) {
        let cause = format!("only the block that line {} opens with ``` is read", opening + 1);
        warnings.add(cause, "delete the text around it");
    }
    Some(inside)
}

/// Counts lines up to rising offsets in a text.
pub(super) struct LineCounter<'a> {
    text: &'a [u8],
    /// The offset that was asked for last.
    offset: usize,
    /// The line in which that offset lies.
    line: usize,
}

impl<'a> LineCounter<'a> {
    pub fn new(text: &'a str) -> Self {
        LineCounter { text: text.as_bytes(), offset: 0, line: 1 }
    }

    pub fn at(&mut self, offset: usize) -> usize {
        let offset = offset.clamp(self.offset, self.text.len());
        self.line += self.text[self.offset..offset].iter().filter(|&&byte| byte == b'\n').count();
        self.offset = offset;
        self.line
    }

    /// The line at which a slice of the text starts.
    pub fn of(&mut self, slice: &str) -> usize {
        self.at(slice.as_ptr().addr().saturating_sub(self.text.as_ptr().addr()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn encodings_and_line_endings_read_alike() {
        let utf16 =
            |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
        let saved: [Vec<u8>; 7] = [
            b"caf\xc3\xa9\n\nb\xa0".to_vec(),
            "café\n\n b ".into(),
            "\u{feff}café\r\n\r\nb\r\n".into(),
            b"caf\xe9\r\rb\r\x1a".to_vec(),
            utf16("\u{feff}café\n\nb", u16::to_le_bytes),
            utf16("\u{feff}café\n\nb", u16::to_be_bytes),
            utf16("café\n\nb", u16::to_le_bytes),
        ];
        for bytes in saved {
            let text = Text::decode(bytes).unwrap();
            let lines: Vec<_> = text.lines().map(|line| (line.number, line.text)).collect();
            assert_eq!(lines, [(1, "café"), (3, "b")]);
        }
    }
}
