//! The library's one error type.

use std::fmt;
use std::path::{Path, PathBuf};

/// The result of a call that can meet bad input.
pub type Result<T> = std::result::Result<T, Error>;

/// Bad input or bad options: where, why, and what to do about it.
///
/// An instance without a solution is no error; it has [`Status::Infeasible`](crate::Status).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    file: Option<PathBuf>,
    line: Option<usize>,
    cause: String,
    remedy: String,
}

impl Error {
    pub(crate) fn usage(cause: impl Into<String>, remedy: impl Into<String>) -> Error {
        Error { file: None, line: None, cause: cause.into(), remedy: remedy.into() }
    }

    pub(crate) fn in_file(mut self, file: &Path) -> Error {
        self.file.get_or_insert_with(|| file.to_owned());
        self
    }

    pub(crate) fn at_line(mut self, line: usize) -> Error {
        self.line = Some(line);
        self
    }

    pub(crate) fn without_line(self) -> Error {
        Error { line: None, ..self }
    }

    /// For a file that has features and no lines: the line's number is that of a feature.
    pub(crate) fn at_feature(self) -> Error {
        let Some(number) = self.line else { return self };
        Error { line: None, cause: format!("feature {number}: {}", self.cause), ..self }
    }

    /// Adds a second remedy.
    pub(crate) fn or_else(self, remedy: &str) -> Error {
        Error { remedy: format!("{}; or {remedy}", self.remedy), ..self }
    }

    pub(crate) fn cause(&self) -> &str {
        &self.cause
    }

    /// The file at fault, if there is one.
    pub fn file(&self) -> Option<&Path> {
        self.file.as_deref()
    }

    /// The line at fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.line
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.line) {
            (Some(file), Some(line)) => write!(f, "{}, line {line}: ", file.display())?,
            (Some(file), None) => write!(f, "{}: ", file.display())?,
            (None, Some(line)) => write!(f, "line {line}: ")?,
            (None, None) => {}
        }
        write!(f, "{}; {}", self.cause, self.remedy)
    }
}

impl std::error::Error for Error {}

/// Users' text in backticks, cut short and free of control characters, for a message.
pub(crate) fn quoted(text: &str) -> String {
    const SHOWN: usize = 40;
    let shown: String =
        text.chars().take(SHOWN).map(|c| if c.is_control() { ' ' } else { c }).collect();
    let more = if text.chars().nth(SHOWN).is_some() { "…" } else { "" };
    format!("`{shown}{more}`")
}
