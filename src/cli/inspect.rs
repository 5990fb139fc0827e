//! `inspect`: what a network file holds, and what about it would stop a solver.

use std::path::PathBuf;

use clap::Args;

use super::terminal::{Exit, Terminal, print, print_json};
use crate::catalog::{self, FrontEnd, NetworkOptions};
use crate::error::Result;

/// The arguments of `inspect`.
#[derive(Args)]
pub(super) struct Inspect {
    /// An edge list, a layer of lines, OpenStreetMap data or a benchmark network; or a TSPLIB file or a list of points
    file: PathBuf,
    /// Print the report as JSON, and nothing else
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    streets: NetworkOptions,
}

impl Inspect {
    pub fn run(&self) -> Result<Exit> {
        let survey = catalog::inspect(&self.file, &self.streets)?;
        Terminal::QUIET.warn(survey.warnings());
        if self.json {
            print_json(&survey.json())?;
        } else {
            print(&survey.summary(&self.file.display().to_string()))?;
        }
        Ok(Exit::Answer)
    }
}
