//! The search that `solve`, `bound`, `check` and `bench` share: its plan, and running it.

use std::time::Instant;

use super::options::{Options, SearchOptions};
use super::problem::{PlanOf, Problem};
use super::registry::{ProblemName, dispatch};
use super::request::FrontEnd;
use crate::error::{Error, Result};
use crate::parameters;
use crate::run::{Outcome, Settings};
use crate::solver::Plan;

/// Tests a method with the search options before any work, and gives its usual spelling.
pub fn method_name(problem: ProblemName, method: &str, options: &SearchOptions) -> Result<String> {
    fn name<P: Problem>(method: &str, options: &SearchOptions) -> Result<String> {
        Ok(plan::<P>(method, options)?.method.to_string())
    }
    dispatch!(problem, name(method, options))
}

/// Makes the plan that the options ask for, and sets the tuning numbers that they name.
pub(super) fn plan<P: Problem>(method: &str, options: &SearchOptions) -> Result<PlanOf<P>> {
    parameters::set(options.set.as_deref().unwrap_or_default())?;
    let method: P::Method = method.parse()?;
    if options.k.is_some() && method.to_string() != "rfb" {
        return Err(Error::usage(format!("--k does not apply to {method}"), "leave it out"));
    } else if options.no_composition && !P::MAY_SKIP_COMPOSITION {
        return Err(Error::usage("--no-composition is for exams only", "leave it out"));
    }
    let mut plan = Plan {
        reduce: !options.no_reduce,
        k: options.k,
        is_compositional: !options.no_composition,
        ..Plan::new(method, P::CUTS)
    };
    if let Some(names) = &options.cuts {
        let names =
            names.iter().map(|name| name.trim()).filter(|name| !["", "none"].contains(name));
        plan.cuts = names.map(str::parse).collect::<Result<_>>()?;
    }
    Ok(plan)
}

pub(super) fn require_bound<P: Problem>(plan: &PlanOf<P>) -> Result<()> {
    if P::HAS_BOUND(plan.method) {
        return Ok(());
    }
    let cause = format!("{} is a heuristic, and gives no bound", plan.method);
    Err(Error::usage(cause, "leave out --method"))
}

/// The limits of one search, and who watches it.
pub(super) struct Search<'a> {
    pub options: &'a Options,
    pub front_end: &'a dyn FrontEnd,
    /// The time limit counts from here, which is before the instance was read.
    pub started: Instant,
    pub is_bound_only: bool,
}

impl Search<'_> {
    /// The settings, with the time that is left now.
    pub fn settings(&self) -> Settings {
        let settings =
            self.options.search.settings(self.options.choice.seed, self.started.elapsed());
        Settings { is_bound_only: self.is_bound_only, ..settings }
    }

    pub fn run<P: Problem>(&self, instance: &P, plan: &PlanOf<P>) -> Result<Outcome<P::Solution>> {
        let mut result = None;
        let mut search = |settings| result = Some(instance.solve(plan, &settings));
        self.front_end.supervise(self.started, self.settings(), &mut search);
        let outcome = result.expect("a front end calls the search")?;
        Ok(outcome.since(self.started))
    }
}
