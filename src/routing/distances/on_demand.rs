//! Distances that are computed when they are asked for.

use super::Distances;
use crate::cost::Cost;
use crate::graph::{Direction, Graph, Hierarchy};
use crate::routing::{RoutingData, Service};

/// Distances from a contraction hierarchy, in memory that grows only with the network's size.
pub(crate) struct OnDemand<'a> {
    data: &'a RoutingData<'a>,
    hierarchy: &'a Hierarchy,
    /// For each terminal, these are the distances from its start to all states, and from them to its end.
    around_terminals: Vec<[Vec<Cost>; 2]>,
}

impl<'a> OnDemand<'a> {
    /// The hierarchy is that of the data's state graph.
    pub fn new(data: &'a RoutingData, hierarchy: &'a Hierarchy) -> Self {
        let states = || 0..data.graph.transitions().order();
        let around = |&[start, end]: &[_; 2]| {
            [(start, Direction::Forwards), (end, Direction::Backwards)]
                .map(|(source, direction)| hierarchy.one_to_many(source, direction, states()))
        };
        OnDemand { data, hierarchy, around_terminals: data.terminals.iter().map(around).collect() }
    }
}

impl Distances for OnDemand<'_> {
    fn data(&self) -> &RoutingData<'_> {
        self.data
    }

    fn link_at(&self, terminal: usize, from: Option<Service>, to: Option<Service>) -> Cost {
        let exit = from.map(|from| self.data.mode(from).exit);
        let entry = to.map(|to| self.data.mode(to).entry);
        match (exit, entry, self.around_terminals.get(terminal)) {
            (Some(exit), Some(entry), _) if exit == entry => Cost::ZERO,
            (Some(exit), Some(entry), _) => self.hierarchy.distance(exit, entry),
            (None, Some(entry), Some([outward, _])) => outward[entry],
            (Some(exit), None, Some([_, homeward])) => homeward[exit],
            _ => Cost::ZERO,
        }
    }
}
