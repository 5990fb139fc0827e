//! The file: gzip around a line that names the format, and then steps of whole numbers.

use std::io::{self, BufRead, BufReader, Write};

use flate2::Compression;
use flate2::bufread::MultiGzDecoder;
use flate2::write::GzEncoder;

use super::{Checked, index, require};

const MAGIC: &[u8] = b"tourbound certificate\n";
const VERSION: i128 = 1;
/// The most lists and numbers in one step, which then takes about 400 MB.
const MAX_NUMBERS: usize = 1 << 24;

/// What a step does. `docs/certificates.md` has the lists of each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Names the family and the instance.
    Start,
    /// Begins a proof, with the reductions that give its program.
    Reduce,
    /// Adds a row by its witness.
    Row,
    /// Drops all rows.
    Forget,
    /// Raises a node's bound by multipliers.
    Bound,
    /// Shows by multipliers that a node is empty.
    Ray,
    /// Narrows ranges in the whole tree, by reduced costs.
    Fix,
    /// Splits a node in two.
    Branch,
    /// Sets a node aside with its bound.
    Close,
    /// Bounds a postman's walk by the duals of a T-join.
    Join,
    /// Ends the certificate with its bound and its solution.
    Claim,
    /// Bounds a fleet by route duals.
    Routes,
}

impl Kind {
    /// They are in the order of their numbers in the file.
    pub const ALL: [Kind; 12] = {
        use Kind::*;
        [Start, Reduce, Row, Forget, Bound, Ray, Fix, Branch, Close, Join, Claim, Routes]
    };
}

/// The contents of a step.
pub(crate) type Lists = Vec<Vec<i128>>;

/// One step of a proof, as the file has it. Nothing about its lists has been checked.
#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub kind: Kind,
    pub lists: Lists,
}

/// Encodes steps. The file is complete only after [`Self::finish`].
pub(crate) struct Writer<W: Write> {
    packer: GzEncoder<W>,
    /// These bytes have yet to be compressed.
    pending: Vec<u8>,
}

impl<W: Write> Writer<W> {
    pub fn new(file: W) -> Self {
        let mut writer =
            Writer { packer: GzEncoder::new(file, Compression::fast()), pending: MAGIC.to_vec() };
        writer.number(VERSION);
        writer
    }

    pub fn write(&mut self, step: &Step) -> io::Result<()> {
        self.number(step.kind as i128);
        self.number(step.lists.len() as i128);
        for list in &step.lists {
            self.number(list.len() as i128);
            // Differences between neighbours are small, and so take few bytes.
            let mut last = 0;
            for &number in list {
                self.number(number - last);
                last = number;
            }
        }
        if self.pending.len() >= 1 << 16 {
            self.packer.write_all(&self.pending)?;
            self.pending.clear();
        }
        Ok(())
    }

    pub fn finish(mut self) -> io::Result<W> {
        self.packer.write_all(&self.pending)?;
        self.packer.finish()
    }

    /// Writes a number with its sign in the lowest bit, in groups of 7 bits.
    fn number(&mut self, number: i128) {
        let mut rest = (number << 1 ^ number >> 127) as u128;
        while rest >= 128 {
            self.pending.push(rest as u8 | 128);
            rest >>= 7;
        }
        self.pending.push(rest as u8);
    }
}

/// Decodes steps from a file that may hold anything.
pub(super) struct Reader<R> {
    bytes: BufReader<MultiGzDecoder<R>>,
    /// The line that names the format has been read.
    has_begun: bool,
}

impl<R: BufRead> Reader<R> {
    pub fn new(file: R) -> Self {
        Reader {
            bytes: BufReader::with_capacity(1 << 16, MultiGzDecoder::new(file)),
            has_begun: false,
        }
    }

    /// The next step, or `None` at the end of the file, whose checksum has then been tested.
    pub fn next(&mut self) -> Checked<Option<Step>> {
        if !std::mem::replace(&mut self.has_begun, true) {
            let is_ours = MAGIC.iter().all(|&expected| self.byte() == Ok(expected));
            require(is_ours, "this is no certificate of tourbound")?;
            require(
                self.number()? == VERSION,
                "its format is newer than this version: upgrade tourbound",
            )?;
        }
        if self.bytes.fill_buf().map_err(damaged)?.is_empty() {
            return Ok(None);
        }
        let kind = Kind::ALL[index(self.number()?, Kind::ALL.len())?];
        let mut lists = Vec::new();
        let mut room = MAX_NUMBERS;
        for _ in 0..self.length(&mut room)? {
            let mut list = Vec::new();
            let mut last = 0i128;
            for _ in 0..self.length(&mut room)? {
                last = last.checked_add(self.number()?).ok_or("a number is too large")?;
                list.push(last);
            }
            lists.push(list);
        }
        Ok(Some(Step { kind, lists }))
    }

    /// Reads a length, and takes it off the `room` that the step has left.
    fn length(&mut self, room: &mut usize) -> Checked<usize> {
        let length = index(self.number()?, *room).map_err(|_| "it is too long")?;
        *room -= length;
        Ok(length)
    }

    #[inline]
    fn number(&mut self) -> Checked<i128> {
        let mut bits = 0u128;
        for shift in (0..126).step_by(7) {
            let byte = self.byte()?;
            bits |= u128::from(byte & 127) << shift;
            if byte < 128 {
                return Ok((bits >> 1) as i128 ^ -((bits & 1) as i128));
            }
        }
        Err("a number is too large".to_owned())
    }

    #[inline]
    fn byte(&mut self) -> Checked<u8> {
        let byte =
            *self.bytes.fill_buf().map_err(damaged)?.first().ok_or("the file is cut short")?;
        self.bytes.consume(1);
        Ok(byte)
    }
}

fn damaged(error: io::Error) -> String {
    format!("the file is cut short or damaged: {error}")
}
