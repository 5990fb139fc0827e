//! The fewest vehicles that load, time and the windows allow.

use crate::cost::{Cost, Load};
use crate::graph::{large_clique, vertex_set};
use crate::problem::vrptw::{DEPOT, Instance, Schedule, Site};
use crate::run::{Scoreboard, Stopped};

impl Instance {
    /// Why there is no solution, if that is so. Otherwise each customer can have a vehicle.
    pub(crate) fn infeasibility(&self) -> Option<String> {
        let demands = &self.demands;
        self.customers().find_map(|site| {
            let earliest = self.earliest(site);
            let latest = self.latest(site);
            let fault = if demands.amounts[site] > demands.capacity {
                let [demand, capacity] =
                    [demands.amounts[site], demands.capacity].map(|l| demands.express(l));
                format!("has demand {demand}, above the capacity {capacity}")
            } else if earliest > latest {
                let [earliest, latest] = [earliest, latest].map(|time| self.unit.express(time));
                format!(
                    "cannot be served before {earliest}, and its window and the way back \
                     allow no later than {latest}"
                )
            } else {
                return None;
            };
            Some(format!("{} {fault}", self.sites.describe(site)))
        })
    }

    /// The first time at which a service can start. No detour is shorter than the direct way, since
    /// travel times keep the triangle inequality.
    fn earliest(&self, site: Site) -> Cost {
        self.windows[site].open.max(self.windows[DEPOT].open + self.lead(DEPOT, site))
    }

    /// The last time at which it can start, and leave time for the way back.
    fn latest(&self, site: Site) -> Cost {
        self.windows[site].close.min(self.windows[DEPOT].close - self.lead(site, DEPOT))
    }

    /// Whether one route can serve both in this order. Others may come between, so a limit on
    /// waiting rules nothing out.
    fn may_precede(&self, first: Site, second: Site) -> bool {
        let demands = &self.demands.amounts;
        demands[first] + demands[second] <= self.demands.capacity
            && self.earliest(first) + self.lead(first, second) <= self.latest(second)
    }
}

/// The vehicles that the demand fills.
pub(super) fn by_load(instance: &Instance) -> Cost {
    Cost(instance.demands.total().vehicles(instance.demands.capacity) as i64)
}

/// The best of the three bounds. The instance must be feasible.
pub(super) fn fewest_vehicles(
    instance: &Instance,
    board: &Scoreboard<Schedule>,
) -> Result<Cost, Stopped> {
    let order = instance.sites.len();
    let day = instance.windows[DEPOT];
    // Two customers are rivals if no route can serve both. The depot has none.
    let mut rivals = vec![vertex_set(order, [])];
    // Each customer takes its service, and the shortest way to any site that can come next.
    let mut busy = Cost::ZERO;
    for site in instance.customers() {
        board.poll()?;
        let others = instance.customers().filter(|&other| other != site);
        let is_rival = |&other: &Site| {
            !instance.may_precede(site, other) && !instance.may_precede(other, site)
        };
        rivals.push(vertex_set(order, others.clone().filter(is_rival)));
        let nexts = others.filter(|&next| instance.may_precede(site, next));
        busy +=
            nexts.map(|next| instance.lead(site, next)).fold(instance.lead(site, DEPOT), Cost::min);
    }
    let by_time = Load(busy.0).vehicles(Load((day.close - day.open).0));
    let by_windows = large_clique(&rivals).len().min(instance.customers().len());
    Ok(by_load(instance).max(Cost(by_time.max(by_windows) as i64)))
}
