//! What the commands need from a problem, and the one place where problems are registered.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::path::Path;
use std::str::FromStr;

use clap::ValueEnum;
use serde::Serialize;
use serde_json::{Value, json};

use super::generate::Generate;
use super::options::InstanceOptions;
use super::reduce::Reduction;
use super::{Exit, warn};
use crate::cost::Unit;
use crate::error::{Error, Result};
use crate::format::solution::Submitted;
use crate::mip::CompactModel;
use crate::problem::map::Frame;
use crate::problem::streets::Streets;
use crate::problem::{Assignment, Check, Routes};
use crate::proof::Verification;
use crate::report::{Drawing, Notes, Record};
use crate::run::{Outcome, Settings};
use crate::solver::Plan;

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
    /// Capacitated minimum spanning tree: no branch at the root carries more than a capacity
    Cmst,
    /// Generalised assignment: each job goes to an agent, within the agents' capacities
    Gap,
    /// Examination timetabling: no clashes, seats enough, and few exams in a row
    Exams,
    /// Vehicle routing with hard or soft time windows, for the fewest vehicles
    Vrptw,
}

impl ProblemName {
    pub fn name(self) -> String {
        self.to_possible_value().expect("none is hidden").get_name().to_owned()
    }
}

pub(super) fn dispatch(command: &impl Command) -> Result<Exit> {
    match command.problem() {
        ProblemName::Cmst => command.run::<crate::cmst::Instance>(),
        ProblemName::Gap => command.run::<crate::gap::Instance>(),
        ProblemName::Exams => command.run::<crate::exams::Instance>(),
        ProblemName::Vrptw => command.run::<crate::vrptw::Instance>(),
        ProblemName::Rnc => command.run::<crate::rnc::Instance>(),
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

pub(super) type PlanOf<P> =
    Plan<<P as Problem>::Method, <P as Problem>::Cut, <P as Problem>::Solution>;

pub(super) type Verifier<P> = fn(&P, &Path) -> Result<Verification>;

/// An instance of a family of problems.
pub(super) trait Problem: Sized + Send + Sync + 'static {
    type Solution: Serialize + Clone;
    type Method: Copy + Display + FromStr<Err = Error>;
    type Cut: Copy + FromStr<Err = Error> + 'static;

    const HAS_BOUND: fn(Self::Method) -> bool;
    const CUTS: &[Self::Cut] = &[];
    const VERIFY: Option<Verifier<Self>> = None;
    /// Whether it takes `--no-composition`.
    const MAY_SKIP_COMPOSITION: bool = false;
    /// The extensions that `solve -o` takes, `json` first.
    const SOLUTION_FORMS: &[&str] = &["json", "html"];
    /// The extensions that `generate -o` takes.
    const INSTANCE_FORMS: &[&str] = &["txt"];

    fn load(problem: ProblemName, path: &Path, options: &InstanceOptions) -> Result<Self>;

    /// Loads an instance, and passes the reader's warnings on to the user.
    fn open(problem: ProblemName, path: &Path, options: &InstanceOptions) -> Result<Self> {
        Self::load(problem, path, options).inspect(|instance| warn(instance.warnings()))
    }

    /// For a layout that can hold several instances: the `--name` of each.
    fn names(_: &Path) -> Result<Vec<String>> {
        Ok(Vec::new())
    }

    /// The text of a random instance, in one of [`Self::INSTANCE_FORMS`].
    fn generate(_: &Generate, _name: &str, _form: &str) -> Result<String> {
        Err(lacks("generator"))
    }

    fn name(&self) -> &str;

    /// What the reader guessed, folded, rounded or left unread.
    fn warnings(&self) -> &[String] {
        &[]
    }

    fn unit(&self) -> Unit {
        Unit::WHOLE
    }

    /// The values that define the instance, where the file or a default supplied them.
    fn implied_options(&self) -> BTreeMap<String, Value> {
        BTreeMap::new()
    }

    fn solve(&self, plan: &PlanOf<Self>, settings: &Settings) -> Result<Outcome<Self::Solution>>;

    fn read_solution(&self, path: &Path) -> Result<Submitted<Self::Solution>>;

    fn check(&self, solution: &Self::Solution) -> Check;

    /// What a result or a verdict says beside the objective.
    fn notes(&self, _: Option<&Self::Solution>) -> Notes {
        Notes::new()
    }

    /// A solution in one line of the summary: what it is called, and the line.
    fn outline(&self, solution: &Self::Solution) -> (&'static str, String);

    /// A solution in a form that is not made from its drawing.
    fn render(&self, _form: &str, _: &Self::Solution, _: &Record) -> Option<String> {
        None
    }

    fn draw(&self, solution: &Self::Solution) -> Drawing;

    /// The kind of coordinates that a network has.
    fn frame(&self) -> Option<Frame> {
        None
    }

    /// For `reduce` and `export`: why there plainly is no solution, if that is so.
    fn infeasibility(&self) -> Option<String> {
        None
    }

    /// Of a feasible instance.
    fn reduction(&self) -> Result<Reduction> {
        Err(lacks("reduction rules"))
    }

    /// Of a feasible instance.
    fn model(&self, _reduce: bool) -> Result<CompactModel> {
        Err(lacks("compact integer program"))
    }
}

fn lacks(what: &str) -> Error {
    Error::usage(format!("this problem has no {what}"), "it has solve, bound, check and bench")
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

/// What `--largest-component` left out, and how often the routes go against a one-way street.
pub(super) fn street_notes(streets: &Streets, routes: Option<&Routes>) -> Notes {
    let routes = routes.filter(|_| streets.map.one_ways().next().is_some());
    let count = |routes: &Routes| {
        routes.routes.iter().map(|route| streets.wrong_ways(route)).sum::<usize>()
    };
    let violations = routes.map(|routes| ("one_way_violations", json!(count(routes))));
    let left_out = streets.map.stranded.as_ref().map(|_| ("left_out", json!(streets.map.left_out)));
    violations.into_iter().chain(left_out).collect()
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

pub(super) fn outline_assignment(solution: &Assignment, things: &str) -> String {
    let places: Vec<String> = solution.assignment.iter().map(|pair| pair.1.to_string()).collect();
    outline(places.iter(), &format!("{} {things}", places.len()))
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
