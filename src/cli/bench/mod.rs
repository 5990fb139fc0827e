//! `bench`: instances × methods × seeds, each in a process and a file of its own.

mod folder;
mod process;
mod trial;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::Args;

use self::folder::Folder;
use self::trial::Trial;
use super::args::Verbosity;
use super::signals;
use super::terminal::{Exit, Terminal, print, tell};
use crate::catalog::{
    self, Choice, Extras, InstanceOptions, Options, ProblemName, Request, SearchOptions, Source,
};
use crate::error::{Error, Result};
use crate::format::best_known::BestKnown;
use crate::report::benchmark::{self, Entry};
use crate::report::value_or_dash;
use crate::run::StoppedBy;

/// Between runs, the report is not refreshed more often than this.
const REPORT_PERIOD: Duration = Duration::from_secs(2);

/// The arguments of `bench`. The process of each run gets them too.
#[derive(Args)]
pub(super) struct Bench {
    /// The problem to pose
    #[arg(ignore_case = true)]
    problem: ProblemName,
    /// The instances
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// The folder for the runs and the report. Runs that it has already are not repeated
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
    /// Do only the I-th of N shares of the runs, counting from 1. Shards may share a folder
    #[arg(long, value_name = "I/N", default_value = "1/1", value_parser = shard)]
    shard: (usize, usize),
    /// A CSV `instance,options,lower,upper` to compare with; a contradiction gives exit code 1
    #[arg(long, value_name = "FILE")]
    best_known: Option<PathBuf>,
    #[command(flatten)]
    options: InstanceOptions,
    #[command(flatten)]
    search: SearchOptions,
    #[command(flatten)]
    verbosity: Verbosity,
    /// How the campaign tells one of its processes what to do.
    #[arg(long, hide = true, value_parser = Trial::parse)]
    trial: Option<Trial>,
}

impl Bench {
    pub fn run(&self) -> Result<Exit> {
        match &self.trial {
            Some(trial) => self.run_trial(trial),
            None => self.run_campaign(),
        }
    }

    fn run_campaign(&self) -> Result<Exit> {
        for path in self.inputs() {
            require_stored(path)?;
        }
        let best_known = self.best_known.as_deref().map(BestKnown::read).transpose()?;
        let trials = self.trials()?;
        let mut folder = Folder::new(self, best_known);
        folder.prepare(&trials)?;
        let mut exit = Exit::Answer;
        let mut reported = Instant::now();
        let ours = trials.iter().enumerate().filter(|(number, _)| self.is_in_shard(*number));
        let ours: Vec<&Trial> = ours.map(|(_, trial)| trial).collect();
        for trial in ours.iter().take_while(|_| !signals::is_interrupted()) {
            if !folder.has_finished(trial) {
                match process::run(trial, self.search.time_limit) {
                    Ok(code) => exit = exit.max(code),
                    Err(crash) => {
                        tell(&format!(
                            "error: the run of {} crashed: {}",
                            trial.title(),
                            crash.cause
                        ));
                        folder.store_crash(trial, &crash)?;
                        exit = Exit::Internal;
                    }
                }
                if let Some(entry) = folder.entry(trial)? {
                    self.announce(trial, &entry);
                }
            }
            if let Some(contradiction) =
                folder.entry(trial)?.and_then(|entry| entry.contradiction())
            {
                tell(&format!("CONTRADICTION on {}: {contradiction}", trial.instance));
                exit = exit.max(Exit::Rejected);
            }
            if reported.elapsed() > REPORT_PERIOD {
                folder.report(&trials)?;
                reported = Instant::now();
            }
        }
        print(&benchmark::summary(&folder.report(&trials)?))?;
        let undone = ours.iter().filter(|trial| !folder.has_finished(trial)).count();
        if undone > 0 && exit == Exit::Answer {
            let all = ours.len();
            tell(&format!("interrupted with {undone} of {all} runs to do: give the command again"));
            return Ok(Exit::Interrupted);
        }
        Ok(exit)
    }

    /// The files that the runs read.
    fn inputs(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().map(PathBuf::as_path).chain(self.options.files())
    }

    /// Shards take turns, and each round starts one further on, so that none gets only one method.
    fn is_in_shard(&self, number: usize) -> bool {
        let (shard, shards) = self.shard;
        (number + number / shards) % shards == shard - 1
    }

    /// A bad file or method shows now, and not after an hour of runs.
    fn trials(&self) -> Result<Vec<Trial>> {
        let methods =
            self.methods.iter().map(|name| catalog::method_name(self.problem, name, &self.search));
        let methods: Vec<String> = methods.collect::<Result<_>>()?;
        let mut trials = Vec::new();
        for (position, file) in self.files.iter().enumerate() {
            for name in self.names_in(file)? {
                let options = InstanceOptions { name: name.clone(), ..self.options.clone() };
                let request = Request {
                    problem: self.problem,
                    source: Source::File(file),
                    options: &options,
                };
                let instance = catalog::open(request, &Terminal::QUIET)?.name().to_owned();
                let case = folder::fingerprint(self, file, &options)?;
                for method in &methods {
                    trials.extend(self.seeds.iter().map(|&seed| Trial {
                        file: position,
                        name: name.clone(),
                        instance: instance.clone(),
                        case,
                        method: method.clone(),
                        seed,
                    }));
                }
            }
        }
        let mut seen = rustc_hash::FxHashSet::default();
        trials.retain(|trial| seen.insert(trial.stem()));
        Ok(trials)
    }

    /// The `--name` of each instance to run. A file's only instance needs none.
    fn names_in(&self, file: &Path) -> Result<Vec<Option<String>>> {
        if let Some(names) = &self.options.name {
            return Ok(names.split(',').map(|name| Some(name.to_owned())).collect());
        }
        let names = catalog::instance_names(self.problem, file)?;
        Ok(if names.len() > 1 { names.into_iter().map(Some).collect() } else { vec![None] })
    }

    /// Does one run, in the process that the campaign has started for it.
    fn run_trial(&self, trial: &Trial) -> Result<Exit> {
        process::stop_with_parent();
        let file = &self.files[trial.file];
        let options = Options {
            instance: InstanceOptions { name: trial.name.clone(), ..self.options.clone() },
            choice: Choice { method: trial.method.clone(), seed: trial.seed },
            search: self.search.clone(),
        };
        // The campaign has shown the warnings already.
        let terminal = Terminal { shows_warnings: false, shows_progress: false };
        let solved = catalog::solve(
            self.problem,
            Source::File(file),
            &options,
            Extras::default(),
            &terminal,
        )
        .map_err(|error| error.in_file(file))?;
        let is_finished = !solved.is_faulty && solved.record.stopped_by != StoppedBy::Interrupt;
        Folder::new(self, None).store(trial, &solved.record.json_with_history(), is_finished)?;
        Ok(if solved.is_faulty { Exit::Internal } else { Exit::Answer })
    }

    fn announce(&self, trial: &Trial, Entry { run, known, .. }: &Entry) {
        if !self.verbosity.quiet {
            let is_unknown = self.best_known.is_some() && known.lower.or(known.upper).is_none();
            tell(&format!(
                "{}: cost {}, bound {}, {:.2} s{}",
                trial.title(),
                value_or_dash(run.objective()),
                value_or_dash(run.bound()),
                run.seconds,
                if is_unknown { "; not in the best-known table" } else { "" },
            ));
        }
    }
}

/// Each run reads its files anew, in a process whose standard input is taken.
fn require_stored(path: &Path) -> Result<()> {
    let is_stdin = ["-", "/dev/stdin", "/dev/fd/0"].map(Path::new).contains(&path);
    if is_stdin || path.metadata().is_ok_and(|file| !file.is_file() && !file.is_dir()) {
        let cause = "bench reads this once for each run, so it cannot be standard input or a pipe";
        return Err(Error::usage(cause, "save it to a file, and give that").in_file(path));
    }
    Ok(())
}

fn shard(text: &str) -> std::result::Result<(usize, usize), &'static str> {
    let numbers = text.split_once('/').and_then(|(i, n)| i.parse().ok().zip(n.parse().ok()));
    numbers.filter(|(i, n)| (1..=*n).contains(i)).ok_or("give I/N with I from 1 to N, like 2/8")
}
