//! `export`: the problem as an integer program for another solver.

use std::path::PathBuf;

use clap::Args;

use super::args::Input;
use super::signals;
use super::terminal::{Exit, Terminal, tell_infeasible};
use crate::catalog::{self, InstanceOptions, Model};
use crate::error::Result;
use crate::format::destinations::Destinations;
use crate::format::output;

/// The arguments of `export`.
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

impl Export {
    pub fn run(&self) -> Result<Exit> {
        let request = self.input.request(&self.options);
        let mut files = Destinations::default();
        files.protect(request.files());
        let forms = self.output.iter().map(|path| files.pick(path, Model::FORMS));
        let forms: Vec<&str> = forms.collect::<Result<_>>()?;
        let instance = catalog::open(request, &Terminal::QUIET)?;
        if let Some(reason) = instance.infeasibility() {
            return Ok(tell_infeasible(&reason));
        }
        for (path, form) in self.output.iter().zip(forms) {
            let model = instance.model(!self.no_reduce)?;
            // From here on there are temporary files, which a signal must not leave behind.
            signals::catch();
            let text = model.text(form)?;
            if signals::is_interrupted() {
                return Ok(Exit::Interrupted);
            }
            output::replace(path, text.as_bytes())?;
        }
        Ok(Exit::Answer)
    }
}
