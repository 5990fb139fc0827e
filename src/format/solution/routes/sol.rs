//! Solutions that list only the tasks served: the `.sol` files of other solvers, and ours.

use super::join::{Graph, Joined, Joiner, Passage};
use super::layouts::{Entry, Listed, Number};
use super::{Problem, Reader, Stops, Walks, by_ends, layouts, unordered};
use crate::cost::Decimal;
use crate::error::Result;
use crate::format::Text;
use crate::format::solution::{Leg, NO_EDGE, Submitted};
use crate::graph::{Arc, Edge, Vertex};
use crate::problem::streets::Streets;
use crate::problem::{Action, Route, Routes, Step, Stop};

impl Reader<'_> {
    /// A fleet's routes in one of the layouts of `.sol` files, if the text has one.
    pub(super) fn task_lists(&self, text: &Text) -> Result<Option<Submitted<Vec<Listed>>>> {
        // A walk that passes a vertex named `s` has lines that start as the course's do.
        let is_walk = self.names.knows("s") && !text.as_str().contains('(');
        if is_walk || matches!(self.problem, Problem::Postman(_)) {
            return Ok(None);
        }
        layouts::parse(text)
    }

    /// Joins the entries by shortest legal paths. What is wrong in them is left for the checker to say.
    pub(super) fn join_tasks(&self, routes: &[Listed]) -> (Walks, Stops) {
        let tasks: Vec<Edge> = self.streets.required.ones().collect();
        let graph = Graph::new(self.streets);
        let mut joiner = Joiner::new(&graph, self.streets, self.operation.bases());
        let mut join = |entries: Listed| {
            let passages =
                entries.iter().enumerate().map(|(at, entry)| self.passages(&graph, entry, at == 0));
            let (joined, paths) = joiner.join(&Vec::from_iter(passages));
            (joined, self.walk_along(&entries, paths))
        };
        let walk = |route: &Listed| {
            let route = self.identify(route, &tasks);
            let walks =
                self.operation.terminals.iter().map(|&ends| join(self.between(ends, &route)));
            let best: Option<(Joined, _)> = walks.min_by(|a, b| a.0.cmp(&b.0));
            best.unwrap_or_else(|| {
                join(route.into_iter().filter(|entry| !entry.is_depot()).collect())
            })
            .1
        };
        routes.iter().map(walk).unzip()
    }

    /// Tells stops from edges, and turns the numbers of `tasks` into those of edges. A number counts only
    /// if it fits the ends, since solvers number their own way.
    fn identify(&self, route: &Listed, tasks: &[Edge]) -> Listed {
        let stops = &self.operation.stops;
        let identified = |entry: &Entry| {
            let Entry::Task(ends @ [from, to], number) = entry else { return entry.clone() };
            let head = self.names.vertex(to);
            let is_stop = match *number {
                Some(Number::OfTask(number)) => {
                    head.is_some() && stops.get(number.wrapping_sub(1)) == head.as_ref()
                }
                Some(Number::OfEdge(_)) => false,
                None => from == to && head.is_some_and(|head| stops.contains(&head)),
            };
            match *number {
                _ if is_stop => Entry::Stop(to.clone(), Action::Serve),
                Some(Number::OfTask(number)) => {
                    let task = tasks.get(number.wrapping_sub(1 + stops.len()));
                    let task = task.filter(|task| self.edges(from, to).contains(task));
                    Entry::Task(
                        ends.clone(),
                        task.map(|&task| Number::OfEdge(self.streets.number(task))),
                    )
                }
                _ => entry.clone(),
            }
        };
        let mut entries = Vec::from_iter(route.iter().map(identified));
        // Under turn costs, HGS-CARP names a stop by the arc that reaches it, and may list it before that arc.
        for (at, pair) in route.windows(2).enumerate() {
            if let [Entry::Task(first, _), Entry::Task(second, _)] = pair
                && first == second
                && matches!(entries[at..], [Entry::Stop(..), Entry::Task(..), ..])
            {
                entries.swap(at, at + 1);
            }
        }
        entries
    }

    /// A route that names no depot at one of its ends gets that of these.
    fn between(&self, ends: [Vertex; 2], route: &Listed) -> Listed {
        let [start, end] = ends.map(|end| Entry::Depot(self.streets.ids[end].clone()));
        let start = (!route.first().is_some_and(Entry::is_depot)).then_some(start);
        let end = (!route.last().is_some_and(Entry::is_depot)).then_some(end);
        start.into_iter().chain(route.iter().cloned()).chain(end).collect()
    }

    /// The ways to pass an entry. There are none if it names an unknown id.
    fn passages(&self, graph: &Graph, entry: &Entry, is_first: bool) -> Vec<Passage> {
        let [from, to] = entry.ends();
        let Some((tail, head)) = self.names.vertex(from).zip(self.names.vertex(to)) else {
            return Vec::new();
        };
        let Entry::Task(_, number) = entry else {
            return if is_first { graph.starting(tail) } else { graph.halting(tail) };
        };
        let is_meant = |arc: &Arc| match *number {
            _ if arc.to != head => false,
            Some(Number::OfEdge(number)) => self.streets.number(arc.edge) == number,
            _ => self.streets.required[arc.edge],
        };
        let mut arcs = Vec::from_iter(self.streets.network.arcs_from(tail).filter(is_meant));
        if arcs.is_empty() {
            arcs.push(Arc {
                edge: self.streets.network.size(),
                from: tail,
                to: head,
                is_back: false,
            });
        }
        graph.driving(&arcs)
    }

    /// The legs and the stops of a route that takes one of the `paths` to each entry.
    fn walk_along(&self, entries: &Listed, paths: Vec<Vec<Arc>>) -> (Vec<Leg>, Vec<Stop>) {
        let deadhead = |step: Step| Leg {
            edge: Some(step.edge),
            service: Some(false),
            reversed: step.reversed,
            ..Leg::new(step.from, step.to)
        };
        let is_stray = |entry: &Entry| entry.is_depot() && !self.is_base(entry.ends()[0]);
        let (mut legs, mut stops) = (Vec::new(), Vec::new());
        for (at, (entry, path)) in entries.iter().zip(paths).enumerate() {
            let [from, to] = entry.ends();
            // Without a path the checker sees a break, unless the route would have begun or ended at a
            // vertex that the file names. So that gets a leg along no edge.
            if let Some(before) =
                entries[..at].last().filter(|before| is_stray(before) || is_stray(entry))
                && let last = before.ends()[1]
                && path.is_empty()
                && (self.names.vertex(last) != self.names.vertex(from) || !self.names.knows(from))
            {
                legs.push(deadhead(Step::new(NO_EDGE, last, from, false)));
            }
            legs.extend(path.into_iter().map(|arc| deadhead(self.streets.step(arc, false))));
            match *entry {
                Entry::Task(_, number) => {
                    let edge =
                        if let Some(Number::OfEdge(edge)) = number { Some(edge) } else { None };
                    legs.push(Leg { edge, service: Some(true), ..Leg::new(from, to) });
                }
                Entry::Stop(_, action) => stops.push(Stop::new(legs.len(), from, action)),
                Entry::Depot(_) => {}
            }
        }
        (legs, stops)
    }
}

/// The course format. An id that is not plain is quoted as in JSON. A task that has a parallel one, or
/// is a loop at a stop, gets its edge's number as a third entry. A stop is `(v,v)`, and an unloading `[v]`.
pub(crate) fn sol_text(streets: &Streets, routes: &Routes, objective: Option<Decimal>) -> String {
    let parallels = by_ends(streets, streets.required.ones());
    let has_stops = routes.routes.iter().any(|route| !route.stops.is_empty());
    let id = |id: &str| match id.chars().all(layouts::is_plain) {
        true => id.to_owned(),
        false => serde_json::Value::from(id).to_string(),
    };
    let task = |step: &Step| {
        let ends = unordered(streets.network.ends(streets.arc(step).edge));
        match parallels[&ends].len() > 1 || (has_stops && step.from == step.to) {
            true => format!("({},{},{}),", id(&step.from), id(&step.to), step.edge),
            false => format!("({},{}),", id(&step.from), id(&step.to)),
        }
    };
    let stop = |stop: &Stop| match stop.action {
        Action::Serve => format!("({0},{0}),", id(&stop.at)),
        Action::Unload => format!("[{}],", id(&stop.at)),
    };
    let list = |route: &Route| {
        let tasks = route.steps.iter().zip(1..).filter(|(step, _)| step.service);
        let tasks = tasks.map(|(step, after)| (after, task(step)));
        let mut entries =
            Vec::from_iter(tasks.chain(route.stops.iter().map(|made| (made.after, stop(made)))));
        entries.sort_by_key(|entry| entry.0);
        format!("0,{}0", String::from_iter(entries.into_iter().map(|entry| entry.1)))
    };
    let cost = objective.map(|cost| format!("q {cost}\n")).unwrap_or_default();
    format!("s {}\n{cost}", Vec::from_iter(routes.routes.iter().map(list)).join(","))
}
