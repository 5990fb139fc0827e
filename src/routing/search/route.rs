//! A route as an order of tasks, whose modes are always the best for that order.
//!
//! Each stop keeps, for both modes, the least deadheading before it and after it. So any route made
//! of a beginning, a task and an ending is priced in constant time (Vidal 2017, *Node, edge, arc
//! routing and turn penalties*).

use std::ops::Range;

use crate::cost::{Cost, Load};
use crate::routing::distances::{DEPOT, DistanceMatrix, Site};
use crate::routing::{Service, Task};

/// A cost for each mode of a task.
type Labels = [Cost; 2];

/// A task in a route, or the depot at one of its ends. Its labels include the premiums of modes.
#[derive(Clone, Copy)]
pub(crate) struct Stop {
    /// At the depot it is `u32::MAX`.
    task: u32,
    entries: [Site; 2],
    exits: [Site; 2],
    /// For each mode, this is the least deadheading from the depot until the task is served so.
    before: Labels,
    /// For each mode, this is the least deadheading from starting the task so until the depot.
    after: Labels,
}

impl Stop {
    /// The start or the end of a route.
    pub fn depot(site: Site) -> Stop {
        let labels = [Cost::ZERO; 2];
        Stop { task: u32::MAX, entries: [site; 2], exits: [site; 2], before: labels, after: labels }
    }

    /// A stop whose labels are still to be set.
    #[inline]
    pub fn new(matrix: &DistanceMatrix, task: Task) -> Stop {
        let sites = &matrix.tasks[task];
        Stop { task: task as u32, entries: sites.entries, exits: sites.exits, ..Stop::depot(DEPOT) }
    }

    #[inline]
    pub fn task(&self) -> Task {
        self.task as Task
    }

    /// The least deadheading from the depot through this stop to a site, given the distances `to` it.
    #[inline]
    pub fn onwards(&self, to: &[Cost]) -> Cost {
        let by_mode = |mode: usize| self.before[mode] + to[self.exits[mode] as usize];
        by_mode(0).min(by_mode(1))
    }

    /// The least deadheading from a site through this stop to the depot, given the distances `from` it.
    #[inline]
    pub fn homewards(&self, from: &[Cost]) -> Cost {
        let by_mode = |mode: usize| from[self.entries[mode] as usize] + self.after[mode];
        by_mode(0).min(by_mode(1))
    }

    /// The deadheading of the route that goes as far as this stop, and then on from `next`.
    #[inline]
    pub fn join(&self, matrix: &DistanceMatrix, next: &Stop) -> Cost {
        let by_mode =
            |mode: usize| self.before[mode] + next.homewards(matrix.from(self.exits[mode]));
        by_mode(0).min(by_mode(1))
    }

    /// The sites between which that route deadheads from this stop to `next`.
    pub fn leg(&self, matrix: &DistanceMatrix, next: &Stop) -> (Site, Site) {
        let cost = |&(own, other): &(usize, usize)| {
            self.before[own]
                + matrix.distance(self.exits[own], next.entries[other])
                + next.after[other]
        };
        let best = [(0, 0), (0, 1), (1, 0), (1, 1)].into_iter().min_by_key(cost);
        best.map(|(own, other)| (self.exits[own], next.entries[other])).expect("there are modes")
    }

    /// The same stop in the route that runs the other way. Only a symmetric graph has that route.
    #[inline]
    pub fn mirrored(&self) -> Stop {
        let Stop { task, entries, exits, before, after } = *self;
        Stop { task, entries: exits, exits: entries, before: after, after: before }
    }

    /// Sets the labels `before`, for a route that comes from `previous`.
    #[inline]
    pub fn follow(&mut self, matrix: &DistanceMatrix, previous: &Stop) {
        self.before[0] = previous.onwards(matrix.to(self.entries[0]));
        self.before[1] = previous.onwards(matrix.to(self.entries[1])) + self.premium(matrix);
    }

    /// Sets the labels `after`, for a route that goes on to `next`.
    #[inline]
    pub fn precede(&mut self, matrix: &DistanceMatrix, next: &Stop) {
        self.after[0] = next.homewards(matrix.from(self.exits[0]));
        self.after[1] = next.homewards(matrix.from(self.exits[1])) + self.premium(matrix);
    }

    /// The distance from a site to the nearer entry of this stop, given the distances `from` it.
    #[inline]
    pub fn distance(&self, from: &[Cost]) -> Cost {
        from[self.entries[0] as usize].min(from[self.entries[1] as usize])
    }

    #[inline]
    fn premium(&self, matrix: &DistanceMatrix) -> Cost {
        matrix.tasks.get(self.task()).map_or(Cost::ZERO, |sites| sites.premium)
    }
}

/// An order of tasks, with labels that are always up to date.
pub(crate) struct Route {
    /// The first and the last are the depot, so tasks are at positions from 1.
    pub stops: Vec<Stop>,
    /// This is the demand of its tasks.
    pub load: Load,
    /// This is the cost of its tasks, each in mode 0.
    service: Cost,
}

impl Route {
    /// An empty route from a site and back.
    pub fn new(depot: Site) -> Route {
        Route { stops: vec![Stop::depot(depot); 2], load: Load::ZERO, service: Cost::ZERO }
    }

    /// As `clone`, without allocating.
    pub fn copy_from(&mut self, other: &Route) {
        self.stops.clone_from(&other.stops);
        self.load = other.load;
        self.service = other.service;
    }

    /// The number of tasks.
    pub fn len(&self) -> usize {
        self.stops.len() - 2
    }

    pub fn tasks(&self) -> impl DoubleEndedIterator<Item = Task> + Clone {
        self.stops[1..=self.len()].iter().map(Stop::task)
    }

    /// What it costs beyond its tasks in mode 0.
    pub fn deadheading(&self) -> Cost {
        self.stops[0].after[0]
    }

    pub fn cost(&self) -> Cost {
        self.service + self.deadheading()
    }

    /// Puts `tasks` in the place of the stops at these positions.
    pub fn splice(&mut self, matrix: &DistanceMatrix, positions: Range<usize>, tasks: &[Task]) {
        debug_assert!(positions.start >= 1 && positions.end <= self.len() + 1);
        for stop in &self.stops[positions.clone()] {
            self.load -= matrix.data.demands[stop.task()];
            self.service -= matrix.tasks[stop.task()].cost;
        }
        for &task in tasks {
            self.load += matrix.data.demands[task];
            self.service += matrix.tasks[task].cost;
        }
        let first = positions.start;
        match *tasks {
            [task] if positions.is_empty() => self.stops.insert(first, Stop::new(matrix, task)),
            _ => drop(self.stops.splice(positions, tasks.iter().map(|&t| Stop::new(matrix, t)))),
        }
        let forwards = self.stops[first - 1..].iter_mut();
        relabel(forwards, tasks.len(), |stop, other| stop.follow(matrix, other), |s| &mut s.before);
        let backwards = self.stops[..=first + tasks.len()].iter_mut().rev();
        relabel(
            backwards,
            tasks.len(),
            |stop, other| stop.precede(matrix, other),
            |s| &mut s.after,
        );
    }

    /// Its tasks, each in the best mode.
    pub fn services(&self, matrix: &DistanceMatrix) -> Vec<Service> {
        let mut at = self.stops[0].exits[0];
        let mut services = Vec::with_capacity(self.len());
        for stop in &self.stops[1..=self.len()] {
            let rest = |mode: usize| matrix.distance(at, stop.entries[mode]) + stop.after[mode];
            let mode = usize::from(rest(1) < rest(0));
            services.push(Service { task: stop.task(), mode });
            at = stop.exits[mode];
        }
        services
    }
}

/// These tasks in this order, each in the mode that makes the route cheapest.
pub(crate) fn best_modes(matrix: &DistanceMatrix, tasks: &[Task]) -> Vec<Service> {
    let mut route = Route::new(DEPOT);
    route.splice(matrix, 1..1, tasks);
    route.services(matrix)
}

/// Carries one kind of `labels` from the first stop on to the others, of which the first `new` have
/// none yet. `update` sets those of a stop from the one before it.
#[inline]
fn relabel<'a>(
    mut stops: impl Iterator<Item = &'a mut Stop>,
    new: usize,
    update: impl Fn(&mut Stop, &Stop),
    labels: impl Fn(&mut Stop) -> &mut Labels,
) {
    let mut previous = stops.next().expect("a change has a stop on each side");
    let mut shift = Cost::ZERO;
    for (index, stop) in stops.by_ref().enumerate() {
        let old = *labels(stop);
        update(stop, previous);
        shift = labels(stop)[0] - old[0];
        // Once both modes have changed alike, so have those of all stops that follow.
        if index >= new && labels(stop)[1] - old[1] == shift {
            break;
        }
        previous = stop;
    }
    for stop in stops {
        for label in labels(stop) {
            *label += shift;
        }
    }
}
