//! The library's one error type.

use std::fmt;
use std::path::{Path, PathBuf};

/// The result of a call that can meet bad input.
pub type Result<T> = std::result::Result<T, Error>;

/// What has to change for a call to succeed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file or a folder could not be read or written.
    Io,
    /// An instance or a solution is malformed, contradicts itself, or is of a form that is not read.
    Input,
    /// The input has more things, or larger numbers, than can be held.
    TooLarge,
    /// An option is missing, out of range, or does not suit the others or this instance. A method that
    /// does not take an instance of this size is such an option.
    Usage,
}

/// Bad input or bad options: where, why, and what to do about it.
///
/// An instance without a solution is no error; it has [`Status::Infeasible`](crate::Status).
///
/// A message names an option by a word such as `capacity`. A method of a `Definition`, a
/// [`Reading`](crate::Reading) or a [`Plan`](crate::Plan) has that word in its name, except that
/// `travel` sets `network`, `between` sets `start` and `end`, and in `gap` `position` sets `name`. The
/// alternate form `{:#}` names the command line's flag instead.
///
/// ```
/// use tourbound::ErrorKind;
/// use tourbound::rnc::{Definition, Instance};
///
/// let definition = Definition::rnc().depot("Depot");
/// let error = Instance::read("instances/village.csv", &definition).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Usage);
/// assert!(format!("{error}").ends_with("give `max_length` or `vehicles`"));
/// assert!(format!("{error:#}").ends_with("give --max-length L or --vehicles M"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    file: Option<PathBuf>,
    line: Option<usize>,
    /// The cause and the remedy spell options as flags, and have the user's own text in backticks.
    cause: String,
    remedy: String,
}

impl Error {
    fn new(kind: ErrorKind, cause: String, remedy: String) -> Error {
        Error { kind, file: None, line: None, cause, remedy }
    }

    pub(crate) fn io(cause: impl Into<String>, remedy: impl Into<String>) -> Error {
        Error::new(ErrorKind::Io, cause.into(), remedy.into())
    }

    pub(crate) fn input(cause: impl Into<String>, remedy: impl Into<String>) -> Error {
        Error::new(ErrorKind::Input, cause.into(), remedy.into())
    }

    pub(crate) fn too_large(cause: impl Into<String>, remedy: impl Into<String>) -> Error {
        Error::new(ErrorKind::TooLarge, cause.into(), remedy.into())
    }

    pub(crate) fn usage(cause: impl Into<String>, remedy: impl Into<String>) -> Error {
        Error::new(ErrorKind::Usage, cause.into(), remedy.into())
    }

    /// A count is out of its range: the input is empty if that is 0, and otherwise too large.
    pub(crate) fn miscounted(count: usize, cause: String, remedy: String) -> Error {
        Error::new(if count == 0 { ErrorKind::Input } else { ErrorKind::TooLarge }, cause, remedy)
    }

    /// Corrects the kind of an error from a helper that takes every fault for bad input.
    pub(crate) fn of_kind(self, kind: ErrorKind) -> Error {
        Error { kind, ..self }
    }

    /// Blames this file, unless the error already names one.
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

    /// Takes the line's number for that of a feature or an edge, in input that has no lines.
    pub(crate) fn at_item(self, noun: &str) -> Error {
        match self.line {
            Some(number) => self.without_line().about(format_args!("{noun} {number}")),
            None => self,
        }
    }

    /// Says in front of the cause which part of the input it is about.
    pub(crate) fn about(self, part: impl fmt::Display) -> Error {
        Error { cause: format!("{part}: {}", self.cause), ..self }
    }

    /// Adds a second remedy.
    pub(crate) fn or_else(self, remedy: &str) -> Error {
        Error { remedy: format!("{}; or {remedy}", self.remedy), ..self }
    }

    pub(crate) fn cause(&self) -> &str {
        &self.cause
    }

    /// Whether a file, the data, its size or an option is at fault.
    pub fn kind(&self) -> ErrorKind {
        self.kind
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
        if f.alternate() {
            write!(f, "{}; {}", self.cause, self.remedy)
        } else {
            write!(f, "{}; {}", without_flags(&self.cause), without_flags(&self.remedy))
        }
    }
}

impl std::error::Error for Error {}

/// Turns each flag such as `--max-length L` into the option's name in backticks. Text that is in
/// backticks already is the user's own or another program's command, and stays as it is.
fn without_flags(message: &str) -> String {
    let mut plain = String::new();
    let mut rest = message;
    while let Some(start) = rest.find("--") {
        plain += &rest[..start];
        let flag = &rest[start + 2..];
        let is_quoted = plain.matches('`').count() % 2 == 1;
        let starts_word = plain.is_empty() || plain.ends_with([' ', '(']);
        if is_quoted || !starts_word || !flag.starts_with(|c: char| c.is_ascii_lowercase()) {
            plain += "--";
            rest = flag;
            continue;
        }
        let after_name = flag.trim_start_matches(|c: char| c.is_ascii_lowercase() || c == '-');
        let name = &flag[..flag.len() - after_name.len()];
        plain += &format!("`{}`", name.replace('-', "_"));
        rest = after_placeholder(after_name);
    }
    plain + rest
}

/// Passes over a word of capitals, such as `FILE` or `KEY=VALUE`, that stands for a flag's value.
fn after_placeholder(text: &str) -> &str {
    let Some(word) = text.strip_prefix(' ') else { return text };
    let after = word.trim_start_matches(|c: char| c.is_ascii_uppercase() || c == '=');
    let is_whole_word = after.is_empty() || after.starts_with([' ', ',']);
    if after.len() < word.len() && is_whole_word { after } else { text }
}

/// Puts a user's text in backticks for a message, cut short and free of control characters.
pub(crate) fn quoted(text: &str) -> String {
    const SHOWN: usize = 40;
    let shown: String =
        text.chars().take(SHOWN).map(|c| if c.is_control() { ' ' } else { c }).collect();
    let more = if text.chars().nth(SHOWN).is_some() { "…" } else { "" };
    format!("`{shown}{more}`")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flag_becomes_a_name_and_loses_its_placeholder() {
        for (message, plain) in [
            ("--can-visit is 7", "`can_visit` is 7"),
            ("give --decimals N, or --required KEY=VALUE", "give `decimals`, or `required`"),
            ("give --crs EPSG:4326", "give `crs` EPSG:4326"),
            ("use --method heuristic", "use `method` heuristic"),
        ] {
            assert_eq!(without_flags(message), plain);
        }
    }

    #[test]
    fn quoted_text_and_other_dashes_stay() {
        for message in ["run `soffice --convert-to xlsx`", "the id `--a` is odd", "a--b -- ---"] {
            assert_eq!(without_flags(message), message);
        }
    }
}
