//! Reads capacitated arc routing instances and their routes.

use std::path::Path;

use super::solution::Submitted;
use super::{Text, sol, streets};
use crate::cost::Unit;
use crate::error::{Error, Result};
use crate::problem::Routes;
use crate::problem::fleet::{Cargo, Definition, Instance};

impl Instance {
    /// Reads a CSV edge list or a benchmark network, told apart by content.
    pub fn read(path: impl AsRef<Path>, definition: &Definition) -> Result<Instance> {
        let path = path.as_ref();
        let name = super::instance_name(path);
        Unit::check_decimals(definition.decimals)?;
        Text::read(path, |text| {
            let (mut streets, listing) =
                streets::parse(text, &definition.columns, definition.decimals)?;
            let demands = listing.demands()?;
            let missing = || Error::usage("the file states no capacity", "give --capacity Q");
            let capacity = definition.capacity.or(listing.capacity).ok_or_else(missing)?;
            let depot = match definition.is_open {
                true => None,
                false => Some(listing.choose_depot(definition.depot.as_deref(), &mut streets)?),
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
