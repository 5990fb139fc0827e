//! The result of a run, in the shape that scripts rely on.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::time::Duration;

use serde::Serialize;
use serde_json::Value;
use serde_json::value::{RawValue, to_raw_value};

use super::{Facts, fact_sheet};
use crate::cost::Decimal;
use crate::format::solution::SCHEMA;
use crate::run::{BoundBasis, Outcome, Progress, Status, StoppedBy};

/// The further fields that a problem adds to a result or a verdict. Each is a number, a text or a
/// list of texts.
pub(crate) type Notes = BTreeMap<&'static str, Value>;

/// A solution in one line of a summary.
pub(crate) struct Outline {
    /// The line's label says what kind of thing the solution is.
    pub name: &'static str,
    pub line: String,
}

impl Outline {
    /// Lists the first ids of a solution and, if there are more, its `size`.
    pub fn of_ids<'a>(
        name: &'static str,
        ids: impl IntoIterator<Item = &'a String>,
        size: &str,
    ) -> Outline {
        const SHOWN: usize = 16;
        let mut ids = ids.into_iter();
        let shown: Vec<&str> = ids.by_ref().take(SHOWN).map(String::as_str).collect();
        let start = shown.join(", ").replace(char::is_control, " ");
        let line = match ids.next() {
            Some(_) => format!("{start}, … ({size}; -o FILE saves them)"),
            None if shown.is_empty() => "empty: there is nothing to cover".to_owned(),
            None => start,
        };
        Outline { name, line }
    }
}

/// What was solved, and how.
#[derive(Clone, Debug, Serialize)]
pub struct Run {
    pub problem: String,
    pub instance: String,
    /// The options that define the instance.
    pub options: BTreeMap<String, Value>,
    pub method: String,
    pub seed: u64,
    pub threads: usize,
    /// What the readers of the instance and of the initial solution had to guess.
    pub warnings: Vec<String>,
    /// Summaries and pictures call the objective by this word.
    #[serde(skip)]
    pub objective_name: &'static str,
}

impl Run {
    pub fn is_maximising(&self) -> bool {
        self.options.contains_key("maximize")
    }

    pub fn title(&self) -> String {
        format!("{} ({})", self.instance, self.problem)
    }
}

/// A run and its outcome, without the problem's own types. The fields' names are those in the JSON.
#[derive(Clone, Debug, Serialize)]
pub struct Record {
    pub schema: u64,
    pub version: &'static str,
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
    #[serde(flatten)]
    pub notes: Notes,
    /// The solution is kept as JSON text, since a city's steps would take seconds to make into `Value`s.
    pub solution: Box<RawValue>,
    pub statistics: BTreeMap<String, Decimal>,
    #[serde(skip)]
    pub history: Vec<(Duration, Progress)>,
}

impl Record {
    pub(crate) fn new<S: Serialize>(run: Run, outcome: &Outcome<S>, notes: Notes) -> Record {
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
            solution: to_raw_value(&outcome.solution).expect("its keys are text"),
            statistics: outcome.statistics.clone(),
            notes,
            history: outcome.history.clone(),
        }
    }

    /// The text of a result file.
    pub fn json(&self) -> String {
        self.json_with(serde_json::Map::new())
    }

    /// The text of a benchmark run's file, which also has the cost and the bound over time.
    pub fn json_with_history(&self) -> String {
        let moment = |(time, at): &(Duration, Progress)| {
            (time.as_micros() as f64 / 1e6, at.objective, at.lower_bound.or(at.upper_bound))
        };
        let history = serde_json::json!(Vec::from_iter(self.history.iter().map(moment)));
        self.json_with([("history".to_owned(), history)].into_iter().collect())
    }

    fn json_with(&self, mut more: serde_json::Map<String, Value>) -> String {
        #[derive(Serialize)]
        struct Both<A, B> {
            #[serde(flatten)]
            record: A,
            #[serde(flatten)]
            more: B,
        }
        if self.run.is_maximising() && self.upper_bound.is_none() {
            more.insert("upper_bound".to_owned(), Value::Null);
        }
        serde_json::to_string_pretty(&Both { record: self, more }).expect("its keys are text")
            + "\n"
    }

    /// Says in a few words how the run ended.
    pub fn state(&self) -> String {
        match (self.status, self.stopped_by) {
            (Status::Unknown, StoppedBy::Proof) => "the bound is the optimum".to_owned(),
            (status, StoppedBy::Proof) => word(status),
            (Status::Unknown, reason) if self.bound_basis.is_some() => {
                stop_phrase(reason).to_owned()
            }
            (status, reason) => format!("{}, {}", word(status), stop_phrase(reason)),
        }
    }

    /// The objective, the bound and the gap.
    pub fn figures(&self) -> Facts {
        let caveat =
            if self.bound_basis == Some(BoundBasis::Floating) { " (floating point)" } else { "" };
        vec![
            (self.run.objective_name, self.objective.map(|cost| cost.to_string())),
            ("lower bound", self.lower_bound.map(|bound| format!("{bound}{caveat}"))),
            ("upper bound", self.upper_bound.map(|bound| format!("{bound}{caveat}"))),
            ("gap", self.gap_percent.map(percent)),
        ]
    }

    /// All facts of a summary, with `listed` items of each list among the notes.
    pub fn facts(&self, listed: usize) -> Facts {
        let more = vec![
            ("time", Some(format!("{:.2} s", self.seconds))),
            ("because", self.message.clone()),
        ];
        [self.figures(), more, note_facts(&self.notes, listed)].concat()
    }

    /// A few lines for a person, with the solution's name and outline last.
    pub(crate) fn summary(&self, outline: Option<&Outline>) -> String {
        let Run { problem, instance, method, .. } = &self.run;
        let outline = outline.map(|outline| (outline.name, Some(outline.line.clone())));
        fact_sheet(
            &format!("{instance} ({problem}, {method}): {}", self.state()),
            self.facts(3).into_iter().chain(outline),
        )
    }
}

/// A list shows as its length and its first `listed` items.
pub(super) fn note_facts(notes: &Notes, listed: usize) -> Facts {
    let fact = |(&field, value): (&&'static str, &Value)| {
        let name = match field {
            "one_way_violations" => "wrong way",
            "left_out" => "left out",
            "late_or_early" => "missed",
            "certified_bound" => "certified",
            "uncertified_because" => "as",
            other => other,
        };
        let text = match value.as_array() {
            None if value.is_null() => "nothing".to_owned(),
            None => value.as_str().map_or_else(|| value.to_string(), str::to_owned),
            Some(items) if items.is_empty() || listed == 0 => items.len().to_string(),
            Some(items) => {
                let first: Vec<&str> =
                    items.iter().take(listed).filter_map(Value::as_str).collect();
                let more = if items.len() > listed { ", … (--json lists all)" } else { "" };
                format!("{}: {}{more}", items.len(), first.join(", "))
            }
        };
        (name, Some(text))
    };
    notes.iter().map(fact).collect()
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
