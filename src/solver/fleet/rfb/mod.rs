//! RFB(k), our reconstruction of Arakaki's relaxed flow-based model. See `formulations/fleet-rfb.md`.
//!
//! The load is a flow. From a task it goes home, or straight on to a task at one of the k nearest
//! sites, or into the network, where the loads of different vehicles may mix.

mod hops;
mod model;

use self::hops::giant_tour;
use self::model::Rfb;
use crate::error::{Error, Result};
use crate::mip::{CompactModel, Knapsack, Limits};
use crate::problem::numbering::Numbering;
use crate::routing::cuts::CutSetRow;
use crate::routing::distances::DistanceMatrix;
use crate::routing::{RoutingData, ServiceLists, split};
use crate::run::{Scoreboard, Stopped};

/// HiGHS needs gigabytes beyond this many direct links.
const MAX_LINKS: usize = 500_000;

/// With `k` at least this, no load goes through the network, and the model is exact.
fn exact_k(matrix: &DistanceMatrix) -> usize {
    matrix.states.len()
}

/// Refuses a `k` for which the model would be too large.
pub(super) fn check_size(matrix: &DistanceMatrix, k: usize) -> Result<()> {
    let services = 2 * matrix.data.tasks().len();
    match services * services / exact_k(matrix) * k.min(exact_k(matrix)) {
        ..=MAX_LINKS => Ok(()),
        links => Err(Error::usage(
            format!("the flow model would have about {links} links, and the limit is {MAX_LINKS}"),
            "solve it with --method auto, or with a small --k",
        )),
    }
}

/// The exact model, for export. Its names number edges as `numbering` does.
pub(super) fn exact_model(matrix: &DistanceMatrix, numbering: &Numbering) -> Result<CompactModel> {
    check_size(matrix, exact_k(matrix))?;
    Ok(Rfb::new(matrix, knapsack(matrix.data), exact_k(matrix), &[], numbering).model)
}

/// The capacity constraint of one route, with an item for each task.
fn knapsack(data: &RoutingData) -> Knapsack {
    let weights = data.demands.iter().map(|demand| demand.0).collect();
    Knapsack { weights, capacity: data.capacity.0 }
}

/// Solves RFB(k) for k = 0, 1, 2, 4, … until the model is exact or too large.
pub(super) fn solve_growing(
    matrix: &DistanceMatrix,
    cuts: &[CutSetRow],
    board: &Scoreboard<ServiceLists>,
) -> std::result::Result<(), Stopped> {
    let mut k = 0;
    while check_size(matrix, k).is_ok() {
        solve(matrix, k, cuts, board)?;
        if k >= exact_k(matrix) {
            break;
        }
        k = (2 * k).max(1);
    }
    Ok(())
}

/// Raises the bound by RFB(k) with these `cuts`, and offers the routes that its solutions split
/// into.
pub(super) fn solve(
    matrix: &DistanceMatrix,
    k: usize,
    cuts: &[CutSetRow],
    board: &Scoreboard<ServiceLists>,
) -> std::result::Result<(), Stopped> {
    board.poll()?;
    log::debug!("RFB({k})");
    let loads = knapsack(matrix.data).rounded();
    let Rfb { model, hops } = Rfb::new(matrix, loads, k, cuts, &Numbering::default());
    let limits = Limits { cutoff: board.best_cost(), ..Limits::default() };
    model.solve(board, limits, |values| {
        let taken = hops.iter().filter(|y| values[y.position] > 0.5).map(|y| y.hop);
        let routes = split(matrix, &giant_tour(matrix, taken.collect()), matrix.data.most_routes)?;
        matrix.data.solution(&routes)
    })
}
