//! The routes that pricing searches: those within the limit, on legs that are still open, and with no
//! cycle that the neighbourhoods remember.

use std::sync::Arc;

use super::memory::Neighbourhoods;
use crate::solver::fleet::atlas::{Atlas, DEPOT, Site};
use crate::solver::fleet::heuristic::Limit;
use crate::solver::fleet::tasks::{Service, all_positive};

/// Of load or of length.
pub(super) type Amount = i64;

/// Services are numbered 2 task + direction. The number after the last stands for the depot.
pub(super) fn service(number: usize) -> Service {
    Service { task: number / 2, is_reversed: number % 2 == 1 }
}

/// What routes use up. Each task takes some, so that every route ends.
pub(super) struct Resource<'a> {
    atlas: &'a Atlas<'a>,
    pub tasks: Vec<Amount>,
    pub capacity: Amount,
    /// What deadheading takes for each unit of its cost.
    per_cost: Amount,
}

impl<'a> Resource<'a> {
    pub fn new(atlas: &'a Atlas, limit: Limit) -> Self {
        let (sizes, capacity): (Vec<Amount>, _) = match limit {
            Limit::Load(most) => (atlas.fleet.demands.iter().map(|load| load.0).collect(), most.0),
            Limit::Length(most) => (atlas.costs.iter().map(|cost| cost.0).collect(), most.0),
        };
        let (tasks, capacity, scale) = all_positive(&sizes, capacity);
        let per_cost = if matches!(limit, Limit::Length(_)) { scale } else { 0 };
        Resource { atlas, tasks, capacity, per_cost }
    }

    pub fn counts_deadheading(&self) -> bool {
        self.per_cost > 0
    }

    #[inline]
    pub fn way(&self, from: Site, to: Site) -> Amount {
        if self.counts_deadheading() { self.per_cost * self.atlas.distance(from, to).0 } else { 0 }
    }

    /// What a route has used after one more service, if it can still get home.
    #[inline]
    pub fn after(&self, used: Amount, at: Site, next: usize) -> Option<Amount> {
        let [start, end] = [next % 2, 1 - next % 2].map(|end| self.atlas.ends[next / 2][end]);
        let used = used + self.way(at, start) + self.tasks[next / 2];
        (used + self.way(end, DEPOT) <= self.capacity).then_some(used)
    }
}

/// For each service and the depot, the services that may come next.
pub(super) type Successors = Vec<Vec<u32>>;

/// It only ever narrows, so a copy that is out of date still holds every route that matters.
#[derive(Clone)]
pub(super) struct Space {
    pub neighbourhoods: Arc<Neighbourhoods>,
    pub successors: Arc<Successors>,
}

impl Space {
    pub fn new(atlas: &Atlas) -> Space {
        let (fleet, services) = (atlas.fleet, 0..2 * atlas.ends.len() as u32);
        let after = |last: u32| {
            let (task, others) = (last as usize / 2, services.clone());
            let is_near = |other: usize| fleet.component(other) == fleet.component(task);
            others.filter(|&next| next / 2 != last / 2 && is_near(next as usize / 2)).collect()
        };
        let successors = services.clone().map(after).chain([services.clone().collect()]).collect();
        Space {
            neighbourhoods: Arc::new(Neighbourhoods::new(atlas)),
            successors: Arc::new(successors),
        }
    }
}
