//! Routes as lists of the tasks that they serve. Shortest paths make walks of them.

use super::streets::Streets;
use super::{Routes, Step};
use crate::graph::{Arc, Dijkstra, Vertex};

/// For each vehicle, the tasks that it serves: in order, and each in its direction.
pub(crate) type Trips = Vec<Vec<Arc>>;

/// The routes must have passed the checker.
pub(crate) fn trips_of(routes: &Routes, streets: &Streets) -> Trips {
    let trips = routes.routes.iter().map(|route| {
        route.steps.iter().filter(|step| step.service).map(|step| streets.arc(step)).collect()
    });
    trips.filter(|trip: &Vec<Arc>| !trip.is_empty()).collect()
}

/// Writes out the deadheading between tasks.
pub(crate) struct Navigator<'a> {
    streets: &'a Streets,
    depot: Option<Vertex>,
    /// The legs from and to the depot are the long ones, so they share one search.
    from_depot: Dijkstra<'a>,
    search: Dijkstra<'a>,
}

impl<'a> Navigator<'a> {
    pub fn new(streets: &'a Streets, depot: Option<Vertex>) -> Self {
        let mut from_depot = Dijkstra::new(&streets.network);
        from_depot.start(depot).for_each(drop);
        Navigator { streets, depot, from_depot, search: Dijkstra::new(&streets.network) }
    }

    pub fn routes(&mut self, trips: &Trips) -> Routes {
        Routes::new(trips.iter().map(|trip| self.steps(trip)))
    }

    pub fn steps(&mut self, trip: &[Arc]) -> Vec<Step> {
        let (mut steps, mut at) = (Vec::new(), self.depot);
        for &service in trip {
            self.deadhead(at, Some(service.from), &mut steps);
            steps.push(self.streets.step(service, true));
            at = Some(service.to);
        }
        self.deadhead(at, self.depot, &mut steps);
        steps
    }

    /// Adds the steps of a shortest path, if it has both ends and there is one.
    pub fn deadhead(&mut self, from: Option<Vertex>, to: Option<Vertex>, steps: &mut Vec<Step>) {
        let Some((from, to)) = from.zip(to).filter(|(from, to)| from != to) else { return };
        let arcs: Vec<Arc> = if Some(from) == self.depot {
            let back: Vec<Arc> = self.from_depot.way_back(to).collect();
            back.into_iter().rev().map(Arc::reversed).collect()
        } else if Some(to) == self.depot {
            self.from_depot.way_back(from).collect()
        } else {
            self.search.start([to]).find(|&(vertex, _)| vertex == from);
            self.search.way_back(from).collect()
        };
        steps.extend(arcs.into_iter().map(|arc| self.streets.step(arc, false)));
    }
}
