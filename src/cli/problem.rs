//! What the commands need from a problem, and the one place where problems are registered.

use std::collections::BTreeMap;
use std::path::Path;

use clap::ValueEnum;
use serde::Serialize;
use serde_json::{Value, json};

use super::Exit;
use super::args::{InstanceOptions, SearchOptions};
use super::generate::Generate;
use super::reduce::Reduction;
use crate::cost::Unit;
use crate::error::Result;
use crate::format::solution::Submitted;
use crate::mip::CompactModel;
use crate::problem::{Check, Routes};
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
    /// Covering postman: a closed walk that passes near every edge
    Ccpp,
    /// Rural postman: a closed walk along every required edge
    Rpp,
    /// Chinese postman: a closed walk along every edge
    Cpp,
    /// Capacitated arc routing: routes from a depot that serve every demand within a capacity
    Carp,
    /// Open capacitated arc routing: a limited number of such routes, which start and end anywhere
    Ocarp,
    /// Routing for network covering: the fewest routes of limited length along every required edge
    Rnc,
}

impl ProblemName {
    pub fn name(self) -> &'static str {
        match self {
            ProblemName::Ctp => "ctp",
            ProblemName::Tsp => "tsp",
            ProblemName::Csp => "csp",
            ProblemName::Ccpp => "ccpp",
            ProblemName::Rpp => "rpp",
            ProblemName::Cpp => "cpp",
            ProblemName::Carp => "carp",
            ProblemName::Ocarp => "ocarp",
            ProblemName::Rnc => "rnc",
        }
    }
}

pub(super) fn dispatch(command: &impl Command) -> Result<Exit> {
    match command.problem() {
        ProblemName::Rnc => command.run::<crate::inspection::Instance>(),
        ProblemName::Carp | ProblemName::Ocarp => command.run::<crate::fleet::Instance>(),
        ProblemName::Ccpp | ProblemName::Rpp | ProblemName::Cpp => {
            command.run::<crate::postman::Instance>()
        }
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

    /// The text of a random instance, in one of [`Self::INSTANCE_FORMS`].
    fn generate(request: &Generate, name: &str, form: &str) -> Result<String>;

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

    /// A solution in one of [`Self::SOLUTION_FORMS`].
    fn render(&self, _form: &str, _solution: &Self::Solution, record: &Record) -> String {
        record.json()
    }

    /// Why there plainly is no solution, if that is so.
    fn infeasibility(&self) -> Option<String>;

    /// Of a feasible instance.
    fn reduction(&self) -> Result<Reduction>;

    /// Of a feasible instance.
    fn model(&self, reduce: bool) -> Result<CompactModel>;
}

/// Those of these options that have a value, and the costs' decimals.
pub(super) fn implied<const N: usize>(
    values: [(&str, Value); N],
    unit: Unit,
) -> BTreeMap<String, Value> {
    let decimals = ("decimals", json!(Some(unit.decimals).filter(|&decimals| decimals > 0)));
    let known = values.into_iter().chain([decimals]).filter(|(_, value)| !value.is_null());
    known.map(|(name, value)| (name.to_owned(), value)).collect()
}

pub(super) fn outline_routes(routes: &Routes) -> (&'static str, String) {
    let steps: usize = routes.routes.iter().map(|route| route.steps.len()).sum();
    (
        "routes",
        match routes.used() {
            0 => "none: there is nothing to serve".to_owned(),
            used => format!("{used}, with {steps} steps in all (-o FILE saves them)"),
        },
    )
}

/// The first ids of a solution and, if there are more, its `size`.
pub(super) fn outline<'a>(mut ids: impl Iterator<Item = &'a String>, size: &str) -> String {
    const SHOWN: usize = 16;
    let shown: Vec<&str> = ids.by_ref().take(SHOWN).map(String::as_str).collect();
    let start = shown.join(", ").replace(char::is_control, " ");
    match ids.next() {
        Some(_) => format!("{start}, … ({size}; -o FILE saves them)"),
        None if shown.is_empty() => "empty: there is nothing to cover".to_owned(),
        None => start,
    }
}
