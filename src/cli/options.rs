//! The options that define an instance. Their names in the JSON are those of the fields.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use clap::Args;
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::problem::ProblemName;
use super::vrptw::Windows;
use crate::cost::Decimal;
use crate::error::{Error, Result, quoted};
use crate::problem::{Condition, Reading};

#[derive(Args, Clone, Serialize)]
#[command(next_help_heading = "Instance")]
pub(super) struct InstanceOptions {
    /// ctp, ccpp: a visit covers all within this distance [default for ctp: the file's]
    #[arg(long, value_name = "R", allow_negative_numbers = true, value_parser = decimal)]
    pub radius: Option<Decimal>,
    /// ctp on a file without roles: the first N vertices can be visited, the rest must be covered
    #[arg(long, value_name = "N")]
    pub can_visit: Option<usize>,
    /// With --can-visit: the first N vertices must be visited [default: 1]
    #[arg(long, value_name = "N")]
    pub must_visit: Option<usize>,
    /// csp: a visited vertex covers itself and its K nearest
    #[arg(long, value_name = "K")]
    pub nearest: Option<usize>,
    /// ccpp: the radius is A times the mean edge cost
    #[arg(long, value_name = "A", allow_negative_numbers = true, value_parser = decimal)]
    pub alpha: Option<Decimal>,
    /// ccpp: a CSV `edge,covers` says what each edge covers, by position from 1
    #[arg(long, value_name = "FILE")]
    #[serde(serialize_with = "as_text")]
    pub covers: Option<PathBuf>,
    /// ccpp: pass within --radius of each point of a CSV `id,lat,lon` or `id,x,y`
    #[arg(long, value_name = "FILE")]
    #[serde(serialize_with = "as_text")]
    pub targets: Option<PathBuf>,
    /// ccpp: only the file's required edges need to be covered
    #[arg(long)]
    pub required_only: bool,
    /// ccpp, rpp, cpp, carp, rnc: routes start and end at this id or LAT,LON [default for carp, rnc:
    /// the file's]
    #[arg(long, value_name = "ID", allow_hyphen_values = true)]
    pub depot: Option<String>,
    /// ccpp, rpp, cpp: the walk is open, and starts at this id or LAT,LON
    #[arg(
        long,
        value_name = "ID",
        allow_hyphen_values = true,
        requires = "end",
        conflicts_with = "depot"
    )]
    pub start: Option<String>,
    /// With --start: where it ends
    #[arg(long, value_name = "ID", allow_hyphen_values = true, requires = "start")]
    pub end: Option<String>,
    /// carp, ocarp, cmst: the most demand of a route or a branch [default for routes: the file's]
    #[arg(long, value_name = "Q", allow_negative_numbers = true, value_parser = decimal)]
    pub capacity: Option<Decimal>,
    /// carp, ocarp: the most routes [default: for carp any number, for ocarp demand / Q rounded up].
    /// rnc: make the longest of this many routes as short as possible
    #[arg(long, value_name = "M")]
    pub vehicles: Option<usize>,
    /// carp, ocarp: the most routes are demand / Q rounded up, plus K
    #[arg(long, value_name = "K")]
    pub extra_vehicles: Option<usize>,
    /// rnc: use the fewest routes of at most this length [default: the file's]
    #[arg(long, value_name = "L", allow_negative_numbers = true, value_parser = decimal)]
    pub max_length: Option<Decimal>,
    /// cmst, gap: which instance of a file of several; in gap, its position from 1. bench takes a
    /// list A,B and by default all
    #[arg(long, value_name = "NAME")]
    pub name: Option<String>,
    /// gap: the first matrix holds profits, not costs
    #[arg(long)]
    pub maximize: bool,
    /// exams: the number of periods
    #[arg(long, value_name = "N")]
    pub periods: Option<usize>,
    /// exams: the seats in each period [default: any number]
    #[arg(long, value_name = "N")]
    pub seats: Option<usize>,
    /// exams: the periods on each day; the list repeats [default: 3,3,3,3,3,1]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    #[serde(serialize_with = "as_list")]
    pub days: Option<Vec<usize>>,
    /// vrptw: type1 allows any lateness, and type3 --slack on both sides [default: hard]
    #[arg(long, value_name = "KIND", ignore_case = true)]
    pub windows: Option<Windows>,
    /// vrptw: a visit may be early or late by P percent of the time that the depot is open
    #[arg(long, value_name = "P", allow_negative_numbers = true, value_parser = decimal)]
    pub slack: Option<Decimal>,
    /// vrptw: a vehicle may wait for W percent of that time [default: any time]
    #[arg(long, value_name = "W", allow_negative_numbers = true, value_parser = decimal)]
    pub max_wait: Option<Decimal>,
    #[command(flatten)]
    #[serde(flatten)]
    pub streets: NetworkOptions,
}

#[derive(Args, Clone, Serialize)]
#[command(next_help_heading = "Reading a network")]
pub(super) struct NetworkOptions {
    /// Which ways of OpenStreetMap data count: drive, walk or bike. With walk, one-way streets
    /// may be taken either way [default: drive]
    #[arg(long, value_name = "WHO")]
    network: Option<String>,
    /// Require the streets with this tag, property or column; the value * stands for any, and
    /// KEY!=VALUE is the opposite [may repeat]
    #[arg(long, value_name = "KEY=VALUE")]
    pub required: Vec<String>,
    /// carp, ocarp: each required street's demand is its length
    #[arg(long, value_name = "length", value_parser = ["length"], hide_possible_values = true)]
    demand: Option<String>,
    /// Take the vertices' coordinates from a CSV `id,lat,lon` or `id,x,y`
    #[arg(long, value_name = "FILE")]
    #[serde(serialize_with = "as_text")]
    nodes: Option<PathBuf>,
    /// In geodata, join each loose end to a line within this distance
    #[arg(long, value_name = "METRES", allow_negative_numbers = true, value_parser = decimal)]
    snap: Option<Decimal>,
    /// Leave out, and report, what is not joined to the longest connected part
    #[arg(long)]
    largest_component: bool,
    /// Take one-way streets either way, and count how often that goes against them
    #[arg(long)]
    ignore_one_way: bool,
    /// The file lists each two-way street once each way; a row without its mirror is one-way
    #[arg(long)]
    both_directions: bool,
    /// The code page of text that is not Unicode, such as windows-1250 [default: the likeliest]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// Which layer of a GeoPackage, sheet of a workbook or file of a zip archive to read
    #[arg(long, value_name = "NAME")]
    layer: Option<String>,
    /// The coordinate system, such as EPSG:25832, where the file does not tell
    #[arg(long, value_name = "CODE")]
    crs: Option<String>,
    /// Name the column or property for from, to, cost, reverse_cost, demand, required, name or
    /// oneway [may repeat]
    #[arg(long, value_name = "cost=NAME")]
    column: Vec<String>,
    /// Round distances up to this many decimals [default: 3 between points, otherwise exact]
    #[arg(long, value_name = "N")]
    pub decimals: Option<u32>,
}

impl NetworkOptions {
    /// Those that apply to every problem on a network.
    pub const COMMON: [&str; 12] = [
        "both_directions",
        "encoding",
        "layer",
        "crs",
        "network",
        "required",
        "nodes",
        "snap",
        "largest_component",
        "ignore_one_way",
        "column",
        "decimals",
    ];

    /// Those that apply to a table of points.
    pub const FOR_POINTS: [&str; 4] = ["encoding", "layer", "crs", "decimals"];

    pub fn reading(&self) -> Result<Reading> {
        let pairs = |texts: &[String], flag: &str, example: &str| {
            let split = |text: &String| {
                let cause = || format!("{flag} {} has no `=`", quoted(text));
                let pair =
                    text.split_once('=').map(|(key, value)| (key.to_owned(), value.to_owned()));
                pair.ok_or_else(|| Error::usage(cause(), format!("write it like {example}")))
            };
            texts.iter().map(split).collect::<Result<Vec<_>>>()
        };
        let condition = |(key, value): (String, String)| Condition {
            is_negated: key.ends_with('!'),
            key: key.strip_suffix('!').unwrap_or(&key).to_owned(),
            value,
        };
        let required = pairs(&self.required, "--required", "highway=residential")?;
        Ok(Reading {
            columns: pairs(&self.column, "--column", "cost=metres")?,
            decimals: self.decimals,
            nodes: self.nodes.clone(),
            snap: self.snap,
            travel: self.network.as_deref().map(str::parse).transpose()?,
            required: required.into_iter().map(condition).collect(),
            is_demand_length: self.demand.is_some(),
            keeps_largest: self.largest_component,
            ignores_one_way: self.ignore_one_way,
            lists_both_directions: self.both_directions,
            encoding: self.encoding.clone(),
            layer: self.layer.clone(),
            crs: self.crs.clone(),
        })
    }
}

impl InstanceOptions {
    pub fn given(&self) -> BTreeMap<String, Value> {
        given(self)
    }

    pub fn without_files(&self) -> InstanceOptions {
        let streets = NetworkOptions { nodes: None, ..self.streets.clone() };
        InstanceOptions { covers: None, targets: None, streets, ..self.clone() }
    }

    /// The files that they name.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        [&self.covers, &self.targets, &self.streets.nodes].into_iter().filter_map(Option::as_deref)
    }

    /// As they would be typed.
    pub fn typed(&self) -> String {
        let words = self.given().into_iter().flat_map(|(name, value)| {
            let values = value.as_array().cloned().unwrap_or(vec![value]);
            values.into_iter().map(move |value| match value {
                Value::Bool(_) => flag(&name),
                Value::String(text) => format!("{} {text}", flag(&name)),
                number => format!("{} {number}", flag(&name)),
            })
        });
        words.collect::<Vec<_>>().join(" ")
    }

    /// An option that the problem would ignore is an error.
    pub fn allow_only(&self, problem: ProblemName, allowed: &[&str]) -> Result<()> {
        match self.given().keys().find(|name| !allowed.contains(&name.as_str())) {
            Some(name) => {
                let cause = format!("{} does not apply to {} here", flag(name), problem.name());
                Err(Error::usage(cause, "leave it out"))
            }
            None => Ok(()),
        }
    }
}

/// The options that were given, by their names in the JSON.
pub(super) fn given(options: &impl Serialize) -> BTreeMap<String, Value> {
    let Value::Object(all) = json!(options) else { unreachable!("it is a struct") };
    let absent = [Value::Null, json!(false), json!([])];
    all.into_iter().filter(|(_, value)| !absent.contains(value)).collect()
}

fn as_text<S: Serializer>(path: &Option<PathBuf>, to: S) -> std::result::Result<S::Ok, S::Error> {
    path.as_ref().map(|path| path.to_string_lossy()).serialize(to)
}

fn as_list<S: Serializer>(
    list: &Option<Vec<usize>>,
    to: S,
) -> std::result::Result<S::Ok, S::Error> {
    let joined =
        |list: &Vec<usize>| list.iter().map(usize::to_string).collect::<Vec<_>>().join(",");
    list.as_ref().map(joined).serialize(to)
}

fn flag(name: &str) -> String {
    format!("--{}", name.replace('_', "-"))
}

pub(super) fn decimal(text: &str) -> std::result::Result<Decimal, &'static str> {
    let value = Decimal::parse(text).filter(|value| !value.is_negative());
    value.ok_or("give a number of 0 or more, like 12 or 12.5")
}
