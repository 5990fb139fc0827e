//! Shortest paths between tasks: their lengths, and the streets that they take.

mod expansion;
mod matrix;
mod on_demand;
#[cfg(test)]
mod tests;

pub(crate) use expansion::PathExpansion;
pub(crate) use matrix::{DEPOT, DistanceMatrix, ModePair, Site};
pub(crate) use on_demand::OnDemand;

use super::{RoutingData, Service, ServiceLists};
use crate::cost::Cost;
use crate::run::Scoreboard;

/// The cost of deadheading between services.
///
/// A [`DistanceMatrix`] looks it up. For a city, where that would not fit, [`OnDemand`] asks a
/// contraction hierarchy. Where there is no path, the cost is the state graph's `apart`.
pub(crate) trait Distances {
    /// The problem whose services these are.
    fn data(&self) -> &RoutingData<'_>;

    /// The deadheading from the end of one service to the start of another. `None` is the terminal with
    /// this number, which for open routes is at distance 0 from everywhere.
    fn link_at(&self, terminal: usize, from: Option<Service>, to: Option<Service>) -> Cost;

    /// The same for the first terminal, which mostly is the only one.
    #[inline]
    fn link(&self, from: Option<Service>, to: Option<Service>) -> Cost {
        self.link_at(0, from, to)
    }

    /// The number of the terminal that suits a route best.
    fn terminal(&self, route: &[Service]) -> usize {
        let [first, last] = [route.first(), route.last()].map(Option::<&_>::copied);
        let ways = |&terminal: &usize| {
            self.link_at(terminal, None, first) + self.link_at(terminal, last, None)
        };
        self.data().terminal_numbers().min_by_key(ways).unwrap_or(0)
    }

    /// The deadheading before each service of a route, and after its last.
    fn links(&self, route: &[Service]) -> impl Iterator<Item = Cost> {
        let terminal = self.terminal(route);
        let services = route.iter().copied().map(Some);
        let legs = [None].into_iter().chain(services.clone()).zip(services.chain([None]));
        legs.map(move |(from, to)| self.link_at(terminal, from, to))
    }

    /// The cost of a route from its terminal and back, with its services.
    fn route_cost(&self, route: &[Service]) -> Cost {
        self.links(route).chain(route.iter().map(|&service| self.data().mode(service).cost)).sum()
    }

    /// Whether a route can be driven, and keeps the data's limits.
    fn is_feasible(&self, route: &[Service]) -> bool {
        let data = self.data();
        data.load(route) <= data.capacity
            && self.links(route).all(|link| link < data.graph.apart)
            && data.longest.is_none_or(|longest| self.route_cost(route) <= longest)
    }

    /// The same tasks in the same order and trips, in the modes that make the route cheapest.
    fn best_modes(&self, route: &[Service]) -> Vec<Service> {
        let data = self.data();
        let cheapest = |terminal: usize| {
            // Each layer has its services, with their least costs and the positions of those before them.
            let mut layers = vec![vec![(Cost::ZERO, 0, None)]];
            for given in route.iter().map(Some).chain([None]) {
                let before = &layers[layers.len() - 1];
                let reach = |next: Option<Service>| {
                    let ways = before.iter().zip(0..).map(|(&(cost, _, last), at)| {
                        (cost + self.link_at(terminal, last, next), at)
                    });
                    let (cost, at) = ways.min().expect("a task has modes");
                    (cost + next.map_or(Cost::ZERO, |next| data.mode(next).cost), at, next)
                };
                let layer = match given {
                    Some(&given) => {
                        let is_alike =
                            |&other: &Service| data.starts_trip(other) == data.starts_trip(given);
                        data.services(given.task).filter(is_alike).map(Some).map(reach).collect()
                    }
                    None => vec![reach(None)],
                };
                layers.push(layer);
            }
            layers
        };
        let layers = data
            .terminal_numbers()
            .map(cheapest)
            .min_by_key(|layers| layers[layers.len() - 1][0].0);
        let mut at = 0;
        let chosen = layers.iter().flatten().rev().filter_map(|layer| {
            let (_, before, service) = layer[at];
            at = before;
            service
        });
        let mut services = Vec::from_iter(chosen);
        services.reverse();
        services
    }

    fn total_cost(&self, routes: &[Vec<Service>]) -> Cost {
        routes.iter().map(|route| self.route_cost(route)).sum()
    }

    /// Routes as a scoreboard takes them, if they are feasible and there are vehicles for them.
    fn admit(&self, routes: &[Vec<Service>]) -> Option<ServiceLists> {
        self.data()
            .solution(routes)
            .filter(|routes| routes.iter().all(|route| self.is_feasible(route)))
    }

    /// Offers routes that serve each task once, if they are better and can be admitted.
    fn offer(&self, routes: &[Vec<Service>], board: &Scoreboard<ServiceLists>) {
        if board.is_improved_by(self.total_cost(routes))
            && let Some(solution) = self.admit(routes)
        {
            board.offer(solution);
        }
    }
}
