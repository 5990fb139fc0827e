//! From a file, or a list in memory, to its streets, as the reading options have them.

use std::path::Path;

use super::attributes::Choices;
use super::vertices::Vertices;
use super::{EdgeList, Listing, recognise};
use crate::error::{Error, Result, quoted};
use crate::format::file::{self, Content};
use crate::format::places::Places;
use crate::format::rounding::{Extent, Rounding};
use crate::format::{Warnings, instance_name};
use crate::graph::{Network, vertex_set};
use crate::problem::map::{Frame, Map};
use crate::problem::streets::Streets;
use crate::problem::{Reading, Travel};

/// Where a network comes from.
#[derive(Clone, Copy)]
pub(crate) enum NetworkSource<'a> {
    File(&'a Path),
    Memory { name: &'a str, edges: &'a EdgeList },
}

impl NetworkSource<'_> {
    /// The name that an instance on this network gets.
    pub fn name(self) -> String {
        match self {
            NetworkSource::File(path) => instance_name(path),
            NetworkSource::Memory { name, .. } => name.to_owned(),
        }
    }
}

/// Hands a network to `pose`, and says in any error where the fault lies. `stops` are the ids, or
/// `LAT,LON`, at which routes will start or end.
pub(crate) fn read<T>(
    source: NetworkSource,
    reading: &Reading,
    stops: &[&str],
    pose: impl FnOnce(Streets, Listing) -> Result<T>,
) -> Result<T> {
    reading.validate()?;
    match source {
        NetworkSource::File(path) => read_file(path, reading, stops, pose),
        NetworkSource::Memory { edges, .. } => {
            let posed = build(edges, reading).and_then(|(streets, listing)| pose(streets, listing));
            // An error that names a file is about the nodes, the covers or the targets.
            posed
                .map_err(|error| if error.file().is_some() { error } else { error.at_item("edge") })
        }
    }
}

fn read_file<T>(
    path: &Path,
    reading: &Reading,
    stops: &[&str],
    pose: impl FnOnce(Streets, Listing) -> Result<T>,
) -> Result<T> {
    let choices = Choices::new(reading).map_err(|error| error.in_file(path))?;
    let mut warnings = Warnings::default();
    let mut has_lines = true;
    let is_network = |text: &_| recognise::is_network(text, &choices);
    let posed = file::open(path, reading, &is_network, &mut warnings).and_then(|content| {
        has_lines = matches!(content, Content::Text(_));
        let (streets, listing) = parse(content, reading, stops, &mut warnings)?;
        pose(streets, listing)
    });
    posed.map_err(|error| match error.file() {
        Some(_) => error,
        None if has_lines => warnings.explain(error).in_file(path),
        None => warnings.explain(error).at_item("feature").in_file(path),
    })
}

fn build(edges: &EdgeList, reading: &Reading) -> Result<(Streets, Listing)> {
    let warnings = &mut Warnings::default();
    let listing = recognise::list_table(edges.table(reading)?, reading, warnings)?;
    assemble(Listing { is_in_memory: true, ..listing }, edges.places()?, reading, warnings)
}

pub(in crate::format) fn parse(
    content: Content,
    reading: &Reading,
    stops: &[&str],
    warnings: &mut Warnings,
) -> Result<(Streets, Listing)> {
    let listing = recognise::list(content, reading, stops, warnings)?;
    assemble(listing, None, reading, warnings)
}

/// Makes streets of a listing. A file of nodes takes the place of the given `places`.
fn assemble(
    mut listing: Listing,
    places: Option<Places>,
    reading: &Reading,
    warnings: &mut Warnings,
) -> Result<(Streets, Listing)> {
    if !reading.required.is_empty() && !listing.links.iter().any(|link| link.is_required) {
        let wanted =
            Vec::from_iter(reading.required.iter().map(|wanted| quoted(&wanted.to_string())));
        let cause = format!("no street has {}", wanted.join(" or "));
        return Err(Error::usage(cause, "check the spelling of --required"));
    }
    let mut streets = connect(&mut listing, reading.decimals, warnings)?;
    if let Some(path) = &reading.nodes {
        let places = Places::read(path, reading, warnings)?;
        streets.map.positions = places.locate(&streets.ids).map_err(|error| error.in_file(path))?;
        streets.map.frame = Some(places.frame);
    } else if let Some(places) = places {
        streets.map.positions = places.locate(&streets.ids)?;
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
    streets.warnings = warnings.take();
    Ok((streets, listing))
}

/// Takes the links' names and shapes out of the listing.
fn connect(
    listing: &mut Listing,
    decimals: Option<u32>,
    warnings: &mut Warnings,
) -> Result<Streets> {
    let links = &mut listing.links;
    Streets::check_size(links.len())?;
    let rounding = decimals.map(Rounding::up_to).unwrap_or_else(|| {
        let headroom = links.len().saturating_mul(Streets::fleet_crossings(links.len()));
        Extent::from_iter(links.iter().map(|link| link.cost)).rounding("costs", headroom, warnings)
    });
    let mut vertices = Vertices::with_capacity(links.len());
    let mut network = Network::default();
    let mut map = Map::default();
    for link in links.iter() {
        let ends = [0, 1].map(|end| vertices.add(&link.ends[end]));
        for (end, vertex) in ends.into_iter().enumerate() {
            if vertex == network.order() {
                network.add_vertex();
                map.positions.extend(link.positions.map(|positions| positions[end]));
            }
        }
        let cost = rounding.unit.edge_cost(rounding.apply(link.cost));
        network.add_edge(ends[0], ends[1], cost.map_err(|error| link.blame(error))?);
    }
    map.frame = (!map.positions.is_empty()).then_some(Frame::Earth);
    map.is_drawn = listing.is_drawn;
    map.has_twins = listing.has_twins;
    map.stops = listing.stops.iter().map(|(stop, id)| (stop.clone(), vertices.add(id))).collect();
    for &[(edge, end), (next, _)] in &listing.continuations {
        let vertex = <[_; 2]>::from(network.ends(edge))[end];
        map.continuations.extend([((edge, vertex), next), ((next, vertex), edge)]);
    }
    let ids = vertices.into_ids(warnings);
    map.streets = links.iter_mut().map(|link| std::mem::take(&mut link.street)).collect();
    let required = vertex_set(links.len(), network.edges().filter(|&edge| links[edge].is_required));
    let numbering = std::mem::take(&mut listing.numbering);
    Ok(Streets { unit: rounding.unit, map, numbering, ..Streets::plain(ids, network, required) })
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
