//! `vrptw` on the command line.

use std::path::Path;

use clap::ValueEnum;
use serde::Serialize;
use serde_json::json;

use super::options::InstanceOptions;
use super::problem::{Problem, ProblemName, outline};
use crate::error::{Error, Result};
use crate::format::solution::{Submitted, schedule_text};
use crate::problem::Check;
use crate::report::{Drawing, Notes, Record};
use crate::run::{Outcome, Settings};
use crate::solver::NoCuts;
use crate::vrptw::{Definition, Instance, Method, Plan, Schedule};

#[derive(Clone, Copy, ValueEnum, Serialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Windows {
    Hard,
    Type1,
    Type3,
}

impl Problem for Instance {
    type Solution = Schedule;
    type Method = Method;
    type Cut = NoCuts;

    const HAS_BOUND: fn(Method) -> bool = Method::has_bound;
    const SOLUTION_FORMS: &[&str] = &["json", "html", "svg", "csv", "sol"];

    fn load(problem: ProblemName, path: &Path, options: &InstanceOptions) -> Result<Instance> {
        options.allow_only(problem, &["windows", "slack", "max_wait", "decimals"])?;
        let base = match (options.windows, options.slack) {
            (None | Some(Windows::Hard), None) => Definition::hard(),
            (Some(Windows::Type1), None) => Definition::type1(),
            (Some(Windows::Type3), Some(slack)) => Definition::type3(slack),
            _ => {
                let cause = "--windows type3 and --slack P go together";
                return Err(Error::usage(cause, "give both, or neither"));
            }
        };
        let (max_wait, decimals) = (options.max_wait, options.streets.decimals);
        Instance::read(path, &Definition { max_wait, decimals, ..base })
    }

    fn name(&self) -> &str {
        self.name()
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

    fn notes(&self, schedule: Option<&Schedule>) -> Notes {
        let totals = |all: &Schedule| {
            [("late_or_early", json!(all.late_or_early)), ("distance", json!(all.distance))]
        };
        schedule.into_iter().flat_map(totals).collect()
    }

    fn draw(&self, schedule: &Schedule) -> Drawing {
        Drawing::of_schedule(self, schedule)
    }

    fn outline(&self, schedule: &Schedule) -> (&'static str, String) {
        let visits = schedule.routes.iter().flat_map(|round| &round.visits);
        ("visits", outline(visits, &format!("{} routes", schedule.routes.len())))
    }

    fn render(&self, form: &str, schedule: &Schedule, _: &Record) -> Option<String> {
        (form == "sol").then(|| schedule_text(self, schedule))
    }
}
