//! The entry of `vrptw`.

use std::path::Path;

use serde_json::json;

use crate::catalog::options::Windows;
use crate::catalog::problem::{Present, Problem};
use crate::catalog::request::Request;
use crate::error::{Error, Result};
use crate::format::solution::{Submitted, schedule_text};
use crate::problem::Check;
use crate::report::{Drawing, Notes, Outline, Record};
use crate::run::{Outcome, Settings};
use crate::solver::NoCuts;
use crate::vrptw::{Definition, Instance, Method, Plan, Schedule};

impl Problem for Instance {
    type Method = Method;
    type Cut = NoCuts;

    const HAS_BOUND: fn(Method) -> bool = Method::has_bound;

    fn load(request: Request) -> Result<Instance> {
        let options = request.options;
        request.allow_only(&["windows", "slack", "max_wait", "decimals"])?;
        let base = match (options.windows, options.slack) {
            (None | Some(Windows::Hard), None) => Definition::hard(),
            (Some(Windows::Type1), None) => Definition::type1(),
            (Some(Windows::Type3), Some(slack)) => Definition::type3(slack),
            _ => {
                let cause = "--windows type3 and --slack P go together";
                return Err(Error::usage(cause, "give both, or neither"));
            }
        };
        let max_wait = options.max_wait;
        let decimals = options.streets.decimals;
        Instance::read(request.path()?, &Definition { max_wait, decimals, ..base })
    }

    fn name(&self) -> &str {
        self.name()
    }

    fn objective_name(&self) -> &'static str {
        "vehicles"
    }

    fn solve(&self, plan: &Plan, settings: &Settings) -> Result<Outcome<Schedule>> {
        self.solve(plan, settings)
    }

    fn read_solution(&self, path: &Path) -> Result<Submitted<Schedule>> {
        self.read_submitted(path)
    }

    fn check(&self, schedule: &Schedule) -> Check {
        self.check(schedule)
    }
}

impl Present for Instance {
    type Solution = Schedule;

    const SOLUTION_FORMS: &[&str] = &["json", "html", "svg", "csv", "sol"];

    fn notes(&self, schedule: Option<&Schedule>) -> Notes {
        let totals = |all: &Schedule| {
            [("late_or_early", json!(all.late_or_early)), ("distance", json!(all.distance))]
        };
        schedule.into_iter().flat_map(totals).collect()
    }

    fn outline(&self, schedule: &Schedule) -> Outline {
        let visits = schedule.routes.iter().flat_map(|round| &round.visits);
        Outline::of_ids("visits", visits, &format!("{} routes", schedule.routes.len()))
    }

    fn draw(&self, schedule: &Schedule) -> Drawing {
        Drawing::of_schedule(self, schedule)
    }

    fn render(&self, form: &str, schedule: &Schedule, _: &Record) -> Option<String> {
        (form == "sol").then(|| schedule_text(self, schedule))
    }
}
