//! Reads instances of routing for network covering.

use std::path::Path;

use super::operation::{self, Deployed};
use super::streets::{EdgeList, NetworkSource};
use crate::error::Result;
use crate::problem::rnc::{Definition, Goal, Instance, Question};

impl Instance {
    /// Reads an edge list, a layer of lines, OpenStreetMap data or a benchmark network, told by content.
    pub fn read(path: impl AsRef<Path>, definition: &Definition) -> Result<Instance> {
        Instance::load(NetworkSource::File(path.as_ref()), definition)
    }

    /// Poses the problem on a network in memory. The definition has to give the depot, and a length
    /// or a number of vehicles.
    pub fn from_edges(name: &str, edges: &EdgeList, definition: &Definition) -> Result<Instance> {
        Instance::load(NetworkSource::Memory { name, edges }, definition)
    }

    pub(crate) fn load(source: NetworkSource, definition: &Definition) -> Result<Instance> {
        let name = source.name();
        operation::read(source, &definition.deployment, false, |deployed| {
            let Deployed { streets, listing, operation, .. } = deployed;
            let missing = || listing.lacks("MAX_LENGTH", "give --max-length L or --vehicles M");
            let goal = match definition.question {
                Question::ShortestRoutes(vehicles) => Goal::ShortestRoutes { vehicles },
                Question::FewestVehicles(length) => Goal::FewestVehicles {
                    max_length: length.or(listing.max_length).ok_or_else(missing)?,
                },
            };
            Instance::new(name, streets, operation, goal)
        })
    }
}
