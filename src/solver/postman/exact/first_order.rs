//! The root by the engine's first-order method: a bound for a city, and elsewhere a start for the simplex
//! method.
//!
//! Its points use most edges a little, so exact separation would take seconds. But nearly all violated cuts
//! are small, and so the searches here stay local.

use super::connectivity::local_cover_cuts;
use super::cut::Cut;
use super::model::{Column, Model};
use super::parity;
use super::support::Support;
use crate::graph::Network;
use crate::mip::{FirstOrder, Point};
use crate::parameters::parameters;
use crate::run::team::Pause;
use crate::run::{BoundBasis, Random, SEPARATION_STREAM, Scoreboard, Stopped, random};
use crate::solver::postman::CutFamily;
use crate::solver::postman::reduced::Reduced;
use crate::solver::postman::walk::Walk;

parameters! {
    /// Where the first-order method runs, and how far its separation looks.
    struct Parameters ("postman_first_order") {
        /// A city has more vertices than this. The simplex method takes minutes for its root.
        city: usize = 3000, in 0..=1_000_000_000;
        /// With this many cover sets of several edges, a smaller network gets the rounds below.
        many_sets: usize = 200, in 0..=1_000_000_000;
        /// There are at most this many.
        rounds: usize = 50, in 0..=1_000_000;
        /// It looks for cuts that are violated by this much.
        margin: f64 = 0.2, in 0.001..=1.0;
        /// A parity cut has at most this many vertices.
        largest_odd_set: usize = 50, in 1..=1_000_000;
    }
}

pub(in crate::solver::postman) fn is_city(network: &Network) -> bool {
    network.order() > Parameters::get().city
}

/// Raises the bound until that stalls, and gives the cuts that then have multipliers.
pub(super) fn bound_city(
    model: &Model,
    families: &[CutFamily],
    board: &Scoreboard<Walk>,
    pause: Pause,
) -> Result<Vec<Cut>, Stopped> {
    let mut random = random(board.settings().seed, SEPARATION_STREAM);
    let mut root = FirstOrder::new(model);
    while !root.has_stalled(board) {
        board.admit(root.rounds() as u64)?;
        let bound = root.round(
            |point| separate(model.reduced, point, families, &mut random, board),
            board,
            pause,
        )?;
        board.raise_bound(bound, BoundBasis::Exact);
    }
    Ok(root.priced_cuts().cloned().collect())
}

/// Cuts with which the root's LP starts near its optimum, where that is worth the time.
pub(super) fn first_cuts(
    model: &Model,
    families: &[CutFamily],
    board: &Scoreboard<Walk>,
    pause: Pause,
) -> Result<Vec<Cut>, Stopped> {
    let parameters = Parameters::get();
    let reduced = model.reduced;
    if is_city(&reduced.network) {
        return bound_city(model, families, board, pause);
    } else if reduced.cover_sets.iter().filter(|set| set.edges.len() > 1).count()
        < parameters.many_sets
    {
        return Ok(Vec::new());
    }
    // The bounds are left to the tree, which certifies its own.
    let mut random = random(board.settings().seed, SEPARATION_STREAM);
    let mut root = FirstOrder::new(model);
    while root.rounds() < parameters.rounds && !root.has_stalled(board) {
        root.round(|point| separate(reduced, point, families, &mut random, board), board, pause)?;
    }
    Ok(root.priced_cuts().cloned().collect())
}

fn separate(
    reduced: &Reduced,
    point: &Point<Column>,
    families: &[CutFamily],
    random: &mut Random,
    board: &Scoreboard<Walk>,
) -> Result<Vec<Cut>, Stopped> {
    let parameters = Parameters::get();
    let support = Support::new(reduced, point);
    let mut cuts = Vec::from_iter(support.unmet_sets().map(Cut::Walk));
    if families.contains(&CutFamily::Cover) {
        cuts.extend(local_cover_cuts(&support, parameters.margin, random, board)?);
    }
    if families.contains(&CutFamily::Parity) {
        cuts.extend(parity::small(&support, parameters.largest_odd_set, parameters.margin));
    }
    assert!(cuts.iter().all(|cut| cut.is_valid(reduced)), "a cut has a false witness");
    Ok(cuts)
}
