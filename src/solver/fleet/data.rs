//! Poses an instance to the routing core, and finds what plainly makes it infeasible.

use super::packing;
use crate::cost::Load;
use crate::problem::fleet::Instance;
use crate::routing::infeasibility::{check_reach, check_tasks};
use crate::routing::packing::fewest_vehicles;
use crate::routing::{RoutingData, StateGraph};

impl Instance {
    pub(super) fn state_graph(&self) -> StateGraph<'_> {
        StateGraph::of_fleet(&self.streets, &self.operation, self.has_directions())
    }

    pub(super) fn routing_data<'a>(&self, graph: &'a StateGraph) -> RoutingData<'a> {
        let mut data =
            RoutingData::of_fleet(graph, &self.streets, &self.operation, |duty| self.demand(duty));
        data.capacity = self.demands.capacity;
        data.longest = self.longest();
        data.most_routes = data.most_routes.min(self.vehicles().unwrap_or(usize::MAX));
        if self.check_demands(&data).is_ok() {
            data.fewest_routes = fewest_by_load(&data).max(fewest_by_length(&data));
        }
        data
    }

    /// Fails with the reason if there plainly is no solution.
    pub(super) fn check_feasibility(&self, data: &RoutingData) -> Result<(), String> {
        let Instance { streets, demands, .. } = self;
        let round_trips = check_reach(data, streets, &self.operation)?;
        self.check_demands(data)?;
        if let Some((limit, &longest)) = self.max_length().zip(round_trips.iter().max()) {
            let discounts = data.discounts();
            let fault = |task: usize| {
                let length = streets.unit.express(round_trips[task]);
                (streets.unit.express(round_trips[task] - discounts) > limit)
                    .then(|| format!("needs a route of {length}, above the limit {limit}"))
            };
            let enough = streets.unit.express(longest);
            check_tasks(data, streets, fault)
                .map_err(|faults| format!("{faults}; --max-length {enough} reaches every task"))?;
        }
        let (fewest, most) = (data.fewest_routes, data.most_routes);
        match self.max_length() {
            _ if fewest <= most => Ok(()),
            Some(limit) if fewest > fewest_by_load(data) => Err(format!(
                "the services, {} long in all, need at least {fewest} routes of length {limit}, and the fleet has {most}",
                streets.unit.express(data.service_cost())
            )),
            _ => {
                let is_divided = data.tasks().any(|task| data.component(task) != data.component(0));
                Err(format!(
                    "the demands, {} in all{}, need at least {fewest} vehicles of capacity {}, and the fleet has {most}",
                    demands.express(self.total_demand()),
                    if is_divided { " and in separate parts of the network" } else { "" },
                    self.capacity(),
                ))
            }
        }
    }

    fn check_demands(&self, data: &RoutingData) -> Result<(), String> {
        let capacity = self.capacity();
        check_tasks(data, &self.streets, |task| {
            let demand = self.demands.express(data.demands[task]);
            (demand > capacity)
                .then(|| format!("has demand {demand}, above the capacity {capacity}"))
        })
    }
}

/// A vehicle that can unload on its way takes any load.
fn fewest_by_load(data: &RoutingData) -> usize {
    if data.graph.has_sites() { data.tasks().len().min(1) } else { packing::fewest_routes(data) }
}

/// The services alone have to fit into the routes.
fn fewest_by_length(data: &RoutingData) -> usize {
    data.longest.map_or(0, |longest| {
        let lengths = data.tasks().map(|task| Load(data.cost(task).min(longest).0));
        fewest_vehicles(&mut Vec::from_iter(lengths), Load(longest.0.max(1)))
    })
}
