//! Turns the arcs of a walk into the steps that users get.

use crate::graph::{Arc, ArcSet, take};
use crate::problem::postman::Instance;
use crate::problem::{Closure, Routes};
use crate::routing::avoid_u_turns;

/// If a run ends before the cover sets are listed, marking the steps may search this many vertices.
const MARKING_BUDGET: usize = 2_000_000;

impl Instance {
    /// These arcs as steps, with none marked as service.
    pub(super) fn steps(&self, arcs: &[Arc]) -> Routes {
        let step = |&arc: &Arc| {
            let mut step = self.streets.step(arc, false);
            if arc.from == arc.to && self.two_sided.contains(arc.edge) {
                step.reversed = Some(arc.is_back);
            }
            step
        };
        Routes::new([arcs.iter().map(step).collect()])
    }

    /// The same traversals with few U-turns, and with those steps marked that cover something new. Once
    /// the budget for finding that out is spent, each arc is marked when it is first walked.
    pub(super) fn present(&self, arcs: &[Arc]) -> Routes {
        let is_cyclic = !self.is_open && self.depot.is_none();
        let closure = if is_cyclic { Closure::Cyclic } else { Closure::Open };
        let may_reverse = self.streets.rules.is_symmetric() && self.two_sided.is_clear();
        let mut routes = self.steps(&avoid_u_turns(&self.streets, arcs, closure, may_reverse));
        if !self.is_open && may_reverse {
            routes = self.streets.heed_one_ways(routes);
        }
        let mut coverage = self.coverage();
        let mut uncovered = self.sides();
        let mut left = uncovered.count_ones(..);
        let mut is_walked = ArcSet::with_capacity(2 * self.network().size());
        for step in &mut routes.routes[0].steps {
            let arc = self.streets.arc(step);
            let side = if self.two_sided.contains(arc.edge) { arc.number() } else { 2 * arc.edge };
            if left == 0 || is_walked.put(side) {
                continue;
            }
            if coverage.searched > MARKING_BUDGET {
                step.service = true;
                continue;
            }
            let newly =
                coverage.sides(arc).into_iter().filter(|&side| take(&mut uncovered, side)).count();
            left -= newly;
            step.service = newly > 0;
        }
        routes
    }
}
