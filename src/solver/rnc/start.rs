//! Poses an instance to the routing core, finds what plainly makes it infeasible, and gives first routes.

use crate::cost::{Cost, Load};
use crate::problem::operation::Duty;
use crate::problem::rnc::{Goal, Instance};
use crate::routing::distances::{DistanceMatrix, Distances};
use crate::routing::infeasibility::check_reach;
use crate::routing::{RoutingData, ServiceLists, StateGraph};
use crate::run::Scoreboard;

impl Instance {
    pub(super) fn state_graph(&self) -> StateGraph<'_> {
        StateGraph::of_fleet(&self.streets, &self.operation, self.has_directions())
    }

    pub(super) fn routing_data<'a>(&self, graph: &'a StateGraph) -> RoutingData<'a> {
        RoutingData::of_fleet(graph, &self.streets, &self.operation, |_| Load::ZERO)
    }

    /// The longest of the shortest routes through each task. Fails with the reason if there plainly is no
    /// solution.
    pub(super) fn check_feasibility(&self, data: &RoutingData) -> Result<Cost, String> {
        let round_trips = check_reach(data, &self.streets, &self.operation)?;
        let Some((farthest, task)) = round_trips.into_iter().zip(0..).max() else {
            return Ok(Cost::ZERO);
        };
        let needed = self.streets.unit.express(farthest);
        let task = Duty::describe(data.duties[task], &self.streets);
        match self.goal {
            Goal::FewestVehicles { max_length } if needed > max_length => Err(format!(
                "no route of length {max_length} can cover {task}; the least --max-length that reaches every required edge is {needed}"
            )),
            Goal::ShortestRoutes { vehicles: 0 } => {
                Err(format!("there is no vehicle to cover {task}"))
            }
            _ => Ok(farthest),
        }
    }

    /// Offers a solution that needs no search, so that the run has one however soon it ends. For a given
    /// fleet with directions, that has to wait for the distances.
    pub(super) fn offer_first(&self, data: &RoutingData, board: &Scoreboard<ServiceLists>) {
        let tour = data.depth_first();
        let mut trips = Vec::from_iter(data.round_trips().into_iter().flatten());
        match self.vehicles() {
            Some(vehicles) if vehicles < tour.len() && self.has_directions() => {}
            Some(vehicles) if vehicles < tour.len() => {
                board
                    .offer(tour.chunks(tour.len().div_ceil(vehicles)).map(<[_]>::to_vec).collect());
            }
            _ => {
                // The routes to the far tasks cover many of the near ones.
                trips.sort_by_key(|trip| -trip.0);
                board.offer(trips.into_iter().map(|trip| vec![trip.1]).collect());
            }
        }
    }
}

/// Offers equal shares of a depth-first walk, if they can be driven.
pub(super) fn offer_shares(
    matrix: &DistanceMatrix,
    vehicles: usize,
    board: &Scoreboard<ServiceLists>,
) {
    let tour = matrix.data.depth_first();
    let shares = tour.chunks(tour.len().div_ceil(vehicles)).map(|share| matrix.best_modes(share));
    if let Some(solution) = matrix.admit(&Vec::from_iter(shares)) {
        board.offer(solution);
    }
}
