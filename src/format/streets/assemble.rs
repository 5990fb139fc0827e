//! Makes streets of a listing: their network, their coordinates and their rules.

use super::turns::TurnFile;
use super::vertices::Vertices;
use super::{Listing, rules};
use crate::error::Result;
use crate::format::Warnings;
use crate::format::places::Places;
use crate::format::rounding::{Extent, Rounding};
use crate::graph::{Network, vertex_set};
use crate::problem::Reading;
use crate::problem::map::{Frame, Map};
use crate::problem::streets::Streets;
use crate::problem::traffic::Rules;

/// Takes the links' names and shapes out of the listing. A file of nodes takes the place of the given
/// `places`.
pub(super) fn assemble(
    listing: &mut Listing,
    places: Option<Places>,
    reading: &Reading,
    warnings: &mut Warnings,
) -> Result<Streets> {
    Streets::check_size(listing.links.len())?;
    let read_turns = |path| TurnFile::read(path, reading, warnings);
    let turns = reading.turns.as_deref().map(read_turns).transpose()?;
    let rounding = reading.decimals.map(Rounding::up_to).unwrap_or_else(|| {
        let links = &listing.links;
        let costs = links
            .iter()
            .flat_map(|link| [Some(link.cost), link.reverse_cost, link.service_cost])
            .flatten();
        let of_turns = turns.iter().flat_map(TurnFile::costs).chain(reading.turn_prices());
        let in_table = listing.open_turns.iter().flat_map(|turns| turns.values().copied());
        let of_unloading = reading.unloading_cost.or(listing.unloading_cost);
        let others =
            of_turns.chain(in_table).chain(of_unloading.filter(|cost| !cost.is_negative()));
        let headroom = links.len().saturating_mul(Streets::fleet_crossings(links.len()));
        Extent::from_iter(costs.chain(others)).rounding("costs", headroom, warnings)
    });
    listing.rounding = rounding;
    let mut streets = connect(listing, reading, rounding, warnings)?;
    if let Some(path) = &reading.nodes {
        let places = Places::read(path, reading, warnings)?;
        streets.map.positions = places.locate(&streets.ids).map_err(|error| error.in_file(path))?;
        streets.map.frame = Some(places.frame);
    } else if let Some(places) = places {
        streets.map.positions = places.locate(&streets.ids)?;
        streets.map.frame = Some(places.frame);
    }
    rules::add_turns(&mut streets, listing, reading, turns.as_ref(), rounding)?;
    if reading.keeps_largest {
        streets.keep_largest_component();
    }
    Ok(streets)
}

/// Joins the links at their ends.
fn connect(
    listing: &mut Listing,
    reading: &Reading,
    rounding: Rounding,
    warnings: &mut Warnings,
) -> Result<Streets> {
    let links = &mut listing.links;
    let mut vertices = Vertices::with_capacity(links.len());
    let mut network = Network::default();
    let mut map = Map::default();
    let mut rules = Rules::default();
    for link in links.iter() {
        let ends = [0, 1].map(|end| vertices.add(&link.ends[end]));
        for (end, vertex) in ends.into_iter().enumerate() {
            if vertex == network.order() {
                network.add_vertex();
                map.positions.extend(link.positions.map(|positions| positions[end]));
            }
        }
        let costs = link.costs(reading, rounding)?;
        let lesser = costs.into_iter().flatten().min().expect("a link is open in some direction");
        network.add_edge(ends[0], ends[1], lesser);
        rules.costs.push(costs);
    }
    if rules.costs.iter().all(|[there, back]| there == back) {
        rules.costs = Vec::new();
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
    let plain = Streets::plain(ids, network, required);
    Ok(Streets { unit: rounding.unit, rules, map, numbering, ..plain })
}
