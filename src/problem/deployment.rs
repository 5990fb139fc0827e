//! What a user says about how a fleet is run, before any network is read.

use std::path::PathBuf;

use super::Reading;
use crate::cost::Decimal;

/// The part of a definition that all fleet problems share. Reading makes an `Operation` of it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Deployment {
    /// Routes start and end anywhere if it is set.
    pub is_open: bool,
    /// Without any, and without `ends`, the file's depot counts.
    pub depots: Vec<String>,
    /// Every route goes from the first of these to the second.
    pub ends: Option<[String; 2]>,
    pub has_both_sides: bool,
    /// This file lists vertices to serve.
    pub stops: Option<PathBuf>,
    /// Without any, the file's sites count.
    pub sites: Vec<String>,
    /// Without it, the file's cost counts.
    pub unloading_cost: Option<Decimal>,
    pub reading: Reading,
}

/// Defines the public methods that set a definition's `deployment`.
macro_rules! deployment_methods {
    () => {
        /// The depot's id or `LAT,LON`, in place of the file's.
        pub fn depot(self, id: impl Into<String>) -> Definition {
            self.depots([id])
        }

        /// Several depots. Each route returns to the one that it left.
        pub fn depots(mut self, ids: impl IntoIterator<Item = impl Into<String>>) -> Definition {
            self.deployment.depots = ids.into_iter().map(Into::into).collect();
            self.deployment.ends = None;
            self
        }

        /// Every route goes from `start` to `end`, in place of any depot.
        pub fn between(mut self, start: impl Into<String>, end: impl Into<String>) -> Definition {
            self.deployment.ends = Some([start.into(), end.into()]);
            self
        }

        /// A required two-way street is served once in each direction, each with half its demand.
        pub fn both_sides(mut self) -> Definition {
            self.deployment.has_both_sides = true;
            self
        }

        /// A table `id,demand` or `id,lat,lon,demand` lists vertices to serve, beside the file's.
        pub fn stops(mut self, path: impl Into<std::path::PathBuf>) -> Definition {
            self.deployment.stops = Some(path.into());
            self
        }

        /// How to take the network from its file.
        pub fn reading(mut self, reading: crate::problem::Reading) -> Definition {
            self.deployment.reading = reading;
            self
        }
    };
}

pub(super) use deployment_methods;
