//! Solves capacitated arc routing, from a depot or with open routes.

mod data;
mod heuristic;
#[cfg(test)]
pub(crate) mod operation_tests;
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
use super::plan::refuse_novelty;
use super::run_solver::Halt;
use crate::certify::{CertificateWriter, histories};
use crate::error::Result;
use crate::mip::CompactModel;
use crate::parameters::parameters;
use crate::problem::Routes;
use crate::problem::fleet::Instance;
use crate::proof::Kind;
use crate::routing::columns::{self, Columns};
use crate::routing::cuts::{self, Depth, RelaxationGraph};
use crate::routing::distances::DistanceMatrix;
use crate::routing::lagrangian::Lagrangian;
use crate::routing::pricing::Limit;
use crate::routing::search::{City, SharedPool};
use crate::routing::walks::Walks;
use crate::routing::{Aim, Itineraries, RoutingData, ServiceLists, WindyGraph};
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
        /// In a city with more edges, the cut relaxation's LP does not catch up with the Lagrangian bound.
        largest_lp: usize = 4000, in 0..=1_000_000_000;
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
        plan.validate(self)?;
        let graph = &self.state_graph();
        let data = &self.routing_data(graph);
        let itineraries = self.itineraries(data);
        let present = |solution| {
            let routes = itineraries
                .expand(&solution)
                .into_iter()
                .map(|route| itineraries.straighten(route));
            let routes = itineraries.routes(&Vec::from_iter(routes));
            if graph.is_symmetric() { self.streets.heed_one_ways(routes) } else { routes }
        };
        let board = self.board(data, settings);
        plan.run_certified(self, board, plan.method.has_bound(), present, |board, certificate| {
            self.check_feasibility(data).map_err(Halt::Infeasible)?;
            let import = |routes: &Routes| itineraries.services(&itineraries.events(routes));
            plan.offer_initial(board, |routes| self.check(routes), import)?;
            Run { instance: self, data, plan, certificate, board }.solve()
        })
    }

    /// Why there plainly is no solution, if that is so.
    pub(crate) fn infeasibility(&self) -> Option<String> {
        self.check_feasibility(&self.routing_data(&self.state_graph())).err()
    }

    /// The fewest vehicles that the demands of any other instance could fit into.
    pub(crate) fn fewest_vehicles(&self) -> usize {
        self.routing_data(&self.state_graph()).fewest_routes
    }

    /// The exact flow model of such an instance.
    pub(crate) fn compact_model(&self) -> Result<CompactModel> {
        refuse_novelty("the compact model", self.novelty(), "solve the instance with tourbound")?;
        let graph = self.state_graph();
        let data = self.routing_data(&graph);
        DistanceMatrix::check_size(&data)?;
        let matrix = DistanceMatrix::of(&data, || Ok(())).expect("nothing stops it");
        rfb::exact_model(&matrix, &self.streets.numbering)
    }

    fn itineraries<'a>(&'a self, data: &'a RoutingData) -> Itineraries<'a> {
        Itineraries { streets: &self.streets, operation: &self.operation, data }
    }

    fn board<'a>(
        &'a self,
        data: &'a RoutingData,
        settings: &'a Settings,
    ) -> Scoreboard<'a, ServiceLists> {
        let unit = self.streets.unit;
        let itineraries = self.itineraries(data);
        Scoreboard::new(settings, unit, move |solution| {
            self.check(&itineraries.routes(&itineraries.expand(solution))).verdict(unit)
        })
    }
}

/// One run on an instance that is not plainly infeasible.
struct Run<'a> {
    instance: &'a Instance,
    data: &'a RoutingData<'a>,
    plan: &'a Plan,
    certificate: &'a CertificateWriter,
    board: &'a Scoreboard<'a, ServiceLists>,
}

impl Run<'_> {
    fn solve(&self) -> std::result::Result<(), Halt> {
        let Run { data, plan, certificate, board, .. } = *self;
        board.tally("fewest_vehicles", data.fewest_routes as u64);
        start::offer_first(data, board);
        if plan.method.has_bound() {
            certificate.write(Kind::Reduce, || {
                histories(&self.instance.streets, data.graph.has_terminals())
            });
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
        let is_city = knows_cities && City::suits(data);
        if !is_city {
            DistanceMatrix::check_size(data)?;
        }
        let hierarchy = &data.graph.hierarchy(|| board.poll())?;
        if is_city {
            start::settle_feasibility(data, board, &mut |_| ())?;
        }
        let walks = &Walks::new(data, hierarchy, Aim::Cost, board);
        if matches!(plan.method, Method::Auto | Method::Heuristic) || is_city {
            walks.offer_split_walk()?;
        }
        if data.graph.has_terminals() {
            start::offer_next_fit(&walks.distances, board);
        }
        if is_city && board.best_cost().is_some() {
            return Ok(self.solve_city(&City::new(walks, hierarchy))?);
        }

        DistanceMatrix::check_size(data)?;
        let matrix = &DistanceMatrix::with_neighbours(data, hierarchy, || board.poll())?;
        if plan.method == Method::Rfb {
            rfb::check_size(matrix, plan.k.unwrap_or(0))?;
        }
        let pool = &SharedPool::default();
        let heuristic =
            |random| walks.and_then(random, |random| Annealer::new(matrix, pool, board, random));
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
    fn solve_city(&self, city: &City) -> std::result::Result<(), Stopped> {
        let Run { data, plan, certificate, board, .. } = *self;
        let heuristic = |random| city.heuristic(random);
        let prove = |pause: Pause| {
            lagrangian_bound(data, &plan.cuts, board, pause)?;
            if plan.method == Method::BranchAndCut
                || data.network().size() <= Parameters::get().largest_lp
            {
                let depth = Depth::Branchings(usize::MAX);
                cuts::solve(data, None, &plan.cuts, depth, certificate, board, pause)?;
            }
            Ok(())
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
        let Run { data, plan, certificate, board, .. } = *self;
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
            lagrangian_bound(data, &plan.cuts, board, pause)?;
        }
        let cuts = cuts::solve(data, Some(matrix), &plan.cuts, depth, certificate, board, pause)?;
        if is_small && matches!(plan.method, Method::Auto | Method::Columns) {
            pause(parameters.head_start * data.tasks().len() as Work);
            // Without rules, two closed routes that fit in one vehicle can be joined. So at most one is half
            // empty.
            let enough = data
                .depot
                .filter(|_| data.graph.is_symmetric())
                .map_or(usize::MAX, |_| 2 * data.fewest_routes);
            let columns = Columns {
                matrix,
                limit: Limit::of(data),
                most_routes: data.most_routes.min(enough),
                families: &plan.cuts,
                cuts: &cuts,
                routes: board.best().unwrap_or_default(),
                pool: Some(pool),
                certificate,
            };
            columns.solve(board, pause)?;
        }
        match (plan.method, plan.k) {
            (Method::Rfb, Some(k)) => rfb::solve(matrix, k, &cuts, board),
            (Method::Rfb, None) => rfb::solve_growing(matrix, &cuts, board),
            (Method::Auto, _) if is_small && self.instance.novelty().is_none() => {
                // HiGHS takes no turns, so on one thread the heuristic has to finish first.
                pause(Work::MAX / 2);
                rfb::solve_growing(matrix, &cuts, board)
            }
            _ => Ok(()),
        }
    }
}

/// Raises the bound by the Lagrangian relaxation for each resource in turn, until those stall.
fn lagrangian_bound(
    data: &RoutingData,
    families: &[CutFamily],
    board: &Scoreboard<ServiceLists>,
    pause: Pause,
) -> std::result::Result<(), Stopped> {
    let by_load = RelaxationGraph::new(data);
    let by_length = by_load.by_length().filter(|_| data.longest.is_some());
    let graphs = Vec::from_iter([by_load].into_iter().chain(by_length).map(WindyGraph::new));
    let mut searches = Vec::new();
    for graph in &graphs {
        let search = Lagrangian::new(graph, board);
        let has_pool = families.contains(&CutFamily::Capacity);
        searches.push((if has_pool { search.with_pool() } else { search }, graph.relaxed.capacity));
    }
    while !searches.is_empty() {
        for (search, capacity) in &mut searches {
            board.raise_bound(search.round(data.most_routes, *capacity)?, BoundBasis::Exact);
            pause(search.work());
        }
        searches.retain(|(search, _)| !search.has_stalled());
    }
    Ok(())
}
