//! A route as an order of tasks, whose modes are always the best for that order.
//!
//! Each stop keeps, for both modes, the least deadheading before it and after it. So any route made
//! of a beginning, a task and an ending is priced in constant time (Vidal 2017, *Node, edge, arc
//! routing and turn penalties*). A task with more than two modes keeps the pair with which it was inserted.

use std::ops::Range;

use super::trips::Trips;
use crate::cost::{Cost, Load};
use crate::routing::distances::{DEPOT, DistanceMatrix, ModePair, Site};
use crate::routing::{Service, Task};

/// A cost for each mode of a task.
type Labels = [Cost; 2];

/// A task in a route, or the depot at one of its ends. Its labels include the premiums of modes.
#[derive(Clone, Copy)]
pub(crate) struct Stop {
    /// At the depot it is `u32::MAX`.
    task: u32,
    /// This is the pair of the task's modes that the stop chooses from.
    pair: u32,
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
        Stop {
            task: u32::MAX,
            pair: u32::MAX,
            entries: [site; 2],
            exits: [site; 2],
            before: labels,
            after: labels,
        }
    }

    /// A stop whose labels are still to be set.
    #[inline]
    pub fn new(matrix: &DistanceMatrix, pair: ModePair) -> Stop {
        let sites = &matrix.pairs[pair];
        Stop {
            task: sites.first.task as u32,
            pair: pair as u32,
            entries: sites.entries,
            exits: sites.exits,
            ..Stop::depot(DEPOT)
        }
    }

    #[inline]
    pub fn task(&self) -> Task {
        self.task as Task
    }

    #[inline]
    pub fn pair(&self) -> ModePair {
        self.pair as ModePair
    }

    /// Whether the vehicle unloads before it. At the depot it does not.
    #[inline]
    pub fn starts_trip(&self, matrix: &DistanceMatrix) -> bool {
        matrix.pairs.get(self.pair()).is_some_and(|sites| sites.starts_trip)
    }

    /// The same stop with a new trip if it has none, and without if it has. Only its labels `after` hold.
    #[inline]
    pub fn toggled(&self, matrix: &DistanceMatrix) -> Stop {
        Stop { after: self.after, ..Stop::new(matrix, matrix.toggled(self.pair())) }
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
        let Stop { entries, exits, before, after, .. } = *self;
        Stop { entries: exits, exits: entries, before: after, after: before, ..*self }
    }

    /// Sets the labels `before`, for a route that comes from `previous`.
    #[inline]
    pub fn follow(&mut self, matrix: &DistanceMatrix, previous: &Stop) {
        let premiums = self.premiums(matrix);
        self.before[0] = previous.onwards(matrix.to(self.entries[0])) + premiums[0];
        self.before[1] = previous.onwards(matrix.to(self.entries[1])) + premiums[1];
    }

    /// Sets the labels `after`, for a route that goes on to `next`.
    #[inline]
    pub fn precede(&mut self, matrix: &DistanceMatrix, next: &Stop) {
        let premiums = self.premiums(matrix);
        self.after[0] = next.homewards(matrix.from(self.exits[0])) + premiums[0];
        self.after[1] = next.homewards(matrix.from(self.exits[1])) + premiums[1];
    }

    /// The distance from a site to the nearer entry of this stop, given the distances `from` it.
    #[inline]
    pub fn distance(&self, from: &[Cost]) -> Cost {
        from[self.entries[0] as usize].min(from[self.entries[1] as usize])
    }

    #[inline]
    fn premiums(&self, matrix: &DistanceMatrix) -> Labels {
        matrix.pairs.get(self.pair()).map_or([Cost::ZERO; 2], |sites| sites.premiums)
    }
}

/// An order of tasks, with labels that are always up to date.
pub(crate) struct Route {
    /// The first and the last are the depot, so tasks are at positions from 1.
    pub stops: Vec<Stop>,
    /// This is the demand of its tasks.
    pub load: Load,
    /// It is empty unless there are unloading sites.
    pub trips: Trips,
    /// This is the cost of its tasks, each in its cheapest mode.
    service: Cost,
}

impl Route {
    /// An empty route from a site and back.
    pub fn new(depot: Site) -> Route {
        Route {
            stops: vec![Stop::depot(depot); 2],
            load: Load::ZERO,
            trips: Trips::default(),
            service: Cost::ZERO,
        }
    }

    /// As `clone`, without allocating.
    pub fn copy_from(&mut self, other: &Route) {
        self.stops.clone_from(&other.stops);
        self.load = other.load;
        self.trips.copy_from(&other.trips);
        self.service = other.service;
    }

    /// The number of tasks.
    pub fn len(&self) -> usize {
        self.stops.len() - 2
    }

    pub fn tasks(&self) -> impl DoubleEndedIterator<Item = Task> + Clone {
        self.stops[1..=self.len()].iter().map(Stop::task)
    }

    pub fn pairs(&self) -> impl DoubleEndedIterator<Item = ModePair> {
        self.stops[1..=self.len()].iter().map(Stop::pair)
    }

    /// What it costs beyond its tasks in their cheapest modes.
    pub fn deadheading(&self) -> Cost {
        self.stops[0].after[0]
    }

    pub fn cost(&self) -> Cost {
        self.service + self.deadheading()
    }

    /// Puts tasks with these `pairs` of modes in the place of the stops at these positions.
    pub fn splice(&mut self, matrix: &DistanceMatrix, positions: Range<usize>, pairs: &[ModePair]) {
        debug_assert!(positions.start >= 1 && positions.end <= self.len() + 1);
        for stop in &self.stops[positions.clone()] {
            self.load -= matrix.data.demands[stop.task()];
            self.service -= matrix.pairs[stop.pair()].cost;
        }
        for sites in pairs.iter().map(|&pair| &matrix.pairs[pair]) {
            self.load += matrix.data.demands[sites.first.task];
            self.service += sites.cost;
        }
        let first = positions.start;
        match *pairs {
            [pair] if positions.is_empty() => self.stops.insert(first, Stop::new(matrix, pair)),
            _ => drop(self.stops.splice(positions, pairs.iter().map(|&p| Stop::new(matrix, p)))),
        }
        self.relabel(matrix, first, pairs.len());
        if matrix.data.graph.has_sites() {
            self.trips.weigh(matrix, self.stops[1..self.stops.len() - 1].iter().map(Stop::pair));
        }
        if matrix.data.terminals.len() > 1 {
            self.choose_terminal(matrix);
        }
    }

    /// Moves the route to the terminal that seems best, by what it would change at each end alone.
    fn choose_terminal(&mut self, matrix: &DistanceMatrix) {
        let (first, last) = (&self.stops[1], &self.stops[self.len()]);
        let estimate =
            |site: Site| first.homewards(matrix.from(site)) + last.onwards(matrix.to(site));
        let own = self.stops[0].exits[0];
        let terminals = matrix.data.terminal_numbers().map(|terminal| terminal as Site);
        let best = terminals.min_by_key(|&site| (estimate(site), site != own));
        if let Some(site) = best.filter(|&site| site != own && self.len() > 0) {
            let end = self.len() + 1;
            [self.stops[0], self.stops[end]] = [Stop::depot(site); 2];
            self.relabel(matrix, 1, self.len());
        }
    }

    /// Brings the labels up to date after so many `new` stops have come in at the position `first`.
    #[inline]
    fn relabel(&mut self, matrix: &DistanceMatrix, first: usize, new: usize) {
        let forwards = self.stops[first - 1..].iter_mut();
        relabel(forwards, new, |stop, other| stop.follow(matrix, other), |s| &mut s.before);
        let backwards = self.stops[..=first + new].iter_mut().rev();
        relabel(backwards, new, |stop, other| stop.precede(matrix, other), |s| &mut s.after);
    }

    /// Its tasks, each in the best mode.
    pub fn services(&self, matrix: &DistanceMatrix) -> Vec<Service> {
        let mut at = self.stops[0].exits[0];
        let mut services = Vec::with_capacity(self.len());
        for stop in &self.stops[1..=self.len()] {
            let rest = |mode: usize| matrix.distance(at, stop.entries[mode]) + stop.after[mode];
            let mode = usize::from(rest(1) < rest(0));
            services.push(matrix.service(2 * stop.pair() + mode));
            at = stop.exits[mode];
        }
        services
    }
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
