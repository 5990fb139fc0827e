//! The capacitated minimum spanning tree: no branch at the root carries more than the capacity.

use serde::Serialize;

use super::assignment::as_map;
use super::fleet::Demands;
use super::{Check, Roster};
use crate::cost::{Cost, Decimal, Load, Unit};
use crate::graph::Vertex;

/// Which problem to pose on a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Definition {
    pub(crate) capacity: Decimal,
    pub(crate) name: Option<String>,
}

impl Definition {
    /// The demand of each branch at the root is at most `capacity`.
    pub fn cmst(capacity: impl Into<Decimal>) -> Definition {
        Definition { capacity: capacity.into(), name: None }
    }

    /// In a file of several instances, the one with this name.
    pub fn name(self, name: impl Into<String>) -> Definition {
        Definition { name: Some(name.into()), ..self }
    }
}

/// A spanning tree.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Tree {
    /// Each vertex but the root, with the next on its way to the root.
    #[serde(serialize_with = "as_map")]
    pub parent: Vec<(String, String)>,
}

impl Tree {
    /// Makes a tree of pairs of a vertex and its parent.
    pub fn new(pairs: impl IntoIterator<Item = (impl Into<String>, impl Into<String>)>) -> Tree {
        Tree { parent: pairs.into_iter().map(|(id, parent)| (id.into(), parent.into())).collect() }
    }
}

/// An instance of the capacitated minimum spanning tree problem. Vertices are numbered from 1, and
/// the root is the last.
#[derive(Clone, Debug)]
pub struct Instance {
    pub(crate) name: String,
    pub(crate) vertices: Roster,
    /// The matrix is symmetric, has 0 on its diagonal, and is listed row by row.
    pub(crate) costs: Vec<Cost>,
    /// The root's demand is 0.
    pub(crate) demands: Demands,
    pub(crate) unit: Unit,
}

impl Instance {
    /// The name that it was built with or that its file gives it, or else the file's own.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The root is the last vertex, so its index is also the number of the others.
    #[inline]
    pub(crate) fn root(&self) -> Vertex {
        self.vertices.len() - 1
    }

    #[inline]
    pub(crate) fn costs_from(&self, vertex: Vertex) -> &[Cost] {
        &self.costs[vertex * self.vertices.len()..][..self.vertices.len()]
    }

    /// Makes the solution in which vertex `v` hangs on `parents[v]`.
    pub(crate) fn tree(&self, parents: &[Vertex]) -> Tree {
        let id = |vertex| self.vertices.id(vertex);
        Tree::new(parents.iter().enumerate().map(|(vertex, &parent)| (id(vertex), id(parent))))
    }

    /// Gives the parent of each vertex but the root. It is `None` where the tree has a violation.
    pub(crate) fn parents(&self, tree: &Tree, violations: &mut Vec<String>) -> Vec<Option<Vertex>> {
        let listed = tree.parent.iter().map(|(id, up)| (id.as_str(), self.vertices.find(up)));
        self.vertices.gather(self.root(), listed, violations)
    }

    /// Whether this is a spanning tree within the capacity, and its cost.
    pub fn check(&self, tree: &Tree) -> Check {
        let mut violations = Vec::new();
        let root = self.root();
        let parents = self.parents(tree, &mut violations);
        let cost =
            |(vertex, parent): (_, &Option<Vertex>)| Some(self.costs_from(vertex)[(*parent)?]);
        let total: Option<Cost> = parents.iter().enumerate().map(cost).sum();
        let mut loads = vec![Load::ZERO; root];
        for vertex in (0..root).filter(|&vertex| parents[vertex].is_some()) {
            let way_up = std::iter::successors(Some(vertex), |&below| *parents.get(below)?);
            match way_up.take(root).find(|&above| parents.get(above) == Some(&Some(root))) {
                Some(gate) => loads[gate] += self.demands.amounts[vertex],
                None => violations
                    .push(format!("{} is not joined to the root", self.vertices.describe(vertex))),
            }
        }
        for gate in (0..root).filter(|&gate| loads[gate] > self.demands.capacity) {
            violations.push(format!(
                "the branch through {} has demand {}, above the capacity {}",
                self.vertices.describe(gate),
                self.demands.express(loads[gate]),
                self.demands.express(self.demands.capacity),
            ));
        }
        Check { objective: total.map(|total| self.unit.express(total)), violations }
    }
}
