//! The arguments that several commands share. The options themselves are the catalog's.

use std::path::PathBuf;

use clap::Args;

use crate::catalog::{InstanceOptions, ProblemName, Request, Source};

/// The problem, and the file to pose it on.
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

impl Input {
    pub fn source(&self) -> Source<'_> {
        Source::File(&self.file)
    }

    pub fn request<'a>(&'a self, options: &'a InstanceOptions) -> Request<'a> {
        Request { problem: self.problem, source: self.source(), options }
    }
}

/// How much a command that searches shows on its way.
#[derive(Args)]
#[command(next_help_heading = "Search")]
pub(super) struct Verbosity {
    /// Show no progress
    #[arg(short, long)]
    pub quiet: bool,
}
