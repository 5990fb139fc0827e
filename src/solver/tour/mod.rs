//! Solves covering tours as "visit every forced vertex, and one vertex of each cover set".

mod cycle;
mod exact;
mod flow;
mod grasp;
mod heuristic;
mod neighbours;
mod plan;
mod reduce;
mod reduced;
mod short;
#[cfg(test)]
pub(crate) mod tests;
mod vlsn;

pub use plan::{CutFamily, Method, Plan};
pub(crate) use reduce::{Reduction, Size};

use std::convert::identity;

use self::grasp::Grasp;
use self::heuristic::IteratedSearch;
use self::neighbours::Neighbours;
use self::reduced::{Kept, Reduced};
use self::vlsn::IteratedDynasearch;
use super::run_solver::Halt;
use crate::certify::{CertificateWriter, list};
use crate::error::Result;
use crate::mip::CompactModel;
use crate::problem::tour::{Instance, Role, Tour};
use crate::proof::Kind;
use crate::run::{Outcome, Scoreboard, Settings, Stopped, team};

impl Instance {
    /// Finds a tour and, unless the plan names a heuristic alone, a lower bound.
    ///
    /// # Errors
    ///
    /// If the plan's initial tour is infeasible, or the instance is too large for [`Method::Flow`].
    pub fn solve(&self, plan: &Plan, settings: &Settings) -> Result<Outcome<Tour>> {
        let board =
            Scoreboard::new(settings, self.unit, |tour| self.check(tour).verdict(self.unit));
        plan.run_certified(self, board, plan.method.has_bound(), identity, |board, certificate| {
            self.feasibility().map_err(Halt::Infeasible)?;
            plan.offer_initial(board, |initial| self.check(initial), Clone::clone)?;
            // However soon the run ends, it has this much.
            board.offer(self.visit_everything());
            let (reduced, _) = reduce::reduce(self, plan.reduce, || board.poll())?;
            board.tally("vertices_after_reduction", reduced.order() as u64);
            match plan.method {
                Method::Flow => flow::check_size(&reduced)?,
                Method::Vlsn => vlsn::check_fit(&reduced)?,
                _ => {}
            }
            certificate.write(Kind::Reduce, || reduced.record.clone().map(list).into());
            Ok(run(&reduced, plan, certificate, board)?)
        })
    }

    /// What each reduction rule does to a feasible instance, and what they leave of it.
    pub(crate) fn reduction(&self) -> (Reduction, Kept<'_>) {
        let (reduced, report) = reduce::reduce_fully(self, true);
        (report, reduced.kept())
    }

    /// The flow model of a feasible instance.
    pub(crate) fn flow_model(&self, reduce: bool) -> Result<CompactModel> {
        let (reduced, _) = reduce::reduce_fully(self, reduce);
        flow::check_size(&reduced)?;
        Ok(flow::FlowModel::new(&reduced).model)
    }

    /// If any tour is feasible, this one is.
    fn visit_everything(&self) -> Tour {
        self.tour(self.vertices().filter(|&vertex| self.role(vertex) != Role::Cover).collect())
    }

    /// Says why there is no feasible tour, if there is none.
    pub(crate) fn feasibility(&self) -> std::result::Result<(), String> {
        const NAMED: usize = 10;
        let everything = self.visit_everything();
        if everything.ids().is_empty() {
            return Err("no vertex can be visited, so none is covered".to_owned());
        }
        let mut faults = self.check(&everything).violations;
        if faults.len() > NAMED {
            let more = faults.split_off(NAMED).len();
            faults.push(format!("nor are {more} more"));
        }
        match self.radius().filter(|_| !faults.is_empty()) {
            Some(radius) => Err(format!(
                "even if every possible vertex is visited, {}; the radius {radius} is too small",
                faults.join(", ")
            )),
            None => Ok(()),
        }
    }
}

/// Runs the plan's method on the reduced instance.
fn run(
    reduced: &Reduced,
    plan: &Plan,
    certificate: &CertificateWriter,
    board: &Scoreboard<Tour>,
) -> std::result::Result<(), Stopped> {
    let neighbours = || Neighbours::new(reduced, board);
    match plan.method {
        Method::Grasp1 | Method::Grasp2 => {
            let is_reactive = plan.method == Method::Grasp2;
            team::search(board, |random| Grasp::new(reduced, is_reactive, board, random));
        }
        Method::Heuristic => {
            let neighbours = neighbours()?;
            team::search(board, |random| IteratedSearch::new(reduced, &neighbours, board, random));
        }
        Method::Vlsn => {
            team::search(board, |random| IteratedDynasearch::new(reduced, board, random))
        }
        Method::Flow => flow::solve(reduced, board)?,
        Method::BranchAndCut => {
            exact::solve(reduced, &neighbours()?, &plan.cuts, certificate, board, &mut |_| ())?
        }
        Method::Auto => {
            let neighbours = neighbours()?;
            team::search_and_prove(
                board,
                |random| IteratedSearch::new(reduced, &neighbours, board, random),
                |pause| exact::solve(reduced, &neighbours, &plan.cuts, certificate, board, pause),
            );
        }
    }
    Ok(())
}
