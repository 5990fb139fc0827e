//! `reduce`: what each reduction rule does to an instance.

use clap::Args;
use serde::Serialize;
use serde_json::{Value, json};

use super::args::Input;
use super::options::InstanceOptions;
use super::problem::{Command, Problem, ProblemName};
use super::{Exit, print, tell};
use crate::error::Result;
use crate::format::solution::SCHEMA;
use crate::problem::streets::Streets;
use crate::report::markdown_table;

#[derive(Args)]
pub(super) struct Reduce {
    #[command(flatten)]
    input: Input,
    /// Print the report as JSON, and nothing else
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    options: InstanceOptions,
}

/// How many there are of each kind of thing.
type Sizes = Vec<(&'static str, usize)>;

pub(super) struct Reduction {
    pub before: Sizes,
    pub after: Sizes,
    pub rules: Vec<Rule>,
    /// The reduced instance, for the JSON.
    pub kept: Value,
    pub remark: Option<String>,
}

#[derive(Serialize)]
pub(super) struct Rule {
    pub rule: &'static str,
    pub effect: &'static str,
    pub count: usize,
}

impl Command for Reduce {
    fn problem(&self) -> ProblemName {
        self.input.problem
    }

    fn run<P: Problem>(&self) -> Result<Exit> {
        let instance = P::open(self.problem(), &self.input.file, &self.options)?;
        let mut report = json!({"schema": SCHEMA, "problem": self.problem().name(), "instance": instance.name()});
        if let Some(reason) = instance.infeasibility() {
            tell(&format!("the instance is infeasible: {reason}"));
            (report["status"], report["message"]) = (json!("infeasible"), json!(reason));
            return if self.json { print(&format!("{report:#}\n")) } else { Ok(()) }
                .map(|()| Exit::Infeasible);
        }
        let reduction = instance.reduction()?;
        let object = |sizes: &Sizes| sizes.iter().copied().collect::<Value>();
        report["before"] = object(&reduction.before);
        report["after"] = object(&reduction.after);
        report["rules"] = json!(reduction.rules);
        report["message"] = json!(reduction.remark);
        report["kept"] = reduction.kept.clone();
        print(&if self.json { format!("{report:#}\n") } else { reduction.tables() })?;
        Ok(Exit::Answer)
    }
}

impl Reduction {
    /// For a problem that has no rules.
    pub fn of_tasks(streets: &Streets, remark: &str) -> Reduction {
        let sizes =
            vec![("edges", streets.network.size()), ("tasks", streets.required.count_ones(..))];
        Reduction {
            before: sizes.clone(),
            after: sizes,
            rules: Vec::new(),
            kept: json!({"tasks": streets.required.ones().map(|edge| streets.number(edge)).collect::<Vec<_>>()}),
            remark: Some(format!("No reduction rule applies to this problem. {remark}")),
        }
    }

    fn tables(&self) -> String {
        let header = |names: [&str; 3]| vec![names.map(str::to_owned).to_vec()];
        let mut rules = header(["rule", "effect", "count"]);
        rules.extend(
            self.rules
                .iter()
                .map(|r| vec![r.rule.to_owned(), r.effect.to_owned(), r.count.to_string()]),
        );
        let mut sizes = header(["", "before", "after"]);
        for ((name, before), (_, after)) in self.before.iter().zip(&self.after) {
            sizes.push(vec![name.replace('_', " "), before.to_string(), after.to_string()]);
        }
        let remark = self.remark.as_ref().map(|remark| format!("\n{remark}\n")).unwrap_or_default();
        let rules =
            if self.rules.is_empty() { String::new() } else { markdown_table(&rules, 2) + "\n" };
        format!("{rules}{}{remark}", markdown_table(&sizes, 1))
    }
}
