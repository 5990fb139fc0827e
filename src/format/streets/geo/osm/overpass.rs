//! OpenStreetMap as JSON, which Overpass writes for `[out:json]`.

use serde::Deserialize;
use serde_json::value::RawValue;

use super::{Element, Kind, Member, Source, Visit, check_remark};
use crate::error::{Error, Result};
use crate::format::json::{Json, Str};
use crate::format::streets::geo::check_points;
use crate::format::text::LineCounter;

/// An answer that Overpass says is whole.
pub(in crate::format::streets) struct Overpass<'a> {
    json: Json<'a>,
    /// The text of the list of elements.
    elements: &'a str,
}

/// An element, whose lists are parsed only if it is of the kind that is wanted.
#[derive(Deserialize)]
struct Entry<'a> {
    #[serde(borrow, rename = "type")]
    kind: Str<'a>,
    id: Option<i64>,
    version: Option<u32>,
    visible: Option<bool>,
    lat: Option<f64>,
    lon: Option<f64>,
    tags: Option<&'a RawValue>,
    nodes: Option<&'a RawValue>,
    /// `out geom` gives the position of each of the nodes, or null beyond a bounding box.
    geometry: Option<&'a RawValue>,
    members: Option<&'a RawValue>,
}

/// A position in a way's `geometry`.
#[derive(Deserialize)]
struct Place {
    lat: f64,
    lon: f64,
}

/// A member of a relation.
#[derive(Deserialize)]
struct ListedMember<'a> {
    #[serde(borrow, rename = "type")]
    kind: Str<'a>,
    #[serde(rename = "ref")]
    id: i64,
    role: Option<Str<'a>>,
}

impl<'a> Overpass<'a> {
    /// `elements` and `remark` are members of the object in `text`.
    pub fn new(
        text: &'a str,
        elements: &'a RawValue,
        remark: Option<&'a RawValue>,
    ) -> Result<Self> {
        let json = Json { text, format: "Overpass JSON" };
        if let Some(remark) = remark {
            check_remark(&json.parse::<Str>(remark.get())?.0)?;
        }
        Ok(Overpass { json, elements: elements.get() })
    }

    fn element(&self, entry: &Entry<'a>, line: usize) -> Result<Element> {
        let json = self.json;
        let list = |member: Option<&'a RawValue>| member.map_or("[]", RawValue::get);
        let mut element = Element {
            id: entry.id,
            version: entry.version.unwrap_or(0),
            is_deleted: entry.visible == Some(false),
            line: Some(line),
            position: entry.lon.zip(entry.lat).map(<[f64; 2]>::from),
            ..Element::default()
        };
        json.each_property(entry.tags.map_or("{}", RawValue::get), |key, value| {
            element.tags.0.push((key.to_owned(), value.to_owned()));
            check_points(element.tags.0.len())
        })?;
        json.each_element(list(entry.nodes), |id| {
            element.nodes.push((json.parse(id)?, None));
            check_points(element.nodes.len())
        })?;
        let mut nodes = element.nodes.iter_mut();
        json.each_element(list(entry.geometry), |place| {
            let lacking = || {
                Error::input(
                    "the way has positions without node ids",
                    "ask Overpass for `out body geom`",
                )
            };
            let place: Option<Place> = json.parse(place)?;
            nodes.next().ok_or_else(lacking)?.1 = place.map(|place| [place.lon, place.lat]);
            Ok(())
        })?;
        json.each_element(list(entry.members), |member| {
            let ListedMember { kind, id, role } = json.parse(member)?;
            let role = role.as_ref().map_or(&[][..], |role| role.0.as_bytes());
            element.members.extend(Kind::named(&kind.0).map(|kind| Member::new(kind, id, role)));
            check_points(element.members.len())
        })?;
        Ok(element)
    }
}

impl Source for Overpass<'_> {
    fn each(&self, kind: Kind, visit: Visit) -> Result<()> {
        let mut lines = LineCounter::new(self.json.text);
        self.json.each_element(self.elements, |piece| {
            let entry: Entry = self.json.parse(piece)?;
            if entry.kind.0 != kind.name() {
                return Ok(());
            }
            let line = lines.of(piece);
            self.element(&entry, line).and_then(&mut *visit).map_err(|error| error.at_line(line))
        })
    }
}
