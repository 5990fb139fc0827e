//! First routes, which need no table of distances.

use super::Board;
use super::packing::{Packer, Verdict};
use super::tasks::{Fleet, Service};
use crate::cost::Load;
use crate::run::Stopped;
use crate::run::team::{Pause, Work};

const PACKING_SLICE: Work = 20_000_000;

/// Fills vehicles along a depth-first walk or, if that takes too many, tries to pack them briefly.
pub(super) fn offer_first(fleet: &Fleet, board: &Board) {
    let walk = fleet.depth_first();
    let (mut routes, mut load) = (Vec::<Vec<Service>>::new(), Load::ZERO);
    for &service in &walk {
        load += fleet.demands[service.task];
        let is_near =
            |route: &[Service]| fleet.component(route[0].task) == fleet.component(service.task);
        match routes.last_mut().filter(|route| load <= fleet.capacity && is_near(route)) {
            Some(route) => route.push(service),
            None => {
                routes.push(vec![service]);
                load = fleet.demands[service.task];
            }
        }
    }
    match fleet.trips(&routes) {
        Some(trips) => board.offer(trips),
        None => pack(&mut Packer::new(fleet), fleet, board),
    }
}

/// Packs until the board has a solution, from here or elsewhere, or there can be none.
pub(super) fn settle_feasibility(
    fleet: &Fleet,
    board: &Board,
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

fn pack(packer: &mut Packer, fleet: &Fleet, board: &Board) {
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
