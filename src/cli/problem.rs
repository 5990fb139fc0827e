//! What the commands need from a problem, and the one place where problems are registered.

use std::collections::BTreeMap;
use std::path::Path;

use clap::ValueEnum;
use serde::Serialize;
use serde_json::Value;

use super::Exit;
use super::args::{InstanceOptions, SearchOptions};
use super::generate::Generate;
use super::reduce::Reduction;
use crate::cost::Unit;
use crate::error::Result;
use crate::format::solution::Submitted;
use crate::mip::CompactModel;
use crate::problem::Check;
use crate::report::Record;
use crate::run::{Outcome, Settings};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum ProblemName {
    /// Covering tour: visit some vertices, and pass within a radius of others
    Ctp,
    /// Travelling salesman: visit all vertices
    Tsp,
    /// Covering salesman: visit or cover all vertices; each covers its K nearest
    Csp,
}

impl ProblemName {
    pub fn name(self) -> &'static str {
        match self {
            ProblemName::Ctp => "ctp",
            ProblemName::Tsp => "tsp",
            ProblemName::Csp => "csp",
        }
    }
}

pub(super) fn dispatch(command: &impl Command) -> Result<Exit> {
    match command.problem() {
        ProblemName::Ctp | ProblemName::Tsp | ProblemName::Csp => {
            command.run::<crate::tour::Instance>()
        }
    }
}

/// A command, written once for all problems.
pub(super) trait Command {
    fn problem(&self) -> ProblemName;
    fn run<P: Problem>(&self) -> Result<Exit>;
}

/// A method with its options, as the user named it.
pub(super) struct Approach<Plan> {
    pub plan: Plan,
    pub method: &'static str,
    pub has_bound: bool,
}

/// An instance of a family of problems.
pub(super) trait Problem: Sized {
    type Solution: Serialize + Clone;
    type Plan;

    /// The extensions that `solve -o` takes, `json` first.
    const SOLUTION_FORMS: &[&str];
    /// The extensions that `generate -o` takes.
    const INSTANCE_FORMS: &[&str];

    fn load(problem: ProblemName, path: &Path, options: &InstanceOptions) -> Result<Self>;

    /// The text of a random instance.
    fn generate(request: &Generate, name: &str) -> Result<String>;

    fn approach(method: &str, options: &SearchOptions) -> Result<Approach<Self::Plan>>;

    fn name(&self) -> &str;

    fn unit(&self) -> Unit;

    /// The values that define the instance, where the file or a default supplied them.
    fn implied_options(&self) -> BTreeMap<String, Value>;

    fn solve(
        &self,
        plan: &Self::Plan,
        initial: Option<Self::Solution>,
        settings: &Settings,
    ) -> Result<Outcome<Self::Solution>>;

    fn read_solution(&self, path: &Path) -> Result<Submitted<Self::Solution>>;

    fn check(&self, solution: &Self::Solution) -> Check;

    /// A solution in one line of the summary: what it is called, and the line.
    fn outline(&self, solution: &Self::Solution) -> (&'static str, String);

    /// A solution in one of [`Self::SOLUTION_FORMS`] other than JSON.
    fn render(&self, form: &str, solution: &Self::Solution, record: &Record) -> String;

    /// Why there plainly is no solution, if that is so.
    fn infeasibility(&self) -> Option<String>;

    /// Of a feasible instance.
    fn reduction(&self) -> Reduction;

    /// Of a feasible instance.
    fn model(&self, reduce: bool) -> Result<CompactModel>;
}
