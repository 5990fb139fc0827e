//! What the commands need from a problem. The files in `problems/` supply it.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::path::Path;
use std::str::FromStr;

use serde::Serialize;
use serde_json::{Value, json};

use super::options::GenerateOptions;
use super::request::{FrontEnd, Request};
use crate::cost::Unit;
use crate::error::{Error, Result};
use crate::format::solution::Submitted;
use crate::mip::CompactModel;
use crate::problem::map::Frame;
use crate::problem::{Assignment, Check};
use crate::proof::Verification;
use crate::report::{Drawing, Notes, Outline, Record, Reduction};
use crate::run::{Outcome, Settings};
use crate::solver::Plan;

/// The plan with a problem's own methods, cut families and solutions.
pub(super) type PlanOf<P> =
    Plan<<P as Problem>::Method, <P as Problem>::Cut, <P as Present>::Solution>;

/// Rechecks the certificate in a file.
pub(super) type Verifier<P> = fn(&P, &Path) -> Result<Verification>;

/// An instance of a family of problems: how it is read, solved and checked.
///
/// Most methods only call the instance's own method of the same name, which Rust prefers to the trait's.
/// An item with a default is optional. Without it, the command that needs it refuses the problem.
pub(super) trait Problem: Present + Sized + Send + Sync + 'static {
    type Method: Copy + Display + FromStr<Err = Error>;
    type Cut: Copy + FromStr<Err = Error> + 'static;

    /// Says whether a method gives a bound, or is a heuristic.
    const HAS_BOUND: fn(Self::Method) -> bool;
    /// These cut families are used unless `--cuts` names others.
    const CUTS: &[Self::Cut] = &[];
    const VERIFY: Option<Verifier<Self>> = None;
    /// Whether it takes `--no-composition`.
    const MAY_SKIP_COMPOSITION: bool = false;
    /// The extensions that `generate -o` takes.
    const INSTANCE_FORMS: &[&str] = &["txt"];

    /// Refuses the options that do not apply, turns the others into a definition, and reads the source.
    fn load(request: Request) -> Result<Self>;

    /// Loads an instance, and passes the reader's warnings on.
    fn open(request: Request, front_end: &dyn FrontEnd) -> Result<Self> {
        let instance = Self::load(request)?;
        front_end.warn(instance.warnings());
        Ok(instance)
    }

    /// Lists the `--name` of each instance in a file, if the layout can hold several.
    fn names(_: &Path) -> Result<Vec<String>> {
        Ok(Vec::new())
    }

    /// Makes a random instance, in one of [`Self::INSTANCE_FORMS`].
    fn generate(_: &GenerateOptions, _form: &str) -> Result<Generated> {
        Err(lacks("generator"))
    }

    fn name(&self) -> &str;

    /// The values that define the instance, where the file or a default supplied them.
    fn implied_options(&self) -> BTreeMap<String, Value> {
        BTreeMap::new()
    }

    /// What the objective counts, as a word for people.
    fn objective_name(&self) -> &'static str {
        "cost"
    }

    fn solve(&self, plan: &PlanOf<Self>, settings: &Settings) -> Result<Outcome<Self::Solution>>;

    fn read_solution(&self, path: &Path) -> Result<Submitted<Self::Solution>>;

    fn check(&self, solution: &Self::Solution) -> Check;

    /// Says why there plainly is no solution, if that is so.
    fn infeasibility(&self) -> Option<String> {
        None
    }

    /// Applies the reduction rules. The instance has no [`Self::infeasibility`].
    fn reduction(&self) -> Result<Reduction> {
        Err(lacks("reduction rules"))
    }

    /// States the problem as an integer program. The instance has no [`Self::infeasibility`].
    fn model(&self, _reduce: bool) -> Result<CompactModel> {
        Err(lacks("compact integer program"))
    }
}

/// How an instance and its solutions are shown and written. All problems on a network share one
/// implementation, in `problems/network.rs`.
pub(super) trait Present {
    type Solution: Serialize + Clone + Send + Sync;

    /// The extensions that `solve -o` takes, with `json` first.
    const SOLUTION_FORMS: &[&str] = &["json", "html"];

    /// What the reader guessed, folded, rounded or left unread.
    fn warnings(&self) -> &[String] {
        &[]
    }

    /// The unit of the objective.
    fn objective_unit(&self) -> Unit {
        Unit::WHOLE
    }

    /// The kind of coordinates that a network has.
    fn frame(&self) -> Option<Frame> {
        None
    }

    /// What a result or a verdict says beside the objective.
    fn notes(&self, _: Option<&Self::Solution>) -> Notes {
        Notes::new()
    }

    fn outline(&self, solution: &Self::Solution) -> Outline;

    fn draw(&self, solution: &Self::Solution) -> Drawing;

    /// Writes a solution in a form that is not made from its drawing, and gives `None` for the others.
    fn render(&self, _form: &str, _: &Self::Solution, _: &Record) -> Option<String> {
        None
    }
}

/// A random instance.
pub struct Generated {
    /// The contents of its file.
    pub text: String,
    /// Tells the user of the options that this form of file cannot hold.
    pub advice: Option<String>,
}

impl From<String> for Generated {
    fn from(text: String) -> Generated {
        Generated { text, advice: None }
    }
}

fn lacks(what: &str) -> Error {
    Error::usage(format!("this problem has no {what}"), "it has solve, bound, check and bench")
}

/// Gathers those of these options that have a value, and the costs' decimals.
pub(super) fn implied<const N: usize>(
    values: [(&str, Value); N],
    unit: Unit,
) -> BTreeMap<String, Value> {
    let decimals = ("decimals", json!(Some(unit.decimals).filter(|&decimals| decimals > 0)));
    let known = values.into_iter().chain([decimals]).filter(|(_, value)| !value.is_null());
    known.map(|(name, value)| (name.to_owned(), value)).collect()
}

/// Outlines the places of an assignment under this `name`. The `things` are what is assigned.
pub(super) fn outline_assignment(
    name: &'static str,
    solution: &Assignment,
    things: &str,
) -> Outline {
    let places: Vec<String> = solution.assignment.iter().map(|pair| pair.1.to_string()).collect();
    Outline::of_ids(name, &places, &format!("{} {things}", places.len()))
}
