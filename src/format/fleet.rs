//! Reads capacitated arc routing instances.

use std::path::Path;

use super::rounding::Extent;
use super::streets::{EdgeList, NetworkSource};
use super::{Warnings, streets};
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
        let depot = definition.depot.as_deref();
        streets::read(source, &definition.reading, depot.as_slice(), |mut streets, listing| {
            listing.require_symmetry(&streets)?;
            let demands = listing.demands()?;
            let missing = || listing.lacks("capacity", "give --capacity Q");
            let capacity = definition.capacity.or(listing.capacity).ok_or_else(missing)?;
            let depot = match definition.is_open {
                true => None,
                false => Some(listing.choose_depot(depot, &mut streets)?),
            };
            let demands = rounded(demands, capacity, &mut streets)?;
            Instance::new(name, streets, demands, depot, definition.fleet)
        })
    }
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
