//! `gap` on the command line.

use std::path::Path;

use super::options::InstanceOptions;
use super::problem::{Problem, ProblemName, Verifier, outline_assignment};
use crate::cost::Unit;
use crate::error::Result;
use crate::format::read_assignment;
use crate::format::solution::Submitted;
use crate::gap::{Assignment, Definition, Instance, Method, Plan};
use crate::mip::CompactModel;
use crate::problem::Check;
use crate::report::Drawing;
use crate::run::{Outcome, Settings};
use crate::solver::NoCuts;

impl Problem for Instance {
    type Solution = Assignment;
    type Method = Method;
    type Cut = NoCuts;

    const HAS_BOUND: fn(Method) -> bool = Method::has_bound;
    const VERIFY: Option<Verifier<Self>> = Some(|instance, path| instance.verify(path));

    fn load(problem: ProblemName, path: &Path, options: &InstanceOptions) -> Result<Instance> {
        options.allow_only(problem, &["maximize", "name"])?;
        Instance::read(
            path,
            &Definition { is_maximising: options.maximize, name: options.name.clone() },
        )
    }

    fn names(path: &Path) -> Result<Vec<String>> {
        Instance::names(path)
    }

    fn name(&self) -> &str {
        self.name()
    }

    fn unit(&self) -> Unit {
        self.unit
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

    fn draw(&self, solution: &Assignment) -> Drawing {
        Drawing::of_jobs(self, solution)
    }

    fn outline(&self, solution: &Assignment) -> (&'static str, String) {
        ("agents", outline_assignment(solution, "jobs"))
    }

    fn infeasibility(&self) -> Option<String> {
        self.infeasibility()
    }

    fn model(&self, _: bool) -> Result<CompactModel> {
        Ok(self.compact_model())
    }
}
