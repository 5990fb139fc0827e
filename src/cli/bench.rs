//! `bench`: instances × methods × seeds, as a CSV and a Markdown table.

use std::path::PathBuf;
use std::sync::atomic::Ordering;
use std::time::Instant;

use clap::Args;

use super::args::{InstanceOptions, SearchOptions};
use super::problem::{Command, Problem, ProblemName};
use super::solve::{INTERRUPT, Job};
use super::{Exit, complain, print, tell};
use crate::error::{Error, Result};
use crate::format::best_known::BestKnown;
use crate::format::output;
use crate::report::benchmark::{self, Entry};
use crate::report::{Record, value_or_dash};

#[derive(Args)]
pub(super) struct Bench {
    /// The problem to pose
    #[arg(ignore_case = true)]
    problem: ProblemName,
    /// The instances
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// The folder for results.csv and results.md, which are refreshed after each run
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The methods to run
    #[arg(
        long,
        visible_alias = "method",
        value_name = "A,B",
        value_delimiter = ',',
        default_value = "auto"
    )]
    methods: Vec<String>,
    /// The seeds to run each with
    #[arg(
        long,
        visible_alias = "seed",
        value_name = "0,1",
        value_delimiter = ',',
        default_value = "0"
    )]
    seeds: Vec<u64>,
    /// A CSV `instance,options,lower,upper` to compare with; a contradiction gives exit code 1
    #[arg(long, value_name = "FILE")]
    best_known: Option<PathBuf>,
    #[command(flatten)]
    options: InstanceOptions,
    #[command(flatten)]
    search: SearchOptions,
}

impl Command for Bench {
    fn problem(&self) -> ProblemName {
        self.problem
    }

    fn run<P: Problem>(&self) -> Result<Exit> {
        let approaches = self.methods.iter().map(|method| P::approach(method, &self.search));
        let approaches: Vec<_> = approaches.collect::<Result<_>>()?;
        let best_known = self.best_known.as_deref().map(BestKnown::read).transpose()?;
        // A bad file should show now, and not after an hour of runs.
        for file in &self.files {
            P::load(self.problem, file, &self.options)?;
        }
        std::fs::create_dir_all(&self.out).map_err(|error| {
            Error::usage(format!("cannot make the folder: {error}"), "choose another")
                .in_file(&self.out)
        })?;
        let (csv, markdown) = (self.out.join("results.csv"), self.out.join("results.md"));
        output::probe(&csv).and(output::probe(&markdown))?;

        let search = SearchOptions { quiet: true, ..self.search.clone() };
        let (mut entries, mut exit) = (Vec::new(), Exit::Answer);
        let runs = self
            .files
            .iter()
            .flat_map(|file| approaches.iter().map(move |approach| (file, approach)));
        let runs = runs.flat_map(|(file, approach)| {
            self.seeds.iter().map(move |&seed| (file, approach, seed))
        });
        for (file, approach, seed) in runs.take_while(|_| !INTERRUPT.load(Ordering::Relaxed)) {
            let job = Job {
                problem: self.problem,
                options: &self.options,
                search: &search,
                started: Instant::now(),
            };
            let instance = P::load(self.problem, file, &self.options)?;
            let (run, outcome) = match job.run(&instance, approach, seed, None) {
                Ok(finished) => finished,
                Err(refusal) => {
                    exit = exit.max(complain(&refusal.in_file(file)));
                    continue;
                }
            };
            if outcome.internal_error.is_some() {
                exit = Exit::Internal;
            }
            let entry = self.entry(Record::new(run, &outcome), best_known.as_ref());
            if let Some(contradiction) = entry.contradiction() {
                tell(&format!("CONTRADICTION on {}: {contradiction}", instance.name()));
                exit = exit.max(Exit::Rejected);
            }
            entries.push(entry);
            output::replace(&csv, benchmark::csv(&entries).as_bytes())?;
            output::replace(&markdown, benchmark::markdown(&entries).as_bytes())?;
        }
        print(&benchmark::summary(&entries))?;
        Ok(exit)
    }
}

impl Bench {
    /// Looks the run up in the table, and reports it.
    fn entry(&self, record: Record, best_known: Option<&BestKnown>) -> Entry {
        let (run, options) = (&record.run, self.options.typed());
        let known = best_known.and_then(|table| table.get(&run.instance, &options));
        if !self.search.quiet {
            tell(&format!(
                "{} ({}, seed {}): cost {}, bound {}, {:.2} s{}",
                run.instance,
                run.method,
                run.seed,
                value_or_dash(record.objective),
                value_or_dash(record.lower_bound),
                record.seconds,
                if best_known.is_some() && known.is_none() {
                    "; not in the best-known table"
                } else {
                    ""
                },
            ));
        }
        Entry { record, options, known: known.unwrap_or_default() }
    }
}
