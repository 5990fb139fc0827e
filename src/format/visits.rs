//! Reads a tour: the vertices in the order of their visits.

use std::path::Path;

use serde_json::Value;

use super::solution::{self, Submitted};
use super::{Text, tsplib};
use crate::error::{Error, Result};
use crate::problem::tour::{Instance, Tour};

impl Instance {
    /// Reads a tour from a result file, a bare JSON solution, or a TSPLIB `.tour` file.
    pub fn read_tour(&self, path: impl AsRef<Path>) -> Result<Tour> {
        Ok(self.read_submitted(path.as_ref())?.solution)
    }

    pub(crate) fn read_submitted(&self, path: &Path) -> Result<Submitted<Tour>> {
        Text::read(path, |text| match solution::is_json(text) {
            true => solution::parse_json(text, tour_from_json),
            false => tsplib::parse_tour(text, self),
        })
    }
}

pub(crate) fn tour_from_json(solution: &Value) -> Result<Tour> {
    let ids = solution["tour"].as_array().and_then(|ids| ids.iter().map(solution::id).collect());
    ids.map(|ids: Vec<String>| Tour::new(ids)).ok_or_else(|| {
        Error::usage(
            "the solution has no list of ids named `tour`",
            r#"write {"tour": ["1", "7", "4"]}"#,
        )
    })
}
