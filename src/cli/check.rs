//! `check`: is a solution feasible, what does it cost, and how far can it be from optimal?

use std::path::PathBuf;
use std::time::Instant;

use clap::Args;
use serde::Serialize;

use super::args::{Choice, Input, SearchOptions};
use super::options::InstanceOptions;
use super::problem::{Command, Problem, ProblemName};
use super::solve::{Job, require_bound};
use super::{Exit, print, warn};
use crate::cost::Decimal;
use crate::error::Result;
use crate::report::{Notes, fact_sheet, note_facts, percent};
use crate::run::{BoundBasis, gap_percent};

#[derive(Args)]
pub(super) struct Check {
    #[command(flatten)]
    input: Input,
    /// The solution: a result, a list of vertices or steps in text, CSV or JSON, a TSPLIB .tour, or another solver's .sol
    solution: PathBuf,
    /// Also find a lower bound, and the solution's gap to it
    #[arg(long)]
    bound: bool,
    /// Print the verdict as JSON, and nothing else
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    options: InstanceOptions,
    #[command(flatten)]
    choice: Choice,
    #[command(flatten)]
    search: SearchOptions,
}

#[derive(Serialize)]
struct Verdict {
    feasible: bool,
    objective: Option<Decimal>,
    violations: Vec<String>,
    warnings: Vec<String>,
    #[serde(flatten)]
    notes: Notes,
    #[serde(flatten)]
    claim: Option<Claim>,
    #[serde(flatten)]
    quality: Option<Quality>,
}

/// The cost that the solution's file states.
#[derive(Serialize)]
struct Claim {
    claimed_objective: Decimal,
    claim_matches: bool,
}

#[derive(Serialize)]
struct Quality {
    lower_bound: Option<Decimal>,
    #[serde(skip_serializing_if = "Option::is_none")]
    upper_bound: Option<Decimal>,
    gap_percent: Option<f64>,
    bound_basis: Option<BoundBasis>,
    /// The best cost that the search for the bound came across.
    best_objective: Option<Decimal>,
}

impl Command for Check {
    fn problem(&self) -> ProblemName {
        self.input.problem
    }

    fn run<P: Problem>(&self) -> Result<Exit> {
        let started = Instant::now();
        let mut plan = self.search.plan::<P>(&self.choice.method)?;
        require_bound::<P>(&plan)?;
        let instance = P::open(self.problem(), &self.input.file, &self.options)?;
        let submitted = instance.read_solution(&self.solution)?;
        warn(&submitted.warnings);
        let warnings = [instance.warnings(), &submitted.warnings].concat();
        let check = instance.check(&submitted.solution);
        let (feasible, objective) = (check.is_feasible(), check.objective);
        let mut exit = if feasible { Exit::Answer } else { Exit::Rejected };

        let notes = instance.notes(Some(&submitted.solution));
        let mut quality = None;
        if self.bound {
            let job = Job {
                problem: self.problem(),
                options: &self.options,
                search: &self.search,
                started,
                is_bound_only: true,
            };
            plan.initial = feasible.then_some(submitted.solution);
            let outcome = job.run(&instance, &plan, self.choice.seed)?;
            let bound = outcome.lower_bound.or(outcome.upper_bound);
            exit = if outcome.internal_error.is_some() { Exit::Internal } else { exit };
            quality = Some(Quality {
                lower_bound: outcome.lower_bound,
                gap_percent: gap_percent(objective.filter(|_| feasible), bound).map(f64::abs),
                upper_bound: outcome.upper_bound,
                bound_basis: outcome.bound_basis,
                best_objective: outcome.objective,
            });
        }
        let claim = submitted
            .claimed
            .map(|cost| Claim { claimed_objective: cost, claim_matches: Some(cost) == objective });
        let verdict = Verdict {
            feasible,
            objective,
            violations: check.violations,
            warnings,
            notes,
            claim,
            quality,
        };
        print(&if self.json {
            format!("{:#}\n", serde_json::json!(verdict))
        } else {
            verdict.summary()
        })?;
        Ok(exit)
    }
}

impl Verdict {
    fn summary(&self) -> String {
        let wrong_claim = self.claim.as_ref().filter(|claim| !claim.claim_matches);
        let quality = self.quality.as_ref();
        let better = quality
            .and_then(|q| q.best_objective)
            .filter(|&best| !self.feasible || Some(best) != self.objective);
        let facts = [
            ("cost", self.objective.map(|cost| cost.to_string())),
            (
                "claimed",
                wrong_claim
                    .map(|claim| format!("{}, which is not the cost", claim.claimed_objective)),
            ),
            ("lower bound", quality.and_then(|q| q.lower_bound).map(|bound| bound.to_string())),
            ("upper bound", quality.and_then(|q| q.upper_bound).map(|bound| bound.to_string())),
            ("gap", quality.and_then(|q| q.gap_percent).map(percent)),
            ("we found", better.map(|cost| cost.to_string())),
        ];
        let violations =
            self.violations.iter().map(|violation| ("violation", Some(violation.clone())));
        fact_sheet(
            if self.feasible { "feasible" } else { "infeasible" },
            facts.into_iter().chain(note_facts(&self.notes, 3)).chain(violations),
        )
    }
}
