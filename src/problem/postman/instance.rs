//! A validated instance.

use std::sync::OnceLock;

use fixedbitset::FixedBitSet;

use super::definition::radius_for;
use super::{Definition, Reach};
use crate::cost::{Cost, Decimal};
use crate::error::{Error, Result, quoted};
use crate::graph::{Dijkstra, Edge, EdgeSet, Network, Vertex, vertex_set};
use crate::problem::map::{Frame, Position, SegmentIndex};
use crate::problem::streets::Streets;

/// The index of something to be covered: of an edge or, in an instance that has points, of a point.
pub(crate) type Target = usize;

/// For each edge, the targets that it covers within a radius, in rising order.
pub(super) type CoverLists = Vec<Vec<u32>>;

/// What walking an edge covers.
#[derive(Clone, Debug)]
pub(super) enum Rule {
    Itself,
    /// An edge covers itself, and each edge with both ends within this distance of both of its own.
    Radius(Cost),
    /// Each edge covers itself and those in its list.
    Listed(Vec<Vec<Edge>>),
    /// Each edge covers the points in its list, which are those within this radius.
    Points(Vec<Vec<Target>>, Decimal),
}

/// An instance of the covering, the rural or the Chinese postman problem.
#[derive(Clone, Debug)]
pub struct Instance {
    name: String,
    pub(super) rule: Rule,
    /// The first run on an instance with a radius fills this.
    pub(super) cover_lists: OnceLock<CoverLists>,
    pub(crate) streets: Streets,
    /// The walk has to cover each [`Target`] in this set.
    pub(crate) targets: FixedBitSet,
    /// Each point has an id and a position. The list is empty if the targets are edges.
    pub(crate) points: Vec<(String, Position)>,
    /// These targets are streets that have to be covered in each direction. The set may have no room.
    pub(crate) two_sided: EdgeSet,
    /// The walk starts here and, unless it is open, ends here.
    pub(crate) depot: Option<Vertex>,
    /// An open walk ends here. It is not the depot.
    pub(crate) end: Option<Vertex>,
    /// An open walk without a depot starts anywhere, and one without an end ends anywhere.
    pub(crate) is_open: bool,
}

impl Instance {
    /// `listed` holds the contents of the definition's file of covers, if it names one.
    pub(crate) fn new(
        name: String,
        mut streets: Streets,
        definition: &Definition,
        listed: Vec<Vec<Edge>>,
    ) -> Result<Instance> {
        let network = &streets.network;
        let rule = match definition.reach {
            Reach::Nothing | Reach::Points(..) => Rule::Itself,
            Reach::Alpha(alpha) => Rule::Radius(radius_for(alpha, network)),
            Reach::Radius(radius) => Rule::Radius(streets.unit.floor(radius)),
            Reach::Listed(_) => Rule::Listed(listed),
        };
        let is_target = |&edge: &Edge| match definition.required_only {
            true => streets.required[edge],
            false => !streets.map.is_stranded(edge),
        };
        let targets = vertex_set(network.size(), network.edges().filter(is_target));
        let two_sided = match definition.has_both_sides {
            true => streets.two_sided(&targets),
            false => EdgeSet::new(),
        };
        let find =
            |id: &Option<String>, role| id.as_ref().map(|id| streets.vertex(id, role)).transpose();
        let depot = find(&definition.depot, if definition.is_open { "start" } else { "depot" })?;
        let end = find(&definition.end, "end")?;
        let is_open = definition.is_open && (end.is_none() || end != depot);
        let instance = Instance {
            name,
            rule,
            cover_lists: OnceLock::new(),
            targets,
            points: Vec::new(),
            two_sided,
            depot,
            end: end.filter(|_| is_open),
            is_open,
            streets,
        };
        instance.checked()
    }

    /// Refuses costs that a walk under traffic rules could make overflow.
    fn checked(self) -> Result<Instance> {
        if !self.is_symmetric() {
            self.streets.check_crossings(self.sides().count_ones(..), Cost::ZERO)?;
        }
        Ok(self)
    }

    /// Makes these points the targets, in place of the edges.
    pub(crate) fn with_points(
        mut self,
        frame: Frame,
        points: Vec<(String, Position)>,
        radius: Decimal,
    ) -> Result<Instance> {
        let network = &self.streets.network;
        let map = &self.streets.map;
        if map.frame != Some(frame) {
            let remedy = match map.frame {
                None => "give the network's coordinates with --nodes FILE",
                Some(Frame::Earth) => "give the points as lat and lon",
                Some(Frame::Plane) => "give the points as x and y",
            };
            return Err(Error::input(
                "the points and the network have no common coordinates",
                remedy,
            ));
        }
        let segments = network.edges().flat_map(|edge| {
            let shape = || map.shape(network.arc(edge));
            shape().zip(shape().skip(1)).map(move |ends| (ends.into(), edge))
        });
        let index = SegmentIndex::new(frame, segments);
        let mut entries = 0;
        let mut covers = vec![Vec::new(); network.size()];
        let mut left_out = Vec::new();
        self.targets = vertex_set(points.len(), 0..points.len());
        for (point, (id, position)) in points.iter().enumerate() {
            let near = index.near(*position, radius.to_f64());
            for &(_, edge) in &near {
                covers[edge].push(point);
            }
            entries += near.len();
            Self::check_entries(entries)?;
            if !near.is_empty() && near.iter().all(|&(_, edge)| map.is_stranded(edge)) {
                self.targets.remove(point);
                left_out.push(format!("target {}", quoted(id)));
            }
        }
        self.streets.map.left_out.extend(left_out);
        Instance { rule: Rule::Points(covers, radius), points, ..self }.checked()
    }

    /// The name that it was built with, or its file's without folder and extension.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What the reader guessed, folded, rounded or left unread, each with its remedy.
    pub fn warnings(&self) -> &[String] {
        &self.streets.warnings
    }

    /// The covering radius, if the instance has one.
    pub fn radius(&self) -> Option<Decimal> {
        match self.rule {
            Rule::Radius(radius) => Some(self.streets.unit.express(radius)),
            Rule::Points(_, radius) => Some(radius),
            _ => None,
        }
    }

    pub(crate) fn network(&self) -> &Network {
        &self.streets.network
    }

    /// Whether the walk may start anywhere or end anywhere, and need not be closed.
    pub(crate) fn has_free_end(&self) -> bool {
        self.is_open && (self.depot.is_none() || self.end.is_none())
    }

    /// Whether the undirected models state the problem. They know no rules, sides or free ends.
    pub(crate) fn is_symmetric(&self) -> bool {
        self.streets.rules.is_symmetric() && self.two_sided.is_clear() && !self.has_free_end()
    }

    /// Whether an edge can cover something that no path leads to.
    pub(crate) fn has_listed_covers(&self) -> bool {
        matches!(self.rule, Rule::Listed(_) | Rule::Points(..))
    }

    /// The edge that a target is. A point is none.
    pub(crate) fn edge_of(&self, target: Target) -> Option<Edge> {
        (!matches!(self.rule, Rule::Points(..))).then_some(target)
    }

    pub(crate) fn describe(&self, target: Target) -> String {
        match self.edge_of(target) {
            Some(edge) => self.streets.describe(edge),
            None => format!("target {}", quoted(&self.points[target].0)),
        }
    }

    /// The cost and the edges of a shortest path between an open walk's fixed ends, without the rules.
    pub(crate) fn way_home(&self) -> (Cost, Vec<Edge>) {
        let Some(end) = self.end else { return Default::default() };
        let mut search = Dijkstra::new(self.network());
        let found = search.start(self.depot).find(|&(vertex, _)| vertex == end);
        found.map(|(_, cost)| (cost, search.path(end).collect())).unwrap_or_default()
    }
}
