//! `solve` and `bound`.

use std::path::PathBuf;

use clap::Args;

use super::args::{Input, Verbosity};
use super::terminal::{Exit, Terminal, complain, print, tell};
use crate::catalog::{self, Extras, Options, Solved};
use crate::error::Result;
use crate::run::Status;

/// The arguments of `solve` and of `bound`.
#[derive(Args)]
pub(super) struct Solve {
    #[command(flatten)]
    input: Input,
    /// Also write the result, and refresh it during the run; the extension picks the form: .json, .html, .svg, .gpx, .geojson, .csv,
    /// .sol or .tour [may repeat]
    #[arg(short, long, value_name = "FILE")]
    output: Vec<PathBuf>,
    /// Print the result as JSON, and nothing else
    #[arg(long)]
    json: bool,
    /// Start from this solution, in any format that `check` reads
    #[arg(long, value_name = "SOLUTION")]
    initial: Option<PathBuf>,
    /// Write the proof of the bound, for `verify`
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    verbosity: Verbosity,
    #[arg(skip)]
    is_bound_only: bool,
}

impl Solve {
    /// Takes the same arguments as those of `bound`.
    pub fn bound_only(self) -> Solve {
        Solve { is_bound_only: true, ..self }
    }

    pub fn run(&self) -> Result<Exit> {
        let extras = Extras {
            is_bound_only: self.is_bound_only,
            initial: self.initial.as_deref(),
            certificate: self.certificate.as_deref(),
            outputs: &self.output,
        };
        let terminal = Terminal::new(self.verbosity.quiet);
        let solved = catalog::solve(
            self.input.problem,
            self.input.source(),
            &self.options,
            extras,
            &terminal,
        )?;

        let mut exit = self.exit_code(&solved);
        for error in solved.certificate_error.iter().chain(&solved.output_errors) {
            exit = exit.max(complain(error));
        }
        for path in &solved.skipped_outputs {
            tell(&format!("{} is not written: there is no solution", path.display()));
        }
        // If a file could not be written, the whole solution goes where it can still be saved.
        if self.json || !solved.output_errors.is_empty() {
            print(&solved.record.json())?;
            if let Some(message) = &solved.record.message {
                tell(message);
            }
        } else {
            print(&solved.summary())?;
        }
        Ok(exit)
    }

    fn exit_code(&self, solved: &Solved) -> Exit {
        match solved.record.status {
            _ if solved.is_faulty => Exit::Internal,
            Status::Optimal | Status::Feasible => Exit::Answer,
            Status::Infeasible => Exit::Infeasible,
            Status::Unknown if self.is_bound_only => Exit::Answer,
            Status::Unknown => Exit::NoSolution,
        }
    }
}
