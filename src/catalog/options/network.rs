//! The options on how to take a network from its file.

use std::path::PathBuf;

use clap::Args;
use serde::Serialize;

use super::{as_text, decimal};
use crate::cost::Decimal;
use crate::error::{Error, Result, quoted};
use crate::problem::traffic::UTurn;
use crate::problem::{Condition, Reading};

/// The options from which a [`Reading`] is made.
#[derive(Args, Clone, Default, Serialize)]
#[command(next_help_heading = "Reading a network")]
pub struct NetworkOptions {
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
    pub nodes: Option<PathBuf>,
    /// In geodata, join each loose end to a line within this distance
    #[arg(long, value_name = "METRES", allow_negative_numbers = true, value_parser = decimal)]
    snap: Option<Decimal>,
    /// Leave out, and report, what is not in the longest part that can be entered, driven and left
    #[arg(long)]
    largest_component: bool,
    /// Take one-way streets either way, count how often that goes against them, and ignore a map's turn
    /// restrictions
    #[arg(long)]
    ignore_one_way: bool,
    /// Ban or price the turns in a CSV `from_edge,via,to_edge,cost`, where a cost may be `no`
    #[arg(long, value_name = "FILE")]
    #[serde(serialize_with = "as_text")]
    pub turns: Option<PathBuf>,
    /// What going back along the same street costs; with `no`, only dead ends allow it [default: 0]
    #[arg(long, value_name = "no|COST", allow_negative_numbers = true)]
    u_turn: Option<String>,
    /// What a turn by more than 30° costs, by the network's coordinates
    #[arg(long, value_name = "left=C,right=C")]
    turn_cost: Option<String>,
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
    /// These options apply to every problem on a network.
    pub(crate) const COMMON: [&str; 15] = [
        "turns",
        "u_turn",
        "turn_cost",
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

    /// These options apply to a table of points.
    pub(crate) const FOR_POINTS: [&str; 4] = ["encoding", "layer", "crs", "decimals"];

    pub(crate) fn reading(&self) -> Result<Reading> {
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
            unloading_cost: None,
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
            turns: self.turns.clone(),
            u_turn: self.u_turn.as_deref().map_or(Ok(UTurn::Free), u_turn)?,
            sideways: self.turn_cost.as_deref().map(sideways).transpose()?.unwrap_or_default(),
        })
    }
}

fn u_turn(text: &str) -> Result<UTurn<Decimal>> {
    if text.trim().eq_ignore_ascii_case("no") {
        return Ok(UTurn::Banned);
    }
    let cause = format!("--u-turn is {}", quoted(text));
    decimal(text)
        .map(UTurn::Priced)
        .map_err(|_| Error::usage(cause, "give `no`, or a cost of 0 or more"))
}

/// Reads `left=C,right=C`, either of which may be missing.
fn sideways(text: &str) -> Result<[Decimal; 2]> {
    let malformed = || {
        Error::usage(format!("--turn-cost is {}", quoted(text)), "write it like left=30,right=5")
    };
    let mut costs = [None; 2];
    for part in text.split(',') {
        let (key, cost) = part.split_once('=').ok_or_else(malformed)?;
        let side = ["left", "right"].iter().position(|side| side.eq_ignore_ascii_case(key.trim()));
        let cost = decimal(cost.trim()).map_err(|_| malformed())?;
        if costs[side.ok_or_else(malformed)?].replace(cost).is_some() {
            return Err(malformed());
        }
    }
    Ok(costs.map(Option::unwrap_or_default))
}
