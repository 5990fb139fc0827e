//! What a reader has to tell about a file that it accepts.

use std::fmt::Display;
use std::path::Path;

use crate::error::Error;

/// Whatever a reader guessed, folded, rounded or left unread, each as a sentence with its remedy.
#[derive(Debug, Default)]
pub(crate) struct Warnings {
    sentences: Vec<String>,
    /// The name of the code page, if that was guessed.
    guessed_encoding: Option<&'static str>,
}

impl Warnings {
    pub fn add(&mut self, cause: impl Display, remedy: impl Display) {
        self.sentences.push(format!("{cause}; {remedy}"));
    }

    /// The text was read in the code page `name`, and might as well be in `rival`.
    pub fn add_guessed_encoding(&mut self, name: &'static str, rival: &str) {
        self.guessed_encoding = Some(name);
        self.add(
            format!("the text is not UTF-8, and is read as {name}"),
            format!("if names look wrong, give another --encoding, such as {rival}"),
        );
    }

    /// Adds those about another file, which they then name.
    pub fn add_from(&mut self, path: &Path, others: Warnings) {
        let named = others.sentences.iter().map(|text| format!("{}: {text}", path.display()));
        self.sentences.extend(named);
    }

    /// An error that quotes text from beyond ASCII may stem from a wrong guess at the code page.
    pub fn explain(&self, error: Error) -> Error {
        match self.guessed_encoding {
            Some(name) if !error.to_string().is_ascii() => {
                error.or_else(&format!("give --encoding, if the file is not in {name}"))
            }
            _ => error,
        }
    }

    pub fn take(&mut self) -> Vec<String> {
        std::mem::take(&mut self.sentences)
    }
}

/// A number with its noun, as in "1 row" and "2 rows".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
