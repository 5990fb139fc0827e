//! The objectives of fleets.

use super::distances::Distances;
use super::{Service, ServiceLists};
use crate::cost::Cost;
use crate::run::Scoreboard;

/// What a problem minimises.
#[derive(Clone, Copy)]
pub(crate) enum Aim {
    /// The cost of all routes, within the data's limits.
    Cost,
    /// The longest of so many routes.
    Longest { vehicles: usize },
    /// The number of routes of at most this length.
    Vehicles { length: Cost },
}

impl Aim {
    /// The objective of routes that are in use and have these lengths, unless they are too long or too many.
    pub fn objective(self, lengths: &[Cost]) -> Option<Cost> {
        let longest = lengths.iter().copied().max().unwrap_or_default();
        match self {
            Aim::Cost => Some(lengths.iter().copied().sum()),
            Aim::Longest { vehicles } => (lengths.len() <= vehicles).then_some(longest),
            Aim::Vehicles { length } => (longest <= length).then_some(Cost(lengths.len() as i64)),
        }
    }

    /// Says whether routes that serve each task once are feasible, and offers them if they are better.
    pub fn offer(
        self,
        distances: &impl Distances,
        routes: &[Vec<Service>],
        board: &Scoreboard<ServiceLists>,
    ) -> bool {
        let Some(routes) = distances.admit(routes) else { return false };
        let lengths = Vec::from_iter(routes.iter().map(|route| distances.route_cost(route)));
        let Some(objective) = self.objective(&lengths) else { return false };
        if board.is_improved_by(objective) {
            board.offer(routes);
        }
        true
    }
}
