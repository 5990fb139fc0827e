//! The checker: the problem's definition, applied to routes.

use super::{Goal, Instance};
use crate::cost::Decimal;
use crate::problem::{Check, Routes};

impl Instance {
    /// Gives the objective, and names each break, each route that is too long, and each required
    /// edge that no route walks.
    ///
    /// Walking an edge covers it, whatever the step's `service` says.
    pub fn check(&self, routes: &Routes) -> Check {
        let streets = &self.streets;
        let mut violations = Vec::new();
        let mut uncovered = streets.required.clone();
        let mut longest = Some(Decimal::default());
        for (route, number) in routes.routes.iter().zip(1..) {
            let trace = streets.trace_trip(route, number, Some(self.depot), &mut violations);
            for edge in trace.edges() {
                uncovered.remove(edge);
            }
            let length = trace.cost;
            if let Some((length, limit)) =
                length.zip(self.max_length()).filter(|(length, limit)| length > limit)
            {
                violations
                    .push(format!("route {number} is {length} long, above the limit {limit}"));
            }
            longest = longest.zip(length).map(|(longest, length)| longest.max(length));
        }
        violations.extend(
            uncovered.ones().map(|edge| format!("{} is not covered", streets.describe(edge))),
        );
        violations.extend(routes.surplus(self.vehicles()));
        let objective = match self.goal {
            Goal::FewestVehicles { .. } => Some(Decimal::from(routes.used() as i64)),
            Goal::ShortestRoutes { .. } => longest,
        };
        Check { objective, violations }
    }
}
