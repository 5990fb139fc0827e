//! Reads a large JSON text piece by piece, so that it takes little memory.

use std::borrow::Cow;
use std::fmt;

use serde::de::{self, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

use super::text::LineCounter;
use crate::error::{Error, Result};

/// A text whose pieces are parsed when they are needed. Errors have their line in the whole text.
#[derive(Clone, Copy)]
pub(super) struct Json<'a> {
    pub text: &'a str,
    /// What messages call the format.
    pub format: &'static str,
}

/// A string that is borrowed unless it has escapes.
#[derive(Deserialize)]
pub(super) struct Str<'a>(#[serde(borrow)] pub Cow<'a, str>);

impl<'a> Json<'a> {
    pub fn parse<T: Deserialize<'a>>(self, piece: &'a str) -> Result<T> {
        serde_json::from_str(piece).map_err(|error| self.invalid(piece, &error))
    }

    /// Visits the values at the top: one, or a sequence as in RFC 8142 or with one on each line.
    pub fn each_value<T: Deserialize<'a>>(
        self,
        mut visit: impl FnMut(T, &'a str) -> Result<()>,
    ) -> Result<()> {
        for record in self.text.split('\u{1e}') {
            let mut values = serde_json::Deserializer::from_str(record).into_iter();
            let mut start = 0;
            while let Some(value) = values.next() {
                let value = value.map_err(|error| self.invalid(record, &error))?;
                visit(value, record[start..values.byte_offset()].trim_start())?;
                start = values.byte_offset();
            }
        }
        Ok(())
    }

    pub fn each_element(
        self,
        array: &'a str,
        mut visit: impl FnMut(&'a str) -> Result<()>,
    ) -> Result<()> {
        self.each(array, true, &mut |_, element| visit(element))
    }

    /// Visits each key of an object with the text of its value, unless that is null. A string's text
    /// is without quotes and escapes.
    pub fn each_property(
        self,
        object: &'a str,
        mut visit: impl FnMut(&str, &str) -> Result<()>,
    ) -> Result<()> {
        self.each(object, false, &mut |key, value| match value {
            "null" => Ok(()),
            _ if value.starts_with('"') => visit(key, &self.parse::<Str>(value)?.0),
            _ => visit(key, value),
        })
    }

    fn each(self, piece: &'a str, is_array: bool, visit: Visit<'a, '_>) -> Result<()> {
        let mut members = Members { is_array, visit, failure: None };
        let mut parser = serde_json::Deserializer::from_str(piece);
        let parsed = match is_array {
            true => parser.deserialize_seq(&mut members),
            false => parser.deserialize_map(&mut members),
        };
        let parsed = parsed.and_then(|()| parser.end());
        parsed.map_err(|error| members.failure.unwrap_or_else(|| self.invalid(piece, &error)))
    }

    fn invalid(self, piece: &str, error: &serde_json::Error) -> Error {
        const SHOWN: usize = 100;
        let message = error.to_string();
        let fault = message.rsplit_once(" at line ").map_or(&*message, |parts| parts.0);
        let fault: String = fault.chars().take(SHOWN).collect();
        let line = LineCounter::new(self.text).of(piece) + error.line().saturating_sub(1);
        let cause = format!("this is not valid {}: {fault}", self.format);
        Error::input(cause, "export it again").at_line(line)
    }
}

/// Takes a member's key, which is empty in an array, and its value.
type Visit<'a, 'v> = &'v mut dyn FnMut(&str, &'a str) -> Result<()>;

/// Hands on the members of an array or an object as they are parsed.
struct Members<'a, 'v> {
    is_array: bool,
    visit: Visit<'a, 'v>,
    /// The error with which a visit stopped the parser.
    failure: Option<Error>,
}

impl<'a> Members<'a, '_> {
    fn take<E: de::Error>(&mut self, key: &str, value: &'a RawValue) -> std::result::Result<(), E> {
        self.failure = (self.visit)(key, value.get()).err();
        if self.failure.is_some() { Err(E::custom("stopped")) } else { Ok(()) }
    }
}

impl<'a> Visitor<'a> for &mut Members<'a, '_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(if self.is_array { "a list" } else { "an object" })
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut array: A) -> std::result::Result<(), A::Error> {
        while let Some(value) = array.next_element()? {
            self.take("", value)?;
        }
        Ok(())
    }

    fn visit_map<A: MapAccess<'a>>(self, mut object: A) -> std::result::Result<(), A::Error> {
        while let Some((key, value)) = object.next_entry::<Str, _>()? {
            self.take(&key.0, value)?;
        }
        Ok(())
    }
}
