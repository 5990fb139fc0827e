//! The checker: the problem's definition, applied to a walk.

use super::Instance;
use crate::error::quoted;
use crate::graph::{Edge, vertex_set};
use crate::problem::{Check, Routes};

impl Instance {
    /// Says what a walk costs, and names each break in it and each target that it leaves uncovered.
    ///
    /// Walking an edge covers, whatever the step's `service` says. A closed walk may be listed
    /// from any of its steps.
    pub fn check(&self, routes: &Routes) -> Check {
        let streets = &self.streets;
        let network = self.network();
        let mut violations = Vec::new();
        let walks = routes.routes.iter().filter(|route| !route.steps.is_empty());
        if let count @ 2.. = walks.clone().count() {
            violations.push(format!("there are {count} routes, and a postman has one"));
        }
        let steps: Vec<Option<Edge>> = walks
            .clone()
            .flat_map(|route| streets.trace(route, self.end.is_none(), &mut violations))
            .collect();
        let walked = vertex_set(network.size(), steps.iter().flatten().copied());

        if let Some((start, end)) = self.depot.zip(self.end) {
            let mut all = walks.flat_map(|route| &route.steps).peekable();
            let found = [all.peek().map(|step| &step.from), all.last().map(|step| &step.to)];
            for ((verb, vertex), found) in [("start", start), ("end", end)].into_iter().zip(found) {
                if found != Some(&streets.ids[vertex]) {
                    violations.push(format!(
                        "the walk does not {verb} at {}",
                        quoted(&streets.ids[vertex])
                    ));
                }
            }
        } else if let Some(depot) = self.depot.filter(|_| !steps.is_empty())
            && !network.incident(depot).iter().any(|&(edge, _)| walked[edge])
        {
            violations
                .push(format!("the walk does not pass the depot {}", quoted(&streets.ids[depot])));
        }
        let is_open = |&target: &usize| self.edge_of(target).is_none_or(|edge| !walked[edge]);
        let mut uncovered = vertex_set(self.targets.len(), self.targets.ones().filter(is_open));
        let mut left = uncovered.count_ones(..);
        let mut coverage = self.coverage();
        for edge in walked.ones() {
            if left == 0 {
                break;
            }
            for target in coverage.of(edge) {
                left -= usize::from(uncovered[target]);
                uncovered.remove(target);
            }
        }
        violations.extend(
            uncovered.ones().map(|target| format!("{} is not covered", self.describe(target))),
        );

        Check { objective: streets.length(&steps), violations }
    }
}
