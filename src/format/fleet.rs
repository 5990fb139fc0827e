//! Reads capacitated arc routing instances.

use std::path::Path;

use super::streets;
use crate::error::{Error, Result};
use crate::problem::fleet::{Cargo, Definition, Instance};

impl Instance {
    /// Reads an edge list, GeoJSON, OpenStreetMap data or a benchmark network, told apart by content.
    pub fn read(path: impl AsRef<Path>, definition: &Definition) -> Result<Instance> {
        let path = path.as_ref();
        let name = super::instance_name(path);
        let depot = definition.depot.as_deref();
        streets::read(path, &definition.reading, depot.as_slice(), |mut streets, listing| {
            let demands = listing.demands()?;
            let missing = || Error::usage("the file states no capacity", "give --capacity Q");
            let capacity = definition.capacity.or(listing.capacity).ok_or_else(missing)?;
            let depot = match definition.is_open {
                true => None,
                false => Some(listing.choose_depot(depot, &mut streets)?),
            };
            Instance::new(name, streets, Cargo::new(&demands, capacity)?, depot, definition.fleet)
        })
    }
}
