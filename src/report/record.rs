//! The result of a run, in the shape that scripts rely on.

use std::collections::BTreeMap;
use std::fmt::Display;

use serde::Serialize;
use serde_json::Value;

use super::fact_sheet;
use crate::cost::Decimal;
use crate::format::solution::SCHEMA;
use crate::run::{BoundBasis, Outcome, Status, StoppedBy};

/// What was solved, and how.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Run {
    pub problem: String,
    pub instance: String,
    /// The options that define the instance.
    pub options: BTreeMap<String, Value>,
    pub method: String,
    pub seed: u64,
    pub threads: usize,
}

impl Run {
    pub fn is_maximising(&self) -> bool {
        self.options.contains_key("maximize")
    }

    fn objective_name(&self) -> &'static str {
        match self.problem.as_str() {
            "vrptw" => "vehicles",
            "rnc" if self.options.contains_key("max_length") => "vehicles",
            _ if self.is_maximising() => "profit",
            _ => "cost",
        }
    }
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Record {
    schema: u64,
    version: &'static str,
    #[serde(flatten)]
    pub run: Run,
    pub status: Status,
    pub stopped_by: StoppedBy,
    pub objective: Option<Decimal>,
    pub lower_bound: Option<Decimal>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub upper_bound: Option<Decimal>,
    pub gap_percent: Option<f64>,
    pub bound_basis: Option<BoundBasis>,
    pub seconds: f64,
    pub message: Option<String>,
    pub solution: Value,
    pub statistics: BTreeMap<String, Decimal>,
}

impl Record {
    pub fn new<S: Serialize>(run: Run, outcome: &Outcome<S>) -> Record {
        let internal =
            outcome.internal_error.as_ref().map(|fault| format!("internal error: {fault}"));
        Record {
            schema: SCHEMA,
            version: env!("CARGO_PKG_VERSION"),
            run,
            status: outcome.status,
            stopped_by: outcome.stopped_by,
            objective: outcome.objective,
            lower_bound: outcome.lower_bound,
            upper_bound: outcome.upper_bound,
            gap_percent: outcome.gap_percent(),
            bound_basis: outcome.bound_basis,
            seconds: outcome.elapsed.as_micros() as f64 / 1e6,
            message: internal.or_else(|| outcome.message.clone()),
            solution: serde_json::json!(outcome.solution),
            statistics: outcome.statistics.clone(),
        }
    }

    pub fn json(&self) -> String {
        format!("{:#}\n", serde_json::json!(self))
    }

    /// A few lines for a person, with the solution's name and outline last.
    pub fn summary(&self, outline: Option<(&str, String)>) -> String {
        let Run { problem, instance, method, .. } = &self.run;
        let state = match (self.status, self.stopped_by) {
            (Status::Unknown, StoppedBy::Proof) => "the bound is the optimum".to_owned(),
            (status, StoppedBy::Proof) => word(status),
            (Status::Unknown, reason) if self.bound_basis.is_some() => {
                stop_phrase(reason).to_owned()
            }
            (status, reason) => format!("{}, {}", word(status), stop_phrase(reason)),
        };
        let caveat =
            if self.bound_basis == Some(BoundBasis::Floating) { " (floating point)" } else { "" };
        let facts = [
            (self.run.objective_name(), self.objective.map(|cost| cost.to_string())),
            ("lower bound", self.lower_bound.map(|bound| format!("{bound}{caveat}"))),
            ("upper bound", self.upper_bound.map(|bound| format!("{bound}{caveat}"))),
            ("gap", self.gap_percent.map(percent)),
            ("time", Some(format!("{:.2} s", self.seconds))),
            ("because", self.message.clone()),
        ];
        let outline = outline.map(|(name, line)| (name, Some(line)));
        fact_sheet(
            &format!("{instance} ({problem}, {method}): {state}"),
            facts.into_iter().chain(outline),
        )
    }
}

fn stop_phrase(reason: StoppedBy) -> &'static str {
    match reason {
        StoppedBy::Time => "stopped at the time limit",
        StoppedBy::Gap => "stopped at the gap limit",
        StoppedBy::Iterations => "stopped at the iteration limit",
        StoppedBy::Interrupt => "interrupted",
        StoppedBy::Proof | StoppedBy::Done => "the method has finished",
    }
}

/// An enum's name in the JSON.
pub(super) fn word(value: impl Serialize) -> String {
    serde_json::json!(value).as_str().unwrap_or_default().to_owned()
}

/// A gap that is not 0 never prints as 0.
pub(crate) fn percent(value: f64) -> String {
    if value > 0.0 && value < 0.005 { "<0.01%".to_owned() } else { format!("{value:.2}%") }
}

pub(crate) fn value_or_dash(value: Option<impl Display>) -> String {
    value.map_or("-".to_owned(), |value| value.to_string())
}
