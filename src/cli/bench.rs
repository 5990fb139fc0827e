//! `bench`: instances × methods × seeds, as a CSV and a Markdown table.

use std::path::PathBuf;
use std::sync::atomic::Ordering;
use std::time::Instant;

use clap::Args;

use super::args::SearchOptions;
use super::options::InstanceOptions;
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
        let plans = self.methods.iter().map(|method| self.search.plan::<P>(method));
        let plans: Vec<_> = plans.collect::<Result<_>>()?;
        let best_known = self.best_known.as_deref().map(BestKnown::read).transpose()?;
        let instances = self.instances::<P>()?;
        std::fs::create_dir_all(&self.out).map_err(|error| {
            Error::usage(format!("cannot make the folder: {error}"), "choose another")
                .in_file(&self.out)
        })?;
        let (csv, markdown) = (self.out.join("results.csv"), self.out.join("results.md"));
        output::probe(&csv).and(output::probe(&markdown))?;

        let search = SearchOptions { quiet: true, ..self.search.clone() };
        let (mut entries, mut exit) = (Vec::new(), Exit::Answer);
        let runs = instances.iter().flat_map(|source| plans.iter().map(move |plan| (source, plan)));
        let runs = runs.flat_map(|run| self.seeds.iter().map(move |&seed| (run, seed)));
        for (((file, options), plan), seed) in
            runs.take_while(|_| !INTERRUPT.load(Ordering::Relaxed))
        {
            let (problem, started) = (self.problem, Instant::now());
            let job = Job { problem, options, search: &search, started, is_bound_only: false };
            let instance = P::load(problem, file, options)?;
            let (run, outcome) = match job.run(&instance, plan, seed) {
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
    /// Each file, once for each instance in it. A bad one shows now, and not after an hour of runs.
    fn instances<P: Problem>(&self) -> Result<Vec<(&PathBuf, InstanceOptions)>> {
        let mut instances = Vec::new();
        for file in &self.files {
            let names = match &self.options.name {
                Some(names) => names.split(',').map(|name| Some(name.to_owned())).collect(),
                None => match P::names(file)? {
                    several if several.len() > 1 => several.into_iter().map(Some).collect(),
                    _ => vec![None],
                },
            };
            for name in names {
                let options = InstanceOptions { name, ..self.options.clone() };
                P::load(self.problem, file, &options)?;
                instances.push((file, options));
            }
        }
        Ok(instances)
    }

    /// Looks the run up in the table, and reports it.
    fn entry(&self, record: Record, best_known: Option<&BestKnown>) -> Entry {
        let (run, options) =
            (&record.run, InstanceOptions { name: None, ..self.options.clone() }.typed());
        let known = best_known.and_then(|table| table.get(&run.instance, &options));
        if !self.search.quiet {
            tell(&format!(
                "{} ({}, seed {}): cost {}, bound {}, {:.2} s{}",
                run.instance,
                run.method,
                run.seed,
                value_or_dash(record.objective),
                value_or_dash(record.lower_bound.or(record.upper_bound)),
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
