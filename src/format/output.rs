//! Writes files so that no failure damages what was there.

use std::ffi::OsStr;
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
        if path.is_symlink() {
            require_no_stream(path)?;
        }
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

/// The file that a write to `path` replaces or creates, as an absolute path without links. A link
/// whose file does not exist yet leads to that file.
pub(crate) fn destination(path: &Path) -> io::Result<PathBuf> {
    // A circle of links is an error of another kind, so this loop ends.
    let mut path = std::path::absolute(path)?;
    loop {
        match fs::metadata(&path) {
            Ok(file) if file.is_file() => return fs::canonicalize(path),
            Ok(_) => return Err(io::Error::other("it is not a regular file")),
            Err(error) if error.kind() == io::ErrorKind::NotFound => {}
            Err(error) => return Err(error),
        }
        let is_whole =
            |name: &&OsStr| path.as_os_str().as_encoded_bytes().ends_with(name.as_encoded_bytes());
        let (Some(folder), Some(name)) = (path.parent(), path.file_name().filter(is_whole)) else {
            return Err(io::Error::other("it names a folder"));
        };
        let folder = fs::canonicalize(folder);
        let folder = folder.map_err(|_| io::Error::other("its folder does not exist"))?;
        match fs::read_link(&path) {
            Ok(link) => path = folder.join(link),
            Err(_) => return Ok(folder.join(name)),
        }
    }
}

/// Refuses the file that standard output or standard error is redirected to. If it were replaced,
/// what it holds and what is still to be printed would be lost.
#[cfg(unix)]
pub(crate) fn require_no_stream(path: &Path) -> Result<()> {
    use std::os::fd::{AsFd, BorrowedFd};
    use std::os::unix::fs::MetadataExt;

    let Some(file) = fs::metadata(path).ok().filter(fs::Metadata::is_file) else { return Ok(()) };
    let goes_there = |stream: BorrowedFd| {
        let behind = stream.try_clone_to_owned().and_then(|copy| fs::File::from(copy).metadata());
        behind.is_ok_and(|behind| (behind.dev(), behind.ino()) == (file.dev(), file.ino()))
    };
    for (name, stream) in [("output", io::stdout().as_fd()), ("error", io::stderr().as_fd())] {
        if goes_there(stream) {
            let cause = format!("standard {name} goes to this file");
            return Err(Error::usage(cause, "name a file of its own").in_file(path));
        }
    }
    Ok(())
}

/// Other systems have no links to streams, and do not replace a file that is open.
#[cfg(not(unix))]
pub(crate) fn require_no_stream(_: &Path) -> Result<()> {
    Ok(())
}

/// A temporary file beside the destination of `path`, with the permissions that it should have.
fn stage(path: &Path) -> io::Result<(NamedTempFile, PathBuf)> {
    let target = destination(path)?;
    let existing = fs::metadata(&target).ok();
    if existing.as_ref().is_some_and(|file| file.permissions().readonly()) {
        return Err(io::Error::other("it is read-only"));
    }
    let folder = target.parent().expect("a file's absolute path has a folder");
    let staged = tempfile::Builder::new().make_in(folder, |path| fs::File::create_new(path))?;
    if let Some(file) = existing {
        staged.as_file().set_permissions(file.permissions())?;
    }
    Ok((staged, target))
}

pub(crate) fn unwritable(path: &Path, error: &io::Error) -> Error {
    Error::io(format!("cannot write it: {error}"), "choose another path").in_file(path)
}
