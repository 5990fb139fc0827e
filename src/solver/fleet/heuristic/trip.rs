//! A route as an order of tasks, whose directions are always the best for that order.
//!
//! Each stop keeps, for both directions, the least deadheading before it and after it. So any route
//! made of a beginning, a task and an ending is priced in constant time (Vidal 2017).

use crate::cost::{Cost, Load};
use crate::solver::fleet::atlas::{Atlas, DEPOT, Site};
use crate::solver::fleet::tasks::{Service, Task};

/// A cost for each end of a task.
pub(crate) type Labels = [Cost; 2];

#[derive(Clone, Copy)]
pub(crate) struct Stop {
    pub task: u32,
    pub ends: [Site; 2],
    /// The least deadheading from the depot, if the vehicle leaves this task at that end.
    pub before: Labels,
    /// The least deadheading to the depot, if the vehicle enters this task at that end.
    pub after: Labels,
}

const AT_DEPOT: Stop =
    Stop { task: u32::MAX, ends: [DEPOT; 2], before: [Cost::ZERO; 2], after: [Cost::ZERO; 2] };

pub(crate) struct Trip {
    /// The first and the last are the depot, so tasks are at positions from 1.
    pub stops: Vec<Stop>,
    pub load: Load,
    service: Cost,
}

impl Default for Trip {
    fn default() -> Trip {
        Trip { stops: vec![AT_DEPOT; 2], load: Load::ZERO, service: Cost::ZERO }
    }
}

impl Trip {
    pub fn copy_from(&mut self, other: &Trip) {
        self.stops.clone_from(&other.stops);
        (self.load, self.service) = (other.load, other.service);
    }

    /// The number of tasks.
    pub fn len(&self) -> usize {
        self.stops.len() - 2
    }

    pub fn tasks(&self) -> impl DoubleEndedIterator<Item = Task> + Clone {
        self.stops[1..=self.len()].iter().map(|stop| stop.task as Task)
    }

    pub fn deadheading(&self) -> Cost {
        self.stops[0].after[0]
    }

    pub fn cost(&self) -> Cost {
        self.service + self.deadheading()
    }

    /// Puts `tasks` in the place of the stops at these positions.
    pub fn splice(&mut self, atlas: &Atlas, positions: std::ops::Range<usize>, tasks: &[Task]) {
        for stop in &self.stops[positions.clone()] {
            self.load -= atlas.fleet.demands[stop.task as Task];
            self.service -= atlas.costs[stop.task as Task];
        }
        for &task in tasks {
            self.load += atlas.fleet.demands[task];
            self.service += atlas.costs[task];
        }
        let (first, behind) = (positions.start, positions.start + tasks.len());
        let stop = |&task: &Task| Stop { task: task as u32, ends: atlas.ends[task], ..AT_DEPOT };
        match tasks {
            [task] if positions.is_empty() => self.stops.insert(first, stop(task)),
            _ => drop(self.stops.splice(positions, tasks.iter().map(stop))),
        }
        relabel(atlas, self.stops[first - 1..].iter_mut(), tasks.len(), |stop| &mut stop.before);
        relabel(atlas, self.stops[..=behind].iter_mut().rev(), tasks.len(), |stop| &mut stop.after);
    }

    pub fn services(&self, atlas: &Atlas) -> Vec<Service> {
        let mut at = DEPOT;
        let direct = |stop: &Stop| {
            let [forth, back] =
                [0, 1].map(|end| atlas.distance(at, stop.ends[end]) + stop.after[end]);
            let service = Service { task: stop.task as Task, is_reversed: back < forth };
            at = atlas.end(service);
            service
        };
        self.stops[1..=self.len()].iter().map(direct).collect()
    }
}

/// These tasks in this order, in their best directions.
pub(crate) fn direct(atlas: &Atlas, tasks: &[Task]) -> Vec<Service> {
    let mut trip = Trip::default();
    trip.splice(atlas, 1..1, tasks);
    trip.services(atlas)
}

/// The least cost of getting to the site of `row` from a stop with these labels.
#[inline]
pub(crate) fn approach(row: &[Cost], ends: [Site; 2], labels: Labels) -> Cost {
    (labels[0] + row[ends[0] as usize]).min(labels[1] + row[ends[1] as usize])
}

/// Carries the labels of the first stop on to the others, of which the first `new` have none yet.
#[inline]
fn relabel<'a>(
    atlas: &Atlas,
    mut stops: impl Iterator<Item = &'a mut Stop>,
    new: usize,
    labels: impl Fn(&mut Stop) -> &mut Labels,
) {
    let first = stops.next().expect("a change has a stop on each side");
    let (mut ends, mut carried, mut shift) = (first.ends, *labels(first), Cost::ZERO);
    for (index, stop) in stops.by_ref().enumerate() {
        let (p, q) = (atlas.row(stop.ends[0]), atlas.row(stop.ends[1]));
        carried = [approach(q, ends, carried), approach(p, ends, carried)];
        ends = stop.ends;
        let old = std::mem::replace(labels(stop), carried);
        shift = carried[0] - old[0];
        // Once both directions have changed alike, so have all that follow.
        if index >= new && carried[1] - old[1] == shift {
            break;
        }
    }
    stops.for_each(|stop| labels(stop).iter_mut().for_each(|label| *label += shift));
}
