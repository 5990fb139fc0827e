//! The checker: the problem's definition, applied to routes.

use rustc_hash::FxHashMap;

use super::Instance;
use crate::cost::{Decimal, Load};
use crate::problem::itinerary::Event;
use crate::problem::operation::Duty;
use crate::problem::{Check, Routes};

impl Instance {
    /// Says what the routes cost, and names each break, each broken rule, each overload, each route
    /// that is too long, and each task that is not served exactly once.
    ///
    /// Only a step that is marked as `service` serves, and only a listed stop serves or unloads. A route
    /// that passes the depot keeps its load.
    pub fn check(&self, routes: &Routes) -> Check {
        let Instance { streets, operation, .. } = self;
        let mut violations = Vec::new();
        let mut objective = Some(Decimal::default());
        let mut servers: FxHashMap<Duty, Vec<usize>> = FxHashMap::default();
        for (route, number) in routes.routes.iter().zip(1usize..) {
            let itinerary = operation.follow(streets, route, number, &mut violations);
            for duty in itinerary.events.iter().filter_map(|&event| operation.served(event)) {
                servers.entry(duty).or_default().push(number);
            }
            let faults = self.wrong_loads(&itinerary.events);
            violations.extend(faults.iter().map(|fault| format!("route {number} {fault}")));
            violations.extend(Routes::too_long(number, itinerary.cost, self.max_length));
            objective = objective.zip(itinerary.cost).map(|(sum, cost)| sum.plus(cost));
        }
        let optional = streets.required.zeroes().map(|edge| (Duty::Edge(edge), false));
        let mut all =
            Vec::from_iter(operation.duties(streets).map(|duty| (duty, true)).chain(optional));
        all.sort_by_key(|(duty, _)| duty.edge().unwrap_or(usize::MAX));
        for (duty, is_task) in all {
            let servers = servers.get(&duty).map_or(&[][..], Vec::as_slice);
            let list = || servers.iter().map(usize::to_string).collect::<Vec<_>>().join(", ");
            let fault = match (is_task, servers.len()) {
                (true, 1) | (false, 0) => continue,
                (true, 0) => "is not served".to_owned(),
                (true, times) => format!("is served {times} times, by routes {}", list()),
                (false, _) => format!("is no task, but route {} serves it", servers[0]),
            };
            violations.push(format!("{} {fault}", duty.describe(streets)));
        }
        violations.extend(routes.surplus(self.vehicles()));
        Check { objective, violations }
    }

    /// Says what is wrong with the loads of a route, as the rest of a sentence about it.
    fn wrong_loads(&self, events: &[Event]) -> Vec<String> {
        let has_sites = !self.operation.sites.is_empty();
        let mut faults = Vec::new();
        let mut load = Load::ZERO;
        for (trip, number) in events.split(|event| matches!(event, Event::Unload(_))).zip(1..) {
            let duties = trip.iter().filter_map(|&event| self.operation.served(event));
            load = Load(duties.fold(0, |sum, duty| self.demand(duty).0.saturating_add(sum)));
            if load > self.demands.capacity {
                let load = self.demands.express(load);
                let when = if has_sites { format!(" on its trip {number}") } else { String::new() };
                faults.push(format!("serves {load}{when}, above the capacity {}", self.capacity()));
            }
        }
        if has_sites && load > Load::ZERO {
            faults
                .push(format!("ends with a load of {}, and not empty", self.demands.express(load)));
        }
        faults
    }
}
