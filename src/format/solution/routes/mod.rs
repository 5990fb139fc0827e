//! Reads routes through a network, in whichever layout they are.
//!
//! Every layout first gives legs: steps that may not say which edge they take or whether they serve.
//! `choose` then makes steps of them.

mod choose;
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
use crate::problem::streets::Streets;
use crate::problem::{Routes, fleet, postman, rnc};

/// The legs of each route.
type Walks = Vec<Vec<Leg>>;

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
    /// Each route of a fleet starts and ends here. Open routes and postmen have none.
    depot: Option<Vertex>,
    /// This finds vertices by their ids.
    names: Names<'a>,
    /// For each two vertices, the lesser first, these are the edges between them in the file's order.
    edges_between: FxHashMap<[Vertex; 2], Vec<Edge>>,
}

impl<'a> Reader<'a> {
    fn new(problem: Problem<'a>) -> Reader<'a> {
        let (streets, depot) = match problem {
            Problem::Postman(instance) => (&instance.streets, None),
            Problem::Fleet(instance) => (&instance.streets, instance.depot),
            Problem::Covering(instance) => (&instance.streets, Some(instance.depot)),
        };
        let edges_between = by_ends(streets, streets.network.edges());
        Reader { problem, streets, depot, names: Names::new(&streets.ids), edges_between }
    }

    fn read(&self, text: &Text) -> Result<Submitted<Routes>> {
        let json = Json::detect(text)?;
        if json.is_none()
            && let Some(listed) = self.task_lists(text)?
        {
            let walks = self.join_tasks(&listed.solution);
            let mut walks = listed.with(walks);
            self.rematch(&mut walks);
            return self.choose_edges(walks, Duty::Serve);
        }
        let mut walks = match &json {
            Some(json) if json::has_steps(json.solution()) => {
                let mut walks = Submitted::new(json::legs(json.solution())?, plain::cost_in(json));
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
        let duty = if let Problem::Fleet(_) = self.problem { Duty::Serve } else { Duty::Cover };
        self.choose_edges(walks, duty)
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
