//! First routes, which need no distance matrix.

use super::packing::{Packer, Verdict};
use crate::cost::Load;
use crate::parameters::parameters;
use crate::routing::distances::Distances;
use crate::routing::{RoutingData, Service, ServiceLists, nearest_neighbours, next_fit};
use crate::run::team::{Pause, Work};
use crate::run::{Scoreboard, Stopped};

parameters! {
    /// How the first routes are found.
    struct Parameters ("first_routes") {
        /// First fit tries to put a task into this many of the latest routes.
        most_open: usize = 1000, in 1..=1_000_000;
        /// The bin packing pauses after this much work.
        packing_slice: Work = 20_000_000, in 1..=1_000_000_000_000;
    }
}

/// Fills vehicles along a depth-first walk: by next fit or, if that takes too many, by first fit.
/// Failing that, it tries briefly to pack them. With directions that takes distances: see [`offer_next_fit`].
pub(super) fn offer_first(data: &RoutingData, board: &Scoreboard<ServiceLists>) {
    if data.graph.has_terminals() && !data.tasks().is_empty() {
        return;
    }
    let walk = data.depth_first();
    for open in [1, Parameters::get().most_open] {
        if let Some(solution) = data.solution(&fill(data, &walk, open)) {
            board.offer(solution);
            return;
        }
    }
    pack(&mut Packer::new(data), data, board);
}

/// A task goes to the earliest of the last `open` routes that it fits.
fn fill(data: &RoutingData, walk: &[Service], open: usize) -> Vec<Vec<Service>> {
    let mut routes: Vec<(Load, Vec<Service>)> = Vec::new();
    for &service in walk {
        let demand = data.demands[service.task];
        let first = routes.len().saturating_sub(open);
        let fits = |(load, route): &&mut (Load, Vec<Service>)| {
            *load + demand <= data.capacity
                && data.component(route[0].task) == data.component(service.task)
        };
        match routes[first..].iter_mut().find(fits) {
            Some((load, route)) => {
                *load += demand;
                route.push(service);
            }
            None => routes.push((demand, vec![service])),
        }
    }
    routes.into_iter().map(|(_, route)| route).collect()
}

/// Offers the routes of next fit along nearest neighbours, which heed turns where a postman's walk does not.
pub(super) fn offer_next_fit(distances: &impl Distances, board: &Scoreboard<ServiceLists>) {
    if let Some(routes) = next_fit(distances, nearest_neighbours(distances.data()).into_iter()) {
        distances.offer(&routes, board);
    }
}

/// Packs until the board has a solution, from here or elsewhere, or there can be none. With directions
/// a packing need not be one, so it is left to the bounds.
pub(super) fn settle_feasibility(
    data: &RoutingData,
    board: &Scoreboard<ServiceLists>,
    pause: Pause,
) -> Result<(), Stopped> {
    let mut packer = Packer::new(data);
    let mut slices = 0;
    while board.best_cost().is_none() && !data.graph.has_terminals() {
        board.admit(slices)?;
        pack(&mut packer, data, board);
        pause(Parameters::get().packing_slice);
        slices += 1;
    }
    Ok(())
}

/// Goes on packing for one slice of work, and tells the board if that decides the matter.
fn pack(packer: &mut Packer, data: &RoutingData, board: &Scoreboard<ServiceLists>) {
    match packer.search(Parameters::get().packing_slice) {
        Verdict::Undecided => {}
        Verdict::Impossible => board.prove_infeasible(format!(
            "no way of sharing out the {} tasks keeps {} vehicles within their capacity",
            data.tasks().len(),
            data.most_routes
        )),
        Verdict::Packed(vehicles) => {
            let mut vehicle_of = vec![0; data.tasks().len()];
            for (vehicle, tasks) in vehicles.iter().enumerate() {
                for &task in tasks {
                    vehicle_of[task] = vehicle;
                }
            }
            let mut routes = vec![Vec::new(); vehicles.len()];
            for service in data.depth_first() {
                routes[vehicle_of[service.task]].push(service);
            }
            board.offer(data.solution(&routes).expect("a packing keeps to the fleet"));
        }
    }
}
