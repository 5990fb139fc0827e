//! The checker: the problem's definition, applied to a tour.

use super::{Instance, Role, Tour};
use crate::error::quoted;
use crate::graph::Vertex;
use crate::problem::Check;

impl Instance {
    /// Says what a tour costs, and lists all that is wrong with it.
    pub fn check(&self, tour: &Tour) -> Check {
        let mut violations = Vec::new();
        if tour.ids().is_empty() {
            violations.push("the tour is empty".to_owned());
        }
        let mut stops: Vec<Vertex> = Vec::new();
        let mut visits = vec![0usize; self.ids().len()];
        for id in tour.ids() {
            match self.vertex(id) {
                Some(vertex) => {
                    stops.push(vertex);
                    visits[vertex] += 1;
                }
                None => violations.push(format!("vertex {} is not in the instance", quoted(id))),
            }
        }
        for vertex in self.vertices() {
            let mut report = |fault: &str| {
                violations.push(format!("vertex {} {fault}", quoted(&self.ids()[vertex])));
            };
            match (self.role(vertex), visits[vertex]) {
                (Role::Visit, 0) => report("must be visited, and is not"),
                (Role::Cover, 1..) => report("is visited, and may only be covered"),
                (_, times @ 2..) => report(&format!("is visited {times} times")),
                (_, 0) if self.needs_cover(vertex) => {
                    let covers = |&stop: &Vertex| {
                        self.role(stop) != Role::Cover && self.covers(stop, vertex)
                    };
                    if !stops.iter().any(covers) {
                        report("is not covered");
                    }
                }
                _ => {}
            }
        }
        let legs = stops.iter().zip(stops.iter().cycle().skip(1));
        let cost = legs.map(|(&from, &to)| self.distances.between(from, to)).sum();
        let objective = (stops.len() == tour.ids().len()).then(|| self.unit.express(cost));
        Check { objective, violations }
    }
}
