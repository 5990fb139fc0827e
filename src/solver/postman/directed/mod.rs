//! Solves the postman problems under traffic rules, with both sides or with free ends, as "take one
//! transition of each cover set". See `formulations/postman-directed.md`.
//!
//! | module | its job |
//! |---|---|
//! | `pose`, `circuit` | from the instance to its state graph and cover sets |
//! | `construct`, `orient`, `patch` | how a set of transitions is completed to a walk |
//! | `search`, `region` | what annealing and the exact regions need |
//! | `exact` | branch-and-cut |
//! | `compact` | a model for export |

mod circuit;
mod compact;
mod construct;
mod exact;
mod orient;
mod patch;
mod pose;
mod region;
mod search;
#[cfg(test)]
pub(crate) mod tests;

use self::circuit::Circuit;
use self::pose::Posed;
use super::exact::{NO_WALK, bound_city, is_city};
use super::heuristic::Hybrid;
use super::reduce::{self, Reduction};
use super::walk::{Guide, Walk};
use super::{Method, Plan};
use crate::certify::{CertificateWriter, history_lists, list};
use crate::error::{Error, Result};
use crate::mip::CompactModel;
use crate::parameters::parameters;
use crate::problem::Routes;
use crate::problem::postman::Instance;
use crate::proof::Kind;
use crate::run::team::{self, Pause};
use crate::run::{Outcome, Scoreboard, Settings, Stopped};
use crate::solver::run_solver::Halt;

parameters! {
    /// Which bounds a directed run uses.
    struct Parameters ("directed") {
        /// With more states, the first LP takes so long that a relaxation with fewer goes first.
        large: usize = 12_000, in 0..=1_000_000_000;
    }
}

pub(super) fn solve(
    instance: &Instance,
    plan: &Plan,
    settings: &Settings,
) -> Result<Outcome<Routes>> {
    if plan.method == Method::Grh {
        let cause = "grh needs a symmetric instance: one without one-way streets, windy costs, turn \
                     rules, sides or free ends";
        return Err(Error::usage(cause, "give --method auto or --method heuristic"));
    }
    let posed = &pose(instance);
    let board = instance.board(settings, |walk| posed.arcs(walk));
    let present = |walk: Walk| instance.present(&posed.arcs(&walk));
    plan.run_certified(instance, board, plan.method.has_bound(), present, |board, certificate| {
        // An initial walk that is feasible outlasts a run that ends while the cover sets are listed.
        let initial = plan.offer_initial(board, |r| instance.check(r), |r| posed.walk_of(r));
        let (circuit, _) = posed.circuit(plan.reduce, || board.poll())?;
        initial?;
        Run { posed, circuit: &circuit, plan, certificate, board }.solve()
    })
}

/// Why no single walk can cover everything, if that is plain.
pub(super) fn infeasibility(instance: &Instance) -> Option<String> {
    match pose(instance).circuit(false, || Ok(())) {
        Err(Halt::Infeasible(reason)) => Some(reason),
        _ => None,
    }
}

/// What the reduction rules do to a feasible instance, and the cover sets that are left, by their edges.
pub(super) fn reduction(instance: &Instance) -> Result<(Reduction, Vec<Vec<usize>>)> {
    let posed = pose(instance);
    let (circuit, report) = posed.circuit(true, || Ok(())).map_err(Halt::into_error)?;
    let edges = |members: &[usize]| {
        let mut edges =
            Vec::from_iter(members.iter().filter_map(|&t| posed.arc(t)).map(|arc| arc.edge));
        edges.sort_unstable();
        edges.dedup();
        edges
    };
    Ok((report, circuit.covering.cover_sets.iter().map(|set| edges(&set.edges)).collect()))
}

/// The compact model of a feasible instance.
pub(super) fn compact_model(instance: &Instance, reduce: bool) -> Result<CompactModel> {
    let posed = pose(instance);
    let (circuit, _) = posed.circuit(reduce, || Ok(())).map_err(Halt::into_error)?;
    Ok(compact::model(&posed, &circuit))
}

fn pose(instance: &Instance) -> Posed<'_> {
    Posed::new(instance, instance.streets.histories())
}

/// One run on an instance that is not plainly infeasible.
struct Run<'a> {
    posed: &'a Posed<'a>,
    circuit: &'a Circuit,
    plan: &'a Plan,
    certificate: &'a CertificateWriter,
    board: &'a Scoreboard<'a, Walk>,
}

impl Run<'_> {
    fn solve(&self) -> std::result::Result<(), Halt> {
        let Run { circuit, plan, board, .. } = *self;
        board.tally("cover_sets", circuit.covering.cover_sets.len() as u64);
        board.tally("states", circuit.states.order() as u64);
        if circuit.covering.cover_sets.is_empty() {
            board.offer(Walk::counting(circuit.transitions().len(), []));
            return Ok(());
        }
        self.offer_first()?;
        if plan.method.has_bound() {
            self.bound_without_rules()?;
        }
        let guide = &Guide::default();
        let prove = |pause: Pause| self.prove(guide, pause);
        if plan.method == Method::BranchAndCut {
            return Ok(prove(&mut |_| ())?);
        }
        search::with_search_space(circuit, |space| {
            let heuristic = |random| Hybrid::new(space, guide, board, random);
            match plan.method {
                Method::Auto => team::search_and_prove(board, heuristic, prove),
                _ => team::search(board, heuristic),
            }
        });
        Ok(())
    }

    /// Makes sure that the board has a walk. Where none can be built, branch-and-cut looks for one.
    fn offer_first(&self) -> std::result::Result<(), Halt> {
        let Run { posed, circuit, board, .. } = *self;
        if let Some(walk) = construct::complete(circuit, [], None, board)? {
            board.offer(walk);
        } else if board.best_cost().is_none() {
            let settings = Settings::unlimited().threads(1).gap_percent(f64::MAX);
            match exact::solve_part(circuit, None, &settings, board, &mut |_| ()) {
                (Some(walk), _) => board.offer(walk),
                (None, NO_WALK) => return Err(Halt::Infeasible(posed.conflict(circuit))),
                (None, _) => return Err(Halt::Stopped),
            }
        }
        Ok(())
    }

    /// The T-join bound of the same streets without rules. It is there long before that of a city's LP.
    fn bound_without_rules(&self) -> std::result::Result<(), Halt> {
        let Run { posed, certificate, board, .. } = *self;
        let instance = posed.instance;
        if instance.has_free_end() || instance.radius().is_some() || instance.has_listed_covers() {
            return Ok(());
        }
        let usable = reduce::usable_edges(instance).map_err(Halt::Infeasible)?;
        let (reduced, _) = reduce::reduce(instance, usable, false, || board.poll())?;
        certificate.write(Kind::Reduce, || vec![instance.listed_targets(&reduced)]);
        super::construct::join_bound(&reduced, certificate, board)?;
        Ok(())
    }

    /// The first-order bound of the same cover sets without rules, where a city has a choice among streets.
    fn bound_covering_city(&self, pause: Pause) -> std::result::Result<(), Stopped> {
        let Run { posed, plan, board, .. } = *self;
        let instance = posed.instance;
        let has_choice = instance.radius().is_some() || instance.has_listed_covers();
        if plan.method == Method::Auto
            && has_choice
            && !instance.has_free_end()
            && is_city(instance.network())
            && let Ok(usable) = reduce::usable_edges(instance)
            && let Ok((reduced, _)) = reduce::reduce(instance, usable, plan.reduce, || board.poll())
        {
            bound_city(&reduced, &plan.cuts, board, pause)?;
        }
        Ok(())
    }

    /// In a large state graph, the tree first runs without the rules that hold at every junction.
    fn prove(&self, guide: &Guide, pause: Pause) -> std::result::Result<(), Stopped> {
        let Run { posed, circuit, plan, board, .. } = *self;
        self.bound_covering_city(pause)?;
        if circuit.states.order() > Parameters::get().large {
            let relaxed = Posed::new(posed.instance, posed.instance.streets.listed_histories());
            if relaxed.histories.len() < posed.histories.len() / 2
                && let Ok((bounded, _)) = relaxed.circuit(plan.reduce, || board.poll())
            {
                self.search_tree(&relaxed, &bounded, guide, pause)?;
            }
        }
        self.search_tree(posed, circuit, guide, pause)
    }

    fn search_tree(
        &self,
        posed: &Posed,
        bounded: &Circuit,
        guide: &Guide,
        pause: Pause,
    ) -> std::result::Result<(), Stopped> {
        let Run { circuit, plan, certificate, board, .. } = *self;
        board.poll()?;
        certificate.write(Kind::Reduce, || {
            let listed =
                bounded.covering.cover_sets.iter().filter(|set| !bounded.fixed[set.edges[0]]);
            let [lengths, arcs] = history_lists(&posed.histories);
            vec![list(listed.map(|set| set.target)), lengths, arcs]
        });
        exact::solve([bounded, circuit], &plan.cuts, guide, certificate, board, pause)
    }
}
