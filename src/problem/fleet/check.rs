//! The checker: the problem's definition, applied to routes.

use super::Instance;
use crate::cost::{Decimal, Load};
use crate::graph::Arc;
use crate::problem::{Check, Routes};

impl Instance {
    /// Says what the routes cost, and names each break, each overload, and each task that is not
    /// served exactly once.
    ///
    /// Only a step that is marked as `service` serves. A route that passes the depot keeps its load.
    pub fn check(&self, routes: &Routes) -> Check {
        let streets = &self.streets;
        let demands = &self.demands;
        let mut violations = Vec::new();
        let mut objective = Some(Decimal::default());
        let mut servers = vec![Vec::new(); streets.network.size()];
        for (route, number) in routes.routes.iter().zip(1usize..) {
            let trace = streets.trace_trip(route, number, self.depot, &mut violations);
            let mut load = Load::ZERO;
            for (_, arc) in route.steps.iter().zip(&trace.arcs).filter(|(step, _)| step.service) {
                let Some(Arc { edge, .. }) = *arc else { continue };
                load = Load(load.0.saturating_add(demands.amounts[edge].0));
                servers[edge].push(number);
            }
            if load > demands.capacity {
                let load = demands.express(load);
                let capacity = self.capacity();
                violations
                    .push(format!("route {number} serves {load}, above the capacity {capacity}"));
            }
            objective = objective.zip(trace.cost).map(|(sum, cost)| sum.plus(cost));
        }
        for (edge, servers) in servers.iter().enumerate() {
            let list = || servers.iter().map(usize::to_string).collect::<Vec<_>>().join(", ");
            let fault = match (streets.required[edge], servers.len()) {
                (true, 1) | (false, 0) => continue,
                (true, 0) => "is not served".to_owned(),
                (true, times) => format!("is served {times} times, by routes {}", list()),
                (false, _) => format!("is no task, but route {} serves it", servers[0]),
            };
            violations.push(format!("{} {fault}", streets.describe(edge)));
        }
        violations.extend(routes.surplus(self.vehicles()));
        Check { objective, violations }
    }
}
