//! `generate`: a random instance.

use std::path::PathBuf;

use clap::Args;

use super::signals;
use super::terminal::{Exit, tell};
use crate::catalog::{self, GenerateOptions};
use crate::error::Result;
use crate::format::output;

/// The arguments of `generate`.
#[derive(Args)]
#[command(after_help = "\
Networks are bent grids with some streets left out, written as an edge list (.csv) or in the Valencia
layout (.dat, .txt). For ccpp and rpp, two edges in five are required. For carp and ocarp, seven in
ten have a demand from 1 to 20; a Valencia file also has the depot 1, and --capacity or else 100.
For rnc it is a square grid with lengths from 1 to 10, all of it required, a random depot, and one and
a half times the least length that reaches everything.

Points are uniform in a 640 × 480 rectangle. For ctp, a third must be visited and a third covered
unless --must-visit and --can-visit say otherwise, and the radius is the least that can cover all.")]
pub(super) struct Generate {
    /// Where to write it
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    options: GenerateOptions,
}

impl Generate {
    pub fn run(&self) -> Result<Exit> {
        let generated = catalog::generate(&self.options, &self.output)?;
        if let Some(advice) = &generated.advice {
            tell(advice);
        }
        signals::catch();
        output::replace(&self.output, generated.text.as_bytes())?;
        Ok(Exit::Answer)
    }
}
