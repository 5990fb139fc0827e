//! `vrptw` on the command line.

use std::path::Path;

use clap::ValueEnum;
use serde::Serialize;

use super::args::InstanceOptions;
use super::problem::{Problem, ProblemName};
use crate::cost::Decimal;
use crate::error::{Error, Result};
use crate::format::solution::Submitted;
use crate::format::vrptw::sol_text;
use crate::problem::Check;
use crate::report::Record;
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
    const SOLUTION_FORMS: &[&str] = &["json", "sol"];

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
        let &InstanceOptions { max_wait, decimals, .. } = options;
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

    fn measures(schedule: &Schedule) -> Vec<(&'static str, Decimal)> {
        let missed = Decimal::from(schedule.late_or_early as i64);
        vec![("late_or_early", missed), ("distance", schedule.distance)]
    }

    fn outline(&self, schedule: &Schedule) -> (&'static str, String) {
        let Schedule { routes, late_or_early, distance } = schedule;
        let count = routes.len();
        ("routes", format!("{count}, {distance} long, with {late_or_early} visits late or early"))
    }

    fn render(&self, _: &str, schedule: &Schedule, _: &Record) -> String {
        sol_text(schedule)
    }
}
