//! The options that several commands share.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use serde_json::{Value, json};

use super::problem::{PlanOf, Problem, ProblemName};
use super::vrptw::Windows;
use crate::cost::Decimal;
use crate::error::{Error, Result, quoted};
use crate::run::Settings;
use crate::solver::Plan;

#[derive(Args)]
pub(super) struct Input {
    /// The problem to pose
    #[arg(ignore_case = true)]
    pub problem: ProblemName,
    /// The instance: TSPLIB or a CSV `id,x,y,role` for tours; a CSV `from,to,cost` or a benchmark
    /// network for postmen and fleets; the OR-Library's, Toronto's or Solomon's layout for the others
    pub file: PathBuf,
}

/// The options that define an instance.
#[derive(Args, Clone)]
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
    pub covers: Option<PathBuf>,
    /// ccpp: only the file's required edges need to be covered
    #[arg(long)]
    pub required_only: bool,
    /// ccpp, rpp, cpp, carp, rnc: routes start and end at this vertex [default for carp, rnc: the file's]
    #[arg(long, value_name = "ID", allow_negative_numbers = true)]
    pub depot: Option<String>,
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
    /// Name an edge list's column for from, to, cost, demand or required [may repeat]
    #[arg(long, value_name = "cost=NAME")]
    pub column: Vec<String>,
    /// Round distances up to this many decimals [default: 3 between points, otherwise exact]
    #[arg(long, value_name = "N")]
    pub decimals: Option<u32>,
}

impl InstanceOptions {
    /// Those that were given, by their names in the JSON.
    pub fn given(&self) -> BTreeMap<String, Value> {
        let all = [
            ("radius", json!(self.radius)),
            ("can_visit", json!(self.can_visit)),
            ("must_visit", json!(self.must_visit)),
            ("nearest", json!(self.nearest)),
            ("alpha", json!(self.alpha)),
            ("covers", json!(self.covers.as_ref().map(|path| path.to_string_lossy()))),
            ("required_only", json!(self.required_only.then_some(true))),
            ("depot", json!(self.depot)),
            ("capacity", json!(self.capacity)),
            ("vehicles", json!(self.vehicles)),
            ("extra_vehicles", json!(self.extra_vehicles)),
            ("max_length", json!(self.max_length)),
            ("name", json!(self.name)),
            ("maximize", json!(self.maximize.then_some(true))),
            ("periods", json!(self.periods)),
            ("seats", json!(self.seats)),
            ("days", json!(self.days.as_ref().map(|days| listed(days)))),
            ("windows", json!(self.windows)),
            ("slack", json!(self.slack)),
            ("max_wait", json!(self.max_wait)),
            ("column", json!(Some(&self.column).filter(|named| !named.is_empty()))),
            ("decimals", json!(self.decimals)),
        ];
        let given = all.into_iter().filter(|(_, value)| !value.is_null());
        given.map(|(name, value)| (name.to_owned(), value)).collect()
    }

    /// Each `--column`, as its meaning and its heading.
    pub fn columns(&self) -> Result<Vec<(String, String)>> {
        let split = |column: &String| match column.split_once('=') {
            Some((meaning, heading)) => Ok((meaning.to_owned(), heading.to_owned())),
            None => Err(Error::usage(
                format!("--column {} has no `=`", quoted(column)),
                "write it like cost=metres",
            )),
        };
        self.column.iter().map(split).collect()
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

fn listed(numbers: &[usize]) -> String {
    numbers.iter().map(usize::to_string).collect::<Vec<_>>().join(",")
}

fn flag(name: &str) -> String {
    format!("--{}", name.replace('_', "-"))
}

/// How to search, apart from method and seed.
#[derive(Args, Clone)]
#[command(next_help_heading = "Search")]
pub(super) struct SearchOptions {
    /// Wall seconds for the whole run, reading included
    #[arg(long, value_name = "S", default_value = "60", allow_negative_numbers = true, value_parser = amount)]
    pub time_limit: f64,
    /// Stop once the solution is within this many percent of the bound
    #[arg(long, value_name = "PERCENT", allow_negative_numbers = true, value_parser = amount)]
    pub gap: Option<f64>,
    /// Stop each heuristic after N iterations, branch-and-cut after N LPs, and flow and rfb after N nodes
    #[arg(long, value_name = "N")]
    pub iterations: Option<u64>,
    /// With one thread, a run that does not end on time is repeatable [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// Skip the reduction rules
    #[arg(long)]
    pub no_reduce: bool,
    /// Tighten the LP with these cut families only, or `none`. Tours: connectivity, cover, blossom,
    /// comb. Postmen: cover, edge, parity, domino. Fleets: odd, capacity. rnc: odd, vehicles.
    /// cmst: capacity, root, multistar
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    pub cuts: Option<Vec<String>>,
    /// rfb: link each task directly to those at its N nearest vertices [default: growing]
    #[arg(long, value_name = "N")]
    pub k: Option<usize>,
    /// exams: let a cycle's moves affect each other's deltas, to measure what checking that gains
    #[arg(long)]
    pub no_composition: bool,
    /// Show no progress
    #[arg(short, long)]
    pub quiet: bool,
}

impl SearchOptions {
    /// The settings of a run that has already `spent` some of its time.
    pub fn settings(&self, seed: u64, spent: Duration) -> Settings {
        let limit = Duration::try_from_secs_f64(self.time_limit).unwrap_or(Duration::MAX);
        let defaults = Settings::default();
        Settings {
            time_limit: limit.saturating_sub(spent),
            gap_percent: self.gap,
            iterations: self.iterations,
            seed,
            threads: self.threads.map_or(defaults.threads, usize::from),
            ..defaults
        }
    }

    pub fn plan<P: Problem>(&self, method: &str) -> Result<PlanOf<P>> {
        let method: P::Method = method.parse()?;
        if self.k.is_some() && method.to_string() != "rfb" {
            return Err(Error::usage(format!("--k does not apply to {method}"), "leave it out"));
        } else if self.no_composition && !P::MAY_SKIP_COMPOSITION {
            return Err(Error::usage("--no-composition is for exams only", "leave it out"));
        }
        let (reduce, is_compositional) = (!self.no_reduce, !self.no_composition);
        let mut plan = Plan { reduce, k: self.k, is_compositional, ..Plan::new(method, P::CUTS) };
        if let Some(names) = &self.cuts {
            let names =
                names.iter().map(|name| name.trim()).filter(|name| !["", "none"].contains(name));
            plan.cuts = names.map(str::parse).collect::<Result<_>>()?;
        }
        Ok(plan)
    }
}

/// The method and seed of a single run.
#[derive(Args)]
#[command(next_help_heading = "Search")]
pub(super) struct Choice {
    /// auto is the best hybrid, and a heuristic alone gives no bound. An unknown name lists the
    /// problem's methods
    #[arg(long, value_name = "NAME", default_value = "auto")]
    pub method: String,
    /// The seed of all random choices
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
}

fn decimal(text: &str) -> std::result::Result<Decimal, &'static str> {
    let value = Decimal::parse(text).filter(|value| !value.is_negative());
    value.ok_or("give a number of 0 or more, like 12 or 12.5")
}

fn amount(text: &str) -> std::result::Result<f64, &'static str> {
    decimal(text).map(Decimal::to_f64)
}
