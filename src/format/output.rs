//! Writes files so that no failure damages what was there.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::error::{Error, Result};

/// Finds out now, before any long work, whether [`replace`] would succeed.
pub(crate) fn probe(path: &Path) -> Result<()> {
    Staged::new(path).map(drop)
}

/// Replaces the file in one step: a reader sees the old contents or the new.
pub(crate) fn replace(path: &Path, contents: &[u8]) -> Result<()> {
    let mut staged = Staged::new(path)?;
    staged
        .write_all(contents)
        .and_then(|()| staged.commit())
        .map_err(|error| unwritable(path, &error))
}

/// A file's next contents. Unless they are committed, they vanish.
pub(crate) struct Staged {
    file: NamedTempFile,
    target: PathBuf,
}

impl Staged {
    pub fn new(path: &Path) -> Result<Staged> {
        let (file, target) = stage(path).map_err(|error| unwritable(path, &error))?;
        Ok(Staged { file, target })
    }

    pub fn commit(self) -> io::Result<()> {
        self.file.as_file().sync_all()?;
        self.file.persist(self.target)?;
        Ok(())
    }
}

impl Write for Staged {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.as_file().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// A temporary file beside the real target of `path`, with the permissions that it should have.
fn stage(path: &Path) -> io::Result<(NamedTempFile, PathBuf)> {
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let existing = fs::metadata(&target).ok();
    if existing.as_ref().is_some_and(|file| !file.is_file()) {
        return Err(io::Error::other("it is not a regular file"));
    } else if existing.as_ref().is_some_and(|file| file.permissions().readonly()) {
        return Err(io::Error::other("it is read-only"));
    }
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty());
    let folder = folder.unwrap_or(Path::new("."));
    if !folder.is_dir() {
        return Err(io::Error::other("its folder does not exist"));
    }
    let staged = tempfile::Builder::new().make_in(folder, |path| fs::File::create_new(path))?;
    if let Some(file) = existing {
        staged.as_file().set_permissions(file.permissions())?;
    }
    Ok((staged, target))
}

pub(crate) fn unwritable(path: &Path, error: &io::Error) -> Error {
    Error::usage(format!("cannot write it: {error}"), "choose another path").in_file(path)
}
