//! The verdicts on a solution and on a certificate, in the shapes that scripts rely on.

use serde::Serialize;
use serde_json::{Value, json};

use super::record::{Notes, note_facts, percent};
use super::{Facts, fact_sheet};
use crate::cost::Decimal;
use crate::problem::Check;
use crate::proof::Verification;
use crate::run::{BoundBasis, Outcome, gap_percent};

/// The report of `check`. The fields' names are those in the JSON.
#[derive(Serialize)]
pub struct Verdict {
    /// A solution is feasible exactly if it has no violations.
    pub feasible: bool,
    pub objective: Option<Decimal>,
    pub violations: Vec<String>,
    /// What the readers of the instance and of the solution had to guess.
    pub warnings: Vec<String>,
    #[serde(flatten)]
    notes: Notes,
    #[serde(flatten)]
    claim: Option<Claim>,
    /// It is there if a bound was asked for.
    #[serde(flatten)]
    pub quality: Option<Quality>,
}

/// The cost that the solution's file states.
#[derive(Serialize)]
struct Claim {
    claimed_objective: Decimal,
    claim_matches: bool,
}

/// How far a solution can be from optimal.
#[derive(Serialize)]
pub struct Quality {
    lower_bound: Option<Decimal>,
    #[serde(skip_serializing_if = "Option::is_none")]
    upper_bound: Option<Decimal>,
    gap_percent: Option<f64>,
    bound_basis: Option<BoundBasis>,
    /// The best cost that the search for the bound came across.
    best_objective: Option<Decimal>,
    /// Whether that search met an internal error, and so withholds its bound.
    #[serde(skip)]
    pub is_faulty: bool,
}

impl Quality {
    /// Compares the `objective` of a feasible solution with the outcome of a search for a bound.
    pub(crate) fn new<S>(objective: Option<Decimal>, outcome: &Outcome<S>) -> Quality {
        let bound = outcome.lower_bound.or(outcome.upper_bound);
        Quality {
            lower_bound: outcome.lower_bound,
            upper_bound: outcome.upper_bound,
            gap_percent: gap_percent(objective, bound).map(f64::abs),
            bound_basis: outcome.bound_basis,
            best_objective: outcome.objective,
            is_faulty: outcome.internal_error.is_some(),
        }
    }
}

impl Verdict {
    pub(crate) fn new(
        check: Check,
        claimed: Option<Decimal>,
        warnings: Vec<String>,
        notes: Notes,
    ) -> Verdict {
        let claim =
            |cost| Claim { claimed_objective: cost, claim_matches: Some(cost) == check.objective };
        Verdict {
            feasible: check.is_feasible(),
            objective: check.objective,
            claim: claimed.map(claim),
            violations: check.violations,
            warnings,
            notes,
            quality: None,
        }
    }

    /// A few lines for a person.
    pub fn summary(&self) -> String {
        let mut facts: Facts = vec![("cost", text(self.objective))];
        if let Some(Claim { claimed_objective, claim_matches: false }) = &self.claim {
            facts.push(("claimed", Some(format!("{claimed_objective}, which is not the cost"))));
        }
        if let Some(quality) = &self.quality {
            let is_news = !self.feasible || quality.best_objective != self.objective;
            facts.extend([
                ("lower bound", text(quality.lower_bound)),
                ("upper bound", text(quality.upper_bound)),
                ("gap", quality.gap_percent.map(percent)),
                ("we found", text(quality.best_objective.filter(|_| is_news))),
            ]);
        }
        facts.extend(note_facts(&self.notes, 3));
        facts
            .extend(self.violations.iter().map(|violation| ("violation", Some(violation.clone()))));
        fact_sheet(if self.feasible { "feasible" } else { "infeasible" }, facts)
    }
}

/// The report of `verify`.
pub struct CertificateVerdict {
    pub verification: Verification,
    /// What the reader of the instance had to guess.
    pub warnings: Vec<String>,
}

impl CertificateVerdict {
    /// The report in the shape that scripts rely on.
    pub fn json(&self) -> Value {
        let verification = &self.verification;
        let mut report = json!({
            "valid": verification.is_valid(),
            "lower_bound": verification.lower_bound,
            "objective": verification.objective,
            "optimal": verification.is_optimal(),
            "message": verification.failure,
            "warnings": self.warnings,
        });
        if let Some(bound) = verification.upper_bound {
            report["upper_bound"] = json!(bound);
        }
        report
    }

    /// A few lines for a person.
    pub fn summary(&self) -> String {
        let verification = &self.verification;
        let heading = match (verification.is_valid(), verification.is_optimal()) {
            (false, _) => "invalid",
            (true, false) => "valid",
            (true, true) => "valid: the solution is optimal",
        };
        let facts = [
            ("objective", text(verification.objective)),
            ("lower bound", text(verification.lower_bound)),
            ("upper bound", text(verification.upper_bound)),
            ("because", verification.failure.clone()),
        ];
        fact_sheet(heading, facts)
    }
}

fn text(figure: Option<Decimal>) -> Option<String> {
    figure.map(|figure| figure.to_string())
}
