//! Solutions that list only the tasks served: the `.sol` files of other solvers, and ours.

use super::layouts::{Listed, Number, Stop};
use super::{Problem, Reader, Walks, by_ends, layouts, unordered};
use crate::cost::Decimal;
use crate::error::Result;
use crate::format::Text;
use crate::format::solution::{Leg, NO_EDGE, Submitted};
use crate::graph::{Arc, Dijkstra, Edge, Network, Vertex};
use crate::problem::streets::Streets;
use crate::problem::{Routes, Step};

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

    /// Joins the stops by shortest paths. What is wrong in them is left for the checker to say.
    pub(super) fn join_tasks(&self, routes: &[Listed]) -> Walks {
        let tasks: Vec<Edge> = self.streets.required.ones().collect();
        let mut paths = ShortestPaths::new(&self.streets.network, self.depot);
        let depot = self.depot.map(|depot| &self.streets.ids[depot]);
        let home = depot.map(|depot| Stop::Depot(depot.clone()));
        let mut walks = Walks::new();
        for route in routes {
            let mut legs = Vec::new();
            // A route that names no depot at one of its ends goes to the instance's.
            let mut at = depot.filter(|_| !route.first().is_some_and(Stop::is_depot));
            let last = home.iter().filter(|_| !route.last().is_some_and(Stop::is_depot));
            let mut was_depot = false;
            for stop in route.iter().chain(last).filter(|stop| depot.is_some() || !stop.is_depot())
            {
                let (entry, exit) = match stop {
                    Stop::Task([from, to], _) => (from, to),
                    Stop::Depot(id) => (id, id),
                };
                if let Some(at) = at {
                    let is_named = was_depot || (stop.is_depot() && Some(entry) != depot);
                    legs.extend(self.deadheading(&mut paths, [at, entry], is_named));
                }
                if let Stop::Task(ends, number) = stop {
                    legs.push(self.service(ends, *number, &tasks));
                }
                at = Some(exit);
                was_depot = stop.is_depot() && at != depot;
            }
            walks.push(legs);
        }
        walks
    }

    /// A shortest path between two ids. If there is none, the checker sees a break, unless the path
    /// would have begun or ended the route at a vertex that the file `is_named`. So that gets a leg
    /// along no edge.
    fn deadheading(
        &self,
        paths: &mut ShortestPaths,
        ends: [&String; 2],
        is_named: bool,
    ) -> Vec<Leg> {
        let leg = |edge: usize, from: &String, to: &String| Leg {
            edge: Some(edge),
            service: Some(false),
            ..Leg::new(from, to)
        };
        let [from, to] = ends.map(|id| self.names.vertex(id));
        let path = from.zip(to).map(|(from, to)| paths.between(from, to)).unwrap_or_default();
        if path.is_empty() && is_named && (from != to || from.is_none()) {
            return vec![leg(NO_EDGE, ends[0], ends[1])];
        }
        let ids = &self.streets.ids;
        let along = |arc: Arc| leg(self.streets.number(arc.edge), &ids[arc.from], &ids[arc.to]);
        path.into_iter().map(along).collect()
    }

    /// A task's number among the `tasks` counts only if it fits the ends, since solvers number their own way.
    fn service(&self, [from, to]: &[String; 2], number: Option<Number>, tasks: &[Edge]) -> Leg {
        let edge = match number {
            Some(Number::OfEdge(number)) => Some(number),
            Some(Number::OfTask(number)) => {
                let task = tasks
                    .get(number.wrapping_sub(1))
                    .filter(|task| self.edges(from, to).contains(task));
                task.map(|&task| self.streets.number(task))
            }
            None => None,
        };
        Leg { edge, service: Some(true), ..Leg::new(from, to) }
    }
}

/// Finds the deadheading between the stops of a file.
struct ShortestPaths<'a> {
    depot: Option<Vertex>,
    /// The paths from and to the depot are the long ones, so they share this finished search.
    around_depot: Dijkstra<'a>,
    /// It runs from the end of each other path.
    search: Dijkstra<'a>,
}

impl<'a> ShortestPaths<'a> {
    fn new(network: &'a Network, depot: Option<Vertex>) -> Self {
        let mut around_depot = Dijkstra::new(network);
        around_depot.start(depot).finish();
        ShortestPaths { depot, around_depot, search: Dijkstra::new(network) }
    }

    /// The arcs of a shortest path, or none if there is no path.
    fn between(&mut self, from: Vertex, to: Vertex) -> Vec<Arc> {
        if Some(to) == self.depot {
            self.around_depot.way_back(from).collect()
        } else if Some(from) == self.depot {
            let way_home = Vec::from_iter(self.around_depot.way_back(to));
            way_home.into_iter().rev().map(Arc::reversed).collect()
        } else {
            self.search.start([to]).find(|&(vertex, _)| vertex == from);
            self.search.way_back(from).collect()
        }
    }
}

/// The course format. An id that is not plain is quoted as in JSON, and a task that has a parallel
/// one gets its edge's number as a third entry.
pub(crate) fn sol_text(streets: &Streets, routes: &Routes, objective: Option<Decimal>) -> String {
    let parallels = by_ends(streets, streets.required.ones());
    let id = |id: &str| match id.chars().all(layouts::is_plain) {
        true => id.to_owned(),
        false => serde_json::Value::from(id).to_string(),
    };
    let task = |step: &Step| match parallels
        [&unordered(streets.network.ends(streets.arc(step).edge))]
        .len()
    {
        1 => format!("({},{}),", id(&step.from), id(&step.to)),
        _ => format!("({},{},{}),", id(&step.from), id(&step.to), step.edge),
    };
    let routes = routes.routes.iter().map(|route| {
        format!(
            "0,{}0",
            route.steps.iter().filter(|step| step.service).map(task).collect::<String>()
        )
    });
    let cost = objective.map(|cost| format!("q {cost}\n")).unwrap_or_default();
    format!("s {}\n{cost}", routes.collect::<Vec<_>>().join(","))
}
