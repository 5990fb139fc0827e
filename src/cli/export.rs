//! `export`: the problem as an integer program for another solver.

use std::path::PathBuf;

use clap::Args;

use super::args::Input;
use super::destinations::Destinations;
use super::options::InstanceOptions;
use super::problem::{Command, Problem, ProblemName};
use super::{Exit, signals, tell};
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
        let mut files = Destinations::default();
        files.protect(self.options.files().chain([self.input.file.as_path()]));
        let forms = self.output.iter().map(|path| files.pick(path, &["lp", "mps"]));
        let forms: Vec<&str> = forms.collect::<Result<_>>()?;
        let instance = P::open(self.problem(), &self.input.file, &self.options)?;
        if let Some(reason) = instance.infeasibility() {
            tell(&format!("the instance is infeasible: {reason}"));
            return Ok(Exit::Infeasible);
        }
        for (path, form) in self.output.iter().zip(forms) {
            let model = instance.model(!self.no_reduce)?;
            // From here on there are temporary files, which a signal must not leave behind.
            signals::catch();
            let text = model.export(instance.unit(), form).map_err(|error| {
                let cause = format!("cannot write the model: {error}");
                Error::usage(cause, "make room in the temporary folder")
            })?;
            if signals::is_interrupted() {
                return Ok(Exit::Interrupted);
            }
            output::replace(path, text.as_bytes())?;
        }
        Ok(Exit::Answer)
    }
}
