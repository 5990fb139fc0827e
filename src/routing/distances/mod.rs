//! Shortest paths between tasks: their lengths, and the streets that they take.

mod expansion;
mod matrix;
mod on_demand;
#[cfg(test)]
mod tests;

pub(crate) use expansion::PathExpansion;
pub(crate) use matrix::{DEPOT, DistanceMatrix, Site};
pub(crate) use on_demand::OnDemand;

use super::{RoutingData, ServedArcs, Service};
use crate::cost::Cost;
use crate::run::Scoreboard;

/// The cost of deadheading between services.
///
/// A [`DistanceMatrix`] looks it up. For a city, where that would not fit, [`OnDemand`] asks a
/// contraction hierarchy. Where there is no path, the cost is the state graph's `apart`.
pub(crate) trait Distances {
    /// The problem whose services these are.
    fn data(&self) -> &RoutingData<'_>;

    /// The deadheading from the end of one service to the start of another. `None` is the depot, which
    /// for open routes is at distance 0 from everywhere.
    fn link(&self, from: Option<Service>, to: Option<Service>) -> Cost;

    /// The cost of a route from the depot and back, with its services.
    fn route_cost(&self, route: &[Service]) -> Cost {
        let mut at = None;
        let mut cost = Cost::ZERO;
        for &service in route {
            cost += self.link(at, Some(service)) + self.data().mode(service).cost;
            at = Some(service);
        }
        cost + self.link(at, None)
    }

    fn total_cost(&self, routes: &[Vec<Service>]) -> Cost {
        routes.iter().map(|route| self.route_cost(route)).sum()
    }

    /// Offers routes that keep their limits, if they are better and there are vehicles for them.
    fn offer(&self, routes: &[Vec<Service>], board: &Scoreboard<ServedArcs>) {
        if board.is_improved_by(self.total_cost(routes))
            && let Some(solution) = self.data().served_arcs(routes)
        {
            board.offer(solution);
        }
    }
}
