//! The entry of `exams`.

use std::path::Path;

use crate::catalog::problem::{Present, Problem, outline_assignment};
use crate::catalog::request::Request;
use crate::error::{Error, Result};
use crate::exams::{Assignment, Definition, Instance, Method, Plan};
use crate::format::read_assignment;
use crate::format::solution::Submitted;
use crate::problem::Check;
use crate::report::{Drawing, Outline};
use crate::run::{Outcome, Settings};
use crate::solver::NoCuts;

impl Problem for Instance {
    type Method = Method;
    type Cut = NoCuts;

    const HAS_BOUND: fn(Method) -> bool = Method::has_bound;
    const MAY_SKIP_COMPOSITION: bool = true;

    fn load(request: Request) -> Result<Instance> {
        let options = request.options;
        request.allow_only(&["periods", "seats", "days"])?;
        let missing = || Error::usage("exams needs a calendar", "give --periods N");
        let base = Definition::periods(options.periods.ok_or_else(missing)?);
        let days = options.days.clone().unwrap_or(base.days);
        Instance::read(request.path()?, &Definition { seats: options.seats, days, ..base })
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
}

impl Present for Instance {
    type Solution = Assignment;

    fn outline(&self, timetable: &Assignment) -> Outline {
        outline_assignment("periods", timetable, "exams")
    }

    fn draw(&self, timetable: &Assignment) -> Drawing {
        Drawing::of_timetable(self, timetable)
    }
}
