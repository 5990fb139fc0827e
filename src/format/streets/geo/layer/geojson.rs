//! GeoJSON: a collection of features, a list or a sequence of them, or one alone.

use std::fmt;

use serde::de::{self, IgnoredAny, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

use super::{Layer, Lines, MAX_DEPTH, curved, too_deep};
use crate::error::{Error, Result};
use crate::format::Text;
use crate::format::file::foreign::gis_format;
use crate::format::json::{Json, Str};
use crate::format::streets::geo::osm::Overpass;
use crate::format::streets::geo::{MAX_POINTS, check_points};
use crate::format::text::LineCounter;
use crate::problem::map::Position;

/// What a JSON file of streets turns out to be.
pub(in crate::format::streets) enum Content<'a> {
    Layer(Box<Layer>),
    Overpass(Overpass<'a>),
}

/// Any object of GeoJSON, or the top of a format that looks like it. What may be large is unparsed.
#[derive(Deserialize)]
struct Object<'a> {
    #[serde(borrow, rename = "type")]
    kind: Option<Str<'a>>,
    crs: Option<&'a RawValue>,
    features: Option<&'a RawValue>,
    properties: Option<&'a RawValue>,
    geometry: Option<Box<Object<'a>>>,
    geometries: Option<&'a RawValue>,
    coordinates: Option<&'a RawValue>,
    /// Overpass has these two.
    elements: Option<&'a RawValue>,
    remark: Option<&'a RawValue>,
    /// Esri's JSON has this in place of coordinates.
    paths: Option<IgnoredAny>,
}

/// The member `crs` of GeoJSON's first specification, which GDAL still writes.
#[derive(Deserialize)]
struct System {
    properties: Option<SystemProperties>,
}

/// What a `crs` member says of the coordinate system: its name, or its EPSG code.
#[derive(Deserialize)]
struct SystemProperties {
    name: Option<String>,
    code: Option<u32>,
}

/// A table's header may start with a bracket too, but not with an object in it.
pub(in crate::format::streets) fn is_json(text: &Text) -> bool {
    let start = text.as_str().trim_start_matches(|c: char| c.is_whitespace() || c == '\u{1e}');
    let inside = start.strip_prefix('[').map(str::trim_start);
    start.starts_with('{') || inside.is_some_and(|inside| inside.starts_with(['{', '[', ']']))
}

pub(in crate::format::streets) fn read(text: &str) -> Result<Content<'_>> {
    let json = Json { text, format: "GeoJSON" };
    let mut reader = Reader { json, lines: LineCounter::new(text), layer: Layer::default() };
    let mut overpass = None;
    if text.trim_start().starts_with('[') {
        reader.add_all(text)?;
    } else {
        json.each_value(|object: Object, piece| {
            reader.note_system(&object)?;
            match (object.elements, object.features) {
                (Some(elements), _) => {
                    overpass = Some(Overpass::new(text, elements, object.remark)?)
                }
                (None, Some(features)) => reader.add_all(features.get())?,
                (None, None) => reader.add(&object, piece)?,
            }
            Ok(())
        })?;
    }
    let layer = Layer { is_wgs84_by_default: true, ..reader.layer };
    Ok(overpass.map_or(Content::Layer(Box::new(layer)), Content::Overpass))
}

/// The lines of a geometry that stands alone, as in a cell of a table.
pub(super) fn lines(text: &str) -> Result<Lines> {
    let json = Json { text, format: "GeoJSON" };
    let mut lines = Lines::new();
    gather_lines(json, &json.parse(text)?, 0, &mut lines)?;
    Ok(lines)
}

/// Adds features to a layer, in the order of the text.
struct Reader<'a> {
    json: Json<'a>,
    lines: LineCounter<'a>,
    layer: Layer,
}

impl<'a> Reader<'a> {
    fn note_system(&mut self, object: &Object<'a>) -> Result<()> {
        let Some(crs) = object.crs.filter(|crs| crs.get().starts_with('{')) else { return Ok(()) };
        let properties = self.json.parse::<System>(crs.get())?.properties;
        let name = properties.and_then(|crs| crs.name.or(crs.code.map(|code| code.to_string())));
        match (name, self.layer.systems.first()) {
            (Some(name), None) => self.layer.systems.push(name),
            (Some(name), Some(earlier)) if name != *earlier => {
                return Err(Error::input(
                    "the features are in several coordinate systems",
                    "export them in one",
                ));
            }
            _ => {}
        }
        Ok(())
    }

    fn add_all(&mut self, features: &'a str) -> Result<()> {
        let json = self.json;
        json.each_element(features, |piece| match piece {
            "null" => Ok(()),
            _ if piece.starts_with('{') => self.add(&json.parse(piece)?, piece),
            _ => Err(no_geometry().at_line(self.lines.of(piece))),
        })
    }

    /// `piece` is the feature's text.
    fn add(&mut self, feature: &Object<'a>, piece: &str) -> Result<()> {
        let Reader { json, layer, .. } = self;
        let line = self.lines.of(piece);
        let mut add = || {
            let mut lines = Lines::new();
            gather_lines(*json, feature, 0, &mut lines)?;
            if !layer.add_shape(lines)? {
                return Ok(());
            }
            layer.table.add_row(line)?;
            match feature.properties.map(RawValue::get).filter(|text| text.starts_with('{')) {
                Some(text) => {
                    json.each_property(text, |key, value| layer.table.fill_named(key, value))
                }
                None => Ok(()),
            }
        };
        add().map_err(|error| error.at_line(line))
    }
}

fn gather_lines<'a>(
    json: Json<'a>,
    object: &Object<'a>,
    depth: usize,
    lines: &mut Lines,
) -> Result<()> {
    let member = |value: Option<&'a RawValue>, key| {
        let text = value
            .ok_or_else(|| Error::input(format!("the geometry has no `{key}`"), "repair it"))?
            .get();
        // Each position opens with a bracket, and so may its line.
        if text.len() > MAX_POINTS {
            check_points(text.bytes().filter(|&byte| byte == b'[').count().saturating_sub(1))?;
        }
        Ok(text)
    };
    let positions = |line: Vec<Coordinates>| line.into_iter().map(|position| position.0).collect();
    if depth > MAX_DEPTH {
        return Err(too_deep());
    } else if let Some(geometry) = &object.geometry {
        return gather_lines(json, geometry, depth + 1, lines);
    }
    match object.kind.as_ref().map(|kind| &*kind.0) {
        Some("LineString") => {
            lines.push(positions(json.parse(member(object.coordinates, "coordinates")?)?))
        }
        Some("MultiLineString") => {
            let parts: Vec<_> = json.parse(member(object.coordinates, "coordinates")?)?;
            lines.extend(parts.into_iter().map(positions));
        }
        Some("GeometryCollection") => {
            json.each_element(member(object.geometries, "geometries")?, |part| {
                if part == "null" {
                    Ok(())
                } else {
                    gather_lines(json, &json.parse(part)?, depth + 1, lines)
                }
            })?
        }
        // A feature's geometry may be null.
        Some("Point" | "MultiPoint" | "Polygon" | "MultiPolygon" | "Feature") => {}
        None if object.properties.is_some() => {}
        Some("CircularString" | "CompoundCurve" | "MultiCurve") => return Err(curved()),
        Some("Topology") => return Err(gis_format("TopoJSON")),
        None if object.paths.is_some() => return Err(gis_format("Esri JSON")),
        _ => return Err(no_geometry()),
    }
    Ok(())
}

fn no_geometry() -> Error {
    Error::input("this is no GeoJSON geometry", "give a FeatureCollection of LineStrings")
}

/// A position, without the height and whatever else follows its first two numbers.
struct Coordinates(Position);

impl<'de> Deserialize<'de> for Coordinates {
    fn deserialize<D: Deserializer<'de>>(parser: D) -> std::result::Result<Self, D::Error> {
        parser.deserialize_seq(FirstTwo)
    }
}

/// Makes [`Coordinates`] of a list.
struct FirstTwo;

impl<'de> Visitor<'de> for FirstTwo {
    type Value = Coordinates;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a longitude and a latitude")
    }

    fn visit_seq<A: SeqAccess<'de>>(
        self,
        mut list: A,
    ) -> std::result::Result<Coordinates, A::Error> {
        let mut position = [0.0; 2];
        for (index, axis) in position.iter_mut().enumerate() {
            *axis = list.next_element()?.ok_or_else(|| de::Error::invalid_length(index, &self))?;
        }
        while list.next_element::<IgnoredAny>()?.is_some() {}
        Ok(Coordinates(position))
    }
}
