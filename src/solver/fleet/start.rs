//! First routes, which need no table of distances.

use super::packing::{Packer, Verdict};
use super::tasks::{Fleet, Service};
use crate::cost::Load;
use crate::problem::trips::Trips;
use crate::run::team::{Pause, Work};
use crate::run::{Scoreboard, Stopped};

const PACKING_SLICE: Work = 20_000_000;
const MOST_OPEN: usize = 1000;

/// Fills vehicles along a depth-first walk: one after the other or, if that takes too many, going back
/// to any that has room. Failing that, it tries to pack them briefly.
pub(super) fn offer_first(fleet: &Fleet, board: &Scoreboard<Trips>) {
    let walk = fleet.depth_first();
    match [1, MOST_OPEN].into_iter().find_map(|open| fleet.trips(&fill(fleet, &walk, open))) {
        Some(trips) => board.offer(trips),
        None => pack(&mut Packer::new(fleet), fleet, board),
    }
}

/// A task goes to the earliest of the last `open` routes that it fits.
fn fill(fleet: &Fleet, walk: &[Service], open: usize) -> Vec<Vec<Service>> {
    let mut routes: Vec<(Load, Vec<Service>)> = Vec::new();
    for &service in walk {
        let (demand, first) = (fleet.demands[service.task], routes.len().saturating_sub(open));
        let fits = |(load, route): &&mut (Load, Vec<Service>)| {
            *load + demand <= fleet.capacity
                && fleet.component(route[0].task) == fleet.component(service.task)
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

/// Packs until the board has a solution, from here or elsewhere, or there can be none.
pub(super) fn settle_feasibility(
    fleet: &Fleet,
    board: &Scoreboard<Trips>,
    pause: Pause,
) -> Result<(), Stopped> {
    let (mut packer, mut slices) = (Packer::new(fleet), 0);
    while board.best_cost().is_none() {
        board.admit(slices)?;
        pack(&mut packer, fleet, board);
        pause(PACKING_SLICE);
        slices += 1;
    }
    Ok(())
}

fn pack(packer: &mut Packer, fleet: &Fleet, board: &Scoreboard<Trips>) {
    match packer.search(PACKING_SLICE) {
        Verdict::Undecided => {}
        Verdict::Impossible => board.prove_infeasible(format!(
            "no way of sharing out the {} tasks keeps {} vehicles within their capacity",
            fleet.tasks().len(),
            fleet.most_routes
        )),
        Verdict::Packed(vehicles) => {
            let mut vehicle_of = vec![0; fleet.tasks().len()];
            for (vehicle, tasks) in vehicles.iter().enumerate() {
                tasks.iter().for_each(|&task| vehicle_of[task] = vehicle);
            }
            let mut routes = vec![Vec::new(); vehicles.len()];
            fleet.depth_first().into_iter().for_each(|s| routes[vehicle_of[s.task]].push(s));
            board.offer(fleet.trips(&routes).expect("a packing keeps to the fleet"));
        }
    }
}
