//! Reads instances of routing for network covering.

use std::path::Path;

use super::{instance_name, streets};
use crate::error::{Error, Result};
use crate::problem::rnc::{Definition, Goal, Instance, Question};

impl Instance {
    /// Reads an edge list, a layer of lines, OpenStreetMap data or a benchmark network, told by content.
    pub fn read(path: impl AsRef<Path>, definition: &Definition) -> Result<Instance> {
        let path = path.as_ref();
        let depot = definition.depot.as_deref();
        streets::read(path, &definition.reading, depot.as_slice(), |mut streets, listing| {
            let missing = || {
                Error::usage("the file states no MAX_LENGTH", "give --max-length L or --vehicles M")
            };
            let goal = match definition.question {
                Question::ShortestRoutes(vehicles) => Goal::ShortestRoutes { vehicles },
                Question::FewestVehicles(length) => Goal::FewestVehicles {
                    max_length: length.or(listing.max_length).ok_or_else(missing)?,
                },
            };
            let depot = listing.choose_depot(depot, &mut streets)?;
            Instance::new(instance_name(path), streets, depot, goal)
        })
    }
}
