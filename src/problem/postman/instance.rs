//! A validated instance, and what covers what in it.

use super::definition::radius_for;
use super::{Definition, Reach};
use crate::cost::{Cost, Decimal};
use crate::error::Result;
use crate::graph::{Dijkstra, Edge, EdgeSet, Network, Vertex, VertexSet, vertex_set};
use crate::problem::streets::Streets;

#[derive(Clone, Debug)]
enum Rule {
    Itself,
    Radius(Cost),
    /// For each edge, those that it covers.
    Listed(Vec<Vec<Edge>>),
}

/// An instance of the covering, the rural or the Chinese postman problem.
#[derive(Clone, Debug)]
pub struct Instance {
    name: String,
    rule: Rule,
    pub(crate) streets: Streets,
    /// The edges to be covered.
    pub(crate) targets: EdgeSet,
    pub(crate) depot: Option<Vertex>,
}

impl Instance {
    /// `listed` holds the contents of the definition's file of covers, if it names one.
    pub(crate) fn new(
        name: String,
        streets: Streets,
        definition: &Definition,
        listed: Vec<Vec<Edge>>,
    ) -> Result<Instance> {
        let network = &streets.network;
        let rule = match definition.reach {
            Reach::Nothing => Rule::Itself,
            Reach::Alpha(alpha) => Rule::Radius(radius_for(alpha, network)),
            Reach::Radius(radius) => Rule::Radius(streets.unit.floor(radius)),
            Reach::Listed(_) => Rule::Listed(listed),
        };
        let is_target = |&edge: &Edge| !definition.required_only || streets.required[edge];
        let targets = vertex_set(network.size(), network.edges().filter(is_target));
        let depot = definition.depot.as_deref().map(|id| streets.depot(id));
        Ok(Instance { name, rule, targets, depot: depot.transpose()?, streets })
    }

    /// The file's name, without folder and extension.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The covering radius, if the instance has one.
    pub fn radius(&self) -> Option<Decimal> {
        match self.rule {
            Rule::Radius(radius) => Some(self.streets.unit.express(radius)),
            _ => None,
        }
    }

    pub(crate) fn network(&self) -> &Network {
        &self.streets.network
    }

    /// Whether an edge can cover one that no path leads to.
    pub(crate) fn has_listed_covers(&self) -> bool {
        matches!(self.rule, Rule::Listed(_))
    }

    pub(crate) fn coverage(&self) -> Coverage<'_> {
        let marks = VertexSet::with_capacity(self.network().order());
        Coverage { instance: self, search: Dijkstra::new(self.network()), marks }
    }
}

/// Answers what an edge covers, by searches that go no further than the radius.
pub(crate) struct Coverage<'a> {
    instance: &'a Instance,
    search: Dijkstra<'a>,
    /// Empty between calls.
    marks: VertexSet,
}

impl Coverage<'_> {
    /// The targets that walking `edge` covers, in rising order.
    pub fn of(&mut self, edge: Edge) -> Vec<Edge> {
        let mut covered = match &self.instance.rule {
            Rule::Itself => Vec::new(),
            Rule::Listed(lists) => lists[edge].clone(),
            &Rule::Radius(radius) => self.within(radius, edge),
        };
        covered.push(edge);
        covered.retain(|&edge| self.instance.targets[edge]);
        covered.sort_unstable();
        covered.dedup();
        covered
    }

    /// The edges with both ends within the radius of both ends of `edge`.
    fn within(&mut self, radius: Cost, edge: Edge) -> Vec<Edge> {
        let network = self.instance.network();
        let (u, v) = network.ends(edge);
        let [near_u, mut near_both] = [u, v].map(|end| {
            let ball = self.search.start([end]).take_while(|&(_, distance)| distance <= radius);
            ball.map(|(vertex, _)| vertex).collect::<Vec<Vertex>>()
        });
        self.marks.extend(near_u.iter().copied());
        near_both.retain(|&vertex| self.marks[vertex]);
        near_u.iter().for_each(|&vertex| self.marks.remove(vertex));

        self.marks.extend(near_both.iter().copied());
        let leaving =
            |&from: &Vertex| network.incident(from).iter().filter(move |exit| from <= exit.1);
        let inside = near_both.iter().flat_map(leaving).filter(|exit| self.marks[exit.1]);
        let inside = inside.map(|exit| exit.0).collect();
        near_both.iter().for_each(|&vertex| self.marks.remove(vertex));
        inside
    }
}
