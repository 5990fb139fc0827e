//! From a file to its streets: which layout it has, and what the reading options make of it.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::geo::{geojson, osm};
use super::{Listing, bare, course, edge_list, nearp, prize_collecting, valencia};
use crate::cost::Unit;
use crate::error::{Error, Result, quoted};
use crate::format::places::Places;
use crate::format::solution::is_json;
use crate::format::text::{Text, read_bytes};
use crate::graph::{Network, vertex_set};
use crate::problem::map::{Frame, Map};
use crate::problem::streets::Streets;
use crate::problem::{Reading, Travel};

/// A benchmark layout: its name, how to recognise it, and how to read it.
type Layout = (&'static str, fn(&Text) -> bool, fn(&Text) -> Result<Listing>);

const BENCHMARKS: [Layout; 5] = [
    ("Valencia", valencia::is_valencia, valencia::parse),
    ("prize-collecting", prize_collecting::is_prize_collecting, prize_collecting::parse),
    ("course", course::is_course, course::parse),
    ("NEARP", nearp::is_nearp, nearp::parse),
    ("numbers only", bare::is_bare, bare::parse),
];

/// Hands a file's network to `pose`, and puts the file's name on any error. `stops` are the ids, or
/// `LAT,LON`, at which routes will start or end.
pub(crate) fn read<T>(
    path: &Path,
    reading: &Reading,
    stops: &[&str],
    pose: impl FnOnce(Streets, Listing) -> Result<T>,
) -> Result<T> {
    reading.validate()?;
    let network = read_bytes(path).and_then(|bytes| parse(bytes, reading, stops));
    network
        .and_then(|(streets, listing)| pose(streets, listing))
        .map_err(|error| error.in_file(path))
}

pub(in crate::format) fn parse(
    bytes: Vec<u8>,
    reading: &Reading,
    stops: &[&str],
) -> Result<(Streets, Listing)> {
    let mut listing = list(bytes, reading, stops)?;
    if !reading.required.is_empty() && !listing.links.iter().any(|link| link.is_required) {
        let wanted = reading.required.iter().map(|(key, value)| quoted(&format!("{key}={value}")));
        let cause = format!("no street has {}", wanted.collect::<Vec<_>>().join(" or "));
        return Err(Error::usage(cause, "check the spelling of --required"));
    }
    let mut streets = connect(&mut listing, reading.decimals)?;
    if let Some(path) = &reading.nodes {
        let places = Places::read(path)?;
        streets.map.positions = places.locate(&streets.ids).map_err(|error| error.in_file(path))?;
        streets.map.frame = Some(places.frame);
    }
    if reading.keeps_largest {
        streets.keep_largest_component();
    }
    for (edge, link) in listing.links.iter_mut().enumerate() {
        link.is_required = streets.required[edge];
        if reading.is_demand_length {
            link.demand = Some(streets.unit.express(streets.network.cost(edge)));
        }
    }
    if !reading.ignores_one_way && reading.travel != Some(Travel::Walk) {
        refuse_one_ways(&streets, &listing)?;
    }
    Ok((streets, listing))
}

fn list(bytes: Vec<u8>, reading: &Reading, stops: &[&str]) -> Result<Listing> {
    let given = [
        ("--column", !reading.columns.is_empty()),
        ("--nodes", reading.nodes.is_some()),
        ("--required", !reading.required.is_empty()),
        ("--snap", reading.snap.is_some()),
    ];
    let read =
        |layout: &'static str, allowed: &[&str], parse: &dyn Fn() -> Result<Listing>| match given
            .iter()
            .find(|(flag, is_given)| *is_given && !allowed.contains(flag))
        {
            Some((flag, _)) => Err(Error::usage(
                format!("{flag} does not apply to this layout ({layout})"),
                "leave it out",
            )),
            None => Ok(Listing { layout, ..parse()? }),
        };
    if osm::is_pbf(&bytes) {
        return read("OpenStreetMap PBF", &["--required", "--snap"], &|| {
            osm::parse_pbf(&bytes, reading, stops)
        });
    }
    let text = &Text::decode(bytes)?;
    if osm::is_xml(text) {
        return read("OpenStreetMap XML", &["--required", "--snap"], &|| {
            osm::parse_xml(text, reading, stops)
        });
    } else if is_json(text) {
        let allowed = ["--column", "--required", "--snap"];
        return read("GeoJSON", &allowed, &|| geojson::parse(text, reading, stops));
    }
    text.check_rows()?;
    match BENCHMARKS.iter().find(|(_, recognises, _)| recognises(text)) {
        Some((layout, _, parse)) => read(layout, &["--nodes"], &|| parse(text)),
        None => read("edge list", &["--column", "--nodes", "--required"], &|| {
            edge_list::parse(text, reading)
        }),
    }
}

/// Takes the links' ids, names and shapes out of the listing.
fn connect(listing: &mut Listing, decimals: Option<u32>) -> Result<Streets> {
    let links = &mut listing.links;
    Streets::check_size(links.len())?;
    let unit = decimals
        .map_or(Unit::fitting(links.iter().map(|link| &link.cost)), |decimals| Unit { decimals });
    let (mut ids, mut vertex_of) = (Vec::new(), FxHashMap::default());
    // Growing the table would read every id again.
    vertex_of.reserve(links.len());
    let (mut network, mut map) = (Network::default(), Map::default());
    for link in links.iter() {
        let [u, v] = [0, 1].map(|end| {
            *vertex_of.entry(&link.ends[end]).or_insert_with(|| {
                ids.push(link.ends[end].clone());
                map.positions.extend(link.positions.map(|positions| positions[end]));
                network.add_vertex()
            })
        });
        network.add_edge(u, v, unit.edge_cost(link.cost).map_err(|error| link.blame(error))?);
    }
    map.frame = (!map.positions.is_empty()).then_some(Frame::Earth);
    let warnings = Vec::from_iter(map.frame.is_none().then(|| similar_ids(&ids)).flatten());
    map.streets = links.iter_mut().map(|link| std::mem::take(&mut link.street)).collect();
    let required = vertex_set(links.len(), network.edges().filter(|&edge| links[edge].is_required));
    Ok(Streets { unit, map, warnings, ..Streets::plain(ids, network, required) })
}

/// Ids are text, but two that differ only in letter case or a full stop are likely a typing error.
fn similar_ids(ids: &[String]) -> Option<String> {
    let mut spellings = FxHashMap::default();
    let twin = |id| {
        Some((spellings.insert(str::to_lowercase(id).trim_end_matches('.').to_owned(), id)?, id))
    };
    let mut worded =
        ids.iter().map(String::as_str).filter(|id| !id.bytes().all(|b| b.is_ascii_digit()));
    let (one, other) = worded.find_map(twin)?;
    let (one, other) = (quoted(one), quoted(other));
    Some(format!(
        "{one} and {other} are taken as two different vertices; if they are one, spell them alike"
    ))
}

fn refuse_one_ways(streets: &Streets, listing: &Listing) -> Result<()> {
    let mut one_ways = streets.map.one_ways().filter(|&edge| !streets.map.is_stranded(edge));
    let Some(first) = one_ways.next() else { return Ok(()) };
    let others = match one_ways.count() {
        0 => String::new(),
        count => format!(", as are {count} more"),
    };
    let cause = format!(
        "{} is one-way{others}, and routes here take streets either way",
        streets.describe(first)
    );
    let remedy = "give --network walk, or --ignore-one-way to have the violations counted";
    Err(listing.links[first].blame(Error::usage(cause, remedy)))
}
