//! A solution under repair: routes that may be overloaded, and changes that can be taken back.

use std::ops::Range;

use super::trip::Trip;
use crate::cost::{Cost, Load};
use crate::solver::fleet::atlas::Atlas;
use crate::solver::fleet::tasks::{Service, Task};

/// Where a task is served.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub trip: u32,
    pub position: u32,
}

pub(crate) struct Draft<'a> {
    pub atlas: &'a Atlas<'a>,
    /// Some may be empty.
    pub trips: Vec<Trip>,
    pub places: Vec<Option<Place>>,
    pub cost: Cost,
    overload: Load,
    /// The trips changed since the last commit, and what they were.
    pub changed: Vec<usize>,
    originals: Vec<Trip>,
    committed: (Cost, Load),
}

impl<'a> Draft<'a> {
    pub fn new(atlas: &'a Atlas<'a>, routes: &[Vec<Service>]) -> Self {
        let mut draft = Draft {
            atlas,
            trips: routes.iter().map(|_| Trip::default()).collect(),
            places: vec![None; atlas.ends.len()],
            cost: Cost::ZERO,
            overload: Load::ZERO,
            changed: Vec::new(),
            originals: Vec::new(),
            committed: Default::default(),
        };
        for (trip, route) in routes.iter().enumerate() {
            draft.splice(trip, 1..1, &route.iter().map(|service| service.task).collect::<Vec<_>>());
            draft.commit();
        }
        draft
    }

    pub fn routes(&self) -> Vec<Vec<Service>> {
        self.trips
            .iter()
            .filter(|trip| trip.len() > 0)
            .map(|trip| trip.services(self.atlas))
            .collect()
    }

    #[inline]
    pub fn excess(&self, load: Load) -> Load {
        (load - self.atlas.fleet.capacity).max(Load::ZERO)
    }

    pub fn fits(&self, trip: &Trip) -> bool {
        self.excess(trip.load) == Load::ZERO
    }

    pub fn is_feasible(&self) -> bool {
        self.overload == Load::ZERO
    }

    /// The cost, with each unit of overload at this price.
    pub fn score(&self, penalty: f64) -> f64 {
        self.cost.as_f64() + penalty * self.overload.as_f64()
    }

    /// An empty trip, unless the whole fleet is in use.
    pub fn spare_trip(&mut self) -> Option<usize> {
        self.trips.iter().rposition(|trip| trip.len() == 0).or_else(|| {
            (self.trips.len() < self.atlas.fleet.most_routes).then(|| {
                self.trips.push(Trip::default());
                self.trips.len() - 1
            })
        })
    }

    /// Puts `tasks` in the place of a trip's stops at these positions.
    pub fn splice(&mut self, index: usize, positions: Range<usize>, tasks: &[Task]) {
        if !self.changed.contains(&index) {
            self.originals
                .resize_with(self.originals.len().max(self.changed.len() + 1), Trip::default);
            self.originals[self.changed.len()].copy_from(&self.trips[index]);
            self.changed.push(index);
        }
        for stop in &self.trips[index].stops[positions.clone()] {
            self.places[stop.task as Task].take_if(|place| place.trip == index as u32);
        }
        let (first, before) = (positions.start, (self.trips[index].cost(), self.trips[index].load));
        self.trips[index].splice(self.atlas, positions, tasks);
        self.cost += self.trips[index].cost() - before.0;
        self.overload += self.excess(self.trips[index].load) - self.excess(before.1);
        self.locate(index, first);
    }

    pub fn commit(&mut self) {
        self.changed.clear();
        self.committed = (self.cost, self.overload);
    }

    pub fn roll_back(&mut self) {
        while let Some(index) = self.changed.pop() {
            std::mem::swap(&mut self.trips[index], &mut self.originals[self.changed.len()]);
            self.locate(index, 1);
        }
        (self.cost, self.overload) = self.committed;
    }

    fn locate(&mut self, index: usize, first: usize) {
        let trip = &self.trips[index];
        for (stop, position) in trip.stops[first..=trip.len()].iter().zip(first as u32..) {
            self.places[stop.task as Task] = Some(Place { trip: index as u32, position });
        }
    }
}
