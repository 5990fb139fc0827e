//! The loads of a route that unloads on its way. A *trip* runs from one unloading to the next.

use crate::cost::Load;
use crate::routing::distances::{DistanceMatrix, ModePair};

/// The loads on either side of each leg of a route.
#[derive(Default)]
pub(crate) struct Trips {
    /// `loads[p]` is for the leg into position p: the load before it, and what the stops from there on add
    /// until the next unloading after that.
    loads: Vec<[Load; 2]>,
    /// `starts[p]` tells whether the stop at position p starts a trip.
    starts: Vec<bool>,
    /// All trips together exceed the capacity by this much.
    overload: Load,
}

impl Trips {
    /// As `clone`, without allocating.
    #[inline]
    pub fn copy_from(&mut self, other: &Trips) {
        self.loads.clone_from(&other.loads);
        self.starts.clone_from(&other.starts);
        self.overload = other.overload;
    }

    /// By how much all trips together exceed the capacity, if they have been weighed.
    #[inline]
    pub fn overload(&self) -> Option<Load> {
        (!self.loads.is_empty()).then_some(self.overload)
    }

    /// The two loads around the leg into a position.
    #[inline]
    pub fn around(&self, position: usize) -> [Load; 2] {
        self.loads.get(position).copied().unwrap_or_default()
    }

    /// Whether the stop at a position starts a trip.
    #[inline]
    pub fn starts_at(&self, position: usize) -> bool {
        self.starts.get(position).is_some_and(|&starts| starts)
    }

    /// Sets the loads for a route whose stops, without the depot, have these pairs of modes.
    pub fn weigh(
        &mut self,
        matrix: &DistanceMatrix,
        pairs: impl DoubleEndedIterator<Item = ModePair> + ExactSizeIterator + Clone,
    ) {
        let data = matrix.data;
        let stops = pairs.map(|pair| &matrix.pairs[pair]);
        let demands =
            stops.clone().map(|stop| data.demands[stop.first.task]).zip(1..stops.len() + 1);
        self.loads.clear();
        self.loads.resize(stops.len() + 2, [Load::ZERO; 2]);
        self.starts.clear();
        self.starts
            .extend([false].into_iter().chain(stops.map(|stop| stop.starts_trip)).chain([false]));
        self.overload = Load::ZERO;
        let mut load = Load::ZERO;
        for (demand, position) in demands.clone() {
            load = demand + if self.starts[position] { Load::ZERO } else { load };
            self.loads[position + 1][0] = load;
            self.overload += (load - data.capacity).clamp(Load::ZERO, demand);
        }
        load = Load::ZERO;
        for (demand, position) in demands.rev() {
            load += demand;
            self.loads[position][1] = load;
            if self.starts[position] {
                load = Load::ZERO;
            }
        }
    }
}
