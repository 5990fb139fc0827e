//! `solve` and `bound`.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use serde_json::json;

use super::options::Options;
use super::outputs::Outputs;
use super::problem::{PlanOf, Problem};
use super::registry::{ProblemName, dispatch};
use super::request::{FrontEnd, Request, Source};
use super::search::{self, Search};
use crate::error::{Error, Result};
use crate::format::destinations::Destinations;
use crate::format::output;
use crate::format::solution::Submitted;
use crate::report::{Notes, Outline, Record, Run};
use crate::run::{BoundBasis, Outcome, Status};
use crate::solver::Checkpoint;

/// What a run may be asked besides its options. By default it seeks a solution and touches no file.
#[derive(Clone, Copy, Default)]
pub struct Extras<'a> {
    /// Whether only the bound is wanted. The record then has no solution.
    pub is_bound_only: bool,
    /// The run starts from the solution in this file, which has to be feasible.
    pub initial: Option<&'a Path>,
    /// The proof of the bound goes to this file.
    pub certificate: Option<&'a Path>,
    /// These files are refreshed during the run and written at its end. An extension picks the form.
    pub outputs: &'a [PathBuf],
}

/// A finished run.
pub struct Solved {
    pub record: Record,
    /// Whether the run met an internal error. The record's message says which.
    pub is_faulty: bool,
    /// Says why the certificate could not be written.
    pub certificate_error: Option<Error>,
    /// Says for each output that could not be written why not.
    pub output_errors: Vec<Error>,
    /// These outputs are left alone, since their forms need a solution and there is none.
    pub skipped_outputs: Vec<PathBuf>,
    outline: Option<Outline>,
    /// It keeps the instance and the solution, whose types the front end does not know.
    writer: Writer,
}

/// Writes a run's record or its solution to a path.
type Writer = Box<dyn Fn(&Path, &Record) -> Result<()> + Send + Sync>;

impl Solved {
    /// A few lines for a person.
    pub fn summary(&self) -> String {
        self.record.summary(self.outline.as_ref())
    }

    /// Writes one more output, in the form that its extension picks.
    pub fn save(&self, path: &Path) -> Result<()> {
        (self.writer)(path, &self.record)
    }
}

/// Reads an instance and solves it. All paths and options are tested before the search starts.
pub fn solve(
    problem: ProblemName,
    source: Source,
    options: &Options,
    extras: Extras,
    front_end: &dyn FrontEnd,
) -> Result<Solved> {
    let request = Request { problem, source, options: &options.instance };
    let is_bound_only = extras.is_bound_only;
    let search = Search { options, front_end, started: Instant::now(), is_bound_only };
    dispatch!(problem, solve_as(request, &search, extras))
}

fn solve_as<P: Problem>(request: Request, search: &Search, extras: Extras) -> Result<Solved> {
    let mut plan = search::plan::<P>(&search.options.choice.method, &search.options.search)?;
    if extras.is_bound_only || extras.certificate.is_some() {
        search::require_bound::<P>(&plan)?;
    }
    let mut inputs = Destinations::default();
    inputs.protect(request.files());
    let forms = if extras.is_bound_only { &["json"] } else { P::SOLUTION_FORMS };
    let outputs = test_paths(extras, forms, inputs.clone())?;
    plan.certificate = extras.certificate.map(Path::to_owned);

    let instance = Arc::new(P::open(request, search.front_end)?);
    outputs.check_frame(instance.frame())?;
    let mut run = describe(request, &*instance, &plan, search);
    if let Some(path) = extras.initial {
        let initial = read_initial(&*instance, path, search.front_end)?;
        run.warnings.extend(initial.warnings);
        plan.initial = Some(initial.solution);
    }
    if !extras.outputs.is_empty() && !extras.is_bound_only {
        plan.checkpoint =
            Some(checkpoint(instance.clone(), run.clone(), outputs.clone(), search.started));
    }

    let mut outcome = search.run(&*instance, &plan)?;
    if extras.is_bound_only && outcome.status != Status::Infeasible {
        outcome.status = Status::Unknown;
        outcome.solution = None;
        outcome.objective = None;
    }
    let mut record = Record::new(run, &outcome, instance.notes(outcome.solution.as_ref()));
    if extras.certificate.is_some() {
        record.notes.extend(certificate_notes::<P>(&outcome));
    }
    let solution = outcome.solution;
    Ok(Solved {
        is_faulty: outcome.internal_error.is_some(),
        certificate_error: outcome.certificate_error,
        output_errors: outputs.save(&*instance, solution.as_ref(), &record),
        skipped_outputs: if solution.is_none() { outputs.of_solution() } else { Vec::new() },
        outline: solution.as_ref().map(|solution| instance.outline(solution)),
        writer: writer(instance, solution, inputs),
        record,
    })
}

/// Finds out whether the outputs and the certificate can be written without harm to the other `files`.
fn test_paths(extras: Extras, forms: &[&'static str], mut files: Destinations) -> Result<Outputs> {
    let outputs = Outputs::new(extras.outputs, forms, &mut files)?;
    if let Some(path) = extras.certificate {
        // A solution may take the place of the initial one or of the summary, but a proof may not.
        files.protect(extras.initial);
        output::require_no_stream(path)?;
        files.add(path, "certificate")?;
    }
    Ok(outputs)
}

fn describe<P: Problem>(request: Request, instance: &P, plan: &PlanOf<P>, search: &Search) -> Run {
    let mut options = request.options.given();
    options.extend(instance.implied_options());
    let settings = search.settings();
    Run {
        problem: request.problem.name(),
        instance: instance.name().to_owned(),
        options,
        method: plan.method.to_string(),
        seed: settings.seed,
        threads: settings.threads,
        warnings: instance.warnings().to_vec(),
        objective_name: instance.objective_name(),
    }
}

/// The solver would refuse an infeasible solution too, but could not name its file.
fn read_initial<P: Problem>(
    instance: &P,
    path: &Path,
    front_end: &dyn FrontEnd,
) -> Result<Submitted<P::Solution>> {
    let initial = instance.read_solution(path)?;
    front_end.warn(&initial.warnings);
    instance.check(&initial.solution).require_feasible().map_err(|error| error.in_file(path))?;
    Ok(initial)
}

fn writer<P: Problem>(
    instance: Arc<P>,
    solution: Option<P::Solution>,
    inputs: Destinations,
) -> Writer {
    Box::new(move |path, record| {
        let outputs = Outputs::new(&[path.to_owned()], P::SOLUTION_FORMS, &mut inputs.clone())?;
        outputs.check_frame(instance.frame())?;
        if solution.is_none() && !outputs.of_solution().is_empty() {
            return Err(Error::usage("there is no solution to write", "write .json").in_file(path));
        }
        outputs.save(&*instance, solution.as_ref(), record).pop().map_or(Ok(()), Err)
    })
}

/// Refreshes the files during the run. What fails now is tried again, and reported, at its end.
fn checkpoint<P: Problem>(
    instance: Arc<P>,
    run: Run,
    outputs: Outputs,
    started: Instant,
) -> Checkpoint<P::Solution> {
    Checkpoint(Arc::new(move |outcome| {
        let outcome = outcome.since(started);
        let notes = instance.notes(outcome.solution.as_ref());
        let record = Record::new(run.clone(), &outcome, notes);
        outputs.save(&*instance, outcome.solution.as_ref(), &record);
    }))
}

/// Gives the certified bound and, if that is not the run's bound, why.
fn certificate_notes<P: Problem>(outcome: &Outcome<P::Solution>) -> Notes {
    let reason = match outcome.certified_bound {
        Some(bound) if Some(bound) == outcome.lower_bound.or(outcome.upper_bound) => None,
        Some(_) if outcome.bound_basis == Some(BoundBasis::Floating) => {
            Some("the rest is the word of HiGHS's MIP solver")
        }
        Some(_) => Some("the rest comes from a method that certificates do not cover"),
        None if P::VERIFY.is_none() => Some("this problem has no certificates"),
        None if outcome.certificate_error.is_some() => Some("the certificate could not be written"),
        None => Some("there is no bound to certify"),
    };
    let reason = reason.map(|reason| ("uncertified_because", json!(reason)));
    [("certified_bound", json!(outcome.certified_bound))].into_iter().chain(reason).collect()
}
