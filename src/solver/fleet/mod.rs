//! Solves capacitated arc routing, from a depot or with open routes.

mod data;
mod dual_ascent;
mod heuristic;
mod packing;
mod partition;
mod plan;
mod published;
mod rfb;
mod start;
#[cfg(test)]
pub(crate) mod tests;
mod vlsn;

pub use plan::{Method, Plan};

pub use crate::routing::cuts::CutFamily;

use self::heuristic::Annealer;
use self::published::{Genetic, Hga, PathScanning, Rule};
use super::run_solver::Halt;
use crate::certify::CertificateWriter;
use crate::error::Result;
use crate::mip::CompactModel;
use crate::parameters::parameters;
use crate::problem::Routes;
use crate::problem::fleet::Instance;
use crate::proof::Kind;
use crate::routing::columns::{self, Columns};
use crate::routing::cuts::{self, Depth};
use crate::routing::distances::{DistanceMatrix, OnDemand, PathExpansion};
use crate::routing::pricing::Limit;
use crate::routing::search::{City, Districts, SharedPool};
use crate::routing::{RoutingData, ServedArcs, StateGraph, served_arcs};
use crate::run::team::{self, Pause, Work};
use crate::run::{BoundBasis, Outcome, Scoreboard, Settings, Stopped};

parameters! {
    /// How `auto` shares its time among the bounds.
    struct Parameters ("fleet") {
        /// Routes of more tasks than this on average are slow to price, and cuts bound them well.
        short_route: usize = 12, in 0..=10_000;
        /// With short routes, the cut relaxation gets this many branchings before route columns start.
        few_branchings: usize = 30, in 0..=1_000_000_000;
        /// With long routes it gets this many.
        many_branchings: usize = 1000, in 0..=1_000_000_000;
        /// On one thread, route columns wait for this much work for each task, since the heuristic may
        /// end the run at once.
        head_start: Work = 20_000_000, in 0..=1_000_000_000_000;
    }
}

impl Instance {
    /// Finds routes and, unless the plan names a heuristic alone, a lower bound.
    ///
    /// # Errors
    ///
    /// If the plan's initial routes are infeasible, if its method is not one for this problem, or if
    /// the instance is too large for it.
    pub fn solve(&self, plan: &Plan, settings: &Settings) -> Result<Outcome<Routes>> {
        plan.validate(self.depot.is_none())?;
        let graph = &self.state_graph();
        let board = self.board(graph, settings);
        let present = |solution| self.streets.heed_one_ways(self.routes(graph, &solution));
        plan.run_certified(self, board, plan.method.has_bound(), present, |board, certificate| {
            let data = self.routing_data(graph).map_err(Halt::Infeasible)?;
            plan.offer_initial(board, |r| self.check(r), |r| served_arcs(r, &self.streets))?;
            Run { data: &data, plan, certificate, board }.solve()
        })
    }

    /// Why there plainly is no solution, if that is so.
    pub(crate) fn infeasibility(&self) -> Option<String> {
        self.routing_data(&self.state_graph()).err()
    }

    /// The fewest vehicles that the demands of any other instance could fit into.
    pub(crate) fn fewest_vehicles(&self) -> usize {
        self.routing_data(&self.state_graph()).map_or(0, |data| data.fewest_routes)
    }

    /// The exact flow model of such an instance.
    pub(crate) fn compact_model(&self) -> Result<CompactModel> {
        let graph = self.state_graph();
        let data = self.routing_data(&graph).expect("it is feasible");
        DistanceMatrix::check_size(&data)?;
        let matrix = DistanceMatrix::of(&data, || Ok(())).expect("nothing stops it");
        rfb::exact_model(&matrix, &self.streets.numbering)
    }

    fn state_graph(&self) -> StateGraph<'_> {
        StateGraph::two_way(&self.streets.network)
    }

    fn board<'a>(
        &'a self,
        graph: &'a StateGraph,
        settings: &'a Settings,
    ) -> Scoreboard<'a, ServedArcs> {
        let unit = self.streets.unit;
        Scoreboard::new(settings, unit, move |solution| {
            self.check(&self.routes(graph, solution)).verdict(unit)
        })
    }

    fn routes(&self, graph: &StateGraph, solution: &ServedArcs) -> Routes {
        PathExpansion::new(graph, self.depot).routes(solution, &self.streets)
    }
}

/// One run on an instance that is not plainly infeasible.
struct Run<'a> {
    data: &'a RoutingData<'a>,
    plan: &'a Plan,
    certificate: &'a CertificateWriter,
    board: &'a Scoreboard<'a, ServedArcs>,
}

impl Run<'_> {
    fn solve(&self) -> std::result::Result<(), Halt> {
        let Run { data, plan, certificate, board } = *self;
        board.tally("fewest_vehicles", data.fewest_routes as u64);
        start::offer_first(data, board);
        if plan.method.has_bound() {
            certificate.write(Kind::Reduce, Vec::new);
            certificate.prove(data.service_cost());
            board.raise_bound(data.service_cost(), BoundBasis::Exact);
        }
        if plan.method == Method::Columns {
            columns::check_size(data)?;
        }
        if data.tasks().is_empty() {
            return Ok(());
        }
        let knows_cities =
            matches!(plan.method, Method::Auto | Method::Heuristic | Method::BranchAndCut);
        if knows_cities && City::suits(data) {
            return Ok(self.solve_city()?);
        }

        DistanceMatrix::check_size(data)?;
        let matrix = &DistanceMatrix::of(data, || board.poll())?;
        if plan.method == Method::Rfb {
            rfb::check_size(matrix, plan.k.unwrap_or(0))?;
        }
        let pool = &SharedPool::default();
        let heuristic = |random| Annealer::new(matrix, pool, board, random);
        let prove = |pause: Pause| self.prove(matrix, pool, pause);
        let scan =
            |rule| team::search(board, |random| PathScanning::new(matrix, rule, board, random));
        match plan.method {
            Method::Auto => team::search_and_prove(board, heuristic, prove),
            Method::BranchAndCut | Method::Columns | Method::Rfb => prove(&mut |_| ())?,
            Method::Heuristic => team::search(board, heuristic),
            Method::Vlsn => {
                let orders = &vlsn::orders(matrix);
                team::search(board, |random| vlsn::annealer(matrix, orders, board, random))
            }
            Method::PathScanning => scan(Rule::Zhang),
            Method::PsEfficiency => scan(Rule::Efficiency),
            Method::Genetic => team::search(board, |random| Genetic::new(matrix, board, random)),
            Method::Hga => team::search(board, |random| Hga::new(matrix, board, random)),
        }
        Ok(())
    }

    /// Solves without a distance matrix of the whole network.
    fn solve_city(&self) -> std::result::Result<(), Stopped> {
        let Run { data, plan, certificate, board } = *self;
        start::settle_feasibility(data, board, &mut |_| ())?;
        let hierarchy = data.graph.hierarchy(|| board.poll())?;
        start::offer_split(&OnDemand::new(data, &hierarchy), board);
        let city = City::new(data, &hierarchy, board);
        let heuristic = |random| Districts::new(&city, board, random);
        let prove = |pause: Pause| {
            dual_ascent::raise_bound(data, board)?;
            let depth = Depth::Branchings(usize::MAX);
            cuts::solve(data, None, &plan.cuts, depth, certificate, board, pause).map(drop)
        };
        match plan.method {
            Method::Auto => team::search_and_prove(board, heuristic, prove),
            Method::BranchAndCut => prove(&mut |_| ())?,
            _ => team::search(board, heuristic),
        }
        Ok(())
    }

    /// Runs the method's relaxations, each tighter and dearer than the one before.
    fn prove(
        &self,
        matrix: &DistanceMatrix,
        pool: &SharedPool,
        pause: Pause,
    ) -> std::result::Result<(), Stopped> {
        let Run { data, plan, certificate, board } = *self;
        let parameters = Parameters::get();
        start::settle_feasibility(data, board, pause)?;
        let is_small = columns::check_size(data).is_ok();
        let are_routes_long = data.tasks().len() > parameters.short_route * data.fewest_routes;
        let depth = match plan.method {
            Method::BranchAndCut => Depth::Exhaustive,
            Method::Auto if !is_small => Depth::Branchings(usize::MAX),
            Method::Auto if are_routes_long => Depth::Branchings(parameters.many_branchings),
            Method::Auto => Depth::Branchings(parameters.few_branchings),
            _ => Depth::Branchings(0),
        };
        if !is_small && plan.method == Method::Auto {
            dual_ascent::raise_bound(data, board)?;
        }
        let cuts = cuts::solve(data, Some(matrix), &plan.cuts, depth, certificate, board, pause)?;
        if is_small && matches!(plan.method, Method::Auto | Method::Columns) {
            pause(parameters.head_start * data.tasks().len() as Work);
            // Two closed routes that fit in one vehicle can be joined, so at most one is half empty.
            let enough = data.depot.map_or(usize::MAX, |_| 2 * data.fewest_routes);
            let columns = Columns {
                matrix,
                limit: Limit::Load(data.capacity),
                most_routes: data.most_routes.min(enough),
                families: &plan.cuts,
                cuts: &cuts,
                routes: data.services(&board.best().expect("feasibility is settled")),
                pool: Some(pool),
                certificate,
            };
            columns.solve(board, pause)?;
        }
        match (plan.method, plan.k) {
            (Method::Rfb, Some(k)) => rfb::solve(matrix, k, &cuts, board),
            (Method::Rfb, None) => rfb::solve_growing(matrix, &cuts, board),
            (Method::Auto, _) if is_small => {
                // HiGHS takes no turns, so on one thread the heuristic has to finish first.
                pause(Work::MAX / 2);
                rfb::solve_growing(matrix, &cuts, board)
            }
            _ => Ok(()),
        }
    }
}
