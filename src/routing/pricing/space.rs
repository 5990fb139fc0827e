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
}

/// An amount of a [`Resource`].
pub(super) type Amount = i64;

/// What routes use up: load or length, scaled so that each service takes some and every route ends.
pub(crate) struct Resource {
    /// For each service by its number, this is what it takes.
    pub(super) services: Vec<Amount>,
    /// No route takes more.
    pub(super) capacity: Amount,
    /// Deadheading takes this much for each unit of its cost.
    pub(super) per_cost: Amount,
}

impl Resource {
    pub fn new(data: &RoutingData, limit: Limit) -> Resource {
        let size = |service: Service| match limit {
            Limit::Load(_) => data.demands[service.task].0,
            Limit::Length(_) => data.mode(service).cost.0,
        };
        let (Limit::Load(Load(most)) | Limit::Length(Cost(most))) = limit;
        let least = data.tasks().map(Service::both).map(|[one, other]| size(one).min(size(other)));
        let positive = PositiveSizes::new(&Vec::from_iter(least), most);
        let services = data.tasks().flat_map(Service::both).map(|s| positive.size(size(s)));
        let per_cost = if matches!(limit, Limit::Length(_)) { positive.scale } else { 0 };
        Resource { services: services.collect(), capacity: positive.capacity, per_cost }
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
        let services = || matrix.data.tasks().flat_map(Service::both);
        let successors_of = |last: Option<Service>| {
            let may_follow = |&next: &Service| {
                last.is_none_or(|last| last.task != next.task)
                    && matrix.link(last, Some(next)) < matrix.data.graph.apart
            };
            services().filter(may_follow).map(|next| next.number() as u32).collect()
        };
        Space {
            neighbourhoods: Arc::new(Neighbourhoods::new(matrix)),
            successors: Arc::new(services().map(Some).chain([None]).map(successors_of).collect()),
        }
    }
}
