//! `verify`: recheck a certificate, without an LP solver.

use std::path::PathBuf;

use clap::Args;

use super::args::Input;
use super::terminal::{Exit, Terminal, print, print_json};
use crate::catalog::{self, InstanceOptions};
use crate::error::Result;

/// The arguments of `verify`.
#[derive(Args)]
pub(super) struct Verify {
    #[command(flatten)]
    input: Input,
    /// What `solve --certificate` wrote, with the same options
    certificate: PathBuf,
    /// Print the verdict as JSON, and nothing else
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    options: InstanceOptions,
}

impl Verify {
    pub fn run(&self) -> Result<Exit> {
        let request = self.input.request(&self.options);
        let verdict = catalog::verify(request, &self.certificate, &Terminal::QUIET)?;
        if self.json {
            print_json(&verdict.json())?;
        } else {
            print(&verdict.summary())?;
        }
        Ok(if verdict.verification.is_valid() { Exit::Answer } else { Exit::Rejected })
    }
}
