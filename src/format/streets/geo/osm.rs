//! OpenStreetMap, as XML or PBF. The ways are read first, and then only the nodes on them.

use osmpbf::{Element, ElementReader};
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use rustc_hash::FxHashMap;

use super::access::Tags;
use super::{LineCounter, Point, Sketch, Way, check_points};
use crate::error::{Error, Result, quoted};
use crate::format::Text;
use crate::format::streets::Listing;
use crate::problem::map::{Position, is_on_earth};
use crate::problem::{Reading, Travel};

const MAX_DEPTH: usize = 16;

pub(in crate::format) fn is_xml(text: &Text) -> bool {
    text.as_str().trim_start().starts_with('<')
}

pub(in crate::format) fn is_pbf(bytes: &[u8]) -> bool {
    bytes.get(6..15) == Some(b"OSMHeader")
}

/// The streets of a file, before their nodes are known.
struct Extract<'a> {
    reading: &'a Reading,
    sketch: Sketch,
    ways: Vec<(Way, Vec<i64>)>,
    /// The nodes on those ways.
    nodes: FxHashMap<i64, Option<Point>>,
}

impl<'a> Extract<'a> {
    fn new(reading: &'a Reading) -> Self {
        Extract {
            reading,
            sketch: Sketch::default(),
            ways: Vec::new(),
            nodes: FxHashMap::default(),
        }
    }

    fn add_way(&mut self, line: Option<usize>, nodes: Vec<i64>, tags: Tags) -> Result<()> {
        let travel = self.reading.travel.unwrap_or(Travel::Drive);
        if !tags.is_open_to(travel) {
            self.sketch.skipped += usize::from(tags.get("highway").is_some());
            return Ok(());
        }
        self.nodes.extend(nodes.iter().map(|&node| (node, None)));
        let way = Way {
            line,
            name: tags.get("name").or(tags.get("ref")).unwrap_or_default().to_owned(),
            traffic: tags.traffic(travel),
            is_required: self.reading.picks(|_, key| tags.get(key)).unwrap_or(true),
            ..Way::default()
        };
        self.ways.push((way, nodes));
        check_points(self.nodes.len().max(self.ways.len()))
    }

    fn add_node(&mut self, number: i64, position: impl FnOnce() -> Result<Position>) -> Result<()> {
        let Some(point @ None) = self.nodes.get_mut(&number) else { return Ok(()) };
        match position()? {
            position if is_on_earth(position) => {
                *point = Some(self.sketch.add_point(Some(number), position)?)
            }
            _ => {
                return Err(Error::usage(
                    format!("node {number} is not on the earth"),
                    "give its lat and lon in degrees",
                ));
            }
        }
        Ok(())
    }

    /// An extract may lack the nodes beyond its border. A way stops there.
    fn finish(mut self, stops: &[&str]) -> Result<Listing> {
        for (way, nodes) in self.ways {
            let points: Vec<Option<Point>> = nodes.iter().map(|node| self.nodes[node]).collect();
            for run in points.split(Option::is_none).filter(|run| run.len() > 1) {
                self.sketch.add_way(Way {
                    points: run.iter().flatten().copied().collect(),
                    ..way.clone()
                });
            }
        }
        if self.sketch.ways.is_empty() {
            let cause = format!(
                "no way with its nodes is open for --network {}",
                self.reading.travel.unwrap_or(Travel::Drive)
            );
            return Err(Error::usage(
                cause,
                "give another --network, or export the ways with their nodes",
            ));
        }
        self.sketch.into_listing(self.reading, stops)
    }
}

pub(in crate::format) fn parse_pbf(
    bytes: &[u8],
    reading: &Reading,
    stops: &[&str],
) -> Result<Listing> {
    let each = |visit: &mut dyn FnMut(Element) -> Result<()>| {
        let mut result = Ok(());
        let read = ElementReader::new(bytes).for_each(|element| {
            if result.is_ok() {
                result = visit(element);
            }
        });
        let damaged =
            |error| Error::usage(format!("the PBF data is damaged: {error}"), "download it again");
        read.map_err(damaged).and(result)
    };
    let mut extract = Extract::new(reading);
    each(&mut |element| {
        let Element::Way(way) = element else { return Ok(()) };
        let tags: Vec<_> =
            way.tags().map(|(key, value)| (key.to_owned(), value.to_owned())).collect();
        extract.add_way(None, way.refs().collect(), Tags(&tags))
    })?;
    let degrees = |nanos: [i64; 2]| Ok(nanos.map(|nanos| nanos as f64 / 1e9));
    each(&mut |element| match element {
        Element::Node(node) => {
            extract.add_node(node.id(), || degrees([node.nano_lon(), node.nano_lat()]))
        }
        Element::DenseNode(node) => {
            extract.add_node(node.id(), || degrees([node.nano_lon(), node.nano_lat()]))
        }
        Element::Way(_) | Element::Relation(_) => Ok(()),
    })?;
    extract.finish(stops)
}

pub(in crate::format) fn parse_xml(
    text: &Text,
    reading: &Reading,
    stops: &[&str],
) -> Result<Listing> {
    let mut extract = Extract::new(reading);
    // The line of the way that is open, its nodes, and its tags.
    let (mut way, mut nodes, mut tags) = (None, Vec::new(), Vec::new());
    each_tag(text, |line, tag| {
        let Some(tag) = tag else {
            let line = way.take();
            return line.map_or(Ok(()), |_| {
                extract.add_way(line, std::mem::take(&mut nodes), Tags(&tags))
            });
        };
        match tag.name().0 {
            "way" => {
                let is_deleted = attribute(tag, "action").is_ok_and(|action| action == "delete")
                    || attribute(tag, "visible").is_ok_and(|visible| visible == "false");
                way = (!is_deleted).then_some(line);
                tags.clear();
            }
            "nd" if way.is_some() => nodes.push(number(tag, "ref")?),
            "tag" if way.is_some() => tags.push((attribute(tag, "k")?, attribute(tag, "v")?)),
            _ => {}
        }
        Ok(())
    })?;
    each_tag(text, |_, tag| {
        let Some(tag) = tag else { return Ok(()) };
        let key = match tag.name().0 {
            "node" => "id",
            // Overpass can put the positions into the ways.
            "nd" if tag.attributes_raw().contains("lat") => "ref",
            _ => return Ok(()),
        };
        extract.add_node(number(tag, key)?, || Ok([number(tag, "lon")?, number(tag, "lat")?]))
    })?;
    extract.finish(stops)
}

/// Visits each opening tag with its line, and `None` at the end of each child of the root.
fn each_tag(
    text: &Text,
    mut visit: impl FnMut(usize, Option<&BytesStart>) -> Result<()>,
) -> Result<()> {
    let (mut reader, mut lines, mut depth) =
        (Reader::from_str(text.as_str()), LineCounter::new(text.as_str()), 0);
    reader.config_mut().expand_empty_elements = true;
    loop {
        let event = reader.read_event();
        let line = lines.at(reader.buffer_position() as usize);
        let refuse = |cause: String| Err(Error::usage(cause, "give a whole OpenStreetMap export"));
        let step = match event {
            Ok(Event::Start(tag)) => {
                depth += 1;
                match (depth, tag.name().0) {
                    (1, root) if root != "osm" => {
                        refuse(format!("this XML is {}, not `osm`", quoted(root)))
                    }
                    _ if depth > MAX_DEPTH => {
                        refuse(format!("elements nest more than {MAX_DEPTH} deep"))
                    }
                    _ => visit(line, Some(&tag)),
                }
            }
            Ok(Event::End(_)) => {
                depth -= 1;
                if depth == 1 { visit(line, None) } else { Ok(()) }
            }
            Ok(Event::Eof) if depth == 0 => return Ok(()),
            Ok(Event::Eof) => refuse("the file ends before `</osm>`".to_owned()),
            Ok(_) => Ok(()),
            Err(error) => refuse(format!("this is not valid XML: {error}")),
        };
        step.map_err(|error| error.at_line(line))?;
    }
}

fn attribute(tag: &BytesStart, key: &str) -> Result<String> {
    let found = tag
        .attributes()
        .with_checks(false)
        .map_while(std::result::Result::ok)
        .find(|found| found.key.0 == key);
    let value = found.and_then(|found| found.normalized_value(XmlVersion::Implicit1_0).ok());
    let missing = || {
        Error::usage(
            format!("the element {} has no valid `{key}`", quoted(tag.name().0)),
            "repair it",
        )
    };
    value.map(|value| value.into_owned()).ok_or_else(missing)
}

fn number<T: std::str::FromStr>(tag: &BytesStart, key: &str) -> Result<T> {
    let text = attribute(tag, key)?;
    text.trim().parse().map_err(|_| {
        Error::usage(format!("the {key} {} is not a number", quoted(&text)), "repair it")
    })
}
