//! First routes, which need no table of distances.

use super::packing::{Packer, Verdict};
use crate::cost::Load;
use crate::routing::distances::Distances;
use crate::routing::{RoutingData, ServedArcs, Service, split};
use crate::run::team::{Pause, Work};
use crate::run::{Scoreboard, Stopped};

const PACKING_SLICE: Work = 20_000_000;
const MOST_OPEN: usize = 1000;

/// Fills vehicles along a depth-first walk: one after the other or, if that takes too many, going back
/// to any that has room. Failing that, it tries to pack them briefly.
pub(super) fn offer_first(data: &RoutingData, board: &Scoreboard<ServedArcs>) {
    let walk = data.depth_first();
    match [1, MOST_OPEN].into_iter().find_map(|open| data.served_arcs(&fill(data, &walk, open))) {
        Some(trips) => board.offer(trips),
        None => pack(&mut Packer::new(data), data, board),
    }
}

/// A task goes to the earliest of the last `open` routes that it fits.
fn fill(data: &RoutingData, walk: &[Service], open: usize) -> Vec<Vec<Service>> {
    let mut routes: Vec<(Load, Vec<Service>)> = Vec::new();
    for &service in walk {
        let (demand, first) = (data.demands[service.task], routes.len().saturating_sub(open));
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
    routes.into_iter().map(|route| route.1).collect()
}

/// Offers the best split of the same walk. With a limited fleet that could take too much memory.
pub(super) fn offer_split(distances: &impl Distances, board: &Scoreboard<ServedArcs>) {
    let data = distances.data();
    if data.most_routes == data.tasks().len()
        && let Some(routes) = split(distances, &data.depth_first(), data.most_routes)
    {
        distances.offer(&routes, board);
    }
}

/// Packs until the board has a solution, from here or elsewhere, or there can be none.
pub(super) fn settle_feasibility(
    data: &RoutingData,
    board: &Scoreboard<ServedArcs>,
    pause: Pause,
) -> Result<(), Stopped> {
    let (mut packer, mut slices) = (Packer::new(data), 0);
    while board.best_cost().is_none() {
        board.admit(slices)?;
        pack(&mut packer, data, board);
        pause(PACKING_SLICE);
        slices += 1;
    }
    Ok(())
}

fn pack(packer: &mut Packer, data: &RoutingData, board: &Scoreboard<ServedArcs>) {
    match packer.search(PACKING_SLICE) {
        Verdict::Undecided => {}
        Verdict::Impossible => board.prove_infeasible(format!(
            "no way of sharing out the {} tasks keeps {} vehicles within their capacity",
            data.tasks().len(),
            data.most_routes
        )),
        Verdict::Packed(vehicles) => {
            let mut vehicle_of = vec![0; data.tasks().len()];
            for (vehicle, tasks) in vehicles.iter().enumerate() {
                tasks.iter().for_each(|&task| vehicle_of[task] = vehicle);
            }
            let mut routes = vec![Vec::new(); vehicles.len()];
            data.depth_first().into_iter().for_each(|s| routes[vehicle_of[s.task]].push(s));
            board.offer(data.served_arcs(&routes).expect("a packing keeps to the fleet"));
        }
    }
}
