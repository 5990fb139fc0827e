//! `export`: the problem as an integer program for another solver.

use std::path::PathBuf;

use clap::Args;

use super::args::Input;
use super::options::InstanceOptions;
use super::problem::{Command, Problem, ProblemName};
use super::{Exit, output_form, tell};
use crate::error::{Error, Result};
use crate::format::output;

#[derive(Args)]
pub(super) struct Export {
    #[command(flatten)]
    input: Input,
    /// Where to write the model: .lp or .mps [may repeat]
    #[arg(short, long, value_name = "FILE", required = true)]
    output: Vec<PathBuf>,
    /// Model the instance as it is, without the reduction rules
    #[arg(long)]
    no_reduce: bool,
    #[command(flatten)]
    options: InstanceOptions,
}

impl Command for Export {
    fn problem(&self) -> ProblemName {
        self.input.problem
    }

    fn run<P: Problem>(&self) -> Result<Exit> {
        let forms =
            self.output.iter().map(|path| output_form(path, &["lp", "mps"], &[&self.input.file]));
        let forms: Vec<&str> = forms.collect::<Result<_>>()?;
        let instance = P::open(self.problem(), &self.input.file, &self.options)?;
        if let Some(reason) = instance.infeasibility() {
            tell(&format!("the instance is infeasible: {reason}"));
            return Ok(Exit::Infeasible);
        }
        for (path, form) in self.output.iter().zip(forms) {
            let text = instance.model(!self.no_reduce)?.export(instance.unit(), form).map_err(
                |error| {
                    Error::usage(
                        format!("cannot write the model: {error}"),
                        "make room in the temporary folder",
                    )
                },
            )?;
            output::replace(path, text.as_bytes())?;
        }
        Ok(Exit::Answer)
    }
}
