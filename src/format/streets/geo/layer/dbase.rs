//! The dBASE table of a Shapefile: a header that lists the fields, and records of fixed length.
//!
//! Every cell is kept as the text that it is, so that no digit is lost to a float.

use std::ops::Range;

use crate::error::{Error, Result};
use crate::format::Warnings;
use crate::format::file::encoding::CodePage;
use crate::format::table::Table;

/// The size of the header's start, and of each field's description after it.
const BLOCK: usize = 32;

/// A table whose sizes agree with its file.
pub(super) struct Dbase<'a> {
    fields: Vec<Field<'a>>,
    /// All records, each of `record_size` bytes.
    records: &'a [u8],
    record_size: usize,
    code_page: CodePage,
}

/// A column.
struct Field<'a> {
    name: &'a [u8],
    /// `C` for text, `N` and `F` for numbers, `L` for true and false, and so on.
    kind: u8,
    /// Its bytes in a record.
    span: Range<usize>,
}

/// A row.
#[derive(Clone, Copy)]
pub(super) struct Record<'a> {
    file: &'a Dbase<'a>,
    bytes: &'a [u8],
}

impl<'a> Dbase<'a> {
    /// Without a code page, the text is in the one that the header names, or in the likeliest.
    pub fn open(
        bytes: &'a [u8],
        code_page: Option<CodePage>,
        warnings: &mut Warnings,
    ) -> Result<Dbase<'a>> {
        let damaged = || {
            Error::input("the .dbf file is damaged or cut short", "export the layer again, whole")
        };
        let start: &[u8; BLOCK] = bytes.first_chunk().ok_or_else(damaged)?;
        let count = u32::from_le_bytes([start[4], start[5], start[6], start[7]]) as usize;
        let [header_size, record_size] =
            [8, 10].map(|at| usize::from(u16::from_le_bytes([start[at], start[at + 1]])));
        let descriptions = bytes.get(BLOCK..header_size).ok_or_else(damaged)?;
        let records =
            bytes[header_size..].get(..count.saturating_mul(record_size)).ok_or_else(damaged)?;

        // A record's first byte says whether it is deleted.
        let mut fields = Vec::new();
        let mut offset = 1;
        for description in descriptions.chunks_exact(BLOCK).take_while(|block| block[0] != b'\r') {
            let name = description[..11].split(|&byte| byte == 0).next().unwrap_or_default();
            let end = offset + usize::from(description[16]);
            fields.push(Field { name, kind: description[11], span: offset..end });
            offset = end;
        }
        if offset > record_size {
            return Err(damaged());
        }
        let is_utf8 = std::str::from_utf8(records).is_ok();
        let code_page = code_page.or_else(|| language_driver(start[29]).filter(|_| !is_utf8));
        let code_page = code_page.unwrap_or_else(|| CodePage::guess(records, warnings));
        Ok(Dbase { fields, records, record_size, code_page })
    }

    pub fn len(&self) -> usize {
        self.records.len() / self.record_size
    }

    pub fn get(&self, index: usize) -> Option<Record<'_>> {
        Some(Record { file: self, bytes: self.records.chunks_exact(self.record_size).nth(index)? })
    }

    pub fn add_columns(&self, table: &mut Table) -> Result<()> {
        for field in &self.fields {
            table.add_column(&self.code_page.decode(field.name))?;
        }
        Ok(())
    }
}

impl Record<'_> {
    pub fn is_deleted(self) -> bool {
        self.bytes[0] == b'*'
    }

    /// Fills the last row of the table that has this file's columns.
    pub fn fill(self, table: &mut Table) -> Result<()> {
        for (column, field) in self.file.fields.iter().enumerate() {
            let bytes = self.bytes[field.span.clone()].trim_ascii_end();
            let bytes =
                bytes.split(|&byte| byte == 0).next().unwrap_or_default().trim_ascii_start();
            match (field.kind, bytes) {
                (b'L', b"T" | b"t" | b"Y" | b"y") => table.fill(column, "true")?,
                (b'L', b"F" | b"f" | b"N" | b"n") => table.fill(column, "false")?,
                // These are null.
                (b'L', _) | (b'N' | b'F', [b'*', ..]) | (b'D', b"00000000") => {}
                _ => table.fill(column, &self.file.code_page.decode(bytes))?,
            }
        }
        Ok(())
    }
}

/// The code page that a header's byte names. 0x57 is written whatever the text is in, so it names none.
fn language_driver(byte: u8) -> Option<CodePage> {
    CodePage::named(match byte {
        0x01 => "437",
        0x02 => "850",
        0x03 | 0x58 | 0x59 => "1252",
        0x13 | 0x7b => "932",
        0x26 | 0x65 => "ibm866",
        0x4d | 0x7a => "936",
        0x4e | 0x79 => "949",
        0x4f | 0x78 => "950",
        0xc8 => "1250",
        0xc9 => "1251",
        0xca => "1254",
        0xcb => "1253",
        _ => return None,
    })
}
