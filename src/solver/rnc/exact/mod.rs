//! Bounds and proofs for network covering. See `formulations/rnc.md`.
//!
//! Each search asks for the least total length of routes that meet one target. If that exceeds
//! vehicles × length, none do.

mod lengths;
mod model;
mod separator;
mod walks;
mod witness;

use self::model::Model;
use self::separator::CoverSeparator;
use super::target::{Scale, Target};
use super::{CutFamily, Method, Plan};
use crate::certify::{CertificateWriter, list};
use crate::cost::{Cost, Unit};
use crate::graph::Edge;
use crate::mip::branch_and_cut_on_record;
use crate::parameters::parameters;
use crate::proof::{Kind, Lists};
use crate::routing::columns::{self, Columns};
use crate::routing::cuts::{self, RelaxationGraph};
use crate::routing::distances::{DistanceMatrix, Distances};
use crate::routing::pricing::Limit;
use crate::routing::{Service, ServiceLists, Task};
use crate::run::team::{Pause, Work};
use crate::run::{BoundBasis, Scoreboard, Stopped};

parameters! {
    /// How the time is shared among the bounds.
    struct Parameters ("rnc_bounds") {
        /// On one thread they wait for this much work for each task, since the heuristic's tighter
        /// target gives a better bound.
        head_start: Work = 2_000_000, in 0..=1_000_000_000_000;
        /// The relaxation gets this many branchings for each target.
        branchings: usize = 1500, in 1..=1_000_000_000;
        /// Routes of more tasks than this on average are too slow to price.
        short_route: usize = 12, in 0..=10_000;
        /// The walks take two columns for each vehicle and edge. Beyond this many, their LP is too
        /// slow.
        most_walk_columns: usize = 200_000, in 0..=1_000_000_000;
    }
}

/// The model by which a target is decided.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    /// It is the length-flow relaxation, with at most this many branchings.
    Relaxed(usize),
    /// It has routes as columns, and is complete unless pricing gets too hard.
    Columns,
    /// It has a walk for each vehicle.
    Complete,
}

/// It raises a run's bound by ruling out one target after another.
pub(super) struct Prover<'a> {
    matrix: &'a DistanceMatrix<'a>,
    graph: RelaxationGraph<'a>,
    scale: Scale,
    /// These families of cuts are separated.
    families: &'a [CutFamily],
    /// The relaxation's trees are written to it, each with these lists of histories.
    certificate: Option<(&'a CertificateWriter, &'a Lists)>,
    /// This is the run's board. Each tree has another, on which costs are total lengths.
    board: &'a Scoreboard<'a, ServiceLists>,
}

/// Runs the method's stages, each tighter and dearer than the one before.
pub(super) fn solve(
    matrix: &DistanceMatrix,
    scale: Scale,
    plan: &Plan,
    histories: &Lists,
    certificate: &CertificateWriter,
    board: &Scoreboard<ServiceLists>,
    pause: Pause,
) -> Result<(), Stopped> {
    let prover = Prover {
        certificate: Some((certificate, histories)),
        ..Prover::new(matrix, scale, &plan.cuts, board)
    };
    let parameters = Parameters::get();
    pause(parameters.head_start * matrix.data.tasks().len() as Work);
    prover.bisect(Stage::Relaxed(0), pause)?;
    if plan.method == Method::Columns {
        return prover.bisect(Stage::Columns, pause);
    }
    prover.bisect(Stage::Relaxed(parameters.branchings), pause)?;
    let tasks = matrix.data.tasks().len();
    let vehicles = scale.below(scale.record(board) + Cost(1)).vehicles;
    let is_short = plan.method == Method::Auto && tasks <= parameters.short_route * vehicles;
    if (is_short || !scale.is_classic) && columns::check_size(matrix.data).is_ok() {
        prover.bisect(Stage::Columns, pause)?;
    }
    if scale.is_classic { prover.bisect(Stage::Complete, pause) } else { Ok(()) }
}

impl<'a> Prover<'a> {
    pub fn new(
        matrix: &'a DistanceMatrix,
        scale: Scale,
        families: &'a [CutFamily],
        board: &'a Scoreboard<ServiceLists>,
    ) -> Self {
        Prover {
            matrix,
            graph: RelaxationGraph::new(matrix.data),
            scale,
            families,
            certificate: None,
            board,
        }
    }

    /// Bisects between the bound and the least objective that this stage cannot rule out.
    pub fn bisect(&self, stage: Stage, pause: Pause) -> Result<(), Stopped> {
        let mut undecided = Cost(i64::MAX);
        loop {
            self.board.poll()?;
            let bound = self.board.bound().expect("a run starts with a bound");
            let top = self.scale.record(self.board).min(undecided);
            if bound > self.scale.worst {
                self.board.prove_infeasible(
                    "the rules let no routes of so few vehicles cover all tasks".to_owned(),
                );
            }
            if bound >= top {
                return Ok(());
            }
            // A limit on the vehicles hardly changes the relaxation, so one root serves for all.
            let is_once = stage == Stage::Relaxed(0) && self.scale.length.is_some();

            // The search looks for a solution whose objective is below this.
            let value = match stage {
                _ if is_once => top,
                Stage::Relaxed(_) if self.scale.length.is_some() => bound + Cost(1),
                _ => bound + Cost((top - bound).0 / 2 + 1).min(top - bound),
            };
            self.search(self.scale.below(value), stage, pause)?;
            if is_once {
                return Ok(());
            }
            if self.board.bound() < Some(value) && self.scale.record(self.board) >= value {
                undecided = value - Cost(1);
            }
        }
    }

    /// Bounds the total length of the routes that meet a target, and raises the run's bound by
    /// that.
    fn search(&self, target: Target, stage: Stage, pause: Pause) -> Result<(), Stopped> {
        let board = self.board;
        // No routes that meet the target are this long in all.
        let beyond = Cost(target.length.0.saturating_mul(target.vehicles as i64).min(1 << 61) + 1);
        let publish = |total| board.raise_bound(self.scale.bound(target, total), BoundBasis::Exact);
        let missed = self.scale.bound(target, beyond);
        let is_met = || board.best_cost().is_some_and(|best| best < missed);
        let poll =
            || if stage != Stage::Relaxed(0) && is_met() { Err(Stopped) } else { board.poll() };
        // The tree has a board of its own, whose empty solution stands for missing the target.
        let settings = board.settings().of_subproblem();
        let pass_on = |solution: &ServiceLists| {
            if !solution.is_empty() {
                board.offer(solution.clone());
            }
            Ok(beyond)
        };
        let inner =
            Scoreboard::new(&settings, Unit::WHOLE, pass_on).within(&poll).with_resources_of(board);
        inner.offer(ServiceLists::new());
        let relay = &mut |work| {
            if let Some(total) = inner.bound() {
                publish(total);
            }
            pause(work);
        };
        let searched = match stage {
            Stage::Relaxed(branchings) => {
                let model = Model::new(&self.graph, target, branchings, None);
                self.branch_and_cut(&model, target, self.certificate, &inner, relay)
            }
            Stage::Columns => self.branch_and_price(target, &inner, relay),
            Stage::Complete => self.solve_walks(target, beyond, &inner, relay),
        };
        relay(0);
        log::debug!(
            "{target:?}: total at least {:?} of {}, {:?}",
            inner.bound(),
            beyond.0 - 1,
            board.time_left()
        );
        let solves = board.absorb(inner.finish());
        searched.or_else(|Stopped| board.admit(solves))
    }

    /// Decides a target by the model with a walk for each vehicle, unless that is too large. `beyond`
    /// is the total length that stands for missing it.
    fn solve_walks(
        &self,
        target: Target,
        beyond: Cost,
        inner: &Scoreboard<ServiceLists>,
        pause: Pause,
    ) -> Result<(), Stopped> {
        if 2 * target.vehicles * self.graph.network.size() > Parameters::get().most_walk_columns {
            return Ok(());
        }
        let pinned = self.incompatible_tasks(target);
        if pinned.len() > target.vehicles {
            inner.raise_bound(beyond, BoundBasis::Exact);
            return Ok(());
        }
        let model = Model::new(&self.graph, target, usize::MAX, Some(pinned));
        self.branch_and_cut(&model, target, None, inner, pause)
    }

    /// Searches a model's tree, and writes it to the certificate if that is open.
    fn branch_and_cut(
        &self,
        model: &Model,
        target: Target,
        certificate: Option<(&CertificateWriter, &Lists)>,
        inner: &Scoreboard<ServiceLists>,
        pause: Pause,
    ) -> Result<(), Stopped> {
        let mut journal = None;
        if let Some((certificate, histories)) = certificate
            && certificate.is_open()
        {
            let mut lists = vec![vec![self.scale.value(target).0.into()]];
            lists.extend(histories.iter().cloned());
            lists.extend(model.rings.iter().map(|ring| list(ring.ones())));
            certificate.write(Kind::Reduce, || lists);
            journal =
                Some(certificate.journal(model, move |total| self.scale.bound(target, total)));
        }
        let separator = || CoverSeparator::new(model, self.families, self.board);
        let journal = journal.as_mut().map(|journal| journal as _);
        branch_and_cut_on_record(model, separator, inner, pause, journal)
    }

    /// Decides a target by route columns.
    fn branch_and_price(
        &self,
        target: Target,
        inner: &Scoreboard<ServiceLists>,
        pause: Pause,
    ) -> Result<(), Stopped> {
        let matrix = self.matrix;
        let mut routes = self.board.best().unwrap_or_default();
        routes.retain(|route| !route.is_empty() && matrix.route_cost(route) <= target.length);
        let odd = self.families.contains(&CutFamily::Odd).then_some(cuts::CutFamily::Odd);
        let columns = Columns {
            matrix,
            limit: Limit::Length(target.length),
            most_routes: target.vehicles,
            families: odd.as_slice(),
            cuts: &[],
            routes,
            pool: None,
            certificate: &CertificateWriter::default(),
        };
        columns.solve(inner, pause)
    }

    /// Tasks of which no route can cover two, chosen greedily from the farthest.
    fn incompatible_tasks(&self, target: Target) -> Vec<Edge> {
        let matrix = self.matrix;
        let mut chosen = Vec::<Task>::new();
        let mut tasks: Vec<Task> = matrix.data.tasks().collect();
        tasks.sort_by_key(|&task| -matrix.route_cost(&Service::both(task)[..1]));
        let fit = |a, b| {
            Service::both(a).iter().any(|&a| {
                Service::both(b).iter().any(|&b| matrix.route_cost(&[a, b]) <= target.length)
            })
        };
        for task in tasks {
            if !chosen.iter().any(|&other| fit(task, other)) {
                chosen.push(task);
            }
        }
        chosen.into_iter().map(|task| matrix.data.edges[task]).collect()
    }
}
