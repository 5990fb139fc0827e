//! Branch-and-cut on the undirected model. See `formulations/covering-tour.md`.

mod blossom;
mod comb;
mod connectivity;
mod cut;
mod model;
mod support;
mod teeth;
#[cfg(test)]
mod tests;
mod tighten;
mod witness;

use std::sync::Arc;

use self::cut::Cut;
use self::model::{Column, Model};
use self::support::Support;
use super::heuristic::LocalSearch;
use super::neighbours::Neighbours;
use super::reduced::Reduced;
use super::{CutFamily, short};
use crate::certify::CertificateWriter;
use crate::graph::Vertex;
use crate::mip::{Effort, Point, Separator};
use crate::parameters::parameters;
use crate::problem::tour::Tour;
use crate::run::team::Pause;
use crate::run::{ROUNDING_STREAM, Random, SEPARATION_STREAM, Scoreboard, Stopped, random};

parameters! {
    /// How the tree of a tour problem separates and rounds.
    struct Parameters ("tour_tree") {
        /// With this many of the cheap cuts in hand, the dearer ones can wait.
        plenty: usize = 30, in 1..=1_000_000;
        /// A tour rounded at the root gets a kick for each vertex, up to this many.
        most_kicks: usize = 500, in 0..=1_000_000;
    }
}

/// Offers the best short tour and a first long one, and then runs the tree.
pub(super) fn solve(
    reduced: &Reduced,
    neighbours: &Neighbours,
    families: &[CutFamily],
    certificate: &CertificateWriter,
    board: &Scoreboard<Tour>,
    pause: Pause,
) -> Result<(), Stopped> {
    short::offer_best(reduced, board)?;
    let separator = || TourSeparator::new(reduced, neighbours, families, board);
    separator().search.round(&[], [], 0)?;
    board.poll()?;
    let tour = board.best().map_or_else(Vec::new, |tour| reduced.project(&tour));
    certificate.branch_and_cut(&Model::new(reduced, neighbours, tour), separator, board, pause)
}

/// One worker's separation and rounding.
struct TourSeparator<'a> {
    reduced: &'a Reduced<'a>,
    /// Only these families are used on fractional points.
    families: &'a [CutFamily],
    board: &'a Scoreboard<'a, Tour>,
    /// It improves the rounded tours.
    search: LocalSearch<'a>,
    random: Random,
}

impl<'a> TourSeparator<'a> {
    fn new(
        reduced: &'a Reduced<'a>,
        neighbours: &'a Neighbours,
        families: &'a [CutFamily],
        board: &'a Scoreboard<'a, Tour>,
    ) -> Self {
        let seed = board.settings().seed;
        let search = LocalSearch::new(reduced, neighbours, board, random(seed, ROUNDING_STREAM));
        TourSeparator { reduced, families, board, search, random: random(seed, SEPARATION_STREAM) }
    }
}

impl<'m> Separator<Model<'m>> for TourSeparator<'_> {
    fn separate(
        &mut self,
        point: &Point<Column>,
        tight: &[Arc<Cut>],
        effort: Effort,
    ) -> Result<Vec<Cut>, Stopped> {
        let support = Support::new(self.reduced, point);
        let uses = |family| self.families.contains(&family);
        let mut cuts = support.unmet_cover_rows();
        // An integer point has to be cut off, whichever families are switched on.
        let connects = uses(CutFamily::Connectivity) || support.is_integer();
        let targets =
            connectivity::Targets { vertices: connects, cover_sets: uses(CutFamily::Cover) };
        let random = &mut self.random;
        cuts.extend(connectivity::separate(&support, targets, effort, random, self.board)?);
        if cuts.len() < Parameters::get().plenty {
            if connects {
                cuts.extend(support.violated_links());
            }
            if uses(CutFamily::Blossom) {
                cuts.extend(blossom::separate(&support, self.board)?);
            }
            if uses(CutFamily::Comb) {
                let seeds = tight.iter().map(|cut| &**cut).chain(&cuts).collect();
                cuts.extend(comb::separate(&support, seeds, effort, random, self.board)?);
            }
        }
        assert!(cuts.iter().all(|cut| cut.is_valid(self.reduced)), "a cut has a false witness");
        Ok(cuts)
    }

    fn round(&mut self, point: &Point<Column>, effort: Effort) -> Result<(), Stopped> {
        let Support { visits, mut edges, .. } = Support::new(self.reduced, point);
        let is_chosen = |vertex: Vertex| visits[vertex] >= 0.5;
        let vertices: Vec<Vertex> = self.reduced.vertices().filter(|&v| is_chosen(v)).collect();
        edges.retain(|&(u, v, _)| is_chosen(u) && is_chosen(v));
        edges.sort_by(|a, b| b.2.total_cmp(&a.2));
        let most_kicks = if effort == Effort::Thorough { Parameters::get().most_kicks } else { 0 };
        let kicks = vertices.len().min(most_kicks);
        self.search.round(&vertices, edges.into_iter().map(|(u, v, _)| (u, v)), kicks)
    }
}
