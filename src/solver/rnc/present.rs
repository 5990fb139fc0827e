//! Translates between a covering fleet's lists of services and its routes, in which walking covers.

use rustc_hash::FxHashSet;

use crate::problem::Routes;
use crate::problem::itinerary::Event;
use crate::problem::operation::Duty;
use crate::problem::rnc::Instance;
use crate::routing::{Itineraries, RoutingData, ServiceLists};

impl Instance {
    pub(super) fn itineraries<'a>(&'a self, data: &'a RoutingData) -> Itineraries<'a> {
        Itineraries { streets: &self.streets, operation: &self.operation, data }
    }

    /// A solution as users get it.
    pub(super) fn present(&self, data: &RoutingData, solution: &ServiceLists) -> Routes {
        let itineraries = self.itineraries(data);
        let walks = self.walks(data, solution).into_iter().map(|walk| itineraries.straighten(walk));
        let routes = itineraries.routes(&self.mark_services(data, walks.collect()));
        if data.graph.is_symmetric() { self.streets.heed_one_ways(routes) } else { routes }
    }

    /// The services of a user's routes, which have passed the checker.
    pub(super) fn import(&self, data: &RoutingData, routes: &Routes) -> ServiceLists {
        let itineraries = self.itineraries(data);
        itineraries.services(&self.mark_services(data, itineraries.events(routes)))
    }

    /// Expands a solution into walks. A route whose tasks the earlier ones all pass is left out.
    pub(super) fn walks(&self, data: &RoutingData, solution: &ServiceLists) -> Vec<Vec<Event>> {
        let mut covered = FxHashSet::default();
        let mut walks = Vec::new();
        for (route, walk) in solution.iter().zip(self.itineraries(data).expand(solution)) {
            if route.iter().any(|service| !covered.contains(&data.duties[service.task])) {
                covered.extend(walk.iter().flat_map(|&event| self.covered_by(event)));
                walks.push(walk);
            }
        }
        self.mark_services(data, walks)
    }

    /// Serves each task where it is first covered, and drops routes that then serve none.
    fn mark_services(&self, data: &RoutingData, walks: Vec<Vec<Event>>) -> Vec<Vec<Event>> {
        let mut uncovered = FxHashSet::from_iter(data.duties.iter().copied());
        let mark = |walk: Vec<Event>| {
            let before = uncovered.len();
            let mut marked = Vec::with_capacity(walk.len());
            for event in walk {
                let first =
                    Vec::from_iter(self.covered_by(event).filter(|duty| uncovered.remove(duty)));
                let serve =
                    |vertex| first.contains(&Duty::Stop(vertex)).then_some(Event::Serve(vertex));
                if let Some(arc) = event.arc() {
                    marked.extend(serve(arc.from).filter(|_| arc.from != arc.to));
                    marked.push(Event::Drive {
                        arc,
                        is_service: first.iter().any(|duty| duty.edge().is_some()),
                    });
                }
                marked.extend(serve(event.place()));
            }
            (uncovered.len() < before).then_some(marked)
        };
        walks.into_iter().filter_map(mark).collect()
    }
}
