//! The hops of RFB(k): the ways in which a vehicle gets to a service and from one.

use crate::cost::Cost;
use crate::routing::Service;
use crate::routing::distances::{DEPOT, DistanceMatrix, Distances, Site};

/// Where a hop starts or ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    /// A route starts or ends here, also an open one.
    Depot,
    /// Here the vehicle moves along single arcs, and its load may mix with others.
    Network,
    /// The vehicle serves a task.
    Serving(Service),
}

impl Stage {
    pub fn service(self) -> Option<Service> {
        match self {
            Stage::Serving(service) => Some(service),
            Stage::Depot | Stage::Network => None,
        }
    }
}

/// A vehicle's move between two stages, of which at least one is a service.
#[derive(Clone, Copy)]
pub(super) struct Hop {
    pub from: Stage,
    pub to: Stage,
}

/// All hops for one k.
pub(super) struct Hops {
    pub all: Vec<Hop>,
    /// `transfers[s]` is the least length of a way from site s through the network. It is `None` if
    /// direct hops lead from there to every task.
    pub transfers: Vec<Option<Cost>>,
}

impl Hops {
    /// A service hops straight to those that start at the `k` nearest sites, and else to the network.
    pub fn new(matrix: &DistanceMatrix, k: usize) -> Hops {
        let data = matrix.data;
        // `starting[s]` are the services that start at site s. Their reverses end there.
        let mut starting = vec![Vec::new(); matrix.states.len()];
        for service in data.tasks().flat_map(Service::both) {
            starting[matrix.entry(service) as usize].push(service);
        }

        let mut all = Vec::new();
        let mut transfers = vec![None; starting.len()];
        for (site, leaving) in (DEPOT..).zip(&starting) {
            let Some(first) = leaving.first() else { continue };
            let is_joined = |s: &Service| data.component(s.task) == data.component(first.task);
            let mut near: Vec<Site> = (DEPOT..)
                .zip(&starting)
                .filter(|(_, services)| services.first().is_some_and(is_joined))
                .map(|(other, _)| other)
                .collect();
            near.sort_by_key(|&other| (matrix.distance(site, other), other != site));
            transfers[site as usize] = near.get(k).map(|&other| matrix.distance(site, other));

            for &service in leaving {
                let last = service.reversed();
                let arriving = Stage::Serving(last);
                let departing = Stage::Serving(service);
                for &next in near.iter().take(k).flat_map(|&other| &starting[other as usize]) {
                    if next.task != last.task && data.load(&[last, next]) <= data.capacity {
                        all.push(Hop { from: arriving, to: Stage::Serving(next) });
                    }
                }
                all.push(Hop { from: arriving, to: Stage::Depot });
                all.push(Hop { from: Stage::Depot, to: departing });
                if near.len() > k {
                    all.push(Hop { from: arriving, to: Stage::Network });
                    all.push(Hop { from: Stage::Network, to: departing });
                }
            }
        }
        Hops { all, transfers }
    }
}

/// A giant tour that follows a solution's hops, and after the network goes on with the nearest piece.
pub(super) fn giant_tour(matrix: &DistanceMatrix, mut hops: Vec<Hop>) -> Vec<Service> {
    let mut tour = Vec::<Service>::new();
    let mut at = Stage::Depot;
    loop {
        let remoteness = |hop: Hop| match hop.to {
            Stage::Serving(next) => matrix.link(tour.last().copied(), Some(next)),
            _ => Cost::ZERO,
        };
        let onward = (0..hops.len()).min_by_key(|&i| (hops[i].from != at, remoteness(hops[i])));
        let Some(onward) = onward else { return tour };
        at = hops.swap_remove(onward).to;
        if let Stage::Serving(service) = at {
            tour.push(service);
        }
    }
}
