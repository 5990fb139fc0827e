//! The checker: the problem's definition, applied to a walk.

use super::Instance;
use crate::cost::Decimal;
use crate::error::quoted;
use crate::graph::{ArcSet, take, vertex_set};
use crate::problem::{Check, Closure, Route, Routes};

impl Instance {
    /// Says what a walk costs, and names each break in it, each traffic rule that it breaks and each
    /// target that it leaves uncovered.
    ///
    /// Walking an edge covers, whatever the step's `service` says. A closed walk may be listed
    /// from any of its steps. Unless it is listed from the depot, it pays for the turn from its last step
    /// into its first.
    pub fn check(&self, routes: &Routes) -> Check {
        let mut violations = Vec::new();
        let walks = Vec::from_iter(routes.routes.iter().filter(|route| !route.steps.is_empty()));
        if let count @ 2.. = walks.len() {
            violations.push(format!("there are {count} routes, and a postman has one"));
        }
        let mut walked = ArcSet::with_capacity(2 * self.network().size());
        let mut objective = Some(Decimal::default());
        for walk in &walks {
            let trace = self.streets.trace(walk, self.closure(walk), &mut violations);
            walked.extend(trace.arcs.iter().flatten().map(|arc| arc.number()));
            objective = objective.zip(trace.cost).map(|(sum, cost)| sum.plus(cost));
        }
        violations.extend(self.missed_ends(&walks, &walked));
        violations.extend(self.uncovered(&walked));
        Check { objective, violations }
    }

    /// How this walk's last step has to stand to its first.
    pub(crate) fn closure(&self, walk: &Route) -> Closure {
        let start = walk.steps.first().map(|step| &step.from);
        match self.depot {
            _ if self.is_open => Closure::Open,
            Some(depot) if start == Some(&self.streets.ids[depot]) => Closure::AtDepot,
            _ => Closure::Cyclic,
        }
    }

    /// Names the start, the end or the depot where the walk is not.
    fn missed_ends(&self, walks: &[&Route], walked: &ArcSet) -> Vec<String> {
        let ids = &self.streets.ids;
        if !self.is_open {
            let is_missed = |&depot: &usize| {
                let mut arcs = self.network().arcs_from(depot);
                !walks.is_empty()
                    && !arcs.any(|a| walked[a.number()] || walked[a.reversed().number()])
            };
            let missed = self.depot.filter(is_missed).map(|depot| quoted(&ids[depot]));
            return Vec::from_iter(
                missed.map(|id| format!("the walk does not pass the depot {id}")),
            );
        } else if walks.is_empty() && self.has_free_end() {
            return Vec::new();
        }
        let first = walks.first().map(|walk| &walk.steps[0].from);
        let last = walks.last().and_then(|walk| walk.steps.last()).map(|step| &step.to);
        let mut violations = Vec::new();
        for (verb, wanted, found) in [("start", self.depot, first), ("end", self.end, last)] {
            if let Some(id) = wanted.map(|vertex| &ids[vertex]).filter(|&id| found != Some(id)) {
                violations.push(format!("the walk does not {verb} at {}", quoted(id)));
            }
        }
        violations
    }

    /// Names the targets that these arcs leave uncovered.
    fn uncovered(&self, walked: &ArcSet) -> Vec<String> {
        let arcs = || walked.ones().map(|number| self.network().numbered(number));
        let mut uncovered = self.sides();
        // Most targets are walked themselves, and that needs no search.
        for side in arcs().filter_map(|arc| self.own_side(arc)) {
            take(&mut uncovered, side);
        }
        let mut left = uncovered.count_ones(..);
        let mut coverage = self.coverage();
        for edge in vertex_set(self.network().size(), arcs().map(|arc| arc.edge)).ones() {
            if left == 0 {
                break;
            }
            for side in coverage.other_sides(edge) {
                left -= usize::from(take(&mut uncovered, side));
            }
        }
        uncovered
            .ones()
            .map(|side| format!("{} is not covered", self.describe_side(side)))
            .collect()
    }
}
