//! `exams` on the command line.

use std::path::Path;

use super::options::InstanceOptions;
use super::problem::{Problem, ProblemName, outline_assignment};
use crate::error::{Error, Result};
use crate::exams::{Assignment, Definition, Instance, Method, Plan};
use crate::format::read_assignment;
use crate::format::solution::Submitted;
use crate::problem::Check;
use crate::report::Drawing;
use crate::run::{Outcome, Settings};
use crate::solver::NoCuts;

impl Problem for Instance {
    type Solution = Assignment;
    type Method = Method;
    type Cut = NoCuts;

    const HAS_BOUND: fn(Method) -> bool = Method::has_bound;
    const MAY_SKIP_COMPOSITION: bool = true;

    fn load(problem: ProblemName, path: &Path, options: &InstanceOptions) -> Result<Instance> {
        options.allow_only(problem, &["periods", "seats", "days"])?;
        let missing = || Error::usage("exams needs a calendar", "give --periods N");
        let base = Definition::periods(options.periods.ok_or_else(missing)?);
        let days = options.days.clone().unwrap_or(base.days);
        Instance::read(path, &Definition { seats: options.seats, days, ..base })
    }

    fn name(&self) -> &str {
        self.name()
    }

    fn solve(&self, plan: &Plan, settings: &Settings) -> Result<Outcome<Assignment>> {
        self.solve(plan, settings)
    }

    fn read_solution(&self, path: &Path) -> Result<Submitted<Assignment>> {
        read_assignment(path)
    }

    fn check(&self, timetable: &Assignment) -> Check {
        self.check(timetable)
    }

    fn draw(&self, timetable: &Assignment) -> Drawing {
        Drawing::of_timetable(self, timetable)
    }

    fn outline(&self, timetable: &Assignment) -> (&'static str, String) {
        ("periods", outline_assignment(timetable, "exams"))
    }
}
