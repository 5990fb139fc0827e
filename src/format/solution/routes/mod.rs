//! Reads routes through a network, in whichever layout they are.
//!
//! Every layout first gives legs: steps that may not say which edge they take or whether they serve.
//! `choose` then makes steps of them.

mod choose;
mod join;
mod json;
mod layouts;
mod migrate;
mod selection;
mod sol;
mod walks;

use std::path::Path;

use rustc_hash::FxHashMap;

use self::choose::Duty;
pub(crate) use self::json::routes_from_json;
pub(crate) use self::sol::sol_text;
use super::plain::{self, Names};
use super::{Json, Leg, Submitted};
use crate::error::Result;
use crate::format::Text;
use crate::graph::{Edge, Vertex};
use crate::problem::operation::Operation;
use crate::problem::streets::Streets;
use crate::problem::{Routes, Stop, fleet, postman, rnc};

/// The legs of each route.
type Walks = Vec<Vec<Leg>>;

/// The stops of each route.
type Stops = Vec<Vec<Stop>>;

/// The instance for which routes are read.
#[derive(Clone, Copy)]
enum Problem<'a> {
    Postman(&'a postman::Instance),
    Fleet(&'a fleet::Instance),
    Covering(&'a rnc::Instance),
}

/// An instance, with the indexes that reading its routes needs.
struct Reader<'a> {
    /// This is the instance.
    problem: Problem<'a>,
    /// This is its network.
    streets: &'a Streets,
    /// This is how its fleet is run. A postman's is empty.
    operation: Operation,
    /// This finds vertices by their ids.
    names: Names<'a>,
    /// For each two vertices, the lesser first, these are the edges between them in the file's order.
    edges_between: FxHashMap<[Vertex; 2], Vec<Edge>>,
}

impl<'a> Reader<'a> {
    fn new(problem: Problem<'a>) -> Reader<'a> {
        let (streets, operation) = match problem {
            Problem::Postman(instance) => (&instance.streets, Operation::default()),
            Problem::Fleet(instance) => (&instance.streets, instance.operation.clone()),
            Problem::Covering(instance) => (&instance.streets, instance.operation.clone()),
        };
        let edges_between = by_ends(streets, streets.network.edges());
        Reader { problem, streets, operation, names: Names::new(&streets.ids), edges_between }
    }

    fn read(&self, text: &Text) -> Result<Submitted<Routes>> {
        let json = Json::detect(text)?;
        if json.is_none()
            && let Some(listed) = self.task_lists(text)?
        {
            let (walks, stops) = self.join_tasks(&listed.solution);
            let mut walks = listed.with(walks);
            self.rematch(&mut walks);
            return Ok(self.with_stops(self.choose_edges(walks, Duty::Serve)?, stops));
        }
        let mut stops = Stops::new();
        let mut walks = match &json {
            Some(json) if json::has_steps(json.solution()) => {
                let mut walks = Submitted::new(json::legs(json.solution())?, plain::cost_in(json));
                stops = json::stops(json.solution())?;
                self.interpret(&mut walks);
                if json.version().is_none() || json.is_from_first_release() {
                    self.rematch(&mut walks);
                }
                if json.is_from_first_release() {
                    self.serve_twins_once(&mut walks.solution);
                    walks.warnings.extend(self.moved_stop(&walks.solution));
                }
                walks
            }
            _ => self.plain_walks(text, json.as_ref())?,
        };
        if let Problem::Covering(_) = self.problem {
            // A stated cost is a length in all, which is neither of this problem's objectives.
            walks.claimed = json.as_ref().and_then(Json::objective);
        }
        let has_stops = !self.operation.stops.is_empty() || !self.operation.sites.is_empty();
        if matches!(self.problem, Problem::Fleet(_)) && has_stops && stops.iter().all(Vec::is_empty)
        {
            walks.warnings.push(
                "the file lists no stops, so no route serves a vertex or unloads; \
                 to say where they do, give each route its `stops` in JSON"
                    .to_owned(),
            );
        }
        let is_marked =
            matches!(self.problem, Problem::Fleet(_)) || !self.operation.service_costs.is_empty();
        let routes = self.choose_edges(walks, if is_marked { Duty::Serve } else { Duty::Cover })?;
        Ok(self.with_stops(routes, stops))
    }

    fn with_stops(&self, mut routes: Submitted<Routes>, stops: Stops) -> Submitted<Routes> {
        for (route, stops) in routes.solution.routes.iter_mut().zip(stops) {
            let respelled = |stop: Stop| Stop { at: self.names.respell(&stop.at), ..stop };
            route.stops = stops.into_iter().map(respelled).collect();
        }
        routes
    }

    /// Whether routes may start or end at the vertex with this id.
    fn is_base(&self, id: &str) -> bool {
        self.names
            .vertex(id)
            .is_some_and(|vertex| self.operation.terminals.as_flattened().contains(&vertex))
    }

    /// The edges between the vertices with these ids. There are none if an id is unknown.
    fn edges(&self, from: &str, to: &str) -> &[Edge] {
        let ends = self.names.vertex(from).zip(self.names.vertex(to));
        ends.and_then(|ends| self.edges_between.get(&unordered(ends))).map_or(&[], Vec::as_slice)
    }
}

/// All routes through a network are read here.
fn read(path: &Path, problem: Problem) -> Result<Submitted<Routes>> {
    Text::read(path, |text| Reader::new(problem).read(text))
}

fn unordered((u, v): (Vertex, Vertex)) -> [Vertex; 2] {
    [u.min(v), u.max(v)]
}

/// Groups edges by their ends.
fn by_ends(
    streets: &Streets,
    edges: impl Iterator<Item = Edge>,
) -> FxHashMap<[Vertex; 2], Vec<Edge>> {
    let mut groups: FxHashMap<_, Vec<Edge>> = FxHashMap::default();
    for edge in edges {
        groups.entry(unordered(streets.network.ends(edge))).or_default().push(edge);
    }
    groups
}

impl postman::Instance {
    /// Reads a walk from a result file, or from a list of its vertices or steps in text, CSV or JSON.
    /// Where a step names no edge, parallel edges are shared out at the least cost.
    pub fn read_routes(&self, path: impl AsRef<Path>) -> Result<Routes> {
        Ok(self.read_submitted(path.as_ref())?.solution)
    }

    pub(crate) fn read_submitted(&self, path: &Path) -> Result<Submitted<Routes>> {
        read(path, Problem::Postman(self))
    }
}

impl fleet::Instance {
    /// Reads routes from a result file, another solver's `.sol` file, or lists of vertices or steps.
    /// Where a file lists only the tasks, shortest paths join them.
    pub fn read_routes(&self, path: impl AsRef<Path>) -> Result<Routes> {
        Ok(self.read_submitted(path.as_ref())?.solution)
    }

    pub(crate) fn read_submitted(&self, path: &Path) -> Result<Submitted<Routes>> {
        read(path, Problem::Fleet(self))
    }
}

impl rnc::Instance {
    /// Reads routes from any file that [`fleet::Instance::read_routes`] takes.
    pub fn read_routes(&self, path: impl AsRef<Path>) -> Result<Routes> {
        Ok(self.read_submitted(path.as_ref())?.solution)
    }

    pub(crate) fn read_submitted(&self, path: &Path) -> Result<Submitted<Routes>> {
        read(path, Problem::Covering(self))
    }
}
