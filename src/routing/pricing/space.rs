//! The routes that pricing searches: those within the limit, on legs that are still open, and with no
//! cycle that the neighbourhoods remember.

use std::sync::Arc;

use super::neighbourhoods::Neighbourhoods;
use crate::cost::{Cost, Load};
use crate::routing::distances::{DistanceMatrix, Distances};
use crate::routing::packing::PositiveSizes;
use crate::routing::{RoutingData, Service};

/// What a priced route may not exceed.
#[derive(Clone, Copy)]
pub(crate) enum Limit {
    Load(Load),
    Length(Cost),
    Both(Load, Cost),
}

impl Limit {
    /// The data's own limits.
    pub fn of(data: &RoutingData) -> Limit {
        data.longest
            .map_or(Limit::Load(data.capacity), |longest| Limit::Both(data.capacity, longest))
    }
}

/// An amount of a [`Resource`].
pub(super) type Amount = i64;

/// What routes use up, scaled so that each service takes some and every route ends.
pub(crate) struct Resource {
    /// For each service by its number, this is what it takes.
    pub(super) services: Vec<Amount>,
    /// No route takes more.
    pub(super) capacity: Amount,
    /// Deadheading takes this much for each unit of its cost.
    pub(super) per_cost: Amount,
    /// The way home may take this much less than deadheading does, by serving.
    pub(super) discounts: Amount,
    /// Routes may also have to keep this one. It plays no part in the order of labels.
    pub(super) second: Option<Box<Resource>>,
}

impl Resource {
    /// The load comes first, unless vehicles unload on their way. Then that is the length or, failing
    /// that, the number of services.
    pub fn new(matrix: &DistanceMatrix, limit: Limit) -> Resource {
        let data = matrix.data;
        let services = || (0..2 * matrix.pairs.len()).map(|number| matrix.service(number));
        let resource = |size: &dyn Fn(Service) -> Amount, capacity, per_cost| Resource {
            services: services().map(size).collect(),
            capacity,
            per_cost,
            discounts: per_cost * data.discounts().0,
            second: None,
        };
        let load = |Load(most)| resource(&|service| data.demands[service.task].0, most, 0);
        let length = |Cost(most)| resource(&|service| data.mode(service).cost.0, most, 1);
        let (first, second) = match (limit, data.graph.has_sites()) {
            (Limit::Load(most), false) => (load(most), None),
            (Limit::Load(most), true) => {
                (resource(&|_| 1, data.tasks().len() as Amount, 0), Some(load(most)))
            }
            (Limit::Length(longest), _) => (length(longest), None),
            (Limit::Both(most, longest), false) => (load(most), Some(length(longest))),
            (Limit::Both(most, longest), true) => (length(longest), Some(load(most))),
        };
        let least =
            |task| data.services(task).map(|service| first.services[matrix.number(service)]).min();
        let positive =
            PositiveSizes::new(&Vec::from_iter(data.tasks().filter_map(least)), first.capacity);
        Resource {
            services: first.services.iter().map(|&size| positive.size(size)).collect(),
            capacity: positive.capacity,
            per_cost: first.per_cost * positive.scale,
            discounts: first.discounts * positive.scale,
            second: second.map(Box::new),
        }
    }

    pub(super) fn counts_deadheading(&self) -> bool {
        self.per_cost > 0
    }
}

/// For each service by its number, and then for the depot, the services that may come next.
pub(crate) type Successors = Vec<Vec<u32>>;

/// It only ever narrows, so a copy that is out of date still holds every route that matters.
#[derive(Clone)]
pub(crate) struct Space {
    pub neighbourhoods: Arc<Neighbourhoods>,
    pub successors: Arc<Successors>,
}

impl Space {
    /// The space in which any service may follow any other that has a path to it.
    pub fn new(matrix: &DistanceMatrix) -> Space {
        let data = matrix.data;
        // A mode that only fills a pair is left out, unless it stands for its partner backwards.
        let is_needed = |service: &Service| {
            data.graph.is_symmetric() || data.services(service.task).any(|own| own == *service)
        };
        let services =
            Vec::from_iter((0..2 * matrix.pairs.len()).map(|number| matrix.service(number)));
        let needed = Vec::from_iter(services.iter().copied().filter(is_needed));
        let successors_of = |last: Option<Service>| {
            let may_follow = |&&next: &&Service| {
                last.is_none_or(|last| {
                    last.task != next.task && matrix.link(Some(last), Some(next)) < data.graph.apart
                })
            };
            let all = if last.as_ref().is_none_or(is_needed) { &needed[..] } else { &[] };
            all.iter().filter(may_follow).map(|&next| matrix.number(next) as u32).collect()
        };
        Space {
            neighbourhoods: Arc::new(Neighbourhoods::new(matrix)),
            successors: Arc::new(
                services.into_iter().map(Some).chain([None]).map(successors_of).collect(),
            ),
        }
    }
}
