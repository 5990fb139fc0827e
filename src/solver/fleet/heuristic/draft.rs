//! A solution under repair: routes that may exceed their limit, and changes that can be taken back.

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

/// What a route may not exceed.
#[derive(Clone, Copy)]
pub(crate) enum Limit {
    Load(Load),
    Length(Cost),
}

/// By how much routes exceed the limit, in its units.
type Excess = i64;

pub(crate) struct Draft<'a> {
    pub atlas: &'a Atlas<'a>,
    /// Some may be empty.
    pub trips: Vec<Trip>,
    pub places: Vec<Option<Place>>,
    pub cost: Cost,
    pub limit: Limit,
    most_trips: usize,
    excess: Excess,
    /// The trips changed since the last commit, and what they were.
    pub changed: Vec<usize>,
    originals: Vec<Trip>,
    committed: (Cost, Excess),
}

impl<'a> Draft<'a> {
    /// With no task served.
    pub fn new(atlas: &'a Atlas<'a>, limit: Limit, most_trips: usize) -> Self {
        Draft {
            atlas,
            trips: Vec::new(),
            places: vec![None; atlas.ends.len()],
            cost: Cost::ZERO,
            limit,
            most_trips,
            excess: 0,
            changed: Vec::new(),
            originals: Vec::new(),
            committed: Default::default(),
        }
    }

    /// Other routes under the same limits.
    pub fn with_routes(&self, routes: &[Vec<Service>]) -> Self {
        let mut draft = Draft::new(self.atlas, self.limit, self.most_trips);
        draft.trips.resize_with(routes.len(), Trip::default);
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
    pub fn excess(&self, trip: &Trip) -> Excess {
        match self.limit {
            Limit::Load(capacity) => (trip.load - capacity).0.max(0),
            Limit::Length(length) => (trip.cost() - length).0.max(0),
        }
    }

    pub fn is_feasible(&self) -> bool {
        self.excess == 0
    }

    /// The cost, with each unit of excess at this price.
    pub fn score(&self, penalty: f64) -> f64 {
        self.cost.as_f64() + penalty * self.excess as f64
    }

    /// An empty trip, unless the whole fleet is in use.
    pub fn spare_trip(&mut self) -> Option<usize> {
        self.trips.iter().rposition(|trip| trip.len() == 0).or_else(|| {
            (self.trips.len() < self.most_trips).then(|| {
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
        let (first, before) =
            (positions.start, (self.trips[index].cost(), self.excess(&self.trips[index])));
        self.trips[index].splice(self.atlas, positions, tasks);
        self.cost += self.trips[index].cost() - before.0;
        self.excess += self.excess(&self.trips[index]) - before.1;
        self.locate(index, first);
    }

    pub fn commit(&mut self) {
        self.changed.clear();
        self.committed = (self.cost, self.excess);
    }

    pub fn roll_back(&mut self) {
        while let Some(index) = self.changed.pop() {
            std::mem::swap(&mut self.trips[index], &mut self.originals[self.changed.len()]);
            self.locate(index, 1);
        }
        (self.cost, self.excess) = self.committed;
    }

    fn locate(&mut self, index: usize, first: usize) {
        let trip = &self.trips[index];
        for (stop, position) in trip.stops[first..=trip.len()].iter().zip(first as u32..) {
            self.places[stop.task as Task] = Some(Place { trip: index as u32, position });
        }
    }
}
