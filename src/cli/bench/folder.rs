//! A campaign's folder: a file for each run in `runs/`, and the report on them.

use std::fs;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use serde_json::json;

use super::Bench;
use super::process::Crash;
use super::trial::Trial;
use crate::catalog::InstanceOptions;
use crate::error::{Error, Result};
use crate::format::best_known::BestKnown;
use crate::format::campaign::StoredRun;
use crate::format::destinations::Destinations;
use crate::format::output;
use crate::format::solution::SCHEMA;
use crate::report::benchmark::{self, Entry};
use crate::run::Status;

/// A checksum of the inputs and of the options that were given, so that a changed campaign does not
/// take old runs for its own. Stored folders depend on it: it must stay as it is.
pub(super) fn fingerprint(bench: &Bench, file: &Path, options: &InstanceOptions) -> Result<u32> {
    let mut checksum = flate2::Crc::new();
    for path in [file].into_iter().chain(options.files()) {
        let unreadable = |error| Error::io(format!("cannot read it: {error}"), "check the path");
        checksum.update(&fs::read(path).map_err(|error| unreadable(error).in_file(path))?);
    }
    let given =
        json!([bench.problem.name(), options.without_files().given(), bench.search.given()]);
    checksum.update(given.to_string().as_bytes());
    Ok(checksum.sum())
}

/// Stores a campaign's runs, finds those of other commands, and writes the report.
pub(super) struct Folder<'a> {
    bench: &'a Bench,
    best_known: Option<BestKnown>,
    /// The finished runs are kept by their stems. They never change, so each is read once.
    finished: FxHashMap<String, StoredRun>,
}

impl<'a> Folder<'a> {
    pub fn new(bench: &'a Bench, best_known: Option<BestKnown>) -> Self {
        Folder { bench, best_known, finished: FxHashMap::default() }
    }

    /// Finds out before any run whether the folder can be written, and what it holds can be read.
    pub fn prepare(&mut self, trials: &[Trial]) -> Result<()> {
        let out = &self.bench.out;
        fs::create_dir_all(out.join("runs")).map_err(|error| {
            Error::io(format!("cannot make the folder: {error}"), "choose another").in_file(out)
        })?;
        let mut files = Destinations::default();
        files.protect(self.bench.inputs().chain(self.bench.best_known.as_deref()));
        for (name, _) in benchmark::FILES {
            files.add(&out.join(name), name)?;
        }
        self.entries(trials).map(drop)
    }

    pub fn has_finished(&self, trial: &Trial) -> bool {
        self.path(trial, true).exists()
    }

    /// A run that is not finished shows in the report, and is done again by the next command.
    pub fn store(&self, trial: &Trial, json: &str, is_finished: bool) -> Result<()> {
        output::replace(&self.path(trial, is_finished), json.as_bytes())?;
        if is_finished {
            _ = fs::remove_file(self.path(trial, false));
        }
        Ok(())
    }

    /// Stores an unfinished run that says how its process ended.
    pub fn store_crash(&self, trial: &Trial, crash: &Crash) -> Result<()> {
        let run = StoredRun {
            schema: SCHEMA,
            problem: self.bench.problem.name(),
            instance: trial.instance.clone(),
            method: trial.method.clone(),
            seed: trial.seed,
            threads: self.bench.search.settings(trial.seed, Default::default()).threads,
            status: Status::Unknown,
            stopped_by: None,
            objective: None,
            lower_bound: None,
            upper_bound: None,
            gap_percent: None,
            seconds: crash.after.as_secs_f64(),
            message: Some(format!("crashed: {}", crash.cause)),
            statistics: Default::default(),
            history: Vec::new(),
        };
        self.store(trial, &format!("{:#}\n", json!(run)), false)
    }

    /// Reads a trial's run, finished or not, if there is one yet.
    pub fn entry(&mut self, trial: &Trial) -> Result<Option<Entry>> {
        let run = match self.finished.get(&trial.stem()) {
            Some(run) => run.clone(),
            None if self.has_finished(trial) => {
                let run = StoredRun::read(&self.path(trial, true))?;
                self.finished.entry(trial.stem()).or_insert(run).clone()
            }
            // Another shard may be removing it, and it holds nothing that will not be redone.
            None => match StoredRun::read(&self.path(trial, false)) {
                Ok(run) => run,
                Err(_) => return Ok(None),
            },
        };
        let options = InstanceOptions { name: None, ..self.bench.options.clone() };
        let is_maximising = options.maximize;
        let options = options.typed();
        let known = self.best_known.as_ref().and_then(|table| table.get(&run.instance, &options));
        Ok(Some(Entry {
            run,
            case: trial.case,
            options,
            is_maximising,
            known: known.unwrap_or_default(),
        }))
    }

    /// Writes the report on all runs so far, of any shard, and gives them.
    pub fn report(&mut self, trials: &[Trial]) -> Result<Vec<Entry>> {
        let mut entries = self.entries(trials)?;
        while !entries.is_empty() {
            let count = (entries.len(), self.finished.len());
            for (name, text) in benchmark::FILES {
                output::replace(&self.bench.out.join(name), text(&entries).as_bytes())?;
            }
            // Another shard may have finished meanwhile, and its report must not lose to ours.
            entries = self.entries(trials)?;
            if count == (entries.len(), self.finished.len()) {
                break;
            }
        }
        Ok(entries)
    }

    fn entries(&mut self, trials: &[Trial]) -> Result<Vec<Entry>> {
        trials.iter().filter_map(|trial| self.entry(trial).transpose()).collect()
    }

    fn path(&self, trial: &Trial, is_finished: bool) -> PathBuf {
        let ending = if is_finished { "json" } else { "unfinished.json" };
        self.bench.out.join("runs").join(format!("{}.{ending}", trial.stem()))
    }
}
