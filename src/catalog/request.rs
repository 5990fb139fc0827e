//! What a front end passes to the catalog.

use std::path::Path;
use std::time::Instant;

use super::options::InstanceOptions;
use super::registry::ProblemName;
use crate::error::{Error, Result};
use crate::format::Point;
use crate::format::streets::{EdgeList, NetworkSource};
use crate::run::Settings;

/// Where an instance's data comes from. Data in memory has a `name`, as a file has.
#[derive(Clone, Copy)]
pub enum Source<'a> {
    File(&'a Path),
    /// A network, for the arc routing problems.
    Edges {
        name: &'a str,
        edges: &'a EdgeList,
    },
    /// Points in the plane, for the tour problems.
    Points {
        name: &'a str,
        points: &'a [Point],
    },
    /// Distances with a row and a column for each id, for the tour problems.
    Matrix {
        name: &'a str,
        ids: &'a [String],
        rows: &'a [&'a [f64]],
    },
}

/// A problem, posed on a source with the options that define its instance.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub problem: ProblemName,
    pub source: Source<'a>,
    pub options: &'a InstanceOptions,
}

/// What the catalog needs from its caller while a command runs.
pub trait FrontEnd {
    /// Hears what a reader guessed or left out, before any search starts. The record repeats it.
    fn warn(&self, warnings: &[String]);

    /// Calls `search` once, with these settings and whatever interrupt flag and progress callback the
    /// front end adds. The command `started` before the instance was read.
    fn supervise(&self, started: Instant, settings: Settings, search: &mut dyn FnMut(Settings));
}

impl<'a> Request<'a> {
    /// Refuses any option but these, since the problem would ignore it.
    pub(super) fn allow_only(&self, allowed: &[&str]) -> Result<()> {
        self.options.allow_only(self.problem, allowed)
    }

    /// The files that the request reads.
    pub fn files(&self) -> impl Iterator<Item = &'a Path> + use<'a> {
        self.options.files().chain(self.path().ok())
    }

    /// The source of a problem that takes only files.
    pub(super) fn path(&self) -> Result<&'a Path> {
        match self.source {
            Source::File(path) => Ok(path),
            _ => Err(self.wrong_source("a file")),
        }
    }

    /// The source of a problem on a network.
    pub(super) fn network(&self) -> Result<NetworkSource<'a>> {
        match self.source {
            Source::File(path) => Ok(NetworkSource::File(path)),
            Source::Edges { name, edges } => Ok(NetworkSource::Memory { name, edges }),
            _ => Err(self.wrong_source("a network")),
        }
    }

    /// The error for a source that the problem does not take.
    pub(super) fn wrong_source(&self, wanted: &str) -> Error {
        let given = match self.source {
            Source::File(_) => "a file",
            Source::Edges { .. } => "a network",
            Source::Points { .. } => "points",
            Source::Matrix { .. } => "a matrix",
        };
        let cause = format!("{} cannot be posed on {given}", self.problem.name());
        Error::usage(cause, format!("give {wanted}"))
    }
}
