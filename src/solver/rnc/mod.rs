//! Solves routing for network covering as a fleet problem with a length limit. See
//! `formulations/rnc.md`.
//!
//! Each required edge is a task of one route. That loses nothing, since a route that deadheads a task
//! can serve it at no cost.

mod compact;
mod exact;
mod heuristic;
mod plan;
mod reduce;
mod tabu;
mod target;
#[cfg(test)]
pub(crate) mod tests;

pub use plan::{CutFamily, Method, Plan};

use self::heuristic::FleetMinimiser;
use self::reduce::Reduced;
use self::tabu::Tabu;
use self::target::Scale;
use super::run_solver::Halt;
use crate::certify::CertificateWriter;
use crate::cost::Cost;
use crate::error::{Error, Result};
use crate::graph::{Edge, take};
use crate::mip::CompactModel;
use crate::parameters::parameters;
use crate::problem::Routes;
use crate::problem::rnc::{Goal, Instance};
use crate::proof::Kind;
use crate::routing::distances::{DistanceMatrix, PathExpansion};
use crate::routing::infeasibility::check_reach;
use crate::routing::{RoutingData, ServedArcs, StateGraph, columns, served_arcs};
use crate::run::{BoundBasis, Outcome, Scoreboard, Settings, team};

parameters! {
    /// How a model for export is prepared.
    struct Parameters ("rnc_export") {
        /// The heuristic gets this many iterations to find how many vehicles the model needs.
        iterations: u64 = 100, in 1..=1_000_000;
    }
}

impl Instance {
    /// Finds routes and, unless the plan names a heuristic alone, a lower bound.
    ///
    /// # Errors
    ///
    /// If the plan's initial routes are infeasible, if the instance is too large, or if
    /// [`Method::Tabu`] gets no length limit.
    pub fn solve(&self, plan: &Plan, settings: &Settings) -> Result<Outcome<Routes>> {
        if plan.method == Method::Tabu && self.max_length().is_none() {
            return Err(Error::usage("tabu needs a length limit", "use --method heuristic"));
        }
        let graph = &self.state_graph();
        let board = self.board(graph, settings);
        let present = |solution| self.streets.heed_one_ways(self.routes(graph, &solution));
        plan.run_certified(self, board, plan.method.has_bound(), present, |board, certificate| {
            let data = self.routing_data(graph).map_err(Halt::Infeasible)?;
            DistanceMatrix::check_size(&data)?;
            let import =
                |routes: &Routes| served_arcs(&self.mark_services(routes.clone()), &self.streets);
            plan.offer_initial(board, |routes| self.check(routes), import)?;
            board.offer(self.first_solution(&data));
            if data.tasks().is_empty() { Ok(()) } else { self.run(&data, plan, certificate, board) }
        })
    }

    /// Why there is no solution, if that is so.
    pub(crate) fn infeasibility(&self) -> Option<String> {
        self.routing_data(&self.state_graph()).err()
    }

    /// The ids of the reduced graph's vertices, and its number of edges.
    pub(crate) fn reduction(&self) -> (Vec<&str>, usize) {
        let reduced = Reduced::new(self, true, || Ok(())).expect("nothing stops it");
        let ids = reduced.vertices.iter().map(|&vertex| self.streets.ids[vertex].as_str());
        (ids.collect(), reduced.network.size())
    }

    /// The compact model of a feasible instance. A short run of the heuristic says how many
    /// vehicles it needs.
    pub(crate) fn compact_model(&self) -> Result<CompactModel> {
        let settings = Settings::unlimited().threads(1).iterations(Parameters::get().iterations);
        let known = self.solve(&Plan::default().method(Method::Heuristic), &settings)?.objective;
        let known = self.unit().floor(known.expect("the instance is feasible"));
        compact::model(self, Scale::new(self).below(known + Cost(1)))
    }

    /// Runs the plan's method on an instance that has tasks, once the board has a solution.
    fn run(
        &self,
        data: &RoutingData,
        plan: &Plan,
        certificate: &CertificateWriter,
        board: &Scoreboard<ServedArcs>,
    ) -> std::result::Result<(), Halt> {
        let scale = Scale::new(self);
        if plan.method == Method::Tabu
            && let Some(length) = scale.length
        {
            let reduced = Reduced::new(self, plan.reduce, || board.poll())?;
            team::search(board, |random| Tabu::new(data, &reduced, length, board, random));
            return Ok(());
        }
        if plan.method.has_bound() {
            let target = scale.below(board.best_cost().unwrap_or_default() + Cost(1));
            let mut bound = scale.bound(target, data.service_cost());
            if scale.length.is_none()
                && let Some((round_trip, _)) = self.farthest(data)
            {
                bound = bound.max(round_trip);
            }
            certificate.write(Kind::Reduce, || vec![vec![scale.value(target).0.into()]]);
            certificate.prove(bound);
            board.raise_bound(bound, BoundBasis::Exact);
        }
        if plan.method == Method::Columns {
            columns::check_size(data)?;
        }
        let matrix = &DistanceMatrix::of(data, || board.poll())?;
        let heuristic = |random| FleetMinimiser::new(matrix, scale, board, random);
        let prove =
            |pause: team::Pause| exact::solve(matrix, scale, plan, certificate, board, pause);
        match plan.method {
            Method::Auto => team::search_and_prove(board, heuristic, prove),
            Method::Exact | Method::Columns => prove(&mut |_| ())?,
            Method::Heuristic | Method::Tabu => team::search(board, heuristic),
        }
        Ok(())
    }

    fn state_graph(&self) -> StateGraph<'_> {
        StateGraph::two_way(&self.streets.network)
    }

    /// Poses the instance to the routing core. Fails with the reason if there is no solution.
    fn routing_data<'a>(
        &self,
        graph: &'a StateGraph,
    ) -> std::result::Result<RoutingData<'a>, String> {
        let data = RoutingData::new(graph, self.streets.required.clone(), Some(self.depot));
        check_reach(&data, &self.streets)?;
        let Some((needed, edge)) = self.farthest(&data) else { return Ok(data) };
        let needed = self.streets.unit.express(needed);
        let edge = self.streets.describe(edge);
        match self.goal {
            Goal::FewestVehicles { max_length } if needed > max_length => Err(format!(
                "no route of length {max_length} can cover {edge}; the least --max-length that reaches every required edge is {needed}"
            )),
            Goal::ShortestRoutes { vehicles: 0 } => {
                Err(format!("there is no vehicle to cover {edge}"))
            }
            _ => Ok(data),
        }
    }

    /// The longest of the shortest routes through each required edge, and that edge.
    fn farthest(&self, data: &RoutingData) -> Option<(Cost, Edge)> {
        let round_trips = self.streets.network.round_trips(self.depot);
        data.edges.iter().filter_map(|&edge| Some((round_trips[edge]?, edge))).max()
    }

    /// A solution that needs no search, so that the run has one however soon it ends.
    fn first_solution(&self, data: &RoutingData) -> ServedArcs {
        let mut arcs: Vec<_> =
            data.depth_first().into_iter().map(|service| data.arc(service)).collect();
        let Some(vehicles) = self.vehicles() else {
            // The routes to the far edges cover many of the near ones.
            let round_trips = self.streets.network.round_trips(self.depot);
            arcs.sort_by_key(|arc| std::cmp::Reverse(round_trips[arc.edge]));
            return arcs.into_iter().map(|arc| vec![arc]).collect();
        };
        let per_vehicle = arcs.len().div_ceil(vehicles.max(1)).max(1);
        arcs.chunks(per_vehicle).map(<[_]>::to_vec).collect()
    }

    fn board<'a>(
        &'a self,
        graph: &'a StateGraph,
        settings: &'a Settings,
    ) -> Scoreboard<'a, ServedArcs> {
        Scoreboard::new(settings, self.unit(), |solution| {
            self.check(&self.routes(graph, solution)).verdict(self.unit())
        })
    }

    /// Expands a solution into walks. A route whose tasks the earlier ones all pass is left out.
    fn routes(&self, graph: &StateGraph, solution: &ServedArcs) -> Routes {
        let mut expansion = PathExpansion::new(graph, Some(self.depot));
        let mut uncovered = self.streets.required.clone();
        let mut walks = Vec::new();
        for route in solution {
            if route.iter().any(|arc| uncovered[arc.edge]) {
                let steps = expansion.steps(route, &self.streets);
                for step in &steps {
                    uncovered.remove(self.streets.arc(step).edge);
                }
                walks.push(steps);
            }
        }
        self.mark_services(Routes::new(walks))
    }

    /// Marks the first step along each required edge as its service, and drops routes that have none.
    fn mark_services(&self, mut routes: Routes) -> Routes {
        let mut uncovered = self.streets.required.clone();
        routes.routes.retain_mut(|route| {
            for step in &mut route.steps {
                step.service = take(&mut uncovered, self.streets.arc(step).edge);
            }
            route.steps.iter().any(|step| step.service)
        });
        routes
    }
}
