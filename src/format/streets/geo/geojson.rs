//! GeoJSON lines. Features are parsed one at a time, so that a large layer takes little memory.

use rustc_hash::FxHashMap;
use serde::Deserialize;
use serde_json::Value;
use serde_json::value::RawValue;

use super::{LineCounter, Point, Sketch, Way};
use crate::cost::Decimal;
use crate::error::{Error, Result, quoted};
use crate::format::Text;
use crate::format::streets::Listing;
use crate::format::streets::attributes::{self, Meanings, ONE_WAY};
use crate::format::table::heading;
use crate::format::text::Line;
use crate::problem::Reading;
use crate::problem::map::is_on_earth;

/// Points that agree to so many steps of a degree, about a centimetre, are the same.
const STEPS: f64 = 1e7;
const DEGREES: &str = "export the layer in WGS 84 (EPSG:4326), with longitude before latitude";

#[derive(Deserialize)]
struct Collection<'a> {
    crs: Option<Value>,
    #[serde(borrow)]
    features: Option<Vec<&'a RawValue>>,
}

pub(in crate::format) fn parse(text: &Text, reading: &Reading, stops: &[&str]) -> Result<Listing> {
    let text = text.as_str();
    let invalid = |error: serde_json::Error, above: usize| {
        let cause = format!("this is not valid GeoJSON: {error}");
        Error::usage(cause, "export it again").at_line(above + error.line())
    };
    let collection: Collection = serde_json::from_str(text).map_err(|error| invalid(error, 0))?;
    let system = collection.crs.as_ref().and_then(|crs| crs["properties"]["name"].as_str());
    if let Some(name) = system
        .filter(|name| !["CRS84", "4326", "4258", "4269"].iter().any(|end| name.ends_with(end)))
    {
        return Err(Error::usage(format!("the coordinates are in {}", quoted(name)), DEGREES));
    }
    let meanings = Meanings::new(reading)?;
    if (0..3).any(|index| meanings.is_chosen(index)) {
        let cause = "lines have their ends and lengths from their geometry";
        return Err(Error::usage(cause, "use --column for demand, required or name only"));
    }
    let mut layer = Layer {
        reading,
        meanings,
        sketch: Sketch::default(),
        points: FxHashMap::default(),
        seen: Default::default(),
    };
    let features = collection.features.map(|all| all.into_iter().map(RawValue::get).collect());
    let mut lines = LineCounter::new(text);
    for feature in features.unwrap_or(vec![text]) {
        let line = lines.at(feature.as_ptr() as usize - text.as_ptr() as usize);
        let feature = serde_json::from_str(feature).map_err(|error| invalid(error, line - 1))?;
        layer.add(&feature, line).map_err(|error| error.at_line(line))?;
    }
    if layer.sketch.ways.is_empty() {
        return Err(Error::usage("the file has no LineString", "export the streets as lines"));
    }
    layer.check_properties()?;
    layer.sketch.into_listing(reading, stops)
}

struct Layer<'a> {
    reading: &'a Reading,
    meanings: Meanings,
    sketch: Sketch,
    points: FxHashMap<[i64; 2], Point>,
    /// For `demand`, `required` and `name`: the first line with it, and the first without.
    seen: [[Option<usize>; 2]; 3],
}

impl Layer<'_> {
    fn add(&mut self, feature: &Value, line: usize) -> Result<()> {
        let mut parts = Vec::new();
        gather_lines(feature.get("geometry").unwrap_or(feature), &mut parts)?;
        if parts.is_empty() {
            self.sketch.skipped += 1;
            return Ok(());
        }
        let way = self.describe(&feature["properties"], line)?;
        if parts.len() > 1 && way.demand.is_some() {
            let cause = "this feature has one demand and several lines";
            return Err(Error::usage(cause, "split it into single lines, or give --demand length"));
        }
        for part in parts {
            let positions = part.as_array().filter(|positions| positions.len() != 1);
            let positions =
                positions.ok_or_else(|| Error::usage("a line needs two positions", "repair it"))?;
            let points =
                positions.iter().map(|position| self.point(position)).collect::<Result<_>>()?;
            self.sketch.add_way(Way { points, ..way.clone() });
        }
        Ok(())
    }

    fn describe(&mut self, properties: &Value, line: usize) -> Result<Way> {
        let known =
            properties.as_object().into_iter().flatten().filter(|(_, value)| !value.is_null());
        let texts = known.map(|(key, value)| {
            (heading(key), value.as_str().map_or_else(|| value.to_string(), str::to_owned))
        });
        let texts: Vec<(String, String)> = texts.collect();
        let get = |names: &[&str]| {
            let found = names.iter().find_map(|name| texts.iter().find(|(key, _)| key == name));
            found
                .map(|(_, text)| Line { number: line, text: text.trim() })
                .filter(|cell| !cell.text.is_empty())
        };
        let [demand, required, name] = [3, 4, 5].map(|index| get(&self.meanings.names(index)));
        for (seen, cell) in self.seen.iter_mut().zip([demand, required, name]) {
            seen[usize::from(cell.is_none())].get_or_insert(line);
        }
        let demand = demand.map(|cell| cell.length("the demand")).transpose()?;
        let picked = self.reading.picks(|_, key| get(&[&heading(key)]).map(|cell| cell.text));
        Ok(Way {
            line: Some(line),
            points: Vec::new(),
            name: name.map_or("", |cell| cell.text).to_owned(),
            traffic: attributes::traffic(get(ONE_WAY))?,
            is_required: match (picked, required) {
                (Some(is_picked), _) => is_picked,
                (None, Some(cell)) => attributes::truth(cell)?,
                (None, None) => demand.is_none_or(|demand| demand > Decimal::default()),
            },
            demand: demand.filter(|_| !self.reading.is_demand_length),
        })
    }

    /// A property that the user names has to occur, and one that says what is required cannot be
    /// left out of some features.
    fn check_properties(&self) -> Result<()> {
        let name = |index: usize| quoted(self.meanings.names(3 + index)[0]);
        if let Some(index) = (0..3)
            .find(|&index| self.meanings.is_chosen(3 + index) && self.seen[index][0].is_none())
        {
            return Err(Error::usage(
                format!("no line has the property {}", name(index)),
                "check --column",
            ));
        }
        let deciding = usize::from(self.seen[1][0].is_some());
        match self.seen[deciding] {
            [Some(_), Some(line)] if self.reading.required.is_empty() => {
                let cause = format!("this feature has no {}, and others have", name(deciding));
                Err(Error::usage(cause, "fill it in, or choose streets with --required KEY=VALUE")
                    .at_line(line))
            }
            _ => Ok(()),
        }
    }

    fn point(&mut self, position: &Value) -> Result<Point> {
        let degrees = position[0].as_f64().zip(position[1].as_f64()).map(<[f64; 2]>::from);
        let Some(degrees) = degrees.filter(|&degrees| is_on_earth(degrees)) else {
            let cause = format!("{} is no longitude and latitude", quoted(&position.to_string()));
            return Err(Error::usage(cause, DEGREES));
        };
        let key = degrees.map(|degrees| (degrees * STEPS).round() as i64);
        if let Some(&point) = self.points.get(&key) {
            return Ok(point);
        }
        let point = self.sketch.add_point(None, key.map(|steps| steps as f64 / STEPS))?;
        self.points.insert(key, point);
        Ok(point)
    }
}

fn gather_lines<'a>(geometry: &'a Value, lines: &mut Vec<&'a Value>) -> Result<()> {
    let list = |key: &str| {
        geometry[key]
            .as_array()
            .ok_or_else(|| Error::usage(format!("the geometry has no `{key}`"), "repair it"))
    };
    match geometry["type"].as_str() {
        Some("LineString") => lines.push(&geometry["coordinates"]),
        Some("MultiLineString") => lines.extend(list("coordinates")?),
        Some("GeometryCollection") => {
            list("geometries")?.iter().try_for_each(|part| gather_lines(part, lines))?
        }
        Some("Point" | "MultiPoint" | "Polygon" | "MultiPolygon") => {}
        None if geometry.is_null() => {}
        _ => {
            return Err(Error::usage(
                "this is no GeoJSON geometry",
                "give a FeatureCollection of LineStrings",
            ));
        }
    }
    Ok(())
}
