//! The process of one run, so that its crash or its memory is not the campaign's.
//!
//! It gets the campaign's own arguments, and stops when its standard input closes. So it cannot
//! outlive a campaign that is killed.

use std::io::{self, Read};
use std::process::{Command, ExitStatus, Stdio};
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};
use std::{env, thread};

use serde_json::json;

use super::trial::Trial;
use crate::cli::signals;
use crate::cli::terminal::Exit;

/// A process is killed so long after twice its time limit.
const GRACE_SECONDS: f64 = 60.0;

/// A run whose process ended without a result.
pub(super) struct Crash {
    pub cause: String,
    pub after: Duration,
}

/// Does a trial in a process of its own, and gives that process's exit code.
pub(super) fn run(trial: &Trial, time_limit: f64) -> Result<Exit, Crash> {
    let started = Instant::now();
    let crash = |cause| Crash { cause, after: started.elapsed() };
    let status = supervise(trial, time_limit).map_err(|error| crash(error.to_string()))?;
    let orderly = [Exit::Answer, Exit::BadInput, Exit::Internal];
    match orderly.into_iter().find(|&exit| status.code() == Some(exit as i32)) {
        Some(exit) => Ok(exit),
        // Ctrl-C can reach it before it is ready for that.
        None if signals::is_interrupted() => Ok(Exit::Answer),
        None => Err(crash(status.to_string())),
    }
}

/// Starts the process and waits for it. It passes an interrupt on, and kills a process that
/// overruns.
fn supervise(trial: &Trial, time_limit: f64) -> io::Result<ExitStatus> {
    let started = Instant::now();
    let mut child = Command::new(env::current_exe()?)
        .args(["bench", "--trial", &json!(trial).to_string()])
        .args(env::args_os().skip(2))
        .stdin(Stdio::piped())
        .spawn()?;
    loop {
        if let Some(status) = child.try_wait()? {
            return Ok(status);
        } else if started.elapsed().as_secs_f64() > 2.0 * time_limit + GRACE_SECONDS {
            child.kill()?;
            child.wait()?;
            return Err(io::Error::other("it went on long after its time limit"));
        }
        child.stdin.take_if(|_| signals::is_interrupted());
        thread::sleep(
            (started.elapsed() / 10).clamp(Duration::from_millis(1), Duration::from_millis(50)),
        );
    }
}

/// Makes the process of a run take the end of its standard input for an interrupt.
pub(super) fn stop_with_parent() {
    let flag = signals::catch();
    thread::spawn(move || {
        _ = io::stdin().read_to_end(&mut Vec::new());
        flag.store(true, Ordering::Relaxed);
    });
}
