//! Solves the postman problems as "walk one edge of each cover set". See `formulations/postman.md`.
//!
//! | module | its job |
//! |---|---|
//! | `reduce`, `reduced` | from the instance to its cover sets |
//! | `walk`, `construct` | a solution, and how a set of edges is completed to one |
//! | `heuristic` | annealing on the routing core, and regions solved exactly |
//! | `search`, `routing`, `region` | what those two need |
//! | `grh` | Arakaki's published heuristic |
//! | `exact` | branch-and-cut, and a bound for cities |
//! | `compact` | a model for export |
//! | `directed` | all of that under traffic rules |
//! | `present` | the steps that users get |

mod compact;
mod construct;
mod directed;
mod exact;
mod grh;
mod heuristic;
mod plan;
mod present;
mod reduce;
mod reduced;
mod region;
mod routing;
mod search;
#[cfg(test)]
pub(crate) mod tests;
mod walk;

pub use plan::{CutFamily, Method, Plan};

use std::collections::BTreeSet;

use self::grh::Grh;
use self::heuristic::Hybrid;
use self::reduce::Reduction;
use self::reduced::Reduced;
use self::search::with_search_space;
use self::walk::{Guide, Walk};
use super::run_solver::Halt;
use crate::certify::{CertificateWriter, list};
use crate::error::Result;
use crate::graph::{Arc, Edge};
use crate::mip::CompactModel;
use crate::problem::Routes;
use crate::problem::postman::Instance;
use crate::proof::Kind;
use crate::run::{Objective, Outcome, Scoreboard, Settings, Stopped, team};

impl Instance {
    /// Finds a walk and, unless the plan names a heuristic alone, a lower bound.
    ///
    /// # Errors
    ///
    /// If the plan's initial walk is infeasible, if the cover sets would not fit in memory, or if
    /// [`Method::Grh`] gets a network that is too large or not symmetric.
    pub fn solve(&self, plan: &Plan, settings: &Settings) -> Result<Outcome<Routes>> {
        if !self.is_symmetric() {
            return directed::solve(self, plan, settings);
        }
        let board = self.board(settings, |walk| walk.arcs(self));
        let present = |walk: Walk| self.present(&walk.arcs(self));
        plan.run_certified(self, board, plan.method.has_bound(), present, |board, certificate| {
            let usable = reduce::usable_edges(self).map_err(Halt::Infeasible)?;
            if plan.method == Method::Grh {
                grh::check_size(self.network())?;
            }
            plan.offer_initial(board, |r| self.check(r), |r| Walk::of_routes(self, r))?;
            // However soon the run ends, it has this much.
            board.offer(Walk::everything_twice(self, &usable));
            // GRH is defined on all targets.
            let apply_rules = plan.reduce && plan.method != Method::Grh;
            let (reduced, _) = reduce::reduce(self, usable, apply_rules, || board.poll())?;
            certificate.write(Kind::Reduce, || vec![self.listed_targets(&reduced)]);
            Ok(run(&reduced, plan, certificate, board)?)
        })
    }

    /// The targets of the cover sets, for a certificate. A last set that closes the walk has none.
    fn listed_targets(&self, reduced: &Reduced) -> Vec<i128> {
        let listed = &reduced.cover_sets[..reduced.cover_sets.len() - self.depot.iter().len()];
        list(listed.iter().map(|set| set.target))
    }

    /// A scoreboard of closed walks, which reports their costs without the edge that closes them.
    fn board<'a>(
        &'a self,
        settings: &'a Settings,
        arcs: impl Fn(&Walk) -> Vec<Arc> + Sync + 'a,
    ) -> Scoreboard<'a, Walk> {
        let unit = self.streets.unit;
        let (closing, _) = self.way_home();
        let checker =
            move |walk: &Walk| Ok(self.check(&self.steps(&arcs(walk))).verdict(unit)? + closing);
        Scoreboard::new(settings, unit, checker).reporting(Objective::CostLess(closing))
    }

    /// Why no single walk can cover everything, if that is so.
    pub(crate) fn infeasibility(&self) -> Option<String> {
        if self.is_symmetric() {
            reduce::usable_edges(self).err()
        } else {
            directed::infeasibility(self)
        }
    }

    /// What each reduction rule does to a feasible instance, the forced edges, and the cover sets that
    /// are left beside those. Edges go by their positions from 1.
    pub(crate) fn reduction(&self) -> Result<(Reduction, Vec<usize>, Vec<Vec<usize>>)> {
        let (report, mut sets) = if self.is_symmetric() {
            let (reduced, report) = reduce::reduce_fully(self, true)?;
            (report, Vec::from_iter(reduced.cover_sets.into_iter().map(|set| set.edges)))
        } else {
            directed::reduction(self)?
        };
        sets.retain(|edges| edges.first().is_some_and(|&edge| edge < self.network().size()));
        let numbers =
            |edges: &Vec<Edge>| Vec::from_iter(edges.iter().map(|&e| self.streets.number(e)));
        let (alone, open): (Vec<_>, Vec<_>) =
            sets.iter().map(numbers).partition(|set| set.len() == 1);
        let forced = BTreeSet::from_iter(alone.concat());
        Ok((report, forced.into_iter().collect(), open))
    }

    /// The compact model of a feasible instance.
    pub(crate) fn compact_model(&self, reduce: bool) -> Result<CompactModel> {
        if !self.is_symmetric() {
            return directed::compact_model(self, reduce);
        }
        Ok(compact::model(&reduce::reduce_fully(self, reduce)?.0, &self.streets))
    }
}

/// Runs the plan's method on the cover sets.
fn run(
    reduced: &Reduced,
    plan: &Plan,
    certificate: &CertificateWriter,
    board: &Scoreboard<Walk>,
) -> std::result::Result<(), Stopped> {
    board.tally("cover_sets", reduced.cover_sets.len() as u64);
    board.tally("forced_edges", reduced.forced.count_ones(..) as u64);
    if reduced.cover_sets.is_empty() {
        return Ok(());
    }
    if plan.method == Method::Grh {
        return with_search_space(reduced, |space| {
            let routing = &space.routing;
            let matrix = routing.matrix(|| board.poll())?;
            team::search(board, |random| Grh::new(reduced, routing, matrix, board, random));
            Ok(())
        });
    }
    if construct::start(reduced, plan.method.has_bound(), certificate, board)? {
        return Ok(());
    }
    let guide = &Guide::default();
    let prove = |pause: team::Pause| {
        exact::solve(reduced, &plan.cuts, Some(guide), certificate, board, pause)
    };
    if plan.method == Method::BranchAndCut {
        return prove(&mut |_| ());
    }
    with_search_space(reduced, |space| {
        let heuristic = |random| Hybrid::new(space, guide, board, random);
        match plan.method {
            Method::Auto => team::search_and_prove(board, heuristic, prove),
            _ => team::search(board, heuristic),
        }
    });
    Ok(())
}
