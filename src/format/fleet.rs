//! Reads capacitated arc routing instances and their routes.

use std::path::Path;

use super::solution::Submitted;
use super::{sol, streets};
use crate::error::{Error, Result};
use crate::problem::Routes;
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

    /// Reads routes from a result file, a bare JSON solution, or another solver's `.sol` file.
    /// Where a file lists only the tasks, shortest paths join them.
    pub fn read_routes(&self, path: impl AsRef<Path>) -> Result<Routes> {
        Ok(self.read_submitted(path.as_ref())?.solution)
    }

    pub(crate) fn read_submitted(&self, path: &Path) -> Result<Submitted<Routes>> {
        sol::read(path, &self.streets, self.depot, Some(&self.cargo))
    }
}
