//! `reduce`: what each reduction rule does to an instance.

use clap::Args;

use super::args::Input;
use super::terminal::{Exit, Terminal, print, print_json, tell_infeasible};
use crate::catalog::{self, InstanceOptions};
use crate::error::Result;

/// The arguments of `reduce`.
#[derive(Args)]
pub(super) struct Reduce {
    #[command(flatten)]
    input: Input,
    /// Print the report as JSON, and nothing else
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    options: InstanceOptions,
}

impl Reduce {
    pub fn run(&self) -> Result<Exit> {
        let report =
            catalog::open(self.input.request(&self.options), &Terminal::QUIET)?.reduce()?;
        let exit = report.infeasibility().map_or(Exit::Answer, tell_infeasible);
        if self.json {
            print_json(&report.json())?;
        } else {
            print(&report.tables())?;
        }
        Ok(exit)
    }
}
