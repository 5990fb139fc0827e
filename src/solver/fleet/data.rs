//! Poses an instance to the routing core, and finds what plainly makes it infeasible.

use super::packing;
use crate::problem::fleet::Instance;
use crate::routing::infeasibility::{check_reach, check_tasks};
use crate::routing::{RoutingData, StateGraph};

impl Instance {
    /// Fails with the reason if there plainly is no solution.
    pub(super) fn routing_data<'a>(
        &self,
        graph: &'a StateGraph,
    ) -> Result<RoutingData<'a>, String> {
        let Instance { streets, demands, .. } = self;
        let mut data = RoutingData::new(graph, streets.required.clone(), self.depot);
        check_reach(&data, streets)?;
        data.demands = data.edges.iter().map(|&edge| demands.amounts[edge]).collect();
        data.capacity = demands.capacity;
        data.most_routes = data.most_routes.min(self.vehicles().unwrap_or(usize::MAX));

        let capacity = self.capacity();
        check_tasks(&data, streets, |task| {
            let demand = demands.express(data.demands[task]);
            (demand > capacity)
                .then(|| format!("has demand {demand}, above the capacity {capacity}"))
        })?;
        data.fewest_routes = packing::fewest_routes(&data);
        if data.fewest_routes <= data.most_routes {
            return Ok(data);
        }
        let is_divided = data.tasks().any(|task| data.component(task) != data.component(0));
        Err(format!(
            "the demands, {} in all{}, need at least {} vehicles of capacity {capacity}, \
             and the fleet has {}",
            demands.express(demands.total()),
            if is_divided { " and in separate parts of the network" } else { "" },
            data.fewest_routes,
            data.most_routes
        ))
    }
}
