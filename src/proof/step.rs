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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Start,
    Reduce,
    Row,
    Forget,
    Bound,
    Ray,
    Fix,
    Branch,
    Close,
    Join,
    Claim,
    Routes,
}

impl Kind {
    /// By their numbers in the file.
    pub const ALL: [Kind; 12] = {
        use Kind::*;
        [Start, Reduce, Row, Forget, Bound, Ray, Fix, Branch, Close, Join, Claim, Routes]
    };
}

pub(crate) type Lists = Vec<Vec<i128>>;

#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub kind: Kind,
    pub lists: Lists,
}

pub(crate) struct Writer<W: Write> {
    packer: GzEncoder<W>,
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
            list.iter()
                .zip([0].iter().chain(list))
                .for_each(|(this, last)| self.number(this - last));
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

    fn number(&mut self, number: i128) {
        let mut rest = (number << 1 ^ number >> 127) as u128;
        while rest >= 128 {
            self.pending.push(rest as u8 | 128);
            rest >>= 7;
        }
        self.pending.push(rest as u8);
    }
}

pub(super) struct Reader<R> {
    bytes: BufReader<MultiGzDecoder<R>>,
    has_begun: bool,
}

impl<R: BufRead> Reader<R> {
    pub fn new(file: R) -> Self {
        Reader {
            bytes: BufReader::with_capacity(1 << 16, MultiGzDecoder::new(file)),
            has_begun: false,
        }
    }

    /// `None` at the end of the file, whose checksum has then been tested.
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
        let (mut lists, mut room) = (Vec::new(), MAX_NUMBERS);
        for _ in 0..self.length(&mut room)? {
            let (mut list, mut last) = (Vec::new(), 0i128);
            for _ in 0..self.length(&mut room)? {
                last = last.checked_add(self.number()?).ok_or("a number is too large")?;
                list.push(last);
            }
            lists.push(list);
        }
        Ok(Some(Step { kind, lists }))
    }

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
