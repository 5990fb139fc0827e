//! The file of one benchmark run: its result, and how its cost and bound developed.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;

use super::Text;
use super::solution::check_schema;
use crate::cost::Decimal;
use crate::error::{Error, Result};
use crate::run::{Status, StoppedBy};

/// What the tables need of it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct StoredRun {
    pub schema: u64,
    pub problem: String,
    pub instance: String,
    pub method: String,
    pub seed: u64,
    pub threads: usize,
    pub status: Status,
    /// `None` if it crashed.
    pub stopped_by: Option<StoppedBy>,
    pub objective: Option<Number>,
    pub lower_bound: Option<Number>,
    #[serde(default)]
    pub upper_bound: Option<Number>,
    pub gap_percent: Option<f64>,
    pub seconds: f64,
    pub message: Option<String>,
    pub statistics: BTreeMap<String, Number>,
    pub history: Vec<Moment>,
}

/// The seconds since the start, the objective and the bound.
pub(crate) type Moment = (f64, Option<f64>, Option<f64>);

/// A decimal that can be read back from JSON.
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Number(pub Decimal);

impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(from: D) -> std::result::Result<Number, D::Error> {
        let text = serde_json::Number::deserialize(from)?.to_string();
        text.parse().map(Number).map_err(serde::de::Error::custom)
    }
}

impl StoredRun {
    pub fn read(path: &Path) -> Result<StoredRun> {
        let damaged =
            |error| Error::input(format!("this is no benchmark run: {error}"), "delete it");
        Text::read(path, |text| {
            let file: Value = serde_json::from_str(text.as_str()).map_err(damaged)?;
            check_schema(&file)?;
            serde_json::from_value(file).map_err(damaged)
        })
    }

    pub fn objective(&self) -> Option<Decimal> {
        self.objective.map(|number| number.0)
    }

    pub fn bound(&self) -> Option<Decimal> {
        self.lower_bound.or(self.upper_bound).map(|number| number.0)
    }
}
