//! Says whether a schedule is feasible, and how many vehicles it takes.

use super::{DEPOT, Instance, Round, Schedule};
use crate::cost::{Cost, Decimal, Load};
use crate::problem::Check;

/// Times are compared with this many decimals, which is more than any instance has.
const PLACES: u32 = 12;

impl Instance {
    /// Whether the schedule is feasible at the times that it states. Its objective is the number of
    /// routes that are not empty.
    pub fn check(&self, schedule: &Schedule) -> Check {
        let mut violations = Vec::new();
        let mut visits = vec![0; self.sites.len()];
        for (round, number) in schedule.routes.iter().zip(1..) {
            self.check_round(round, &mut visits, |fault| {
                violations.push(format!("route {number}: {fault}"))
            });
        }
        for site in self.customers().filter(|&site| visits[site] != 1) {
            let customer = self.sites.describe(site);
            violations.push(format!("{customer} is visited {} times", visits[site]));
        }
        let used = schedule.routes.iter().filter(|round| !round.visits.is_empty()).count();
        Check { objective: Some(Decimal::from(used as i64)), violations }
    }

    /// Follows one route, counts its `visits` to each site, and reports each fault.
    fn check_round(&self, round: &Round, visits: &mut [usize], mut report: impl FnMut(String)) {
        let stops = round.visits.len();
        let times = round.starts.len();
        if stops != times {
            report(format!("it has {stops} visits and {times} starts"));
        }
        let fine = |time: Cost| self.unit.express(time).floor_scaled(PLACES);
        let show = |time: i128| Decimal::new(time, PLACES);
        let mut at = DEPOT;
        let mut time = fine(self.windows[DEPOT].open);
        let mut load = Load::ZERO;
        for (index, id) in round.visits.iter().enumerate() {
            let site = match self.sites.find(id) {
                Ok(DEPOT) => Err("the depot is listed as a visit".to_owned()),
                found => found,
            };
            let Ok(site) = site.map_err(&mut report) else { continue };
            visits[site] += 1;
            load += self.demands.amounts[site];
            let Some(&start) = round.starts.get(index) else { continue };
            let arrival = time + fine(self.lead(at, site));
            let window = self.windows[site];
            time = start.floor_scaled(PLACES);
            let mut blame = |fault: &str, limit: i128| {
                let customer = self.sites.describe(site);
                report(format!("{customer} is served at {start}, {fault} {}", show(limit)))
            };
            if time < arrival {
                blame("and the vehicle cannot be there before", arrival);
            } else if at != DEPOT && time > arrival + fine(self.max_wait) {
                blame("after too long a wait from", arrival);
            }
            if time < fine(window.open) {
                blame("and may not be before", fine(window.open));
            } else if time > fine(window.close) {
                blame("and may not be after", fine(window.close));
            }
            at = site;
        }
        let back = time + fine(self.lead(at, DEPOT));
        let close = fine(self.windows[DEPOT].close);
        if back > close {
            report(format!(
                "it is back at {}, and the depot closes at {}",
                show(back),
                show(close)
            ));
        }
        if load > self.demands.capacity {
            let [load, capacity] = [load, self.demands.capacity].map(|l| self.demands.express(l));
            report(format!("its load {load} is above the capacity {capacity}"));
        }
    }
}
