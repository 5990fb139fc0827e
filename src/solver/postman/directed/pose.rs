//! From an instance to its [`Circuit`], and from the circuit's walks to steps and back.
//!
//! A walk with a depot or with ends is closed through two *terminals*, each a junction with one state.
//! Free transitions lead from wherever the walk may end to the first, and from the second to wherever it
//! may start. A fixed transition joins them, so the walk pays for no turn there and passes only once.

use super::circuit::{Circuit, TransitionSet, busiest_component};
use crate::cost::Cost;
use crate::error::quoted;
use crate::format::counted;
use crate::graph::{Arc, Graph, Network, Vertex, vertex_set};
use crate::problem::postman::Instance;
use crate::problem::traffic::{History, State, States, Transition};
use crate::problem::{Closure, Routes};
use crate::run::Stopped;
use crate::solver::postman::reduce::{Reduction, apply_rules};
use crate::solver::postman::reduced::CoverSet;
use crate::solver::postman::walk::Walk;
use crate::solver::run_solver::Halt;

/// A message names at most this many targets.
const NAMED: usize = 5;
const REMEDY: &str = "--largest-component leaves out what cannot be entered, driven and left";

/// An instance's state graph, with its terminals if it has any.
pub(super) struct Posed<'a> {
    pub instance: &'a Instance,
    /// The states tell these apart.
    pub histories: Vec<History>,
    /// It has the instance's junctions and edges under their own numbers, and then those of the terminals.
    streets: Network,
    states: States,
    /// This is the transition between the terminals. It costs as much as the undirected models' last edge.
    closing: Option<usize>,
}

impl<'a> Posed<'a> {
    pub fn new(instance: &'a Instance, histories: Vec<History>) -> Self {
        let states = States::new(&instance.streets, &histories);
        let streets = instance.network().clone();
        let mut posed = Posed { instance, histories, streets, states, closing: None };
        if instance.is_open || instance.depot.is_some() {
            posed.add_terminals();
        }
        posed
    }

    fn add_terminals(&mut self) {
        let Posed { instance, streets, states, .. } = self;
        let order = streets.order();
        let arrivals = order + self.histories.len();
        let [finish, start] = [(); 2].map(|()| {
            states.junctions.push(streets.add_vertex());
            (streets.order() - 1, states.order() - 1)
        });
        // Heuristics that look at the streets alone must not take these edges for shortcuts.
        let far = instance.network().total_cost() + Cost(1);
        let mut edge = |from: Vertex, to: Vertex| Some(2 * streets.add_edge(from, to, far));
        let States { junctions, transitions } = states;
        self.closing = Some(transitions.len());
        let cost = instance.way_home().0;
        transitions.push(Transition {
            from: finish.1,
            to: start.1,
            cost,
            arc: edge(finish.0, start.0),
        });

        let allows = |wanted: Option<Vertex>, junction| wanted.is_none_or(|own| own == junction);
        for to in (0..order).filter(|&junction| allows(instance.depot, junction)) {
            transitions.push(Transition {
                from: start.1,
                to,
                cost: Cost::ZERO,
                arc: edge(start.0, to),
            });
        }
        let end = if instance.is_open { instance.end } else { instance.depot };
        let arcs = Vec::from_iter((0..order).map(|v| allows(end, v).then(|| edge(v, finish.0))));
        for from in 0..arrivals {
            if let Some(arc) = arcs[junctions[from]] {
                transitions.push(Transition { from, to: finish.1, cost: Cost::ZERO, arc });
            }
        }
    }

    /// The arc of the instance that a transition drives, if it drives one.
    pub fn arc(&self, transition: usize) -> Option<Arc> {
        let network = self.instance.network();
        let number = self.states.transitions[transition].arc?;
        (number < 2 * network.size()).then(|| network.numbered(number))
    }

    /// Lists the cover sets and, if `is_reduced`, drops each that contains another. The last set of a
    /// circuit with terminals is the closing transition.
    pub fn circuit(
        &self,
        is_reduced: bool,
        poll: impl Fn() -> Result<(), Stopped>,
    ) -> Result<(Circuit, Reduction), Halt> {
        let count = self.states.transitions.len();
        let mut sets = self.cover_sets(&poll)?;
        let fixed = vertex_set(count, self.closing);
        let usable = busiest_component(&self.states, &sets, &fixed);
        self.check_reach(&sets, &usable).map_err(Halt::Infeasible)?;

        let mut report = apply_rules(&mut sets, count, is_reduced, poll)?;
        let edge = |transition| self.arc(transition).map(|arc| arc.edge);
        report.edges = self.instance.network().size();
        report.stranded = vertex_set(report.edges, usable.ones().filter_map(edge)).count_zeroes(..);
        sets.extend(self.closing.map(|target| CoverSet { target, edges: vec![target] }));
        Ok((Circuit::new(self.streets.clone(), self.states.clone(), sets, fixed), report))
    }

    /// For each side that has to be covered, the transitions that do. There may be none.
    fn cover_sets(&self, poll: impl Fn() -> Result<(), Stopped>) -> Result<Vec<CoverSet>, Halt> {
        let instance = self.instance;
        instance.list_covers(&poll)?;
        let sides = instance.sides();
        let mut coverers = vec![Vec::new(); sides.len()];
        let mut coverage = instance.coverage();
        let mut entries = 0;
        for transition in 0..self.states.transitions.len() {
            let Some(arc) = self.arc(transition) else { continue };
            poll()?;
            for side in coverage.sides(arc) {
                coverers[side].push(transition);
                entries += 1;
            }
            Instance::check_entries(entries)?;
        }
        let set_of = |target| CoverSet { target, edges: std::mem::take(&mut coverers[target]) };
        Ok(sides.ones().map(set_of).collect())
    }

    /// Fails with the reason if the usable transitions miss a cover set, or do not lead to the end.
    fn check_reach(&self, sets: &[CoverSet], usable: &TransitionSet) -> Result<(), String> {
        let instance = self.instance;
        let id = |vertex: Vertex| quoted(&instance.streets.ids[vertex]);
        if let Some((start, end)) = instance.depot.zip(instance.end)
            && usable.is_clear()
        {
            return Err(format!(
                "no legal path leads from the start {} to the end {}",
                id(start),
                id(end)
            ));
        }
        if let Some((radius, far)) = instance.radius().zip(self.name_missed(sets, |_| true))
            && !instance.points.is_empty()
        {
            return Err(format!("no street passes within {radius} of {far}"));
        }
        let Some(missed) = self.name_missed(sets, |transition| usable[transition]) else {
            return Ok(());
        };
        let walk = match (instance.depot, instance.end) {
            (Some(depot), None) if !instance.is_open => {
                format!("from the depot {} and back", id(depot))
            }
            (Some(start), Some(end)) => format!("from {} to {}", id(start), id(end)),
            (Some(start), None) => format!("from {}", id(start)),
            (None, Some(end)) => format!("to {}", id(end)),
            (None, None) => "through the other streets".to_owned(),
        };
        Err(format!("no legal walk {walk} can cover {missed}; {REMEDY}"))
    }

    /// The reason why a circuit has no walk, although each cover set can be reached by itself.
    pub fn conflict(&self, circuit: &Circuit) -> String {
        let sets = &circuit.covering.cover_sets;
        let listed = &sets[..sets.len() - self.closing.iter().len()];
        match self.name_missed(listed, |transition| circuit.core[transition]) {
            Some(missed) => {
                format!("no one legal walk can cover all the rest and {missed}; {REMEDY}")
            }
            None => format!("no one legal walk can cover everything; {REMEDY}"),
        }
    }

    /// Counts and names the targets of the sets that have no member which `counts`, if there are any.
    fn name_missed(&self, sets: &[CoverSet], counts: impl Fn(usize) -> bool) -> Option<String> {
        let missed =
            Vec::from_iter(sets.iter().filter(|set| !set.edges.iter().any(|&t| counts(t))));
        let names = missed.iter().take(NAMED).map(|set| self.instance.describe_side(set.target));
        let names = Vec::from_iter(names).join(", ");
        let noun = if self.instance.points.is_empty() { "street" } else { "target" };
        match missed.len() {
            0 => None,
            1..=NAMED => Some(names),
            count => Some(format!("{}, such as {names}", counted(count, noun))),
        }
    }

    /// The arcs of a walk, in an order that can be driven.
    pub fn arcs(&self, walk: &Walk) -> Vec<Arc> {
        let Some(first) = self.closing.or(walk.edges().next()) else { return Vec::new() };
        let start = self.states.transitions[first].to;
        let tour = self.states.digraph().euler_tour(&walk.times, start, |_| 0);
        tour.into_iter().filter_map(|transition| self.arc(transition)).collect()
    }

    /// The walk of a user's routes, which must have passed the checker.
    pub fn walk_of(&self, routes: &Routes) -> Walk {
        let instance = self.instance;
        let route = routes.routes.iter().find(|route| !route.steps.is_empty());
        let mut arcs =
            route.map_or(Vec::new(), |r| instance.streets.arcs(r).into_iter().flatten().collect());
        if route.is_some_and(|route| instance.closure(route) == Closure::Cyclic) {
            let at_depot = arcs.iter().position(|arc| Some(arc.from) == instance.depot);
            arcs.rotate_left(at_depot.unwrap_or(0));
        }
        let graph = self.states.digraph();
        let transitions = &self.states.transitions;
        let exits = |state: State| graph.exits(state).map(|exit| exit.0);
        let drive = |mut state: State| {
            let mut taken = Vec::new();
            for arc in &arcs {
                let along =
                    |state| exits(state).find(|&t| transitions[t].arc == Some(arc.number()));
                let turn = exits(state)
                    .find(|&t| transitions[t].arc.is_none() && along(transitions[t].to).is_some());
                let street = along(turn.map_or(state, |turn| transitions[turn].to));
                let street = street.expect("the checker has found the walk legal");
                taken.extend(turn.into_iter().chain([street]));
                state = transitions[street].to;
            }
            (taken, state)
        };
        let mut start =
            arcs.first().map(|arc| arc.from).or(instance.depot).or(instance.end).unwrap_or(0);
        let (mut taken, mut end) = drive(start);
        match self.closing {
            Some(closing) => {
                let between = |from, to| exits(from).find(|&t| transitions[t].to == to);
                let Transition { from: finish, to: terminal, .. } = transitions[closing];
                let ends = [between(end, finish), Some(closing), between(terminal, start)];
                taken.extend(ends.map(|end| end.expect("the walk has the right ends")));
            }
            // A cyclic walk starts with the history that it ends with.
            None => {
                while end != start {
                    start = end;
                    (taken, end) = drive(start);
                }
            }
        }
        Walk::counting(transitions.len(), taken)
    }
}
