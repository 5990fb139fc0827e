//! Branch-and-cut for the postman problems. See `formulations/postman.md`.
//!
//! | file | its job |
//! |---|---|
//! | `model`, `cut` | the columns, and each row as it follows from its witness |
//! | `support` | an LP point, as values on the edges |
//! | `connectivity`, `anchored` | separation of cover and edge cuts, and its flow network |
//! | `parity`, `domino` | separation of those cuts |
//! | `first_order` | the root by a first-order method and local separation |

mod anchored;
mod connectivity;
mod cut;
mod domino;
mod first_order;
mod model;
mod parity;
mod support;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use self::connectivity::Families;
pub(super) use self::connectivity::cover_shores;
use self::cut::Cut;
pub(super) use self::first_order::is_city;
use self::model::{Column, Model};
pub(super) use self::support::Support;
use super::reduced::Reduced;
use super::walk::{Guide, Walk};
use super::{CutFamily, construct};
use crate::certify::CertificateWriter;
use crate::cost::{Cost, Unit};
use crate::graph::Edge;
use crate::mip::{Effort, Point, Separator, branch_and_cut};
use crate::parameters::parameters;
use crate::run::team::Pause;
use crate::run::{
    Random, SEPARATION_STREAM, Scoreboard, Settings, Status, Stopped, locked, random,
};

parameters! {
    /// How the postman's tree separates and rounds.
    struct Parameters ("postman_cuts") {
        /// With this many cuts of the earlier families in hand, the later ones can wait.
        plenty: usize = 100, in 1..=1_000_000;
        /// Rounding keeps each edge whose x is above this.
        likely: f64 = 0.7, in 0.0..=1.0;
    }
}

/// The bound of a part that has no walk.
pub(super) const NO_WALK: Cost = Cost(i64::MAX);

/// Searches the whole tree. Walks that are rounded from LP points also go to the `guide`, if there
/// is one.
pub(super) fn solve(
    reduced: &Reduced,
    families: &[CutFamily],
    guide: Option<&Guide>,
    certificate: &CertificateWriter,
    board: &Scoreboard<Walk>,
    pause: Pause,
) -> Result<(), Stopped> {
    let separator = || PostmanSeparator::new(reduced, families, guide, board);
    let mut model = Model::new(reduced);
    model.first_cuts = first_order::first_cuts(&model, families, board, pause)?;
    certificate.branch_and_cut(&model, separator, board, pause)
}

/// Raises the bound by the first-order method alone, until that stalls.
pub(super) fn bound_city(
    reduced: &Reduced,
    families: &[CutFamily],
    board: &Scoreboard<Walk>,
    pause: Pause,
) -> Result<(), Stopped> {
    first_order::bound_city(&Model::new(reduced), families, board, pause).map(drop)
}

/// Searches a part of the run's instance, within the LPs that `settings` allow. Gives the best walk
/// and the bound.
pub(super) fn solve_part(
    part: &Reduced,
    start: Option<Walk>,
    families: &[CutFamily],
    settings: &Settings,
    board: &Scoreboard<Walk>,
    pause: Pause,
) -> (Option<Walk>, Cost) {
    let mut model = Model::new(part);
    model.is_urgent = true;
    on_part(part, start, settings, board, |inner| {
        branch_and_cut(&model, || PostmanSeparator::new(part, families, None, inner), inner, pause)
    })
}

/// Runs `search` on a scoreboard of its own for a part of the run's instance. Gives the best walk and
/// the bound, which is [`NO_WALK`] if there is proved to be none.
pub(super) fn on_part(
    part: &Reduced,
    start: Option<Walk>,
    settings: &Settings,
    board: &Scoreboard<Walk>,
    search: impl FnOnce(&Scoreboard<Walk>) -> Result<(), Stopped>,
) -> (Option<Walk>, Cost) {
    let poll = || board.poll();
    let inner = Scoreboard::new(settings, Unit::WHOLE, |walk| Ok(part.cost(walk))).within(&poll);
    if let Some(walk) = start {
        inner.offer(walk);
    }
    inner.guard(|| search(&inner));
    let bound = inner.bound().unwrap_or_default();
    let outcome = inner.finish();
    if let Some(fault) = outcome.internal_error {
        board.fail(fault);
    }
    (outcome.solution, if outcome.status == Status::Infeasible { NO_WALK } else { bound })
}

/// One worker's separation and rounding.
struct PostmanSeparator<'a> {
    reduced: &'a Reduced,
    /// These families tighten fractional points.
    families: &'a [CutFamily],
    /// Each rounded walk is left here for the heuristic.
    guide: Option<&'a Guide>,
    board: &'a Scoreboard<'a, Walk>,
    random: Random,
}

impl<'a> PostmanSeparator<'a> {
    fn new(
        reduced: &'a Reduced,
        families: &'a [CutFamily],
        guide: Option<&'a Guide>,
        board: &'a Scoreboard<'a, Walk>,
    ) -> Self {
        PostmanSeparator {
            reduced,
            families,
            guide,
            board,
            random: random(board.settings().seed, SEPARATION_STREAM),
        }
    }
}

impl<'m> Separator<Model<'m>> for PostmanSeparator<'_> {
    fn separate(
        &mut self,
        point: &Point<Column>,
        _: &[Arc<Cut>],
        effort: Effort,
    ) -> Result<Vec<Cut>, Stopped> {
        let support = Support::new(self.reduced, point);
        let uses = |family| self.families.contains(&family);
        let plenty = Parameters::get().plenty;
        let mut cuts = Vec::from_iter(support.unmet_sets().map(Cut::Walk));
        let families = Families { cover: uses(CutFamily::Cover), edge: uses(CutFamily::Edge) };
        cuts.extend(connectivity::separate(
            &support,
            families,
            effort,
            &mut self.random,
            self.board,
        )?);
        if uses(CutFamily::Parity) && cuts.len() < plenty {
            cuts.extend(parity::separate(&support, self.board)?);
        }
        if uses(CutFamily::Domino) && cuts.len() < plenty {
            cuts.extend(domino::separate(&support, &mut self.random, self.board)?);
        }
        // An integer point has to be cut off, whichever families are switched on.
        if cuts.is_empty() && support.is_integer() {
            cuts.extend(parity::at_vertices(&support));
            cuts.extend(connectivity::stray_components(&support));
        }
        assert!(cuts.iter().all(|cut| cut.is_valid(self.reduced)), "a cut has a false witness");
        Ok(cuts)
    }

    /// Completes the point's likely edges to a walk.
    fn round(&mut self, point: &Point<Column>, _: Effort) -> Result<(), Stopped> {
        let reduced = self.reduced;
        let edges = likely_edges(&Support::new(reduced, point));
        let walk = construct::complete(reduced, edges, self.board)?;
        if self.board.is_improved_by(reduced.cost(&walk)) {
            self.board.offer(walk.clone());
        }
        if let Some(guide) = self.guide {
            *locked(guide) = Some(walk);
        }
        Ok(())
    }
}

/// The edges that a point nearly takes, and of its others those that cover something new.
pub(super) fn likely_edges(support: &Support) -> Vec<Edge> {
    let reduced = support.reduced;
    let mut edges = support.edges.clone();
    edges.sort_by(|&a, &b| support.walked(b).total_cmp(&support.walked(a)));
    let likely = Parameters::get().likely;
    let mut is_met = vec![false; reduced.cover_sets.len()];
    edges.retain(|&edge| {
        let mut covers_more = false;
        for &set in &reduced.sets_of[edge] {
            covers_more |= !is_met[set];
            is_met[set] = true;
        }
        covers_more || support.walked(edge) > likely
    });
    edges
}
