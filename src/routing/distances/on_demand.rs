//! Distances that are computed when they are asked for.

use super::Distances;
use crate::cost::Cost;
use crate::graph::{Direction, Hierarchy};
use crate::routing::{RoutingData, Service};

/// Distances from a contraction hierarchy, in memory that grows only with the network's size.
pub(crate) struct OnDemand<'a> {
    data: &'a RoutingData<'a>,
    hierarchy: &'a Hierarchy,
    /// For each service by its number, this is the distance from the depot to its entry.
    from_depot: Vec<Cost>,
    /// For each service by its number, this is the distance from its exit to the depot.
    to_depot: Vec<Cost>,
}

impl<'a> OnDemand<'a> {
    /// The hierarchy is that of the data's state graph.
    pub fn new(data: &'a RoutingData, hierarchy: &'a Hierarchy) -> Self {
        let modes = data.modes.as_flattened();
        let Some(depot) = data.depot else {
            let zeros = vec![Cost::ZERO; modes.len()];
            return OnDemand { data, hierarchy, from_depot: zeros.clone(), to_depot: zeros };
        };
        let entries = modes.iter().map(|mode| mode.entry);
        let exits = modes.iter().map(|mode| mode.exit);
        OnDemand {
            data,
            hierarchy,
            from_depot: hierarchy.one_to_many(depot, Direction::Forwards, entries).collect(),
            to_depot: hierarchy.one_to_many(depot, Direction::Backwards, exits).collect(),
        }
    }
}

impl Distances for OnDemand<'_> {
    fn data(&self) -> &RoutingData<'_> {
        self.data
    }

    fn link(&self, from: Option<Service>, to: Option<Service>) -> Cost {
        match (from, to) {
            (None, None) => Cost::ZERO,
            (None, Some(to)) => self.from_depot[to.number()],
            (Some(from), None) => self.to_depot[from.number()],
            (Some(from), Some(to)) => {
                self.hierarchy.distance(self.data.mode(from).exit, self.data.mode(to).entry)
            }
        }
    }
}
