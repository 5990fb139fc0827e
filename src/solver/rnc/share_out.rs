//! Breaks ties among solutions with the same longest route: by the next longest, and so on.
//!
//! For each rank in turn, ruin and recreate aims just below the route of that rank. A step is kept unless
//! it makes the sorted lengths worse.

use std::cmp::Reverse;

use crate::cost::Cost;
use crate::parameters::parameters;
use crate::routing::ServiceLists;
use crate::routing::distances::{DistanceMatrix, Distances};
use crate::routing::search::{Limits, RuinAndRecreate, WorkingSolution};
use crate::run::{Scoreboard, random};

parameters! {
    /// How long work is shared out at the end of a run.
    struct Parameters ("share_out") {
        /// It takes this many steps for each task.
        sweeps: usize = 200, in 0..=1_000_000;
        /// It takes no more than this many.
        most_steps: usize = 8000, in 0..=1_000_000_000;
        /// A unit of length above the aim costs this much.
        penalty: f64 = 1000.0, in 0.0..=1e9;
    }
}

/// Replaces the board's solution by one that shares the work among so many vehicles at least as well.
pub(super) fn share_out(
    matrix: &DistanceMatrix,
    vehicles: usize,
    board: &Scoreboard<ServiceLists>,
) {
    let parameters = Parameters::get();
    let data = matrix.data;
    let vehicles = vehicles.min(data.tasks().len());
    let Some(best) = board.best().filter(|_| vehicles > 1) else { return };
    let limits = Limits { routes: vehicles, capacity: data.capacity, length: None };
    let mut search =
        RuinAndRecreate::resume(matrix, limits, &best, random(board.settings().seed, 0));
    let mut lengths = sorted_lengths(&search.solution);
    let steps =
        (parameters.sweeps * data.tasks().len()).min(parameters.most_steps) / (vehicles - 1);
    for rank in (1..vehicles).filter(|_| steps > 0) {
        let mut aim = None;
        for _ in 0..steps {
            // While a vehicle is idle, the shortest route can give it work.
            let length = Some(lengths[rank.min(lengths.len() - 1)] - Cost(1));
            if std::mem::replace(&mut aim, length) != length {
                search.tighten(Limits { length, ..limits });
            }
            search.penalties.length = parameters.penalty;
            search.step_if(|solution| {
                let new = sorted_lengths(solution);
                let is_kept = new <= lengths;
                if is_kept {
                    lengths = new;
                }
                is_kept
            });
        }
    }
    let mut routes = search.solution.services();
    // The longest routes come first, as those may cover all the tasks of a short one.
    routes.sort_by_cached_key(|route| Reverse(matrix.route_cost(route)));
    if let Some(solution) = matrix.admit(&routes) {
        board.prefer(solution);
    }
}

/// The lengths of the routes in use, the longest first.
fn sorted_lengths(solution: &WorkingSolution) -> Vec<Cost> {
    let used = solution.routes.iter().filter(|route| route.len() > 0);
    let mut lengths = Vec::from_iter(used.map(|route| route.cost()));
    lengths.sort_unstable_by_key(|&length| Reverse(length));
    lengths
}
