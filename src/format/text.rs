//! The one text reader: encodings, line endings and line numbers.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use bzip2::bufread::MultiBzDecoder;
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::bufread::MultiGzDecoder;

use crate::cost::Decimal;
use crate::error::{Error, Result, quoted};

const MAX_BYTES: u64 = 512 << 20;
/// A table, or a list of edges, has at most so many lines that are not blank.
const MAX_ROWS: usize = 2_100_000;

/// A file's text, with `\n` as its only line ending.
pub(crate) struct Text(String);

/// A line that is not blank, without the space around it.
#[derive(Clone, Copy)]
pub(crate) struct Line<'a> {
    pub number: usize,
    pub text: &'a str,
}

impl Text {
    /// Hands a file's text to `parse`, and puts the file's name on any error.
    pub fn read<T>(path: &Path, parse: impl FnOnce(&Text) -> Result<T>) -> Result<T> {
        let text = read_bytes(path).and_then(Text::decode);
        text.and_then(|text| parse(&text)).map_err(|error| error.in_file(path))
    }

    /// Takes UTF-8 and UTF-16, with or without a byte-order mark, and any other byte as Windows-1252.
    pub fn decode(bytes: Vec<u8>) -> Result<Text> {
        let declared = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding);
        let text = match declared.or_else(|| bare_utf16(&bytes)) {
            Some(encoding) => encoding.decode(&bytes).0.into_owned(),
            None => String::from_utf8(bytes).unwrap_or_else(|error| {
                error.as_bytes().utf8_chunks().fold(String::new(), |text, chunk| {
                    let legacy = WINDOWS_1252.decode_without_bom_handling(chunk.invalid());
                    text + chunk.valid() + &legacy.0
                })
            }),
        };
        // DOS ended its files with Ctrl-Z.
        let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\u{1a}']);
        if text.contains('\0') {
            return Err(Error::usage(
                "this is not a text file",
                "unpack it, or save it as plain text",
            ));
        }
        if text.trim().is_empty() {
            return Err(Error::usage("the file is empty", "check that it was saved whole"));
        }
        let is_unix = !text.contains('\r');
        Ok(Text(if is_unix {
            text.to_owned()
        } else {
            text.replace("\r\n", "\n").replace('\r', "\n")
        }))
    }

    /// Call this before keeping anything for each line.
    pub fn check_rows(&self) -> Result<()> {
        let surplus = if self.0.len() > 2 * MAX_ROWS { self.lines().nth(MAX_ROWS) } else { None };
        surplus.map_or(Ok(()), |line| {
            Err(line.error(
                format!("the file has more than {MAX_ROWS} rows"),
                "give a smaller instance",
            ))
        })
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    pub fn lines(&self) -> impl Iterator<Item = Line<'_>> {
        let lines =
            self.0.lines().zip(1..).map(|(text, number)| Line { number, text: text.trim() });
        lines.filter(|line| !line.text.is_empty())
    }
}

impl<'a> Line<'a> {
    pub fn error(self, cause: impl Into<String>, remedy: impl Into<String>) -> Error {
        Error::usage(cause, remedy).at_line(self.number)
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
        Error::usage(cause, "check the stated sizes, and that it was saved whole")
            .at_line(self.line)
    }
}

/// A file's contents, unpacked if it is gzip or bzip2.
pub(super) fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let unreadable = |error| Error::usage(format!("cannot read it: {error}"), "check the path");
    let file = File::open(path).map_err(unreadable)?;
    check_size(file.metadata().map_err(unreadable)?.len())?;
    unpack(read_capped(file, unreadable)?)
}

pub(super) fn unpack(bytes: Vec<u8>) -> Result<Vec<u8>> {
    let damaged = |error| Error::usage(format!("cannot unpack it: {error}"), "download it again");
    match bytes[..] {
        [0x1f, 0x8b, ..] => read_capped(MultiGzDecoder::new(&bytes[..]), damaged),
        [b'B', b'Z', b'h', b'1'..=b'9', ..] => {
            read_capped(MultiBzDecoder::new(&bytes[..]), damaged)
        }
        _ => Ok(bytes),
    }
}

fn read_capped(source: impl Read, explain: impl Fn(io::Error) -> Error) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(MAX_BYTES + 1).read_to_end(&mut bytes).map_err(explain)?;
    check_size(bytes.len() as u64).map(|()| bytes)
}

fn check_size(bytes: u64) -> Result<()> {
    let cause = || format!("the file holds more than {} MB", MAX_BYTES >> 20);
    (bytes <= MAX_BYTES)
        .then_some(())
        .ok_or_else(|| Error::usage(cause(), "give a smaller instance"))
}

/// UTF-16 without a mark shows in the zero halves of its first characters.
fn bare_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [1..=255, 0, 1..=255, 0, ..] => Some(UTF_16LE),
        [0, 1..=255, 0, 1..=255, ..] => Some(UTF_16BE),
        _ => None,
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
