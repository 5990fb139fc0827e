//! What a file holds, and what about it would stop a solver.

use serde::Serialize;
use serde_json::{Value, json};

use super::{Facts, fact_sheet};
use crate::cost::{Cost, Decimal};
use crate::format::counted;
use crate::format::solution::SCHEMA;
use crate::format::streets::Listing;
use crate::graph::Edge;
use crate::problem::map::Frame;
use crate::problem::streets::Streets;

/// The summary lists so many components, and the JSON so many edges with a fault.
const LISTED: usize = 8;
const POINTS_LAYOUT: &str = "points or TSPLIB";

/// The report of `inspect`.
pub enum Survey {
    /// The file holds a network.
    Network(Box<NetworkSurvey>),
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
    /// So many edges are open both ways, at different costs.
    windy_edges: usize,
    /// So many of the map's turn restrictions hold.
    turn_restrictions: usize,
    /// So many turns, and sequences of turns, are banned by those and by the file of turns.
    banned_turns: usize,
    /// So many turns have a cost in the file of turns.
    priced_turns: usize,
    /// No legal path leads to these edges from the longest drivable part, though streets do.
    cannot_be_entered: Trouble,
    /// No legal path leads back from these.
    cannot_be_left: Trouble,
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

/// The edges that have some fault.
#[derive(Default, Serialize)]
struct Trouble {
    edges: usize,
    length: Decimal,
    /// These describe the first few.
    examples: Vec<String>,
}

impl Trouble {
    /// What cannot be entered and what cannot be left, in the component of the longest drivable part.
    fn of_traffic(streets: &Streets) -> [Trouble; 2] {
        if streets.rules.is_symmetric() {
            return Default::default();
        }
        let network = &streets.network;
        let drivable = streets.drivable();
        let labels = network.component_labels(network.edges());
        let label = |edge: Edge| labels[network.ends(edge).0];
        let home = drivable.arcs.minimum().map(|arc| label(arc / 2));
        [drivable.unreachable, drivable.inescapable].map(|faulty| {
            let edges =
                || faulty.ones().filter(|&edge| home.is_none_or(|home| label(edge) == home));
            Trouble {
                edges: edges().count(),
                length: streets.unit.express(edges().map(|edge| network.cost(edge)).sum()),
                examples: edges().take(LISTED).map(|edge| streets.describe(edge)).collect(),
            }
        })
    }

    fn line(&self, fault: &str) -> Option<String> {
        let example = self.examples.first()?;
        let Trouble { edges, length, .. } = self;
        Some(format!("{} of length {length} {fault}, such as {example}", counted(*edges, "edge")))
    }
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
        let rules = &streets.rules;
        let is_windy =
            |[there, back]: &&[Option<Cost>; 2]| there.zip(*back).is_some_and(|(a, b)| a != b);
        let priced_turns = rules.listed.values().flatten().count();
        let [cannot_be_entered, cannot_be_left] = Trouble::of_traffic(streets);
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
            windy_edges: rules.costs.iter().filter(is_windy).count(),
            turn_restrictions: listing.restriction_count(),
            banned_turns: rules.listed.len() - priced_turns + rules.sequences.len(),
            priced_turns,
            cannot_be_entered,
            cannot_be_left,
            skipped: listing.skipped,
            components: streets.components().iter().map(component).collect(),
            warnings: streets.warnings.clone(),
        }
    }

    fn facts(&self) -> Facts {
        let with_advice = |count: usize, fine: usize, advice: &str| {
            Some(if count > fine { format!("{count}: {advice}") } else { count.to_string() })
        };
        let turns = format!("{} banned, {} priced", self.banned_turns, self.priced_turns);
        let is_trapped = self.cannot_be_entered.edges + self.cannot_be_left.edges > 0;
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
            ("one-way", Some(self.one_way_edges.to_string())),
            ("windy", (self.windy_edges > 0).then(|| self.windy_edges.to_string())),
            (
                "restrictions",
                (self.turn_restrictions > 0).then(|| self.turn_restrictions.to_string()),
            ),
            ("turns", (self.banned_turns + self.priced_turns > 0).then_some(turns)),
            ("no way in", self.cannot_be_entered.line("cannot be entered")),
            ("no way out", self.cannot_be_left.line("cannot be left")),
            ("", is_trapped.then(|| "--largest-component leaves those out".to_owned())),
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
