//! The bytes of a file or of standard input, unpacked and within the limit on size.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::OnceLock;

use bzip2::bufread::MultiBzDecoder;
use flate2::bufread::MultiGzDecoder;

use crate::error::{Error, Result};

/// The most bytes of a file, and of what it unpacks to.
pub(in crate::format) const MAX_BYTES: usize = 512 << 20;

/// `-` stands for standard input, unless a file has that name.
pub(crate) fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-") && !path.exists()
}

/// A file's contents, unpacked if it is gzip or bzip2.
pub(in crate::format) fn read(path: &Path) -> Result<Vec<u8>> {
    // Standard input can be read only once, and a command may open its file twice.
    static STANDARD_INPUT: OnceLock<Result<Vec<u8>>> = OnceLock::new();
    let unreadable = |error| Error::io(format!("cannot read it: {error}"), "check the path");
    if is_standard_input(path) {
        let bytes = STANDARD_INPUT.get_or_init(|| read_capped(io::stdin().lock(), unreadable));
        return unpack(bytes.clone()?);
    }
    let file = File::open(path).map_err(unreadable)?;
    let size = file.metadata().map_err(unreadable)?.len();
    check_size(usize::try_from(size).unwrap_or(usize::MAX))?;
    unpack(read_capped(file, unreadable)?)
}

fn unpack(bytes: Vec<u8>) -> Result<Vec<u8>> {
    match bytes[..] {
        [0x1f, 0x8b, ..] => read_capped(MultiGzDecoder::new(&bytes[..]), cannot_unpack),
        [b'B', b'Z', b'h', b'1'..=b'9', ..] => {
            read_capped(MultiBzDecoder::new(&bytes[..]), cannot_unpack)
        }
        _ => Ok(bytes),
    }
}

pub(super) fn cannot_unpack(error: impl std::fmt::Display) -> Error {
    Error::input(format!("cannot unpack it: {error}"), "download it again")
}

fn read_capped(mut source: impl Read, explain: impl Fn(io::Error) -> Error) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.by_ref().take(MAX_BYTES as u64).read_to_end(&mut bytes).map_err(&explain)?;
    // The byte past the limit is read apart, as keeping it would double the buffer.
    let surplus =
        if bytes.len() == MAX_BYTES { source.read(&mut [0]).map_err(explain)? } else { 0 };
    check_size(bytes.len() + surplus)?;
    bytes.shrink_to_fit();
    Ok(bytes)
}

pub(in crate::format) fn check_size(bytes: usize) -> Result<()> {
    if bytes <= MAX_BYTES {
        return Ok(());
    }
    let cause = format!("the file holds more than {} MB", MAX_BYTES >> 20);
    Err(Error::too_large(cause, "give a smaller instance"))
}
