//! Tells which layout a network's file has, and hands it to the reader of that layout.

use super::attributes::{Choices, Meaning};
use super::geo::layer::{Layer, geojson, geopackage, shapefile, wkt};
use super::geo::{Sketch, osm};
use super::{
    Listing, bare, course, edge_list, mixed, nearp, networkx, prize_collecting, turn_costs,
    valencia,
};
use crate::error::{Error, Result};
use crate::format::file::Content;
use crate::format::places::Located;
use crate::format::table::Table;
use crate::format::{Text, Warnings};
use crate::problem::Reading;

/// A benchmark layout: its name, how to recognise it, and how to read it.
type Benchmark = (&'static str, fn(&Text) -> bool, fn(&Text) -> Result<Listing>);

const BENCHMARKS: [Benchmark; 7] = [
    ("mixed", mixed::is_mixed, mixed::parse),
    ("turn costs", turn_costs::has_turn_costs, turn_costs::parse),
    ("Valencia", valencia::is_valencia, valencia::parse),
    ("prize-collecting", prize_collecting::is_prize_collecting, prize_collecting::parse),
    ("course", course::is_course, course::parse),
    ("NEARP", nearp::is_nearp, nearp::parse),
    ("numbers only", bare::is_bare, bare::parse),
];

// The options that apply to each family of layouts.
const FOR_BENCHMARKS: &[&str] = &["--nodes", "--crs"];
const FOR_EDGE_LISTS: &[&str] =
    &["--column", "--nodes", "--required", "--both-directions", "--crs"];
const FOR_LAYERS: &[&str] = &["--column", "--required", "--snap", "--both-directions", "--crs"];
const FOR_OSM: &[&str] = &["--required", "--snap"];

/// Whether a sheet of a workbook holds a network.
pub(super) fn is_network(text: &Text, choices: &Choices) -> bool {
    edge_list::is_in(text, choices, &[Meaning::From, Meaning::To]) || wkt::is_in(text)
}

pub(super) fn list(
    content: Content,
    reading: &Reading,
    stops: &[&str],
    warnings: &mut Warnings,
) -> Result<Listing> {
    let mut reader = Reader { reading, stops, warnings };
    match content {
        Content::Text(text) => reader.text(text),
        Content::OsmPbf(bytes) => reader.osm("OpenStreetMap PBF", &osm::Pbf::new(&bytes)?),
        Content::GeoPackage(bytes) => {
            let layer = geopackage::read(bytes, reading.layer.as_deref(), reader.warnings)?;
            reader.layer("GeoPackage", layer)
        }
        Content::Shapefile(files) => {
            let layer = shapefile::read(files, reading.encoding.as_deref(), reader.warnings)?;
            reader.layer("Shapefile", layer)
        }
    }
}

/// Reads an edge list that is a table already.
pub(super) fn list_table(
    table: Table,
    reading: &Reading,
    warnings: &mut Warnings,
) -> Result<Listing> {
    Reader { reading, stops: &[], warnings }.edge_list(table)
}

/// What every layout is read with.
struct Reader<'a> {
    reading: &'a Reading,
    stops: &'a [&'a str],
    warnings: &'a mut Warnings,
}

impl Reader<'_> {
    fn text(&mut self, text: Text) -> Result<Listing> {
        if text.as_str().trim_start().starts_with('<') {
            return self.osm("OpenStreetMap XML", &osm::Xml(text.as_str()));
        } else if geojson::is_json(&text) {
            return match geojson::read(text.as_str())? {
                geojson::Content::Overpass(answer) => self.osm("Overpass JSON", &answer),
                geojson::Content::Layer(layer) => {
                    let layer = *layer;
                    drop(text);
                    self.layer("GeoJSON", layer)
                }
            };
        }
        text.check_rows()?;
        if let Some(&(layout, _, parse)) = BENCHMARKS.iter().find(|benchmark| benchmark.1(&text)) {
            self.allow_only(FOR_BENCHMARKS, layout)?;
            return Ok(Listing { layout, ..parse(&text)? });
        }
        let choices = Choices::new(self.reading)?;
        let is_whole_list =
            edge_list::is_in(&text, &choices, &[Meaning::From, Meaning::To, Meaning::Cost]);
        if !is_whole_list && let Some(layer) = wkt::layer(&text, self.warnings)? {
            return self.layer("table of lines", layer);
        }
        let table = match edge_list::find(&text, &choices, &[Meaning::From, Meaning::To])? {
            Some(table) => table,
            None => networkx::table(&text, self.warnings)?.ok_or_else(|| no_edges(&text))?,
        };
        drop(text);
        self.edge_list(table)
    }

    fn edge_list(&mut self, table: Table) -> Result<Listing> {
        let layout = "edge list";
        self.allow_only(FOR_EDGE_LISTS, layout)?;
        Ok(Listing { layout, ..edge_list::parse(table, self.reading, self.warnings)? })
    }

    fn layer(&mut self, layout: &'static str, layer: Layer) -> Result<Listing> {
        self.allow_only(FOR_LAYERS, layout)?;
        let sketch = layer.sketch(self.reading, self.warnings)?;
        self.sketch(layout, sketch)
    }

    fn osm(&mut self, layout: &'static str, file: &dyn osm::Source) -> Result<Listing> {
        self.allow_only(FOR_OSM, layout)?;
        let sketch = osm::sketch(file, self.reading, self.warnings)?;
        self.sketch(layout, sketch)
    }

    fn sketch(&mut self, layout: &'static str, sketch: Sketch) -> Result<Listing> {
        Ok(Listing { layout, ..sketch.into_listing(self.reading, self.stops, self.warnings)? })
    }

    /// An option that the layout would ignore is an error.
    fn allow_only(&self, allowed: &[&str], layout: &str) -> Result<()> {
        let reading = self.reading;
        let options = [
            ("--column", !reading.columns.is_empty()),
            ("--nodes", reading.nodes.is_some()),
            ("--required", !reading.required.is_empty()),
            ("--snap", reading.snap.is_some()),
            ("--both-directions", reading.lists_both_directions),
            ("--crs", reading.crs.is_some()),
        ];
        match options.iter().find(|(flag, is_given)| *is_given && !allowed.contains(flag)) {
            Some((flag, _)) => Err(Error::usage(
                format!("{flag} does not apply to this layout ({layout})"),
                "leave it out",
            )),
            None => Ok(()),
        }
    }
}

fn no_edges(text: &Text) -> Error {
    let (cause, remedy) = match Located::is_in(text) {
        true => (
            "this lists points, and no edges",
            "give it to --nodes or --targets, or name its ends with --column from=NAME",
        ),
        false => (
            "this is no network in a benchmark layout, and no table of edges",
            "start it with `from,to,cost`, or name its columns with --column from=NAME",
        ),
    };
    Error::input(cause, remedy).at_line(text.lines().next().map_or(1, |line| line.number))
}
