//! Branch-and-cut for the postman problems. See `formulations/postman.md`.

mod anchored;
mod connectivity;
mod cut;
mod domino;
mod model;
mod parity;
mod support;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use self::connectivity::Targets;
use self::cut::Cut;
use self::model::{Column, Model};
use self::support::Support;
use super::reduced::Reduced;
use super::walk::Walk;
use super::{CutFamily, construct};
use crate::certify::CertificateWriter;
use crate::cost::{Cost, Unit};
use crate::mip::{Effort, Point, Separator, branch_and_cut};
use crate::run::team::Pause;
use crate::run::{Random, SEPARATION_STREAM, Scoreboard, Settings, Stopped, locked, random};
use crate::solver::postman::walk::Guide;

/// With this many cuts of the earlier families in hand, the later ones can wait.
const PLENTY: usize = 100;

/// Walks that are rounded from LP points also go to the `guide`, if there is one.
pub(super) fn solve(
    reduced: &Reduced,
    families: &[CutFamily],
    guide: Option<&Guide>,
    certificate: &CertificateWriter,
    board: &Scoreboard<Walk>,
    pause: Pause,
) -> Result<(), Stopped> {
    let separator = || PostmanSeparator::new(reduced, families, guide, board);
    certificate.branch_and_cut(&Model::new(reduced), separator, board, pause)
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
    let (poll, mut model) = (|| board.poll(), Model::new(part));
    let inner = Scoreboard::new(settings, Unit::WHOLE, |walk| Ok(part.cost(walk))).within(&poll);
    start.into_iter().for_each(|walk| inner.offer(walk));
    model.is_urgent = true;
    let separator = || PostmanSeparator::new(part, families, None, &inner);
    inner.guard(|| branch_and_cut(&model, separator, &inner, pause));
    let (bound, outcome) = (inner.bound().unwrap_or_default(), inner.finish());
    outcome.internal_error.into_iter().for_each(|fault| board.fail(fault));
    (outcome.solution, bound)
}

struct PostmanSeparator<'a> {
    reduced: &'a Reduced,
    families: &'a [CutFamily],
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
        let mut cuts = support.unmet_cover_rows();
        let targets = Targets { cover_sets: uses(CutFamily::Cover), edges: uses(CutFamily::Edge) };
        cuts.extend(connectivity::separate(
            &support,
            targets,
            effort,
            &mut self.random,
            self.board,
        )?);
        if uses(CutFamily::Parity) && cuts.len() < PLENTY {
            cuts.extend(parity::separate(&support, self.board)?);
        }
        if uses(CutFamily::Domino) && cuts.len() < PLENTY {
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

    fn round(&mut self, point: &Point<Column>, _: Effort) -> Result<(), Stopped> {
        let (reduced, support) = (self.reduced, Support::new(self.reduced, point));
        let mut edges = support.edges.clone();
        edges.sort_by(|&a, &b| support.walked(b).total_cmp(&support.walked(a)));
        // The likely edges, and of the others those that cover something new.
        let mut is_met = vec![false; reduced.cover_sets.len()];
        edges.retain(|&edge| {
            let newly = reduced.sets_of[edge]
                .iter()
                .filter(|&&set| !std::mem::replace(&mut is_met[set], true));
            newly.count() > 0 || support.walked(edge) > 0.7
        });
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
