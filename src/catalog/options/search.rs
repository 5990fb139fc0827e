//! The options on how to search.

use std::collections::BTreeMap;
use std::time::Duration;

use clap::Args;
use serde::Serialize;
use serde_json::Value;

use super::{decimal, given};
use crate::cost::Decimal;
use crate::run::Settings;

/// How to search, apart from method and seed.
#[derive(Args, Clone, Serialize)]
#[command(next_help_heading = "Search")]
pub struct SearchOptions {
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

    /// The options that were given, by their names in the JSON.
    pub fn given(&self) -> BTreeMap<String, Value> {
        given(self)
    }
}

/// The method and seed of a single run.
#[derive(Args, Clone)]
#[command(next_help_heading = "Search")]
pub struct Choice {
    /// auto is the best hybrid, and a heuristic alone gives no bound. An unknown name lists the
    /// problem's methods
    #[arg(long, value_name = "NAME", default_value = "auto")]
    pub method: String,
    /// The seed of all random choices
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
}

fn amount(text: &str) -> Result<f64, &'static str> {
    decimal(text).map(Decimal::to_f64)
}

fn bytes(text: &str) -> Result<u64, &'static str> {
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
