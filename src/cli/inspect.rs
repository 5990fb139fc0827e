//! `inspect`: what a network file holds, and what about it would stop a solver.

use std::path::PathBuf;

use clap::Args;
use serde::Serialize;
use serde_json::{Value, json};

use super::options::NetworkOptions;
use super::{Exit, print, warn};
use crate::cost::{Cost, Decimal};
use crate::error::Result;
use crate::format::solution::SCHEMA;
use crate::format::streets::{self, Listing};
use crate::graph::Edge;
use crate::problem::Reading;
use crate::problem::map::Frame;
use crate::problem::streets::Streets;
use crate::report::fact_sheet;
use crate::tour;

/// The summary lists so many components.
const LISTED: usize = 8;

#[derive(Args)]
pub(super) struct Inspect {
    /// An edge list, a layer of lines, OpenStreetMap data or a benchmark network; or a TSPLIB file or a list of points
    file: PathBuf,
    /// Print the report as JSON, and nothing else
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    streets: NetworkOptions,
}

#[derive(Serialize)]
struct Survey {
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
    /// Features that are no streets for this network.
    skipped: usize,
    /// The longest first.
    components: Vec<Component>,
    warnings: Vec<String>,
}

#[derive(Serialize)]
struct Component {
    edges: usize,
    required_edges: usize,
    length: Decimal,
    example: String,
}

impl Inspect {
    pub fn run(&self) -> Result<Exit> {
        let reading = self.streets.reading()?.ignore_one_way();
        let survey = streets::read(
            streets::NetworkSource::File(&self.file),
            &reading,
            &[],
            |streets, listing| Ok(Survey::new(&streets, &listing)),
        );
        let (report, facts) = match survey {
            Ok(survey) => {
                warn(&survey.warnings);
                (json!(survey), survey.facts())
            }
            // A fault of the file as a whole, such as its size, would only be met again.
            Err(error) if error.line().is_none() => return Err(error),
            Err(error) => self.points(reading).ok_or(error)?,
        };
        print(&match self.json {
            true => format!("{report:#}\n"),
            false => fact_sheet(&self.file.display().to_string(), facts),
        })?;
        Ok(Exit::Answer)
    }

    /// The report on a file for the tour problems.
    fn points(&self, reading: Reading) -> Option<(Value, Facts)> {
        let instance =
            tour::Instance::read(&self.file, &tour::Definition::tsp().reading(reading)).ok()?;
        let (count, warnings) = (instance.ids().len(), instance.warnings());
        warn(warnings);
        let layout = "points or TSPLIB";
        let facts =
            vec![("layout", Some(layout.to_owned())), ("vertices", Some(count.to_string()))];
        let report =
            json!({"schema": SCHEMA, "layout": layout, "vertices": count, "warnings": warnings});
        Some((report, facts))
    }
}

type Facts = Vec<(&'static str, Option<String>)>;

impl Survey {
    fn new(streets: &Streets, listing: &Listing) -> Survey {
        let (network, map) = (&streets.network, &streets.map);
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
        Survey {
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
        let listed = self.components.iter().take(LISTED).filter(|_| self.components.len() > 1);
        facts.extend(listed.map(|Component { edges, required_edges, length, example }| {
            (
                "",
                Some(format!(
                    "{length} long, {edges} edges, {required_edges} required; has {example}"
                )),
            )
        }));
        facts
    }
}
