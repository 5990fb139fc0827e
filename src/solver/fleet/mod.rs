//! Solves capacitated arc routing, from a depot or with open routes.

pub(super) mod atlas;
mod basins;
pub(super) mod columns;
pub(super) mod cuts;
pub(super) mod heuristic;
mod packing;
mod plan;
mod published;
mod rfb;
mod split;
mod start;
pub(super) mod tasks;
#[cfg(test)]
pub(crate) mod tests;
mod triples;
mod vlsn;

pub use plan::{CutFamily, Method, Plan};

use self::atlas::Atlas;
use self::columns::Columns;
use self::cuts::Depth;
use self::heuristic::{Annealer, City, Districts, Limit, MAX_DISTRICT, SharedPool};
use self::published::{Genetic, Hga, PathScanning, Rule};
use self::tasks::Fleet;
use super::run_solver::Halt;
use crate::certify::CertificateWriter;
use crate::error::Result;
use crate::graph::Hierarchy;
use crate::mip::CompactModel;
use crate::problem::Routes;
use crate::problem::fleet::Instance;
use crate::problem::trips::{Navigator, Trips, trips_of};
use crate::proof::Kind;
use crate::run::team::{self, Pause, Work};
use crate::run::{BoundBasis, Outcome, Scoreboard, Settings, Stopped};

impl Instance {
    /// Finds routes and, unless the plan names a heuristic alone, a lower bound.
    ///
    /// # Errors
    ///
    /// If the plan's initial routes are infeasible, if its method is not one for this problem, or if
    /// the instance is too large for it.
    pub fn solve(&self, plan: &Plan, settings: &Settings) -> Result<Outcome<Routes>> {
        plan.validate(self.depot.is_none())?;
        let certificate = CertificateWriter::open(self, plan.certificate.as_deref())?;
        let present = |trips| self.streets.heed_one_ways(self.routes(&trips));
        let outcome =
            plan.run_solver(self.board(settings), plan.method.has_bound(), present, |board| {
                let fleet = Fleet::new(self).map_err(Halt::Infeasible)?;
                if let Some(initial) = &plan.initial {
                    self.check(initial).require_feasible()?;
                    board.offer(trips_of(initial, &self.streets));
                }
                run(&fleet, plan, &certificate, board)
            });
        Ok(certificate.finish(self, outcome?))
    }

    fn board<'a>(&'a self, settings: &'a Settings) -> Scoreboard<'a, Trips> {
        let unit = self.streets.unit;
        Scoreboard::new(settings, unit, move |trips| self.check(&self.routes(trips)).verdict(unit))
    }

    fn routes(&self, trips: &Trips) -> Routes {
        Navigator::new(&self.streets, self.depot).routes(trips)
    }

    /// Why there plainly is no solution, if that is so.
    pub(crate) fn infeasibility(&self) -> Option<String> {
        Fleet::new(self).err()
    }

    /// The fewest vehicles that the demands of such an instance could fit into.
    pub(crate) fn fewest_vehicles(&self) -> usize {
        Fleet::new(self).map_or(0, |fleet| fleet.fewest_routes)
    }

    /// The exact flow model of such an instance.
    pub(crate) fn compact_model(&self) -> Result<CompactModel> {
        let (fleet, settings) = (Fleet::new(self).expect("it is feasible"), Settings::unlimited());
        Atlas::check_size(&fleet)?;
        let atlas = Atlas::new(&fleet, &self.board(&settings)).expect("nothing stops it");
        rfb::check_size(&atlas, rfb::exact_k(&atlas))?;
        Ok(rfb::Rfb::new(&atlas, fleet.knapsack(), rfb::exact_k(&atlas), &[]).model)
    }
}

fn run(
    fleet: &Fleet,
    plan: &Plan,
    certificate: &CertificateWriter,
    board: &Scoreboard<Trips>,
) -> std::result::Result<(), Halt> {
    board.tally("fewest_vehicles", fleet.fewest_routes as u64);
    start::offer_first(fleet, board);
    if plan.method.has_bound() {
        certificate.write(Kind::Reduce, Vec::new);
        certificate.prove(fleet.service_cost());
        board.raise_bound(fleet.service_cost(), BoundBasis::Exact);
    }
    if plan.method == Method::Columns {
        columns::check_size(fleet)?;
    }
    if fleet.tasks().is_empty() {
        return Ok(());
    }
    if is_city(fleet)
        && matches!(plan.method, Method::Auto | Method::Heuristic | Method::BranchAndCut)
    {
        return Ok(run_city(fleet, plan, certificate, board)?);
    }
    Atlas::check_size(fleet)?;
    let (atlas, pool) = (&Atlas::new(fleet, board)?, SharedPool::default());
    let heuristic = |random| Annealer::new(atlas, &pool, board, random);
    let scan = |rule| team::search(board, |random| PathScanning::new(atlas, rule, board, random));
    match plan.method {
        Method::Auto => team::search_and_prove(board, heuristic, |pause| {
            prove(atlas, plan, &pool, certificate, board, pause)
        }),
        Method::BranchAndCut | Method::Columns | Method::Rfb => {
            if plan.method == Method::Rfb {
                rfb::check_size(atlas, plan.k.unwrap_or(0))?;
            }
            prove(atlas, plan, &pool, certificate, board, &mut |_| ())?
        }
        Method::Heuristic => team::search(board, heuristic),
        Method::Vlsn => {
            let orders = &vlsn::orders(atlas);
            team::search(board, |random| vlsn::annealer(atlas, orders, board, random))
        }
        Method::PathScanning => scan(Rule::Zhang),
        Method::PsEfficiency => scan(Rule::Efficiency),
        Method::Genetic => team::search(board, |random| Genetic::new(atlas, board, random)),
        Method::Hga => team::search(board, |random| Hga::new(atlas, board, random)),
    }
    Ok(())
}

/// Whether a table of all distances would be slow, and districts can have a few routes each.
fn is_city(fleet: &Fleet) -> bool {
    const SITES: usize = 1500;
    Atlas::sites(fleet) > SITES && 3 * fleet.tasks().len() <= MAX_DISTRICT * fleet.fewest_routes
}

fn run_city(
    fleet: &Fleet,
    plan: &Plan,
    certificate: &CertificateWriter,
    board: &Scoreboard<Trips>,
) -> std::result::Result<(), Stopped> {
    start::settle_feasibility(fleet, board, &mut |_| ())?;
    let hierarchy = Hierarchy::new(fleet.network(), || board.poll())?;
    let city = City::new(fleet, &hierarchy, board);
    let heuristic = |random| Districts::new(&city, board, random);
    let prove = |pause: Pause| {
        basins::raise_bound(fleet, board)?;
        cuts::solve(
            fleet,
            None,
            &plan.cuts,
            Depth::Branchings(usize::MAX),
            certificate,
            board,
            pause,
        )
        .map(drop)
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
    atlas: &Atlas,
    plan: &Plan,
    pool: &SharedPool,
    certificate: &CertificateWriter,
    board: &Scoreboard<Trips>,
    pause: Pause,
) -> std::result::Result<(), Stopped> {
    /// Routes of more tasks than this are slow to price, and cuts bound them well.
    const SHORT_ROUTE: usize = 12;
    let (fleet, method) = (atlas.fleet, plan.method);
    start::settle_feasibility(fleet, board, pause)?;
    let is_small = columns::check_size(fleet).is_ok();
    let depth = match method {
        Method::BranchAndCut => Depth::Exhaustive,
        Method::Auto if !is_small => Depth::Branchings(usize::MAX),
        Method::Auto if fleet.tasks().len() > SHORT_ROUTE * fleet.fewest_routes => {
            Depth::Branchings(1000)
        }
        Method::Auto => Depth::Branchings(30),
        _ => Depth::Branchings(0),
    };
    if !is_small && method == Method::Auto {
        basins::raise_bound(fleet, board)?;
    }
    let cuts = cuts::solve(fleet, Some(atlas), &plan.cuts, depth, certificate, board, pause)?;
    if is_small && matches!(method, Method::Auto | Method::Columns) {
        // On one thread the heuristic gets a head start, as it may end the run at once.
        pause(20_000_000 * fleet.tasks().len() as Work);
        // Two closed routes that fit in one vehicle can be joined, so at most one is half empty.
        let enough = fleet.depot.map_or(usize::MAX, |_| 2 * fleet.fewest_routes);
        let columns = Columns {
            atlas,
            limit: Limit::Load(fleet.capacity),
            most_routes: fleet.most_routes.min(enough),
            families: &plan.cuts,
            cuts: &cuts,
            routes: fleet.services(&board.best().expect("feasibility is settled")),
            pool: Some(pool),
            certificate,
        };
        columns.solve(board, pause)?;
    }
    match (method, plan.k) {
        (Method::Rfb, Some(k)) => rfb::solve(atlas, k, &cuts, board),
        (Method::Rfb, None) => rfb::solve_growing(atlas, &cuts, board),
        (Method::Auto, _) if is_small => {
            // HiGHS takes no turns, so on one thread the heuristic has to finish first.
            pause(Work::MAX / 2);
            rfb::solve_growing(atlas, &cuts, board)
        }
        _ => Ok(()),
    }
}
