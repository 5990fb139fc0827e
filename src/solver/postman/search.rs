//! Lets the postman's heuristic search an undirected instance. Each edge is a task of the routing core.

use rand::Rng;

use super::heuristic::{Improve, SearchSpace};
use super::reduced::Reduced;
use super::region::Subproblem;
use super::routing::Routing;
use super::walk::Walk;
use super::{CutFamily, construct, exact};
use crate::graph::{Edge, Network, Vertex};
use crate::routing::distances::DistanceMatrix;
use crate::routing::search::CoverSets;
use crate::routing::{Mode, RoutingData, Service, StateGraph};
use crate::run::team::Pause;
use crate::run::{Random, Scoreboard, Settings, Stopped};

/// An instance, with its tasks on the routing core. A task has the number of its edge.
pub(super) struct Undirected<'a> {
    reduced: &'a Reduced,
    pub routing: Routing<'a>,
}

/// Calls `solve` with the instance as the heuristics see it.
pub(super) fn with_search_space<T>(reduced: &Reduced, solve: impl FnOnce(&Undirected) -> T) -> T {
    with_ties(reduced, reduced.network.size(), solve)
}

/// The same, where the edges from `first_tie` on are too dear to be walked twice. Serving them is free, so
/// that they do not count in the temperature.
fn with_ties<T>(reduced: &Reduced, first_tie: Edge, solve: impl FnOnce(&Undirected) -> T) -> T {
    let network = &reduced.network;
    let graph = StateGraph::two_way(network);
    let modes = |edge| {
        graph.modes(edge).map(|mode| Mode { cost: mode.cost * i64::from(edge < first_tie), ..mode })
    };
    let data = RoutingData::with_modes(&graph, network.edges().map(modes).collect(), None);
    let members = reduced.cover_sets.iter().map(|set| &set.edges[..]).collect();
    let sets = CoverSets { members, sets_of: &reduced.sets_of };
    solve(&Undirected { reduced, routing: Routing::new(&data, sets) })
}

impl SearchSpace for Undirected<'_> {
    fn covering(&self) -> &Reduced {
        self.reduced
    }

    fn streets(&self) -> &Network {
        &self.reduced.network
    }

    fn junction(&self, edge: Edge) -> Vertex {
        self.reduced.network.ends(edge).0
    }

    fn routing(
        &self,
        board: &Scoreboard<Walk>,
    ) -> Result<(&DistanceMatrix<'_>, &CoverSets<'_>), Stopped> {
        Ok((self.routing.matrix(|| board.poll())?, &self.routing.sets))
    }

    fn complete(&self, edges: &[Edge], board: &Scoreboard<Walk>) -> Result<Option<Walk>, Stopped> {
        construct::complete(self.reduced, edges.iter().copied(), board).map(Some)
    }

    fn services(&self, walk: &Walk, random: &mut Random) -> Vec<Service> {
        let start = self.junction(walk.edges().next().expect("a walk covers something"));
        let tour =
            self.streets().euler_tour(&walk.times, start, |ways| random.random_range(0..ways));
        tour.into_iter().map(|arc| self.routing.data.service(arc)).collect()
    }

    fn walk(&self, services: &[Service]) -> Option<Walk> {
        let served = Vec::from_iter(services.iter().map(|&service| self.routing.data.arc(service)));
        Some(self.routing.walk(&served))
    }

    fn solve_region(
        &self,
        walk: &mut Walk,
        region: &[Vertex],
        settings: &Settings,
        board: &Scoreboard<Walk>,
        pause: Pause,
    ) -> Result<bool, Stopped> {
        let part = Subproblem::new(self.reduced, walk, region, board)?;
        let (best, bound) = exact::solve_part(
            &part.reduced,
            Some(part.start),
            CutFamily::ALL,
            settings,
            board,
            pause,
        );
        let best = best.expect("it had a start");
        let is_solved = bound == part.reduced.cost(&best);
        walk.replace(&part.original, best);
        Ok(is_solved)
    }

    fn with_region(
        &self,
        walk: &mut Walk,
        region: &[Vertex],
        board: &Scoreboard<Walk>,
        improve: Improve,
    ) -> Result<(), Stopped> {
        let part = Subproblem::new(self.reduced, walk, region, board)?;
        let best =
            with_ties(&part.reduced, part.original.len(), |space| improve(space, part.start))?;
        walk.replace(&part.original, best);
        Ok(())
    }
}
