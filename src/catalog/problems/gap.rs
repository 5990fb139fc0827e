//! The entry of `gap`.

use std::path::Path;

use crate::catalog::problem::{Present, Problem, Verifier, outline_assignment};
use crate::catalog::request::Request;
use crate::cost::Unit;
use crate::error::Result;
use crate::format::read_assignment;
use crate::format::solution::Submitted;
use crate::gap::{Assignment, Definition, Instance, Method, Plan};
use crate::mip::CompactModel;
use crate::problem::Check;
use crate::report::{Drawing, Outline};
use crate::run::{Outcome, Settings};
use crate::solver::NoCuts;

impl Problem for Instance {
    type Method = Method;
    type Cut = NoCuts;

    const HAS_BOUND: fn(Method) -> bool = Method::has_bound;
    const VERIFY: Option<Verifier<Self>> = Some(|instance, path| instance.verify(path));

    fn load(request: Request) -> Result<Instance> {
        let options = request.options;
        request.allow_only(&["maximize", "name"])?;
        Instance::read(
            request.path()?,
            &Definition { is_maximising: options.maximize, name: options.name.clone() },
        )
    }

    fn names(path: &Path) -> Result<Vec<String>> {
        Instance::names(path)
    }

    fn name(&self) -> &str {
        self.name()
    }

    fn objective_name(&self) -> &'static str {
        if self.is_maximising { "profit" } else { "cost" }
    }

    fn solve(&self, plan: &Plan, settings: &Settings) -> Result<Outcome<Assignment>> {
        self.solve(plan, settings)
    }

    fn read_solution(&self, path: &Path) -> Result<Submitted<Assignment>> {
        read_assignment(path)
    }

    fn check(&self, solution: &Assignment) -> Check {
        self.check(solution)
    }

    fn infeasibility(&self) -> Option<String> {
        self.infeasibility()
    }

    fn model(&self, _: bool) -> Result<CompactModel> {
        Ok(self.compact_model())
    }
}

impl Present for Instance {
    type Solution = Assignment;

    fn objective_unit(&self) -> Unit {
        self.unit
    }

    fn outline(&self, solution: &Assignment) -> Outline {
        outline_assignment("agents", solution, "jobs")
    }

    fn draw(&self, solution: &Assignment) -> Drawing {
        Drawing::of_jobs(self, solution)
    }
}
