//! `check`: is a solution feasible, what does it cost, and how far can it be from optimal?

use std::path::PathBuf;

use clap::Args;

use super::args::{Input, Verbosity};
use super::terminal::{Exit, Terminal, print, print_json};
use crate::catalog::{self, Options};
use crate::error::Result;

/// The arguments of `check`.
#[derive(Args)]
pub(super) struct Check {
    #[command(flatten)]
    input: Input,
    /// The solution: a result, a list of vertices or steps in text, CSV or JSON, a TSPLIB .tour, or another solver's .sol
    solution: PathBuf,
    /// Also find a lower bound, and the solution's gap to it
    #[arg(long)]
    bound: bool,
    /// Print the verdict as JSON, and nothing else
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    verbosity: Verbosity,
}

impl Check {
    pub fn run(&self) -> Result<Exit> {
        let Check { input, solution, bound, options, .. } = self;
        let terminal = Terminal::new(self.verbosity.quiet);
        let verdict =
            catalog::check(input.problem, input.source(), options, solution, *bound, &terminal)?;
        if self.json {
            print_json(&verdict)?;
        } else {
            print(&verdict.summary())?;
        }
        Ok(match verdict.quality {
            Some(quality) if quality.is_faulty => Exit::Internal,
            _ if verdict.feasible => Exit::Answer,
            _ => Exit::Rejected,
        })
    }
}
