//! Reads capacitated arc routing instances.

use std::path::Path;

use super::Warnings;
use super::operation::{self, Deployed};
use super::rounding::Extent;
use super::streets::{EdgeList, NetworkSource};
use crate::cost::Decimal;
use crate::error::Result;
use crate::problem::fleet::{Definition, Demands, Instance};
use crate::problem::streets::Streets;

impl Instance {
    /// Reads an edge list, a layer of lines, OpenStreetMap data or a benchmark network, told by content.
    pub fn read(path: impl AsRef<Path>, definition: &Definition) -> Result<Instance> {
        Instance::load(NetworkSource::File(path.as_ref()), definition)
    }

    /// Poses the problem on a network in memory. The definition has to give the capacity and, unless
    /// the routes are open, the depot.
    pub fn from_edges(name: &str, edges: &EdgeList, definition: &Definition) -> Result<Instance> {
        Instance::load(NetworkSource::Memory { name, edges }, definition)
    }

    pub(crate) fn load(source: NetworkSource, definition: &Definition) -> Result<Instance> {
        let name = source.name();
        operation::read(source, &definition.deployment, true, |mut deployed| {
            let demands = demands(&deployed)?;
            let listing = &deployed.listing;
            let missing = || listing.lacks("capacity", "give --capacity Q");
            let capacity = definition.capacity.or(listing.capacity).ok_or_else(missing)?;
            let max_length = definition.max_length.or(listing.shift);
            let demands = rounded(demands, capacity, &mut deployed.streets)?;
            Instance::new(
                name,
                deployed.streets,
                deployed.operation,
                demands,
                max_length,
                definition.fleet,
            )
        })
    }
}

/// The demands in the order of [`Demands::amounts`].
fn demands(deployed: &Deployed) -> Result<Vec<Decimal>> {
    let Deployed { streets, listing, operation, stop_demands } = deployed;
    let mut demands = listing.demands()?;
    for edge in operation.two_sided.ones() {
        demands[edge] = demands[edge].half();
    }
    for (&vertex, &demand) in operation.stops.iter().zip(stop_demands) {
        demands.resize(streets.network.size() + streets.network.order(), Decimal::default());
        demands[streets.network.size() + vertex] = demand;
    }
    Ok(demands)
}

/// Loads that have too many digits are rounded, with a warning among those of the streets.
fn rounded(mut demands: Vec<Decimal>, capacity: Decimal, streets: &mut Streets) -> Result<Demands> {
    let mut warnings = Warnings::default();
    let extent = Extent::from_iter(demands.iter().copied().chain([capacity]));
    let rounding = extent.rounding("loads", demands.len(), &mut warnings);
    streets.warnings.extend(warnings.take());
    for demand in &mut demands {
        *demand = rounding.apply(*demand);
    }
    Demands::new(&demands, rounding.apply(capacity))
}
