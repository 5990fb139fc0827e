//! What it costs to insert a task, in constant time for each place.

use super::penalty::Penalties;
use super::route::{Route, Stop};
use super::solution::Limits;
use crate::cost::{Cost, Load};
use crate::routing::Task;
use crate::routing::distances::DistanceMatrix;

/// A task that is about to be inserted, with the distances that pricing its places needs.
pub(super) struct Insertion<'a> {
    /// For each mode, these are the distances to its entry.
    to_entry: [&'a [Cost]; 2],
    /// For each mode, these are the distances from its exit.
    from_exit: [&'a [Cost]; 2],
    /// This is the cost of mode 0.
    pub cost: Cost,
    /// Mode 1 costs this much more.
    premium: Cost,
    demand: Load,
}

/// Turns the deadheading that a route would have with the task into the rise of the penalised cost.
/// The cost of the task itself is not in that rise.
pub(super) struct Rise {
    /// This is the part that does not depend on the place.
    base: f64,
    /// Deadheading beyond this makes the route too long.
    free: f64,
    length_penalty: f64,
}

impl<'a> Insertion<'a> {
    #[inline]
    pub fn new(matrix: &'a DistanceMatrix, task: Task) -> Self {
        let sites = &matrix.tasks[task];
        Insertion {
            to_entry: [matrix.to(sites.entries[0]), matrix.to(sites.entries[1])],
            from_exit: [matrix.from(sites.exits[0]), matrix.from(sites.exits[1])],
            cost: sites.cost,
            premium: sites.premium,
            demand: matrix.data.demands[task],
        }
    }

    /// The deadheading of a whole route that has the task between these two stops.
    #[inline(always)]
    pub fn between(&self, previous: &Stop, next: &Stop) -> Cost {
        let by_mode = |mode: usize| {
            previous.onwards(self.to_entry[mode]) + next.homewards(self.from_exit[mode])
        };
        by_mode(0).min(by_mode(1) + self.premium)
    }

    /// The penalty for the overload that the task adds to a route, wherever it goes.
    #[inline]
    pub fn overload(&self, route: &Route, limits: &Limits, penalties: &Penalties) -> f64 {
        let added = (route.load + self.demand - limits.capacity).min(self.demand);
        penalties.load * added.max(Load::ZERO).as_f64()
    }

    /// `overload` is what [`Self::overload`] gave for this route.
    #[inline]
    pub fn rise(
        &self,
        route: &Route,
        overload: f64,
        limits: &Limits,
        penalties: &Penalties,
    ) -> Rise {
        let mut base = overload - route.deadheading().as_f64();
        let mut free = f64::INFINITY;
        if let Some(length) = limits.length {
            base -= penalties.length * limits.excess(route).length.as_f64();
            free = (length - route.cost() + route.deadheading() - self.cost).as_f64();
        }
        Rise { base, free, length_penalty: penalties.length }
    }
}

impl Rise {
    #[inline]
    pub fn with(&self, deadheading: Cost) -> f64 {
        let deadheading = deadheading.as_f64();
        self.base + deadheading + self.length_penalty * (deadheading - self.free).max(0.0)
    }
}
