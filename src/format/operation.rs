//! Reads a network for a fleet, and finds its depots, unloading sites and stops.

use rustc_hash::FxHashMap;

use super::Warnings;
use super::stops::StopFile;
use super::streets::{self, Listing, NetworkSource};
use crate::cost::Decimal;
use crate::error::{Result, quoted};
use crate::graph::{Vertex, vertex_set};
use crate::problem::Reading;
use crate::problem::deployment::Deployment;
use crate::problem::operation::Operation;
use crate::problem::streets::Streets;

/// A network with all that any fleet problem needs of it.
pub(super) struct Deployed {
    pub streets: Streets,
    pub listing: Listing,
    pub operation: Operation,
    /// For each of the operation's stops, this is its demand.
    pub stop_demands: Vec<Decimal>,
}

/// Hands a network and its operation to `pose`. Unless vehicles `carry` loads, stops need no demands and
/// nothing is unloaded.
pub(super) fn read<T>(
    source: NetworkSource,
    deployment: &Deployment,
    carry: bool,
    pose: impl FnOnce(Deployed) -> Result<T>,
) -> Result<T> {
    let Deployment { depots, ends, sites, unloading_cost, .. } = deployment;
    let mut warnings = Warnings::default();
    let read_stops = |path| StopFile::read(path, carry, &deployment.reading, &mut warnings);
    let file = deployment.stops.as_deref().map(read_stops).transpose()?;
    let named = depots.iter().chain(ends.iter().flatten()).chain(sites).map(String::as_str);
    let places = Vec::from_iter(named.chain(file.iter().flat_map(StopFile::places)));
    let reading = Reading { unloading_cost: *unloading_cost, ..deployment.reading.clone() };
    streets::read(source, &reading, &places, |mut streets, mut listing| {
        let mut operation = Operation {
            terminals: terminals(deployment, &listing, &mut streets)?,
            service_costs: listing.service_costs(&streets, carry)?,
            ..Operation::default()
        };
        if deployment.has_both_sides {
            operation.two_sided = streets.two_sided(&streets.required.clone());
        }
        if carry {
            let sites = if sites.is_empty() { &listing.sites } else { sites };
            operation.sites = distinct(sites.iter().map(|id| streets.vertex(id, "dump")))?;
            operation.unloading_cost = listing.unloading_cost(*unloading_cost)?;
        }
        let mut stops = listing.take_stops(&mut streets);
        if let Some(file) = &file {
            stops.extend(file.locate(&streets)?);
        }
        let stop_demands;
        (operation.stops, stop_demands) =
            gather(stops, &mut streets, &mut warnings).into_iter().unzip();
        streets.warnings.extend(warnings.take());
        pose(Deployed { streets, listing, operation, stop_demands })
    })
}

fn terminals(
    deployment: &Deployment,
    listing: &Listing,
    streets: &mut Streets,
) -> Result<Vec<[Vertex; 2]>> {
    let depots = match (&deployment.ends, &deployment.depots[..]) {
        _ if deployment.is_open => Vec::new(),
        (Some([start, end]), _) => {
            return Ok(vec![[streets.vertex(start, "start")?, streets.vertex(end, "end")?]]);
        }
        (None, []) => vec![listing.own_depot(streets)?],
        (None, ids) => distinct(ids.iter().map(|id| streets.vertex(id, "depot")))?,
    };
    Ok(depots.into_iter().map(|depot| [depot; 2]).collect())
}

/// The vertices in their order, without repeats.
fn distinct(vertices: impl Iterator<Item = Result<Vertex>>) -> Result<Vec<Vertex>> {
    let mut kept = Vec::new();
    for vertex in vertices {
        let vertex = vertex?;
        if !kept.contains(&vertex) {
            kept.push(vertex);
        }
    }
    Ok(kept)
}

/// Makes one stop of all that lie at one vertex, and leaves out those on stranded streets.
fn gather(
    stops: Vec<(Vertex, Decimal)>,
    streets: &mut Streets,
    warnings: &mut Warnings,
) -> Vec<(Vertex, Decimal)> {
    let network = &streets.network;
    let kept = network.edges().filter(|&edge| !streets.map.is_stranded(edge));
    let is_kept = vertex_set(network.order(), network.all_ends(kept));
    let mut positions = FxHashMap::default();
    let mut gathered: Vec<(Vertex, Decimal)> = Vec::new();
    let mut shared = None;
    for (vertex, demand) in stops {
        if streets.map.stranded.is_some() && !is_kept[vertex] {
            streets.map.left_out.push(format!("the stop {}", quoted(&streets.ids[vertex])));
        } else if let Some(&position) = positions.get(&vertex) {
            let (_, sum): &mut (_, Decimal) = &mut gathered[position];
            *sum = sum.plus(demand);
            shared.get_or_insert(vertex);
        } else {
            positions.insert(vertex, gathered.len());
            gathered.push((vertex, demand));
        }
    }
    if let Some(vertex) = shared {
        let cause = format!(
            "stops at one vertex, such as {}, are served together with the sum of their demands",
            quoted(&streets.ids[vertex])
        );
        warnings.add(cause, "to keep them apart, give each a vertex of its own");
    }
    gathered
}
