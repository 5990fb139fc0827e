//! The options that define an instance. Their names in the JSON are those of the fields.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use serde::{Serialize, Serializer};
use serde_json::Value;

use super::network::NetworkOptions;
use super::{as_text, decimal, flag, given};
use crate::catalog::registry::ProblemName;
use crate::cost::Decimal;
use crate::error::{Error, Result};
use crate::problem::deployment::Deployment;

/// The options of all problems together. Each problem's `load` says which of them it takes.
#[derive(Args, Clone, Default, Serialize)]
#[command(next_help_heading = "Instance")]
pub struct InstanceOptions {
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
    /// ccpp, rpp, cpp, carp, rnc: routes start and end at this id or LAT,LON. carp, rnc: repeat it for
    /// several depots [default for carp, rnc: the file's]
    #[arg(long, value_name = "ID", allow_hyphen_values = true)]
    #[serde(serialize_with = "as_one_or_list")]
    pub depot: Vec<String>,
    /// ccpp, rpp, cpp: the walk is open, and starts at this id or LAT,LON. Without --end it ends anywhere.
    /// carp, rnc: with --end, every route goes from one to the other
    #[arg(long, value_name = "ID", allow_hyphen_values = true, conflicts_with = "depot")]
    pub start: Option<String>,
    /// ccpp, rpp, cpp: the walk is open, and ends at this id or LAT,LON. Without --start it starts
    /// anywhere. carp, rnc: see --start
    #[arg(long, value_name = "ID", allow_hyphen_values = true, conflicts_with = "depot")]
    pub end: Option<String>,
    /// ccpp, rpp, cpp: the walk starts and ends anywhere
    #[arg(long, conflicts_with = "depot")]
    pub open: bool,
    /// ccpp, rpp, cpp, carp, ocarp, rnc: a two-way street is served once in each direction, each with half
    /// its demand
    #[arg(long)]
    pub both_sides: bool,
    /// carp, ocarp, rnc: also serve the vertices of a CSV `id,demand` or `id,lat,lon,demand`
    #[arg(long, value_name = "FILE")]
    #[serde(serialize_with = "as_text")]
    pub stops: Option<PathBuf>,
    /// carp: a route may unload at this id or LAT,LON and go on, and ends empty. Repeat it for several
    /// sites [default: the file's]
    #[arg(long, value_name = "ID", allow_hyphen_values = true)]
    pub dump: Vec<String>,
    /// carp: the cost of each unloading. Without sites, each route pays it once [default: the file's, or 0]
    #[arg(long, value_name = "C", allow_negative_numbers = true, value_parser = decimal)]
    pub dump_cost: Option<Decimal>,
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
    /// carp: no route may cost more. rnc: use the fewest routes of at most this length [default: the file's]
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

/// How strict the time windows are.
#[derive(Clone, Copy, ValueEnum, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Windows {
    Hard,
    Type1,
    Type3,
}

impl InstanceOptions {
    /// The options that were given, by their names in the JSON.
    pub fn given(&self) -> BTreeMap<String, Value> {
        given(self)
    }

    /// The same options, less those that name a file.
    pub fn without_files(&self) -> InstanceOptions {
        let mut streets = self.streets.clone();
        streets.nodes = None;
        streets.turns = None;
        InstanceOptions { covers: None, targets: None, stops: None, streets, ..self.clone() }
    }

    /// The files that the options name.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        let NetworkOptions { nodes, turns, .. } = &self.streets;
        [&self.covers, &self.targets, &self.stops, nodes, turns]
            .into_iter()
            .filter_map(Option::as_deref)
    }

    /// Spells the options as they would be typed.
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

    /// How a fleet is run, as far as these options say.
    pub(in crate::catalog) fn deployment(&self) -> Result<Deployment> {
        if self.start.is_some() != self.end.is_some() {
            let cause = "the routes of a fleet need both --start and --end";
            return Err(Error::usage(cause, "give both, or --depot ID"));
        }
        Ok(Deployment {
            is_open: false,
            depots: self.depot.clone(),
            ends: self.start.clone().zip(self.end.clone()).map(<[String; 2]>::from),
            has_both_sides: self.both_sides,
            stops: self.stops.clone(),
            sites: self.dump.clone(),
            unloading_cost: self.dump_cost,
            reading: self.streets.reading()?,
        })
    }

    /// An option that the problem would ignore is an error.
    pub(in crate::catalog) fn allow_only(
        &self,
        problem: ProblemName,
        allowed: &[&str],
    ) -> Result<()> {
        match self.given().keys().find(|name| !allowed.contains(&name.as_str())) {
            Some(name) => Err(does_not_apply(name, problem)),
            None => Ok(()),
        }
    }
}

/// One id is written as itself, and any other number of them as a list.
fn as_one_or_list<S: Serializer>(ids: &[String], to: S) -> std::result::Result<S::Ok, S::Error> {
    match ids {
        [id] => id.serialize(to),
        _ => ids.serialize(to),
    }
}

fn as_list<S: Serializer>(
    list: &Option<Vec<usize>>,
    to: S,
) -> std::result::Result<S::Ok, S::Error> {
    let joined =
        |list: &Vec<usize>| list.iter().map(usize::to_string).collect::<Vec<_>>().join(",");
    list.as_ref().map(joined).serialize(to)
}

/// The error for an option that the problem would ignore.
pub(in crate::catalog) fn does_not_apply(option: &str, problem: ProblemName) -> Error {
    let cause = format!("{} does not apply to {} here", flag(option), problem.name());
    Error::usage(cause, "leave it out")
}
