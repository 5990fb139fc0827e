//! What it costs to insert a task, in constant time for each place.

use super::penalty::Penalties;
use super::route::{Route, Stop};
use super::solution::Limits;
use crate::cost::{Cost, Load};
use crate::routing::distances::{DistanceMatrix, ModePair};

/// A task that is about to be inserted with one pair of its modes, and with the distances that pricing its places needs.
pub(super) struct Insertion<'a> {
    /// For each mode, these are the distances to its entry.
    to_entry: [&'a [Cost]; 2],
    /// For each mode, these are the distances from its exit.
    from_exit: [&'a [Cost]; 2],
    /// This is the cost of the task's cheapest mode.
    pub cost: Cost,
    /// At best the task takes the place of this much deadheading, along its own edge.
    pub saving: f64,
    /// For each mode, it costs this much more than the cheapest.
    premiums: [Cost; 2],
    demand: Load,
    pub starts_trip: bool,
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
    pub fn new(matrix: &'a DistanceMatrix, pair: ModePair) -> Self {
        let sites = &matrix.pairs[pair];
        Insertion {
            to_entry: [matrix.to(sites.entries[0]), matrix.to(sites.entries[1])],
            from_exit: [matrix.from(sites.exits[0]), matrix.from(sites.exits[1])],
            cost: sites.cost,
            saving: sites.driving_cost.as_f64(),
            premiums: sites.premiums,
            demand: matrix.data.demands[sites.first.task],
            starts_trip: sites.starts_trip,
        }
    }

    /// The deadheading of a whole route that has the task between these two stops.
    #[inline(always)]
    pub fn between(&self, previous: &Stop, next: &Stop) -> Cost {
        let by_mode = |mode: usize| {
            previous.onwards(self.to_entry[mode]) + next.homewards(self.from_exit[mode])
        };
        (by_mode(0) + self.premiums[0]).min(by_mode(1) + self.premiums[1])
    }

    /// The penalty for the overload that the task adds to a route, wherever it goes.
    #[inline]
    pub fn overload(&self, route: &Route, limits: &Limits, penalties: &Penalties) -> f64 {
        let added = (route.load + self.demand - limits.capacity).min(self.demand);
        penalties.load * added.max(Load::ZERO).as_f64()
    }

    /// With unloading sites: what the task adds to the overload on a leg with these `loads` around it, if
    /// the next stop is toggled or not. With that come the unloadings that it adds, from −1 to 2. It is
    /// `None` where there would be more for nothing.
    #[inline]
    pub fn trip_overload(
        &self,
        loads: [Load; 2],
        next_starts_trip: bool,
        toggles: bool,
        capacity: Load,
    ) -> Option<(Load, i8)> {
        let [before, after] = loads;
        let over = |load: Load| (load - capacity).max(Load::ZERO);
        let overload = |demand: Load, unloads: [bool; 2]| match unloads {
            [false, false] => over(before + demand + after),
            [true, false] => over(before) + over(demand + after),
            [false, true] => over(before + demand) + over(after),
            [true, true] => over(before) + over(demand) + over(after),
        };
        let now = overload(Load::ZERO, [false, next_starts_trip]);
        let unloads = [self.starts_trip, next_starts_trip != toggles];
        let new = overload(self.demand, unloads);
        let more = i8::from(unloads[0]) + i8::from(unloads[1]) - i8::from(next_starts_trip);
        // A task without demand may be served by an empty vehicle on its way home.
        let is_idle = more > 0
            && self.demand > Load::ZERO
            && new >= overload(self.demand, [false, next_starts_trip]);
        (!is_idle).then_some((new - now, more))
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
