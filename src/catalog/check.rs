//! `check` and `verify`: is a solution feasible and how good is it, and does a certificate hold?

use std::path::Path;
use std::time::Instant;

use super::options::Options;
use super::problem::Problem;
use super::registry::{ProblemName, dispatch};
use super::request::{FrontEnd, Request, Source};
use super::search::{self, Search};
use crate::error::{Error, Result};
use crate::report::{CertificateVerdict, Quality, Verdict};

/// Checks the solution in a file. If it `wants_bound`, it also searches for a bound to compare with.
pub fn check(
    problem: ProblemName,
    source: Source,
    options: &Options,
    solution: &Path,
    wants_bound: bool,
    front_end: &dyn FrontEnd,
) -> Result<Verdict> {
    let request = Request { problem, source, options: &options.instance };
    let search = Search { options, front_end, started: Instant::now(), is_bound_only: true };
    dispatch!(problem, check_as(request, &search, solution, wants_bound))
}

fn check_as<P: Problem>(
    request: Request,
    search: &Search,
    solution: &Path,
    wants_bound: bool,
) -> Result<Verdict> {
    let mut plan = search::plan::<P>(&search.options.choice.method, &search.options.search)?;
    search::require_bound::<P>(&plan)?;
    let instance = P::open(request, search.front_end)?;
    let submitted = instance.read_solution(solution)?;
    search.front_end.warn(&submitted.warnings);
    let mut verdict = Verdict::new(
        instance.check(&submitted.solution),
        submitted.claimed,
        [instance.warnings(), &submitted.warnings].concat(),
        instance.notes(Some(&submitted.solution)),
    );
    if wants_bound {
        plan.initial = verdict.feasible.then_some(submitted.solution);
        let outcome = search.run(&instance, &plan)?;
        let objective = verdict.objective.filter(|_| verdict.feasible);
        verdict.quality = Some(Quality::new(objective, &outcome));
    }
    Ok(verdict)
}

/// Rechecks the certificate in a file, without an LP solver.
pub fn verify(
    request: Request,
    certificate: &Path,
    front_end: &dyn FrontEnd,
) -> Result<CertificateVerdict> {
    dispatch!(request.problem, verify_as(request, certificate, front_end))
}

fn verify_as<P: Problem>(
    request: Request,
    certificate: &Path,
    front_end: &dyn FrontEnd,
) -> Result<CertificateVerdict> {
    let Some(verify) = P::VERIFY else {
        let cause = format!("{} has no certificates", request.problem.name());
        return Err(Error::usage(cause, "`check` tests its solutions"));
    };
    let instance = P::open(request, front_end)?;
    let verification = verify(&instance, certificate)?;
    Ok(CertificateVerdict { verification, warnings: instance.warnings().to_vec() })
}
