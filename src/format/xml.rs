//! A walk through XML, with bounded depth and with lines on its errors.

use std::borrow::Cow;

use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::text::LineCounter;
use crate::error::{Error, Result, quoted};

/// What the walk comes upon. Names are without their namespace's prefix.
pub(super) enum Item<'a> {
    /// An opening tag, with its name.
    Open(&'a str, Tag<'a>),
    /// A piece of the text between tags.
    Text(&'a str),
    Close(&'a str),
}

/// The attributes of an opening tag.
#[derive(Clone, Copy)]
pub(super) struct Tag<'a> {
    start: &'a BytesStart<'a>,
    /// The root's depth is 1.
    pub depth: usize,
    pub line: usize,
}

impl<'a> Tag<'a> {
    pub fn get(self, key: &str) -> Option<Cow<'a, str>> {
        let [value] = self.get_all([key]);
        value
    }

    /// Looks through the attributes once for several keys.
    pub fn get_all<const N: usize>(self, keys: [&str; N]) -> [Option<Cow<'a, str>>; N] {
        let mut values = [const { None }; N];
        let mut attributes = self.start.attributes();
        for attribute in attributes.with_checks(false).map_while(std::result::Result::ok) {
            let name = local(attribute.key.0);
            if let Some(index) = keys.iter().position(|&key| key == name) {
                values[index] = attribute.normalized_value(XmlVersion::Implicit1_0).ok();
                if values.iter().all(Option::is_some) {
                    break;
                }
            }
        }
        values
    }

    pub fn require(self, key: &str) -> Result<Cow<'a, str>> {
        self.get(key).ok_or_else(|| {
            let cause = format!("the element {} has no valid `{key}`", quoted(self.start.name().0));
            Error::input(cause, "repair it")
        })
    }

    pub fn number<T: std::str::FromStr>(self, key: &str) -> Result<T> {
        let text = self.require(key)?;
        text.trim().parse().map_err(|_| {
            Error::input(format!("the {key} {} is not a number", quoted(&text)), "repair it")
        })
    }

    /// The number, if the attribute is there and is one.
    pub fn optional_number<T: std::str::FromStr>(self, key: &str) -> Option<T> {
        self.get(key)?.trim().parse().ok()
    }
}

/// Visits the items in order. An empty element opens and closes.
pub(super) fn walk(
    text: &str,
    max_depth: usize,
    mut visit: impl FnMut(Item) -> Result<()>,
) -> Result<()> {
    let mut reader = Reader::from_str(text);
    let mut lines = LineCounter::new(text);
    let mut depth = 0;
    loop {
        let event = reader.read_event();
        let line = lines.at(reader.buffer_position() as usize);
        let refuse = |cause: String| Err(Error::input(cause, "export it again, whole"));
        let step = match &event {
            Ok(Event::Start(_) | Event::Empty(_)) if depth == max_depth => {
                refuse(format!("elements nest more than {max_depth} deep"))
            }
            Ok(Event::Start(start)) => {
                depth += 1;
                visit(Item::Open(local(start.name().0), Tag { start, depth, line }))
            }
            Ok(Event::Empty(start)) => {
                let name = local(start.name().0);
                visit(Item::Open(name, Tag { start, depth: depth + 1, line }))
                    .and_then(|()| visit(Item::Close(name)))
            }
            Ok(Event::End(end)) => {
                depth -= 1;
                visit(Item::Close(local(end.name().0)))
            }
            Ok(Event::Text(text)) => visit(Item::Text(text)),
            Ok(Event::CData(text)) => visit(Item::Text(text)),
            Ok(Event::GeneralRef(reference)) => match reference.resolve_char_ref() {
                Ok(Some(character)) => visit(Item::Text(character.encode_utf8(&mut [0; 4]))),
                _ => visit(Item::Text(resolve_xml_entity(reference).unwrap_or_default())),
            },
            Ok(Event::Eof) if depth == 0 => return Ok(()),
            Ok(Event::Eof) => refuse("the file ends before its last closing tag".to_owned()),
            Ok(_) => Ok(()),
            Err(error) => refuse(format!("this is not valid XML: {error}")),
        };
        step.map_err(|error| if error.line().is_some() { error } else { error.at_line(line) })?;
    }
}

fn local(name: &str) -> &str {
    name.bytes().position(|byte| byte == b':').map_or(name, |colon| &name[colon + 1..])
}
