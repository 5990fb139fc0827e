//! `verify`: recheck a certificate, without an LP solver.

use std::path::PathBuf;

use clap::Args;
use serde_json::json;

use super::args::Input;
use super::options::InstanceOptions;
use super::problem::{Command, Problem, ProblemName};
use super::{Exit, print};
use crate::error::{Error, Result};
use crate::report::fact_sheet;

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

impl Command for Verify {
    fn problem(&self) -> ProblemName {
        self.input.problem
    }

    fn run<P: Problem>(&self) -> Result<Exit> {
        let cause = || format!("{} has no certificates", self.problem().name());
        let verify =
            P::VERIFY.ok_or_else(|| Error::usage(cause(), "`check` tests its solutions"))?;
        let instance = P::open(self.problem(), &self.input.file, &self.options)?;
        let verdict = verify(&instance, &self.certificate)?;
        let mut report = json!({
            "valid": verdict.is_valid(), "lower_bound": verdict.lower_bound, "objective": verdict.objective,
            "optimal": verdict.is_optimal(), "message": verdict.failure,
            "warnings": instance.warnings(),
        });
        verdict.upper_bound.inspect(|bound| report["upper_bound"] = json!(bound));
        let (heading, exit) = match (verdict.is_valid(), verdict.is_optimal()) {
            (false, _) => ("invalid", Exit::Rejected),
            (true, false) => ("valid", Exit::Answer),
            (true, true) => ("valid: the solution is optimal", Exit::Answer),
        };
        let figures = [
            ("objective", verdict.objective),
            ("lower bound", verdict.lower_bound),
            ("upper bound", verdict.upper_bound),
        ];
        let figures = figures.map(|(name, figure)| (name, figure.map(|figure| figure.to_string())));
        print(&match self.json {
            true => format!("{report:#}\n"),
            false => fact_sheet(heading, figures.into_iter().chain([("because", verdict.failure)])),
        })?;
        Ok(exit)
    }
}
