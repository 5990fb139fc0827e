//! The checker: the problem's definition, applied to routes.

use rustc_hash::FxHashSet;

use super::{Goal, Instance};
use crate::cost::Decimal;
use crate::problem::itinerary::Event;
use crate::problem::operation::Duty;
use crate::problem::{Check, Routes};

impl Instance {
    /// Gives the objective, and names each break, each broken rule, each route that is too long, and
    /// each task that no route covers.
    ///
    /// Walking an edge covers it, whatever the step's `service` says, unless serving it costs more.
    /// Passing a stop covers it.
    pub fn check(&self, routes: &Routes) -> Check {
        let Instance { streets, operation, .. } = self;
        let mut violations = Vec::new();
        let mut covered = FxHashSet::default();
        let mut longest = Some(Decimal::default());
        for (route, number) in routes.routes.iter().zip(1..) {
            let itinerary = operation.follow(streets, route, number, &mut violations);
            covered.extend(itinerary.events.iter().flat_map(|&event| self.covered_by(event)));
            violations.extend(Routes::too_long(number, itinerary.cost, self.max_length()));
            longest = longest.zip(itinerary.cost).map(|(longest, length)| longest.max(length));
        }
        let uncovered = operation.duties(streets).filter(|duty| !covered.contains(duty));
        violations
            .extend(uncovered.map(|duty| format!("{} is not covered", duty.describe(streets))));
        violations.extend(routes.surplus(self.vehicles()));
        let objective = match self.goal {
            Goal::FewestVehicles { .. } => Some(Decimal::from(routes.used() as i64)),
            Goal::ShortestRoutes { .. } => longest,
        };
        Check { objective, violations }
    }

    /// What an event covers if that is a duty, in the order in which the vehicle meets it.
    pub(crate) fn covered_by(&self, event: Event) -> impl Iterator<Item = Duty> {
        let operation = &self.operation;
        let duties = match event {
            Event::Drive { arc, is_service } => {
                let is_free = operation.service_premium(&self.streets, arc).0 == 0;
                let stop = |vertex| (!operation.stops.is_empty()).then_some(Duty::Stop(vertex));
                [stop(arc.from), (is_service || is_free).then(|| operation.duty(arc)), stop(arc.to)]
            }
            _ => [operation.served(event), None, None],
        };
        duties.into_iter().flatten()
    }
}
