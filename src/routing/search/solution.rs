//! The working solution: routes that may exceed their limits, and changes that can be taken back.

use std::ops::Range;

use super::route::Route;
use crate::cost::{Cost, Load};
use crate::routing::distances::{DistanceMatrix, ModePair, Site};
use crate::routing::{Service, Task};

/// A position in a route: where a task is served, or where one could be inserted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    route: u32,
    position: u32,
}

impl Place {
    #[inline]
    pub fn new(route: usize, position: usize) -> Place {
        Place { route: route as u32, position: position as u32 }
    }

    /// Its route, as an index of [`WorkingSolution::routes`].
    #[inline]
    pub fn route(self) -> usize {
        self.route as usize
    }

    /// Its index among that route's stops.
    #[inline]
    pub fn position(self) -> usize {
        self.position as usize
    }
}

/// The resources of the vehicles.
#[derive(Clone, Copy)]
pub(crate) struct Limits {
    /// There are never more routes than this.
    pub routes: usize,
    /// A route's load should not exceed it.
    pub capacity: Load,
    /// A route's cost should not exceed it, if there is one.
    pub length: Option<Cost>,
}

/// By how much routes exceed their limits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Excess {
    pub load: Load,
    pub length: Cost,
}

impl Limits {
    #[inline]
    pub fn excess(&self, route: &Route) -> Excess {
        Excess {
            load: route.trips.overload().unwrap_or((route.load - self.capacity).max(Load::ZERO)),
            length: self.length.map_or(Cost::ZERO, |most| (route.cost() - most).max(Cost::ZERO)),
        }
    }
}

/// Routes that a search changes in place. Each task is served at most once.
pub(crate) struct WorkingSolution<'a> {
    pub matrix: &'a DistanceMatrix<'a>,
    /// Each route starts and ends at this site, until it finds another terminal better.
    pub depot: Site,
    pub limits: Limits,
    /// Some may be empty.
    pub routes: Vec<Route>,
    /// `places[t]` is where task t is served, if it is.
    pub places: Vec<Option<Place>>,
    /// This is the cost of all routes.
    pub cost: Cost,
    /// This is the excess of all routes.
    pub excess: Excess,
    /// These routes have changed since the last commit.
    pub changed: Vec<usize>,
    /// `originals[i]` is what route `changed[i]` was then. Further ones are spare memory.
    originals: Vec<Route>,
    /// These were the cost and the excess then.
    committed: (Cost, Excess),
}

impl<'a> WorkingSolution<'a> {
    /// A solution with these routes, which need not serve every task.
    pub fn new(
        matrix: &'a DistanceMatrix,
        depot: Site,
        limits: Limits,
        routes: &[Vec<ModePair>],
    ) -> Self {
        let mut solution = WorkingSolution {
            matrix,
            depot,
            limits,
            routes: routes.iter().map(|_| Route::new(depot)).collect(),
            places: vec![None; matrix.data.tasks().len()],
            cost: Cost::ZERO,
            excess: Excess::default(),
            changed: Vec::new(),
            originals: Vec::new(),
            committed: Default::default(),
        };
        for (index, tasks) in routes.iter().enumerate() {
            solution.splice(index, 1..1, tasks);
            solution.commit();
        }
        solution
    }

    /// The routes that are not empty, with each task in its best mode.
    pub fn services(&self) -> Vec<Vec<Service>> {
        let used = self.routes.iter().filter(|route| route.len() > 0);
        used.map(|route| route.services(self.matrix)).collect()
    }

    /// Whether all routes keep their limits.
    pub fn is_feasible(&self) -> bool {
        self.excess == Excess::default()
    }

    /// An empty route, unless all vehicles are in use.
    pub fn spare_route(&mut self) -> Option<usize> {
        let empty = self.routes.iter().rposition(|route| route.len() == 0);
        if empty.is_none() && self.routes.len() < self.limits.routes {
            self.routes.push(Route::new(self.depot));
            return Some(self.routes.len() - 1);
        }
        empty
    }

    /// Puts a task with this pair of modes before the stop that is now at this place.
    pub fn insert(&mut self, place: Place, pair: ModePair) {
        self.splice(place.route(), place.position()..place.position(), &[pair]);
    }

    /// Lets the stop at this place start a trip if it does not, and the other way round.
    pub fn toggle(&mut self, place: Place) {
        let pair = self.matrix.toggled(self.routes[place.route()].stops[place.position()].pair());
        self.splice(place.route(), place.position()..place.position() + 1, &[pair]);
    }

    /// Takes out the tasks at these positions of a route, and adds them to `removed`. If the vehicle
    /// unloaded among them or right after, it then does so in the gap only if it has to.
    pub fn remove(&mut self, route: usize, positions: Range<usize>, removed: &mut Vec<Task>) {
        removed.extend(self.routes[route].stops[positions.clone()].iter().map(|stop| stop.task()));
        let matrix = self.matrix;
        let stops = &self.routes[route].stops[positions.start..=positions.end];
        let unloads =
            matrix.data.graph.has_sites() && stops.iter().any(|stop| stop.starts_trip(matrix));
        let gap = positions.start;
        self.splice(route, positions, &[]);
        if unloads && gap <= self.routes[route].len() {
            let [before, after] = self.routes[route].trips.around(gap);
            let has_to = before > Load::ZERO && before + after > self.limits.capacity;
            if has_to != self.routes[route].stops[gap].starts_trip(matrix) {
                self.toggle(Place::new(route, gap));
            }
        }
    }

    /// Puts tasks with these `pairs` of modes in the place of a route's stops at these positions.
    pub fn splice(&mut self, index: usize, positions: Range<usize>, pairs: &[ModePair]) {
        self.remember(index);
        let route = &mut self.routes[index];
        for stop in &route.stops[positions.clone()] {
            // A task that moves may already have its place in the other route.
            self.places[stop.task()].take_if(|place| place.route() == index);
        }
        let first = positions.start;
        let old_cost = route.cost();
        let old_excess = self.limits.excess(route);
        route.splice(self.matrix, positions, pairs);
        let excess = self.limits.excess(route);
        self.cost += route.cost() - old_cost;
        self.excess.load += excess.load - old_excess.load;
        self.excess.length += excess.length - old_excess.length;
        self.locate(index, first);
    }

    /// Makes the changes so far final.
    pub fn commit(&mut self) {
        self.changed.clear();
        self.committed = (self.cost, self.excess);
    }

    /// Takes back all changes since the last commit. The tasks that have been inserted since, and
    /// were not served then, have to be named as `newcomers`.
    pub fn roll_back(&mut self, newcomers: impl IntoIterator<Item = Task>) {
        for task in newcomers {
            self.places[task] = None;
        }
        while let Some(index) = self.changed.pop() {
            std::mem::swap(&mut self.routes[index], &mut self.originals[self.changed.len()]);
            self.locate(index, 1);
        }
        (self.cost, self.excess) = self.committed;
    }

    /// Copies a route before its first change.
    fn remember(&mut self, index: usize) {
        if !self.changed.contains(&index) {
            if self.originals.len() == self.changed.len() {
                self.originals.push(Route::new(self.depot));
            }
            self.originals[self.changed.len()].copy_from(&self.routes[index]);
            self.changed.push(index);
        }
    }

    /// Notes the places of a route's tasks, from this position on.
    fn locate(&mut self, index: usize, first: usize) {
        let route = &self.routes[index];
        for (stop, position) in route.stops[first..=route.len()].iter().zip(first..) {
            self.places[stop.task()] = Some(Place::new(index, position));
        }
    }
}
