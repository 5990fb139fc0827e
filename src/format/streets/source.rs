//! From a file, or a list in memory, to its streets, as the reading options have them.

use std::path::Path;

use super::assemble::assemble;
use super::attributes::Choices;
use super::{EdgeList, Listing, recognise};
use crate::error::{Error, Result, quoted};
use crate::format::file::{self, Content};
use crate::format::places::Places;
use crate::format::{Warnings, instance_name};
use crate::problem::Reading;
use crate::problem::streets::Streets;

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
    settle(Listing { is_in_memory: true, ..listing }, edges.places()?, reading, warnings)
}

pub(in crate::format) fn parse(
    content: Content,
    reading: &Reading,
    stops: &[&str],
    warnings: &mut Warnings,
) -> Result<(Streets, Listing)> {
    let listing = recognise::list(content, reading, stops, warnings)?;
    settle(listing, None, reading, warnings)
}

/// Makes streets of a listing, and brings its demands in line with them.
fn settle(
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
    let mut streets = assemble(&mut listing, places, reading, warnings)?;
    for (edge, link) in listing.links.iter_mut().enumerate() {
        link.is_required = streets.required[edge];
        if reading.is_demand_length {
            link.demand = Some(streets.unit.express(streets.network.cost(edge)));
        }
    }
    streets.warnings = warnings.take();
    Ok((streets, listing))
}
