//! OpenStreetMap's binary format: a row of blocks, each of which is packed by itself.
//!
//! The sizes that the blocks state are checked against the limits before any is unpacked, and hold
//! while it is. The numbers of fields are those of the format's `fileformat.proto`.

mod block;
mod protobuf;

use std::borrow::Cow;
use std::io::Read;

use flate2::bufread::ZlibDecoder;
use protobuf::{Field, Message, each_field};

use super::{Kind, Source, Visit};
use crate::error::{Error, Result, quoted};

/// The format's own limit on a block.
const MAX_BLOCK_BYTES: usize = 32 << 20;
/// The most bytes that a file's blocks unpack to.
const MAX_UNPACKED: u64 = 2 << 30;
/// The features that a file may require of its reader.
const KNOWN_FEATURES: [&str; 4] =
    ["OsmSchema-V0.6", "DenseNodes", "HistoricalInformation", "LocationsOnWays"];

/// The blocks of data in a file, which are whole and within the limits.
pub(in crate::format::streets) struct Pbf<'a>(Vec<Blob<'a>>);

/// A block as it is stored.
struct Blob<'a> {
    bytes: &'a [u8],
    /// What it unpacks to, if it is packed with zlib.
    unpacked_size: Option<usize>,
}

impl<'a> Pbf<'a> {
    pub fn new(mut bytes: &'a [u8]) -> Result<Pbf<'a>> {
        let mut headers = Vec::new();
        let mut data = Vec::new();
        let mut total = 0;
        while !bytes.is_empty() {
            let mut take =
                |size: usize| bytes.split_off(..size).ok_or_else(|| damaged("it is cut short"));
            let header_size = take(4)?.iter().fold(0, |size, &byte| size << 8 | usize::from(byte));
            let header = Message::<4>::parse(take(header_size)?)?;
            let blob = Blob::new(take(header.number(3).unwrap_or(0) as usize)?)?;
            // A tiny block counts for what it takes to keep and to open.
            total += blob.unpacked_size.unwrap_or(blob.bytes.len()).max(1024) as u64;
            if total > MAX_UNPACKED {
                let cause = format!("the file unpacks to more than {} MB", MAX_UNPACKED >> 20);
                return Err(Error::too_large(
                    cause,
                    "cut out a smaller area with `osmium extract`",
                ));
            }
            match header.bytes(1) {
                b"OSMHeader" => headers.push(blob),
                b"OSMData" => data.push(blob),
                _ => return Err(damaged("a block is of no known kind")),
            }
        }
        for header in headers {
            check_features(&header.unpack()?)?;
        }
        Ok(Pbf(data))
    }
}

impl Source for Pbf<'_> {
    fn each(&self, kind: Kind, visit: Visit) -> Result<()> {
        for blob in &self.0 {
            block::each(&blob.unpack()?, kind, visit)?;
        }
        Ok(())
    }
}

impl<'a> Blob<'a> {
    fn new(message: &'a [u8]) -> Result<Blob<'a>> {
        let blob = Message::<8>::parse(message)?;
        let other_methods = [(4, "lzma"), (5, "bzip2"), (6, "lz4"), (7, "zstd")];
        if let Some((_, method)) = other_methods.into_iter().find(|&(field, _)| blob.has(field)) {
            let cause = format!("the PBF data is packed with {method}, which is not read");
            return Err(Error::input(cause, "repack it with `osmium cat FILE -o streets.osm.pbf`"));
        }
        let stated = blob.number(2).map_or(MAX_BLOCK_BYTES, |size| size as usize);
        match (blob.has(1), blob.has(3)) {
            _ if stated.max(blob.bytes(1).len()) > MAX_BLOCK_BYTES => {
                Err(damaged("a block is larger than the format allows"))
            }
            (true, false) => Ok(Blob { bytes: blob.bytes(1), unpacked_size: None }),
            (false, true) => Ok(Blob { bytes: blob.bytes(3), unpacked_size: Some(stated) }),
            _ => Err(damaged("a block has no data")),
        }
    }

    fn unpack(&self) -> Result<Cow<'a, [u8]>> {
        let Some(size) = self.unpacked_size else { return Ok(self.bytes.into()) };
        let mut block = Vec::new();
        ZlibDecoder::new(self.bytes)
            .take(size as u64 + 1)
            .read_to_end(&mut block)
            .map_err(damaged)?;
        if block.len() > size {
            Err(damaged("a block is larger than it says"))
        } else {
            Ok(block.into())
        }
    }
}

fn check_features(header: &[u8]) -> Result<()> {
    each_field(header, |number, field| match (number, field) {
        (4, Field::Bytes(name)) if !KNOWN_FEATURES.iter().any(|known| known.as_bytes() == name) => {
            let name = quoted(&String::from_utf8_lossy(name));
            let remedy = "convert it to OpenStreetMap's XML with the program that made it";
            Err(Error::input(
                format!("the PBF data needs the feature {name}, which is not read"),
                remedy,
            ))
        }
        _ => Ok(()),
    })
}

fn damaged(fault: impl std::fmt::Display) -> Error {
    Error::input(format!("the PBF data is damaged: {fault}"), "download it again")
}
