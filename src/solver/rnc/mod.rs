//! Solves routing for network covering as a fleet problem with a length limit. See
//! `formulations/rnc.md`.
//!
//! Each required edge is a task of one route. That loses nothing, since a route that deadheads a task
//! can serve it at no cost.

mod compact;
mod exact;
mod heuristic;
mod lagrangian;
mod plan;
mod present;
mod reduce;
mod share_out;
mod start;
mod tabu;
mod target;
#[cfg(test)]
pub(crate) mod tests;

pub use plan::{CutFamily, Method, Plan};

use std::time::Duration;

use self::heuristic::FleetMinimiser;
use self::lagrangian::lagrangian_bound;
use self::reduce::Reduced;
use self::share_out::share_out;
use self::tabu::Tabu;
use self::target::Scale;
use super::plan::refuse_novelty;
use super::run_solver::Halt;
use crate::certify::{CertificateWriter, histories};
use crate::cost::Cost;
use crate::error::{Error, Result};
use crate::mip::CompactModel;
use crate::parameters::parameters;
use crate::problem::Routes;
use crate::problem::rnc::Instance;
use crate::proof::Kind;
use crate::routing::distances::DistanceMatrix;
use crate::routing::search::City;
use crate::routing::walks::Walks;
use crate::routing::{RoutingData, ServiceLists, columns};
use crate::run::team::Pause;
use crate::run::{BoundBasis, Outcome, Scoreboard, Settings, Stopped, team};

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
        if plan.method == Method::Tabu {
            refuse_novelty("tabu", self.novelty(), "use --method auto")?;
        }
        let graph = &self.state_graph();
        let data = &self.routing_data(graph);
        let board = self.board(data, settings);
        let present = |solution| self.present(data, &solution);
        plan.run_certified(self, board, plan.method.has_bound(), present, |board, certificate| {
            let farthest = self.check_feasibility(data).map_err(Halt::Infeasible)?;
            plan.offer_initial(
                board,
                |routes| self.check(routes),
                |routes| self.import(data, routes),
            )?;
            self.offer_first(data, board);
            if data.tasks().is_empty() {
                Ok(())
            } else {
                self.run(data, farthest, plan, certificate, board)
            }
        })
    }

    /// Why there plainly is no solution, if that is so.
    pub(crate) fn infeasibility(&self) -> Option<String> {
        self.check_feasibility(&self.routing_data(&self.state_graph())).err()
    }

    /// The ids of the reduced graph's vertices, and its number of edges.
    pub(crate) fn reduction(&self) -> Result<(Vec<&str>, usize)> {
        refuse_novelty("the reduction", self.novelty(), "solve the instance as it is")?;
        let reduced = Reduced::new(self, true, || Ok(())).expect("nothing stops it");
        let ids = reduced.vertices.iter().map(|&vertex| self.streets.ids[vertex].as_str());
        Ok((ids.collect(), reduced.network.size()))
    }

    /// The compact model of a feasible instance. A short run of the heuristic says how many
    /// vehicles it needs.
    pub(crate) fn compact_model(&self) -> Result<CompactModel> {
        refuse_novelty("the compact model", self.novelty(), "solve the instance with tourbound")?;
        let settings = Settings::unlimited().threads(1).iterations(Parameters::get().iterations);
        let known = self.solve(&Plan::default().method(Method::Heuristic), &settings)?.objective;
        let known = self.unit().floor(known.expect("the instance is feasible"));
        let scale = Scale::new(self, &self.routing_data(&self.state_graph()));
        compact::model(self, scale.below(known + Cost(1)))
    }

    /// Runs the plan's method on an instance that has tasks. Some route has to be as long as `farthest`.
    fn run(
        &self,
        data: &RoutingData,
        farthest: Cost,
        plan: &Plan,
        certificate: &CertificateWriter,
        board: &Scoreboard<ServiceLists>,
    ) -> std::result::Result<(), Halt> {
        let scale = Scale::new(self, data);
        if plan.method == Method::Tabu
            && let Some(length) = scale.length
        {
            DistanceMatrix::check_size(data)?;
            let reduced = Reduced::new(self, plan.reduce, || board.poll())?;
            team::search(board, |random| Tabu::new(data, &reduced, length, board, random));
            return Ok(());
        }
        let histories = &histories(&self.streets, self.has_directions());
        if plan.method.has_bound() {
            let target = scale.below(scale.record(board) + Cost(1));
            let mut bound = scale.bound(target, data.service_cost());
            if scale.length.is_none() {
                bound = bound.max(farthest);
            }
            let value = vec![scale.value(target).0.into()];
            certificate.write(Kind::Reduce, || [&[value], &histories[..]].concat());
            certificate.prove(bound);
            board.raise_bound(bound, BoundBasis::Exact);
        }
        if plan.method == Method::Columns {
            columns::check_size(data)?;
        }
        // Work is shared out even if the first solution is optimal.
        let is_early_proof = || {
            board.bound().is_some()
                && board.bound() == board.best_cost()
                && board.time_left() > Duration::ZERO
        };
        let poll = || if is_early_proof() { Ok(()) } else { board.poll() };
        let has_heuristic = matches!(plan.method, Method::Auto | Method::Heuristic);
        let is_city = has_heuristic && City::suits(data);
        if !is_city {
            DistanceMatrix::check_size(data)?;
        }
        let hierarchy = &data.graph.hierarchy(poll)?;
        let walks = &Walks::new(data, hierarchy, scale.aim(), board);
        if has_heuristic && !is_early_proof() {
            walks.offer_split_walk().or_else(|Stopped| poll())?;
        }
        let relax = |pause: Pause| lagrangian_bound(&walks.graph, scale, board, pause);
        if is_city && board.best_cost().is_some() {
            let city = City::new(walks, hierarchy);
            match plan.method {
                Method::Auto => {
                    team::search_and_prove(board, |random| city.heuristic(random), relax)
                }
                _ => team::search(board, |random| city.heuristic(random)),
            }
            return Ok(());
        }

        DistanceMatrix::check_size(data)?;
        let matrix = &DistanceMatrix::with_neighbours(data, hierarchy, poll)?;
        if let Some(vehicles) = self.vehicles().filter(|_| self.has_directions()) {
            start::offer_shares(matrix, vehicles, board);
        }
        let heuristic = |random| {
            walks.and_then(random, |random| FleetMinimiser::new(matrix, scale, board, random))
        };
        let prove = |pause: Pause| {
            if plan.method == Method::Auto && columns::check_size(data).is_err() {
                relax(pause)?;
            }
            exact::solve(matrix, scale, plan, histories, certificate, board, pause)
        };
        match plan.method {
            Method::Auto => team::search_and_prove(board, heuristic, prove),
            Method::Exact | Method::Columns => _ = prove(&mut |_| ()),
            Method::Heuristic | Method::Tabu => team::search(board, heuristic),
        }
        if let Some(vehicles) = self.vehicles() {
            share_out(matrix, vehicles, board);
        }
        Ok(())
    }

    fn board<'a>(
        &'a self,
        data: &'a RoutingData,
        settings: &'a Settings,
    ) -> Scoreboard<'a, ServiceLists> {
        Scoreboard::new(settings, self.unit(), |solution| {
            self.check(&self.itineraries(data).routes(&self.walks(data, solution)))
                .verdict(self.unit())
        })
    }
}
