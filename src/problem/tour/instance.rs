//! A validated instance, and who covers whom in it.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::sync::OnceLock;

use super::{Sites, Tour};
use crate::cost::{Cost, Decimal, Unit};
use crate::error::{Error, Result};
use crate::graph::Vertex;
use crate::problem::Distances;

/// What a covering tour has to do about a vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// It must be visited.
    Visit,
    /// It may be visited.
    Optional,
    /// It is never visited, and must be within the radius of a visited vertex.
    Cover,
}

impl Role {
    /// Lists first the vertices to visit, then the optional ones, and then those to cover.
    pub(crate) fn by_position(
        count: usize,
        can_visit: usize,
        must_visit: usize,
    ) -> Result<Vec<Role>> {
        if can_visit == 0 || can_visit > count {
            let cause = format!("--can-visit is {can_visit}, and there are {count} vertices");
            return Err(Error::usage(cause, format!("give a number from 1 to {count}")));
        }
        if must_visit > can_visit {
            let cause =
                format!("--must-visit is {must_visit}, and only {can_visit} can be visited");
            return Err(Error::usage(cause, format!("give at most {can_visit}")));
        }
        let mut roles = vec![Role::Visit; must_visit];
        roles.resize(can_visit, Role::Optional);
        roles.resize(count, Role::Cover);
        Ok(roles)
    }
}

/// What visiting a vertex covers.
#[derive(Clone, Debug)]
pub(super) enum Coverage {
    Nothing,
    Radius(Cost),
    /// A vertex covers itself and its `count` nearest. The lists are made on demand, since all of
    /// them together take quadratic time.
    Nearest {
        count: usize,
        lists: Vec<OnceLock<Vec<Vertex>>>,
    },
}

impl Coverage {
    pub fn nearest(count: usize, order: usize) -> Coverage {
        Coverage::Nearest { count, lists: vec![OnceLock::new(); order] }
    }
}

/// An instance of the covering tour, travelling salesman or covering salesman problem.
#[derive(Clone, Debug)]
pub struct Instance {
    name: String,
    ids: Vec<String>,
    vertex_of: HashMap<String, Vertex>,
    roles: Vec<Role>,
    coverage: Coverage,
    pub(crate) distances: Distances,
    pub(crate) unit: Unit,
    /// The positions serve only for drawing, and a matrix may have none.
    pub(crate) positions: Option<Vec<[f64; 2]>>,
    pub(crate) warnings: Vec<String>,
}

impl Instance {
    pub(super) fn new(name: String, sites: Sites, roles: Vec<Role>, coverage: Coverage) -> Self {
        let Sites { ids, distances, unit, positions, .. } = sites;
        assert_eq!(roles.len(), ids.len(), "each vertex has a role");
        let vertex_of = ids.iter().cloned().zip(0..).collect();
        let warnings = Vec::new();
        Instance { name, ids, vertex_of, roles, coverage, distances, unit, positions, warnings }
    }

    /// The name that it was built with, or its file's without folder and extension.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What the reader guessed, folded, rounded or left unread, each with its remedy.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The ids of all vertices, in the input's order.
    pub fn ids(&self) -> &[String] {
        &self.ids
    }

    /// The covering radius of a covering tour problem.
    pub fn radius(&self) -> Option<Decimal> {
        match self.coverage {
            Coverage::Radius(radius) => Some(self.unit.express(radius)),
            _ => None,
        }
    }

    pub(crate) fn vertices(&self) -> std::ops::Range<Vertex> {
        0..self.ids.len()
    }

    pub(crate) fn vertex(&self, id: &str) -> Option<Vertex> {
        self.vertex_of.get(id).copied()
    }

    pub(crate) fn role(&self, vertex: Vertex) -> Role {
        self.roles[vertex]
    }

    pub(crate) fn needs_cover(&self, vertex: Vertex) -> bool {
        matches!(self.coverage, Coverage::Nearest { .. }) || self.roles[vertex] == Role::Cover
    }

    /// Whether visiting one vertex covers a target that needs it.
    pub(crate) fn covers(&self, visited: Vertex, target: Vertex) -> bool {
        match &self.coverage {
            Coverage::Nothing => false,
            Coverage::Radius(radius) => self.distances.between(visited, target) <= *radius,
            Coverage::Nearest { .. } if visited == target => true,
            Coverage::Nearest { count, lists } => {
                let nearest = lists[visited].get_or_init(|| self.nearest(visited, *count));
                nearest.binary_search(&target).is_ok()
            }
        }
    }

    /// The tour through these vertices, turned to start at the earliest in the file.
    pub(crate) fn tour(&self, mut vertices: Vec<Vertex>) -> Tour {
        let first = (0..vertices.len()).min_by_key(|&position| vertices[position]);
        vertices.rotate_left(first.unwrap_or(0));
        if vertices.get(1) > vertices.last() {
            vertices[1..].reverse();
        }
        Tour::new(vertices.into_iter().map(|vertex| &self.ids[vertex]))
    }

    /// Finds the `count` nearest by unrounded distance, where a tie goes to the higher index. They
    /// are returned in rising order of index.
    fn nearest(&self, vertex: Vertex, count: usize) -> Vec<Vertex> {
        let others = self.vertices().filter(|&other| other != vertex);
        let mut ranked: Vec<_> =
            others.map(|other| (self.distances.unrounded(vertex, other), Reverse(other))).collect();
        if count < ranked.len() {
            ranked.select_nth_unstable(count);
        }
        let mut nearest: Vec<Vertex> = ranked.iter().take(count).map(|rank| rank.1.0).collect();
        nearest.sort_unstable();
        nearest
    }
}
