//! `solve` and `bound`, and the run that `check` and `bench` make too.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use clap::Args;
use serde_json::json;

use super::args::{Choice, Input, SearchOptions};
use super::destinations::Destinations;
use super::options::InstanceOptions;
use super::problem::{Command, PlanOf, Problem, ProblemName};
use super::save::Outputs;
use super::{Exit, complain, print, progress, signals, tell, warn};
use crate::error::{Error, Result};
use crate::format::output;
use crate::format::solution::Submitted;
use crate::report::{Notes, Record, Run};
use crate::run::{BoundBasis, Outcome, Settings, Status};
use crate::solver::Checkpoint;

#[derive(Args)]
pub(super) struct Solve {
    #[command(flatten)]
    input: Input,
    /// Also write the result, and refresh it during the run; the extension picks the form: .json, .html, .svg, .gpx, .geojson, .csv,
    /// .sol or .tour [may repeat]
    #[arg(short, long, value_name = "FILE")]
    output: Vec<PathBuf>,
    /// Print the result as JSON, and nothing else
    #[arg(long)]
    json: bool,
    /// Start from this solution, in any format that `check` reads
    #[arg(long, value_name = "SOLUTION")]
    initial: Option<PathBuf>,
    /// Write the proof of the bound, for `verify`
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    #[command(flatten)]
    options: InstanceOptions,
    #[command(flatten)]
    choice: Choice,
    #[command(flatten)]
    search: SearchOptions,
    #[arg(skip)]
    is_bound_only: bool,
}

impl Solve {
    pub fn bound_only(self) -> Solve {
        Solve { is_bound_only: true, ..self }
    }

    fn initial<P: Problem>(&self, instance: &P) -> Result<Option<Submitted<P::Solution>>> {
        let Some(path) = &self.initial else { return Ok(None) };
        let initial = instance.read_solution(path)?;
        warn(&initial.warnings);
        instance
            .check(&initial.solution)
            .require_feasible()
            .map_err(|error| error.in_file(path))?;
        Ok(Some(initial))
    }
}

impl Command for Solve {
    fn problem(&self) -> ProblemName {
        self.input.problem
    }

    fn run<P: Problem>(&self) -> Result<Exit> {
        let started = Instant::now();
        let mut plan = self.search.plan::<P>(&self.choice.method)?;
        if self.is_bound_only || self.certificate.is_some() {
            require_bound::<P>(&plan)?;
        }
        let offered = if self.is_bound_only { &["json"] } else { P::SOLUTION_FORMS };
        let mut files = Destinations::default();
        files.protect(self.options.files().chain([self.input.file.as_path()]));
        let outputs = Outputs::new(&self.output, offered, &mut files)?;
        if let Some(path) = &self.certificate {
            // A solution may take the place of the initial one or of the summary, but a proof may not.
            files.protect(self.initial.as_deref());
            output::require_no_stream(path)?;
            files.add(path, "certificate")?;
            plan.certificate = Some(path.clone());
        }
        let instance = Arc::new(P::open(self.problem(), &self.input.file, &self.options)?);
        outputs.check_frame(instance.frame())?;
        let initial = self.initial(&*instance)?;
        let Solve { options, search, is_bound_only, .. } = self;
        let job = Job {
            problem: self.problem(),
            options,
            search,
            started,
            is_bound_only: *is_bound_only,
        };
        let mut run = job.describe(&*instance, &plan, self.choice.seed);
        if let Some(initial) = initial {
            run.warnings.extend(initial.warnings);
            plan.initial = Some(initial.solution);
        }
        if !self.output.is_empty() && !self.is_bound_only {
            plan.checkpoint =
                Some(checkpoint(instance.clone(), run.clone(), outputs.clone(), started));
        }
        let mut outcome = job.run(&*instance, &plan, self.choice.seed)?;

        let mut exit = exit_code(&outcome);
        if self.is_bound_only && outcome.status != Status::Infeasible {
            (outcome.status, outcome.solution, outcome.objective) = (Status::Unknown, None, None);
            exit = if exit == Exit::NoSolution { Exit::Answer } else { exit };
        }
        let mut notes = instance.notes(outcome.solution.as_ref());
        notes.extend(self.certificate.iter().flat_map(|_| certificate_notes::<P>(&outcome)));
        let record = Record { notes, ..Record::new(run, &outcome) };
        let failures = outputs.save(&*instance, outcome.solution.as_ref(), &record);
        exit =
            outcome.certificate_error.iter().chain(&failures).map(complain).fold(exit, Exit::max);
        for path in outputs.of_solution().filter(|_| outcome.solution.is_none()) {
            tell(&format!("{} is not written: there is no solution", path.display()));
        }
        // If a file could not be written, the whole solution goes where it can still be saved.
        if self.json || !failures.is_empty() {
            print(&record.json())?;
            record.message.iter().for_each(|message| tell(message));
        } else {
            print(
                &record
                    .summary(outcome.solution.as_ref().map(|solution| instance.outline(solution))),
            )?;
        }
        Ok(exit)
    }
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
        let record = Record { notes, ..Record::new(run.clone(), &outcome) };
        outputs.save(&*instance, outcome.solution.as_ref(), &record);
    }))
}

/// The certified bound and, if that is not the run's bound, why.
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

/// What stays the same over the runs of one command.
pub(super) struct Job<'a> {
    pub problem: ProblemName,
    pub options: &'a InstanceOptions,
    pub search: &'a SearchOptions,
    /// From before the instance was read.
    pub started: Instant,
    pub is_bound_only: bool,
}

impl Job<'_> {
    pub fn describe<P: Problem>(&self, instance: &P, plan: &PlanOf<P>, seed: u64) -> Run {
        let mut options = self.options.given();
        options.extend(instance.implied_options());
        Run {
            problem: self.problem.name(),
            instance: instance.name().to_owned(),
            options,
            method: plan.method.to_string(),
            seed,
            threads: self.settings(seed).threads,
            warnings: instance.warnings().to_vec(),
        }
    }

    /// Solves, with progress on show and interrupts caught.
    pub fn run<P: Problem>(
        &self,
        instance: &P,
        plan: &PlanOf<P>,
        seed: u64,
    ) -> Result<Outcome<P::Solution>> {
        let solve = |settings| instance.solve(plan, &settings);
        let outcome = match self.search.quiet {
            true => solve(self.settings(seed))?,
            false => progress::show(self.started, self.settings(seed), solve)?,
        };
        Ok(outcome.since(self.started))
    }

    fn settings(&self, seed: u64) -> Settings {
        let settings = self.search.settings(seed, self.started.elapsed());
        Settings {
            is_bound_only: self.is_bound_only,
            ..settings.interrupt(signals::catch().clone())
        }
    }
}

pub(super) fn require_bound<P: Problem>(plan: &PlanOf<P>) -> Result<()> {
    let cause = || format!("{} is a heuristic, and gives no bound", plan.method);
    P::HAS_BOUND(plan.method)
        .then_some(())
        .ok_or_else(|| Error::usage(cause(), "leave out --method"))
}

pub(super) fn exit_code<S>(outcome: &Outcome<S>) -> Exit {
    match outcome.status {
        _ if outcome.internal_error.is_some() => Exit::Internal,
        Status::Optimal | Status::Feasible => Exit::Answer,
        Status::Infeasible => Exit::Infeasible,
        Status::Unknown => Exit::NoSolution,
    }
}
