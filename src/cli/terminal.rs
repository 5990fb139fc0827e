//! Standard output and standard error, and the exit codes.

use std::io::{ErrorKind, Write};
use std::time::Instant;

use serde::Serialize;
use serde_json::json;

use super::{progress, signals};
use crate::catalog::FrontEnd;
use crate::error::{Error, Result};
use crate::run::Settings;

/// The exit codes. Of several that apply, a command gives the highest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Exit {
    Answer = 0,
    Rejected = 1,
    BadInput = 2,
    Infeasible = 3,
    NoSolution = 4,
    Internal = 70,
    /// A signal kept `bench` or `export` from finishing.
    Interrupted = 130,
}

/// The front end of a user at a shell. Signals interrupt its searches.
#[derive(Clone, Copy)]
pub(super) struct Terminal {
    pub shows_warnings: bool,
    pub shows_progress: bool,
}

impl Terminal {
    /// Warnings are shown even with `--quiet`.
    pub const QUIET: Terminal = Terminal { shows_warnings: true, shows_progress: false };

    pub fn new(is_quiet: bool) -> Terminal {
        Terminal { shows_progress: !is_quiet, ..Terminal::QUIET }
    }
}

impl FrontEnd for Terminal {
    fn warn(&self, warnings: &[String]) {
        if self.shows_warnings {
            for warning in warnings {
                tell(&format!("warning: {warning}"));
            }
        }
    }

    fn supervise(&self, started: Instant, settings: Settings, search: &mut dyn FnMut(Settings)) {
        let settings = settings.interrupt(signals::catch().clone());
        if self.shows_progress {
            progress::show(started, settings, search)
        } else {
            search(settings)
        }
    }
}

/// Writes to standard output. A reader that has gone away is no error.
pub(super) fn print(text: &str) -> Result<()> {
    let mut stdout = std::io::stdout().lock();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::io(format!("cannot write the output: {error}"), "send it elsewhere"))
        }
        _ => Ok(()),
    }
}

pub(super) fn print_json(report: &impl Serialize) -> Result<()> {
    print(&format!("{:#}\n", json!(report)))
}

/// Writes a line to standard error, if it can.
pub(super) fn tell(line: &str) {
    let _ = writeln!(std::io::stderr(), "{line}");
}

/// Shows an error with its options spelt as flags.
pub(super) fn complain(error: &Error) -> Exit {
    tell(&format!("error: {error:#}"));
    Exit::BadInput
}

pub(super) fn tell_infeasible(reason: &str) -> Exit {
    tell(&format!("the instance is infeasible: {reason}"));
    Exit::Infeasible
}
