//! Solutions in JSON of other shapes than ours. Keys are read as the labels of a text are.

use serde_json::{Map, Value};

use super::fields::{self, Field};
use super::gather::Gatherer;
use super::label::{Label, Topic};
use super::list::{Form, Row};
use super::names::whole_number;
use crate::cost::Decimal;
use crate::error::Result;
use crate::format::solution::{Json, id};
use crate::format::text::Line;

/// Messages give this line, since a parsed value has none of its own.
const LINE: usize = 1;

/// The cost that a file states beside its solution: its `objective`, or else the one that it has.
pub(in crate::format::solution) fn cost_in(json: &Json) -> Option<Decimal> {
    let fields = json.file.as_object()?.iter();
    let mut costs =
        fields.filter(|(key, value)| value.is_number() && Label::new(key).topic == Topic::Cost);
    match (json.objective(), costs.next(), costs.next()) {
        (None, Some((_, cost)), None) => Decimal::parse(&cost.to_string()),
        (objective, ..) => objective,
    }
}

/// Adds the lists within a value.
pub(super) fn add(value: &Value, gatherer: &mut Gatherer) -> Result<()> {
    match value {
        Value::Object(object) => add_object(object, gatherer),
        Value::Array(entries) if has_object(value) => {
            for entry in entries {
                if entry.is_array() {
                    gatherer.open(Some(Topic::Route), LINE);
                }
                add(entry, gatherer)?;
            }
            Ok(())
        }
        Value::String(text) => gatherer.read([Line { number: LINE, text }].into_iter()),
        _ => gatherer.read([Line { number: LINE, text: &value.to_string() }].into_iter()),
    }
}

/// An object is a step, or holds lists, or is a visit.
fn add_object(object: &Map<String, Value>, gatherer: &mut Gatherer) -> Result<()> {
    let names = gatherer.names;
    let field =
        |field: Field| object.values().nth(fields::find(field, object.keys().map(String::as_str))?);
    let vertex = |name: Field| Some(names.respell_word(&id(field(name)?)?));
    let mut has_lists = false;
    for (key, value) in object {
        let label = Label::new(key);
        let is_nested = value.is_array() || value.is_object();
        let topic = match label.topic {
            _ if label.announces_list()
                && (is_nested || value.as_str().is_some_and(|text| names.is_list(text))) =>
            {
                label.topic
            }
            Topic::Unknown | Topic::Counter
                if is_nested && vertex(fields::FROM).or(vertex(fields::VERTEX)).is_none() =>
            {
                Topic::Unknown
            }
            _ => continue,
        };
        has_lists = true;
        gatherer.open(Some(topic), LINE);
        add(value, gatherer)?;
    }
    if has_lists {
        return Ok(());
    }
    if let Some(ends) = vertex(fields::FROM).zip(vertex(fields::TO)) {
        let edge = field(fields::EDGE).and_then(|number| whole_number(&id(number)?));
        let service = field(fields::SERVICE).and_then(serves);
        gatherer.add_row(Row::new(
            <[String; 2]>::from(ends).into(),
            LINE,
            Form::Step { edge, service },
        ));
    } else if let Some(id) = vertex(fields::VERTEX) {
        gatherer.add_row(Row::new(vec![id], LINE, Form::Bare));
    }
    Ok(())
}

fn serves(value: &Value) -> Option<bool> {
    value.as_bool().or_else(|| fields::serves(&id(value)?))
}

/// Whether an object stands in the lists, other than after the two ends of an edge as its attributes.
fn has_object(value: &Value) -> bool {
    match value.as_array().map(Vec::as_slice) {
        Some([from, to, ..]) if id(from).is_some() && id(to).is_some() => false,
        Some(entries) => entries.iter().any(has_object),
        None => value.is_object(),
    }
}
