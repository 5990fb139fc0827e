//! The directed part of the relaxation: the deadheading and the services as one circulation in the state
//! graph.
//!
//! Each edge's z is then the sum of the transitions that cross it, so that all undirected cuts still
//! apply. A transition pays what it costs beyond its edges, and a mode beyond its task's cheapest.

use std::ops::Range;

use super::graph::RelaxationGraph;
use crate::cost::Cost;
use crate::graph::{Digraph, Edge, Graph};
use crate::mip::Side;
use crate::routing::{Service, State, Task};

/// In the row on lengths, the limit is below this. The verifier rounds in the same way.
const FINEST: i64 = 100_000;

/// A flow is an arc of the circulation. They are numbered from 0: the transitions, then for each terminal
/// the way from its end to its start, and then the modes of each task.
pub(crate) type Flow = usize;

/// A constraint on the flows.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum FlowRow {
    /// The edge's deadheading is that of the transitions.
    Sum(Edge),
    /// As many vehicles leave the state as enter it.
    Balance(State),
    /// The task is served in one mode.
    Served(Task),
    /// There are at least as many routes as the demands and the services need.
    Fewest,
    /// There are no more routes than vehicles.
    Most,
    /// The routes together are no longer than their limits together.
    Length,
}

/// The flows of a relaxation.
pub(crate) struct Circulation<'a> {
    graph: &'a RelaxationGraph<'a>,
    /// There are at most this many routes.
    most_routes: usize,
    /// None is longer, if there is a limit.
    longest: Option<Cost>,
    /// Its arcs are the flows, at their whole costs.
    pub flows: Digraph,
    /// It has each flow turned round.
    reversed: Digraph,
    /// These flows count the routes of each terminal.
    pub closings: Range<Flow>,
    /// These are the modes that have flows. An empty vehicle may pass for a loaded one, so a mode that
    /// loads an empty vehicle needs none.
    services: Vec<Service>,
    /// `crossers[e]` are the transitions that cross edge e, once for each time.
    crossers: Vec<Vec<Flow>>,
}

impl<'a> Circulation<'a> {
    pub fn new(graph: &'a RelaxationGraph<'a>, most_routes: usize, longest: Option<Cost>) -> Self {
        let data = graph.data;
        let transitions = data.graph.transitions();
        let mut crossers = vec![Vec::new(); graph.network.size()];
        for transition in 0..data.graph.moves.len() {
            graph.crossings(transition).for_each(|edge| crossers[edge].push(transition));
        }
        let keeps_layer = |&service: &Service| {
            data.starts_trip(service) == data.graph.is_empty(data.mode(service).exit)
        };
        let services =
            Vec::from_iter(data.tasks().flat_map(|task| data.services(task)).filter(keeps_layer));
        let closings = data.terminals.iter().map(|&[start, end]| (end, start, Cost::ZERO));
        let modes = services
            .iter()
            .map(|&service| data.mode(service))
            .map(|mode| (mode.entry, mode.exit, mode.cost));
        let flows =
            Digraph::new(transitions.order(), transitions.arcs().chain(closings).chain(modes));
        let first = data.graph.moves.len();
        Circulation {
            graph,
            most_routes,
            longest,
            reversed: flows.reversed(),
            flows,
            closings: first..first + data.terminals.len(),
            services,
            crossers,
        }
    }

    pub fn all(&self) -> Range<Flow> {
        0..self.closings.end + self.services.len()
    }

    /// The service that a flow is, if it is one.
    pub fn service(&self, flow: Flow) -> Option<Service> {
        Some(self.services[flow.checked_sub(self.closings.end)?])
    }

    /// What a flow costs beyond the undirected relaxation.
    pub fn premium(&self, flow: Flow) -> Cost {
        match self.service(flow) {
            Some(service) => self.flows.arc(flow).2 - self.graph.data.cost(service.task),
            None if self.closings.contains(&flow) => Cost::ZERO,
            None => self.graph.premium(flow),
        }
    }

    /// The greatest value of a flow.
    pub fn upper(&self, flow: Flow) -> i64 {
        if self.service(flow).is_some() { 1 } else { self.graph.paths() }
    }

    pub fn rows(&self) -> impl Iterator<Item = FlowRow> {
        let data = self.graph.data;
        let sums = self.graph.deadheaded().map(FlowRow::Sum);
        sums.chain((0..self.flows.order()).map(FlowRow::Balance))
            .chain(data.tasks().map(FlowRow::Served))
            .chain([FlowRow::Fewest, FlowRow::Most])
            .chain(self.longest.map(|_| FlowRow::Length))
    }

    /// Gives a row's terms on the flows, and returns its side. A sum also has the edge's z, times 1.
    pub fn row(&self, row: FlowRow, mut term: impl FnMut(Flow, i64)) -> Side {
        let data = self.graph.data;
        let mut terms = |flows: &mut dyn Iterator<Item = Flow>, factor| {
            flows.for_each(|flow| term(flow, factor))
        };
        match row {
            FlowRow::Sum(edge) => {
                terms(&mut self.crossers[edge].iter().copied(), -1);
                Side::Exactly(0)
            }
            FlowRow::Balance(state) => {
                for (graph, factor) in [(&self.flows, 1), (&self.reversed, -1)] {
                    terms(
                        &mut graph.exits(state).filter(|exit| exit.1 != state).map(|exit| exit.0),
                        factor,
                    );
                }
                Side::Exactly(0)
            }
            FlowRow::Served(task) => {
                let [first, last] =
                    [task, task + 1].map(|task| self.services.partition_point(|s| s.task < task));
                terms(&mut (self.closings.end + first..self.closings.end + last), 1);
                Side::Exactly(1)
            }
            FlowRow::Fewest => {
                terms(&mut self.closings.clone(), 1);
                Side::AtLeast(data.fewest_routes as i64)
            }
            FlowRow::Most => {
                terms(&mut self.closings.clone(), -1);
                Side::AtLeast(-(self.most_routes as i64))
            }
            FlowRow::Length => {
                let longest = self.longest.expect("only a limit has this row").0;
                let unit = longest / FINEST + 1;
                terms(&mut self.closings.clone(), longest / unit);
                for (flow, (_, _, cost)) in
                    self.flows.arcs().enumerate().filter(|(_, arc)| arc.2.0 >= unit)
                {
                    term(flow, -(cost.0 / unit).min(FINEST));
                }
                Side::AtLeast(0)
            }
        }
    }
}
