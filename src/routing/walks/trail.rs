//! A route as all the steps that it takes in a windy graph.

use crate::graph::{Arc, ArcNumber, Vertex};
use crate::problem::itinerary::Event;
use crate::routing::{Service, WindyGraph};

/// What is shared out among the routes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Measure {
    /// The demands of the services.
    Load,
    /// The costs of all steps.
    Length,
}

/// One traversal of an arc.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub arc: ArcNumber,
    /// This is the arc's head.
    pub to: Vertex,
    /// It is set if the step serves the task of its edge.
    pub is_service: bool,
    /// The step counts for this much in its route's measure.
    pub weight: i64,
}

impl Measure {
    /// A step along an open arc, or one that can be served.
    pub fn step(self, graph: &WindyGraph, arc: ArcNumber, is_service: bool) -> Step {
        let data = graph.data();
        let service = if is_service { graph.service(arc) } else { None };
        let weight = match (self, service) {
            (Measure::Load, Some(service)) => data.demands[service.task].0,
            (Measure::Load, None) => 0,
            (Measure::Length, Some(service)) => data.mode(service).cost.0,
            (Measure::Length, None) => graph.costs[arc].unwrap_or_default().0,
        };
        Step { arc, to: graph.network().numbered(arc).to, is_service, weight }
    }
}

/// A closed walk from the base.
#[derive(Clone, Default)]
pub(super) struct Trail {
    pub steps: Vec<Step>,
    /// This is the weight of all steps.
    pub weight: i64,
}

impl Trail {
    pub fn new(steps: Vec<Step>) -> Trail {
        Trail { weight: steps.iter().map(|step| step.weight).sum(), steps }
    }

    /// The trail of a route with these services, in which these events happen. It unloads nowhere.
    pub fn of_route(
        graph: &WindyGraph,
        measure: Measure,
        services: &[Service],
        events: &[Event],
    ) -> Trail {
        let mut services = services.iter().map(|&service| (graph.arc(service), true));
        let arc_of = |event: &Event| match *event {
            Event::Drive { arc, is_service: false } => Some((arc, false)),
            Event::Drive { .. } | Event::Serve(_) => services.next(),
            Event::Unload(_) => None,
        };
        let mut arcs: Vec<(Arc, bool)> = events.iter().filter_map(arc_of).collect();
        let (relaxed, network) = (&graph.relaxed, graph.network());
        if let Some((&(first, _), &(last, _))) = arcs.first().zip(arcs.last())
            && relaxed.is_hub(relaxed.home())
        {
            arcs.insert(0, (network.arc(relaxed.spoke(first.from)).reversed(), false));
            arcs.push((network.arc(relaxed.spoke(last.to)), false));
        }
        let step = |(arc, is_service): (Arc, bool)| measure.step(graph, arc.number(), is_service);
        Trail::new(arcs.into_iter().map(step).collect())
    }

    /// Its services in order, each in some mode with the right direction.
    pub fn services(&self, graph: &WindyGraph) -> Vec<Service> {
        let served = self.steps.iter().filter(|step| step.is_service);
        served.map(|step| graph.service(step.arc).expect("only a task is served")).collect()
    }

    /// An open route, cut after its middle service. With only one it stays whole.
    pub fn halves(mut self, graph: &WindyGraph, measure: Measure) -> Vec<Trail> {
        let services =
            Vec::from_iter((0..self.steps.len()).filter(|&at| self.steps[at].is_service));
        let Some(&last) = services[..services.len() / 2].last() else { return vec![self] };
        let mut second = self.steps.split_off(last + 1);
        let spoke = graph.relaxed.spoke(self.steps[last].to);
        self.steps.push(measure.step(graph, 2 * spoke, false));
        second.insert(0, measure.step(graph, 2 * spoke + 1, false));
        vec![Trail::new(self.steps), Trail::new(second)]
    }

    /// Turns it round. The graph is symmetric.
    pub fn reverse(&mut self, graph: &WindyGraph) {
        self.steps.reverse();
        for step in &mut self.steps {
            if !graph.network().is_loop(step.arc / 2) {
                step.arc ^= 1;
                step.to = graph.network().numbered(step.arc).to;
            }
        }
    }
}
