//! The input, and the options on how to search.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use serde::Serialize;
use serde_json::Value;

use super::options::{decimal, given};
use super::problem::{PlanOf, Problem, ProblemName};
use crate::cost::Decimal;
use crate::error::{Error, Result};
use crate::parameters;
use crate::run::Settings;
use crate::solver::Plan;

#[derive(Args)]
pub(super) struct Input {
    /// The problem to pose
    #[arg(ignore_case = true)]
    pub problem: ProblemName,
    /// The instance: TSPLIB or a CSV `id,x,y,role` for tours; a CSV `from,to,cost`, GeoJSON,
    /// OpenStreetMap data or a benchmark network for postmen and fleets; the OR-Library's, Toronto's
    /// or Solomon's layout for the others
    pub file: PathBuf,
}

/// How to search, apart from method and seed.
#[derive(Args, Clone, Serialize)]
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
    /// End the search for a better bound when the process holds so many megabytes, or 2G for gigabytes
    #[arg(long, value_name = "MB", allow_negative_numbers = true, value_parser = bytes)]
    pub memory_limit: Option<u64>,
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
    /// Change a tuning number of an algorithm. `tourbound parameters` lists them
    #[arg(long, value_name = "NAME=VALUE", hide = true)]
    pub set: Option<Vec<String>>,
    /// Show no progress
    #[arg(short, long)]
    #[serde(skip)]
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
            memory_limit: self.memory_limit,
            seed,
            threads: self.threads.map_or(defaults.threads, usize::from),
            ..defaults
        }
    }

    pub fn given(&self) -> BTreeMap<String, Value> {
        given(self)
    }

    pub fn plan<P: Problem>(&self, method: &str) -> Result<PlanOf<P>> {
        parameters::set(self.set.as_deref().unwrap_or_default())?;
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

fn amount(text: &str) -> std::result::Result<f64, &'static str> {
    decimal(text).map(Decimal::to_f64)
}

fn bytes(text: &str) -> std::result::Result<u64, &'static str> {
    let text = text.to_ascii_uppercase();
    let (number, unit) = text.split_at(text.find(['M', 'G']).unwrap_or(text.len()));
    let shift = match unit {
        "" | "M" | "MB" | "MIB" => Some(20),
        "G" | "GB" | "GIB" => Some(30),
        _ => None,
    };
    let bytes =
        amount(number.trim()).ok().zip(shift).map(|(count, shift)| count * 2f64.powi(shift));
    bytes
        .filter(|&bytes| bytes > 0.0)
        .map(|bytes| bytes as u64)
        .ok_or("give megabytes, like 500, or 2G")
}
