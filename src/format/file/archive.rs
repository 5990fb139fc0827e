//! Zip archives, which workbooks are too, within a limit on what they unpack to.

use std::io::{Cursor, Read};

use zip::ZipArchive;

use super::bytes::cannot_unpack;
use crate::error::{Error, Result, quoted};

/// The most bytes that are unpacked from one archive.
const MAX_UNPACKED: u64 = 1 << 30;
/// The most files in one archive.
const MAX_MEMBERS: usize = 65_535;

/// An open archive, which counts what is unpacked from it.
pub(super) struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    /// The path of each member, in the archive's order.
    names: Vec<String>,
    /// The bytes that may still be unpacked.
    allowance: u64,
}

impl<'a> Archive<'a> {
    pub fn is_archive(bytes: &[u8]) -> bool {
        bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06")
    }

    pub fn open(bytes: &'a [u8]) -> Result<Archive<'a>> {
        // Each entry of the directory starts with this signature.
        if bytes.windows(4).filter(|window| window == b"PK\x01\x02").count() > MAX_MEMBERS {
            let cause = format!("the archive has more than {MAX_MEMBERS} files");
            return Err(Error::input(cause, "unpack it, and give the file that is meant"));
        }
        let mut zip = ZipArchive::new(Cursor::new(bytes)).map_err(cannot_unpack)?;
        let mut names = Vec::new();
        for index in 0..zip.len() {
            let member = zip.by_index_raw(index).map_err(cannot_unpack)?;
            names.push(String::from_utf8_lossy(member.name_raw()).replace('\\', "/"));
        }
        Ok(Archive { zip, names, allowance: MAX_UNPACKED })
    }

    /// The paths of its files, without those that an operating system adds.
    pub fn files(&self) -> impl Iterator<Item = &str> {
        let is_hidden = |part: &str| matches!(part, "" | "__MACOSX") || part.starts_with("._");
        let is_file =
            move |name: &&str| !name.split('/').any(is_hidden) && !name.ends_with(".DS_Store");
        self.names.iter().map(String::as_str).filter(is_file)
    }

    pub fn has(&self, name: &str) -> bool {
        self.position(name).is_some()
    }

    /// The member of this name, in any letter case, if there is one.
    pub fn read(&mut self, name: &str) -> Result<Option<Vec<u8>>> {
        let Some(index) = self.position(name) else { return Ok(None) };
        let member = self.zip.by_index(index).map_err(|error| {
            Error::input(format!("cannot unpack {}: {error}", quoted(name)), "unpack it yourself")
        })?;
        let stated = member.size();
        self.allowance = self.allowance.checked_sub(stated).ok_or_else(|| {
            let cause = format!("the archive unpacks to more than {} MB", MAX_UNPACKED >> 20);
            Error::too_large(cause, "give a smaller instance")
        })?;
        let mut bytes = Vec::with_capacity(stated as usize + 1);
        member.take(stated + 1).read_to_end(&mut bytes).map_err(cannot_unpack)?;
        if bytes.len() as u64 != stated {
            return Err(cannot_unpack(format!("{} is not of its stated size", quoted(name))));
        }
        Ok(Some(bytes))
    }

    pub fn require(&mut self, name: &str) -> Result<Vec<u8>> {
        self.read(name)?.ok_or_else(|| cannot_unpack(format!("{} is missing", quoted(name))))
    }

    fn position(&self, name: &str) -> Option<usize> {
        self.names.iter().position(|known| known.eq_ignore_ascii_case(name))
    }
}
