//! What it takes for steps to be a walk in a network. Every arc routing checker uses this.

use super::streets::Streets;
use super::{Route, Step};
use crate::cost::Decimal;
use crate::error::quoted;
use crate::graph::{Edge, Vertex};

impl Streets {
    /// The cost of these steps, unless one takes an unknown edge.
    pub fn length(&self, steps: &[Option<Edge>]) -> Option<Decimal> {
        let costs = steps.iter().map(|step| step.map(|edge| i128::from(self.network.cost(edge).0)));
        costs.sum::<Option<i128>>().map(|cost| Decimal::new(cost, self.unit.decimals))
    }

    /// Follows a walk and notes each break in it. Gives its edges, `None` for an unknown one.
    pub fn trace(
        &self,
        route: &Route,
        is_closed: bool,
        violations: &mut Vec<String>,
    ) -> Vec<Option<Edge>> {
        let mut edges = Vec::new();
        for (step, number) in route.steps.iter().zip(1..) {
            let edge = self.edge(step.edge);
            if let Some(fault) = self.fault(step, edge) {
                violations.push(format!("step {number} {fault}"));
            }
            edges.push(edge);
            if let Some(next) = route.steps.get(number).filter(|next| next.from != step.to) {
                let end = quoted(&step.to);
                let start = quoted(&next.from);
                let next = number + 1;
                violations.push(format!(
                    "the walk breaks: step {number} ends at {end}, and step {next} starts at {start}"
                ));
            }
        }
        if let Some((first, last)) = route.steps.first().zip(route.steps.last())
            && is_closed
            && first.from != last.to
        {
            let start = quoted(&first.from);
            let end = quoted(&last.to);
            violations
                .push(format!("the walk is not closed: it starts at {start} and ends at {end}"));
        }
        edges
    }

    /// As [`Self::trace`], for one of several routes, which starts and ends at the depot if there is one.
    pub fn trace_trip(
        &self,
        route: &Route,
        number: usize,
        depot: Option<Vertex>,
        violations: &mut Vec<String>,
    ) -> Vec<Option<Edge>> {
        let mut faults = Vec::new();
        let edges = self.trace(route, false, &mut faults);
        violations.extend(faults.iter().map(|fault| format!("route {number}: {fault}")));
        if let (Some(depot), Some(first), Some(last)) =
            (depot, route.steps.first(), route.steps.last())
        {
            for (verb, id) in [("starts", &first.from), ("ends", &last.to)] {
                if *id != self.ids[depot] {
                    let id = quoted(id);
                    let depot = quoted(&self.ids[depot]);
                    violations
                        .push(format!("route {number} {verb} at {id}, not at the depot {depot}"));
                }
            }
        }
        edges
    }

    /// Says what is wrong with a step along this edge, as the rest of a sentence about the step.
    fn fault(&self, step: &Step, edge: Option<Edge>) -> Option<String> {
        let goes = || format!("goes from {} to {}", quoted(&step.from), quoted(&step.to));
        let Some(edge) = edge else {
            return Some(match step.edge {
                0 => format!("{} along no edge", goes()),
                number => format!("takes edge {number}, which does not exist"),
            });
        };
        let (u, v) = self.network.ends(edge);
        let fits = |(u, v): (Vertex, Vertex)| self.ids[u] == step.from && self.ids[v] == step.to;
        (!fits((u, v)) && !fits((v, u)))
            .then(|| format!("{}, but takes {}", goes(), self.describe(edge)))
    }
}
