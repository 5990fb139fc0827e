//! What a file holds, and what about it would stop a solver.

use serde::Serialize;
use serde_json::{Value, json};

use super::{Facts, fact_sheet};
use crate::cost::{Cost, Decimal};
use crate::format::solution::SCHEMA;
use crate::format::streets::Listing;
use crate::graph::Edge;
use crate::problem::map::Frame;
use crate::problem::streets::Streets;

/// The summary lists so many components.
const LISTED: usize = 8;
const POINTS_LAYOUT: &str = "points or TSPLIB";

/// The report of `inspect`.
pub enum Survey {
    /// The file holds a network.
    Network(NetworkSurvey),
    /// The file holds the vertices of a tour problem.
    Points { count: usize, warnings: Vec<String> },
}

impl Survey {
    /// What the reader guessed, folded, rounded or left unread.
    pub fn warnings(&self) -> &[String] {
        match self {
            Survey::Network(network) => &network.warnings,
            Survey::Points { warnings, .. } => warnings,
        }
    }

    /// The report in the shape that scripts rely on.
    pub fn json(&self) -> Value {
        match self {
            Survey::Network(network) => json!(network),
            Survey::Points { count, warnings } => json!({
                "schema": SCHEMA, "layout": POINTS_LAYOUT, "vertices": count, "warnings": warnings,
            }),
        }
    }

    /// A few lines for a person, under this heading.
    pub fn summary(&self, heading: &str) -> String {
        let facts = match self {
            Survey::Network(network) => network.facts(),
            Survey::Points { count, .. } => {
                vec![
                    ("layout", Some(POINTS_LAYOUT.to_owned())),
                    ("vertices", Some(count.to_string())),
                ]
            }
        };
        fact_sheet(heading, facts)
    }
}

/// The counts of a network. The fields' names are those in the JSON.
#[derive(Serialize)]
pub struct NetworkSurvey {
    schema: u64,
    layout: &'static str,
    coordinates: Option<&'static str>,
    vertices: usize,
    edges: usize,
    length: Decimal,
    required_edges: usize,
    loops: usize,
    parallel_edges: usize,
    dead_ends: usize,
    one_way_edges: usize,
    /// So many features of the file are no streets for this network.
    skipped: usize,
    /// The longest component comes first.
    components: Vec<Component>,
    warnings: Vec<String>,
}

/// A connected part of a network.
#[derive(Serialize)]
struct Component {
    edges: usize,
    required_edges: usize,
    length: Decimal,
    /// Describes one of its edges, by which the user can find it.
    example: String,
}

impl NetworkSurvey {
    pub(crate) fn new(streets: &Streets, listing: &Listing) -> NetworkSurvey {
        let Streets { network, map, .. } = streets;
        let required =
            |edges: &[Edge]| edges.iter().filter(|&&edge| streets.required[edge]).count();
        let component = |edges: &Vec<Edge>| Component {
            edges: edges.len(),
            required_edges: required(edges),
            length: streets
                .unit
                .express(edges.iter().map(|&edge| network.cost(edge)).sum::<Cost>()),
            example: streets.describe(edges[0]),
        };
        let pairs =
            network.edges().map(|edge| network.ends(edge)).map(|(u, v)| (u.min(v), u.max(v)));
        let mut pairs: Vec<_> = pairs.collect();
        pairs.sort_unstable();
        pairs.dedup();
        let is_dead_end =
            |&vertex: &usize| matches!(network.incident(vertex), [(_, other)] if *other != vertex);
        NetworkSurvey {
            schema: SCHEMA,
            layout: listing.layout,
            coordinates: map
                .frame
                .map(|frame| if frame == Frame::Earth { "lat,lon" } else { "x,y" }),
            vertices: network.order(),
            edges: network.size(),
            length: streets.unit.express(network.total_cost()),
            required_edges: streets.required.count_ones(..),
            loops: network.edges().filter(|&edge| network.is_loop(edge)).count(),
            parallel_edges: network.size() - pairs.len(),
            dead_ends: (0..network.order()).filter(is_dead_end).count(),
            one_way_edges: map.one_ways().count(),
            skipped: listing.skipped,
            components: streets.components().iter().map(component).collect(),
            warnings: streets.warnings.clone(),
        }
    }

    fn facts(&self) -> Facts {
        let with_advice = |count: usize, fine: usize, advice: &str| {
            Some(if count > fine { format!("{count}: {advice}") } else { count.to_string() })
        };
        let mut facts = vec![
            ("layout", Some(self.layout.to_owned())),
            ("coordinates", Some(self.coordinates.unwrap_or("none").to_owned())),
            ("vertices", Some(format!("{}, with {} dead ends", self.vertices, self.dead_ends))),
            (
                "edges",
                Some(format!("{}, of which {} are required", self.edges, self.required_edges)),
            ),
            ("length", Some(self.length.to_string())),
            ("loops", Some(self.loops.to_string())),
            ("parallel", Some(self.parallel_edges.to_string())),
            (
                "one-way",
                with_advice(self.one_way_edges, 0, "solve with --network walk or --ignore-one-way"),
            ),
            (
                "skipped",
                (self.skipped > 0)
                    .then(|| format!("{} features that are no streets here", self.skipped)),
            ),
            (
                "components",
                with_advice(
                    self.components.len(),
                    1,
                    "join them, as with --snap, or use --largest-component",
                ),
            ),
        ];
        if self.components.len() > 1 {
            for Component { edges, required_edges, length, example } in
                self.components.iter().take(LISTED)
            {
                let line = format!(
                    "{length} long, {edges} edges, {required_edges} required; has {example}"
                );
                facts.push(("", Some(line)));
            }
        }
        facts
    }
}
