//! Routes from postman walks, which need no distance matrix. See `formulations/fleet-cities.md`.
//!
//! Where routes are long, their cost is that of the streets which all drive together, and how those are
//! shared out hardly matters. So the first is decided by a flow and a T-join, and the second by moves that
//! cost nothing.
//!
//! | file | its job |
//! |---|---|
//! | `seeds` | how far out each vehicle has to go |
//! | `multigraph` | how often each street is driven |
//! | `trail` | a route as steps |
//! | `grow`, `balance` | routes that share those steps, and evenly |
//! | `districting` | the search over seeds |

mod balance;
mod districting;
mod grow;
mod multigraph;
mod seeds;
#[cfg(test)]
mod tests;
mod trail;

pub(crate) use self::districting::Districting;
use std::sync::atomic::AtomicBool;

use rand::Rng;

use self::balance::Balancer;
use self::grow::grow;
use self::multigraph::Augmentation;
use self::seeds::Seeding;
use self::trail::{Measure, Trail};
use super::cuts::RelaxationGraph;
use super::distances::{Distances, OnDemand, PathExpansion};
use super::split::{routes_along, split_by_length, split_evenly};
use super::{Aim, RoutingData, Service, ServiceLists, WindyGraph};
use crate::cost::{Cost, Load};
use crate::graph::{Hierarchy, VertexSet, vertex_set};
use crate::run::team::{Heuristic, Relay};
use crate::run::{Random, Scoreboard, Stopped, random};

/// A run on a fleet, with what all threads share to make routes from walks.
pub(crate) struct Walks<'a> {
    /// Its base is where routes start and end, and its resource is the one that limits them most.
    pub graph: WindyGraph<'a>,
    pub distances: OnDemand<'a>,
    pub aim: Aim,
    pub board: &'a Scoreboard<'a, ServiceLists>,
    seeding: Seeding,
    /// Every turn is free at these vertices.
    free: VertexSet,
    has_districting_ended: AtomicBool,
}

impl<'a> Walks<'a> {
    /// The data has a task, and the hierarchy is that of its state graph.
    pub fn new(
        data: &'a RoutingData,
        hierarchy: &'a Hierarchy,
        aim: Aim,
        board: &'a Scoreboard<ServiceLists>,
    ) -> Self {
        let by_load = RelaxationGraph::new(data);
        let loads = data.demands.iter().copied().sum::<Load>().as_f64() / data.capacity.as_f64();
        let shifts =
            data.longest.map_or(0.0, |longest| data.service_cost().as_f64() / longest.as_f64());
        let graph = WindyGraph::new(match aim {
            Aim::Cost if loads >= shifts && !data.graph.has_sites() => by_load,
            Aim::Cost => by_load.within(data.longest),
            Aim::Longest { .. } => by_load.within(Some(data.service_cost())),
            Aim::Vehicles { length } => by_load.within(Some(length)),
        });
        Walks {
            distances: OnDemand::new(data, hierarchy),
            seeding: Seeding::new(&graph),
            free: vertex_set(graph.network().order(), graph.free_junctions()),
            has_districting_ended: AtomicBool::new(false),
            graph,
            aim,
            board,
        }
    }

    /// No solution has fewer routes than this, and a good one has about as many.
    pub fn fewest_routes(&self) -> usize {
        let relaxed = &self.graph.relaxed;
        match self.aim {
            Aim::Longest { vehicles } => vehicles,
            _ => relaxed
                .demands
                .iter()
                .flatten()
                .copied()
                .sum::<Load>()
                .vehicles(relaxed.capacity)
                .max(1),
        }
    }

    /// One thread's heuristic: [`Districting`] if that suits the problem, and then the one that `make` gives.
    pub fn and_then<H: Heuristic>(
        &self,
        stream: Random,
        make: impl FnOnce(Random) -> H,
    ) -> impl Heuristic {
        let first = Districting::new(self, false, random(stream.clone().random(), 0));
        Relay::new(first, move || make(stream))
    }

    /// Offers the best split of one postman's walk through all tasks.
    pub fn offer_split_walk(&self) -> Result<(), Stopped> {
        let Walks { graph, board, .. } = self;
        let seeds = Vec::from_iter(self.seeding.nearest(graph));
        let augmentation = Augmentation::new(graph, graph.network().total_cost(), |_| Cost::ZERO);
        if let Some(multigraph) = augmentation.build(&seeds, || board.poll())?
            && let Some(trails) =
                grow(graph, self.measure(), multigraph, &seeds, 1, || board.poll())?
        {
            self.offer_along(&trails[0].services(graph));
        }
        Ok(())
    }

    /// Offers routes that drive the same streets as these, with lengths as even as turns allow.
    pub fn offer_evened(
        &self,
        routes: &[Vec<Service>],
        random: &mut Random,
    ) -> Result<(), Stopped> {
        let routes = self.even_out(routes, random)?;
        self.aim.offer(&self.distances, &routes, self.board);
        Ok(())
    }

    fn measure(&self) -> Measure {
        if self.graph.relaxed.counts_length { Measure::Length } else { Measure::Load }
    }

    /// The weight that no trail should exceed.
    fn limit(&self, trails: &[Trail]) -> i64 {
        match self.aim {
            Aim::Longest { .. } => {
                trails.iter().map(|trail| trail.weight).sum::<i64>() / trails.len() as i64 + 1
            }
            _ => self.graph.relaxed.capacity.0,
        }
    }

    /// Balances routes as they are really driven: along shortest paths, and with their turns. If one cannot be
    /// driven, they stay as they are.
    fn even_out(
        &self,
        routes: &[Vec<Service>],
        random: &mut Random,
    ) -> Result<ServiceLists, Stopped> {
        let (graph, data) = (&self.graph, self.graph.data());
        let is_drivable = |route: &Vec<Service>| {
            route.is_empty() || self.distances.links(route).all(|link| link < data.graph.apart)
        };
        if !routes.iter().all(is_drivable) {
            return Ok(routes.to_vec());
        }
        let mut expansion = PathExpansion::new(data.graph, &data.terminals);
        let trail = |route: &Vec<Service>| {
            Trail::of_route(graph, self.measure(), route, &expansion.route(data, route))
        };
        let mut trails = Vec::from_iter(routes.iter().map(trail));
        let limit = self.limit(&trails);
        Balancer::new(graph, self.measure(), &self.free, random).balance(
            &mut trails,
            limit,
            || self.board.poll(),
        )?;
        Ok(self.routes(&trails))
    }

    fn routes(&self, trails: &[Trail]) -> ServiceLists {
        trails.iter().map(|trail| self.in_best_modes(trail.services(&self.graph))).collect()
    }

    fn in_best_modes(&self, route: Vec<Service>) -> Vec<Service> {
        if self.graph.data().graph.is_symmetric() {
            route
        } else {
            self.distances.best_modes(&route)
        }
    }

    /// Offers the best routes along a giant tour.
    fn offer_along(&self, tour: &[Service]) {
        let distances = &self.distances;
        let legal = || self.in_best_modes(tour.to_vec());
        let routes = match self.aim {
            Aim::Cost => routes_along(distances, tour),
            Aim::Longest { vehicles } => Some(split_evenly(distances, &legal(), vehicles)),
            Aim::Vehicles { length } => split_by_length(distances, &legal(), length),
        };
        if let Some(routes) = routes {
            self.aim.offer(distances, &routes, self.board);
        }
    }
}
