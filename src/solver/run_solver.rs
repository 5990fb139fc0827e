//! How every solver opens and closes a run.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use serde::Serialize;

use super::plan::{Checkpoint, Plan};
use crate::certify::CertificateWriter;
use crate::cost::Cost;
use crate::error::{Error, Result};
use crate::problem::Check;
use crate::proof::Subject;
use crate::run::{BoundBasis, Outcome, Scoreboard, Stopped};

/// Two checkpoints are at least this far apart.
const SAVING_PERIOD: Duration = Duration::from_millis(200);
/// They are also at least this many times as far apart as the last one took.
const SAVING_REST: u32 = 10;
/// A better bound alone is saved only after this long.
const BOUND_PERIOD: Duration = Duration::from_secs(5);

/// Why a solver ends early.
pub(super) enum Halt {
    /// A limit was reached, the run was interrupted, or the gap is closed.
    Stopped,
    /// The instance has no solution, for this reason.
    Infeasible(String),
    /// The plan cannot be carried out on this instance.
    Refused(Error),
}

impl From<Stopped> for Halt {
    fn from(Stopped: Stopped) -> Halt {
        Halt::Stopped
    }
}

impl From<Error> for Halt {
    fn from(error: Error) -> Halt {
        Halt::Refused(error)
    }
}

impl Halt {
    /// The error that halted work on a feasible instance, with no limits to stop it.
    pub fn into_error(self) -> Error {
        match self {
            Halt::Refused(error) => error,
            Halt::Stopped | Halt::Infeasible(_) => unreachable!("only a refusal ends this"),
        }
    }
}

impl<M, C, T> Plan<M, C, T> {
    /// As [`Self::run_solver`], with the certificate that the plan asks for, or one that writes nothing.
    pub(super) fn run_certified<'a, S: Clone + Send>(
        &self,
        subject: &impl Subject,
        board: Scoreboard<'a, S>,
        has_bound: bool,
        present: impl Fn(S) -> T + Sync,
        solve: impl FnOnce(&Scoreboard<'a, S>, &CertificateWriter) -> std::result::Result<(), Halt>,
    ) -> Result<Outcome<T>>
    where
        T: Serialize,
    {
        let certificate = CertificateWriter::open(subject, self.certificate.as_deref())?;
        let outcome =
            self.run_solver(board, has_bound, present, |board| solve(board, &certificate))?;
        Ok(certificate.finish(subject, outcome))
    }

    /// Puts the plan's initial solution on the board, in the form that `import` gives it. One that does
    /// not pass `check` is refused. A solver calls this once it knows that its instance may be feasible.
    pub(super) fn offer_initial<S>(
        &self,
        board: &Scoreboard<S>,
        check: impl FnOnce(&T) -> Check,
        import: impl FnOnce(&T) -> S,
    ) -> Result<()> {
        if let Some(initial) = &self.initial {
            check(initial).require_feasible()?;
            board.offer(import(initial));
        }
        Ok(())
    }

    /// Runs `solve` on the board, so that neither a halt nor a panic loses what it found. `present`
    /// turns the board's solutions into the users'.
    pub(super) fn run_solver<'a, S: Clone + Send>(
        &self,
        board: Scoreboard<'a, S>,
        has_bound: bool,
        present: impl Fn(S) -> T + Sync,
        solve: impl FnOnce(&Scoreboard<'a, S>) -> std::result::Result<(), Halt>,
    ) -> Result<Outcome<T>> {
        if has_bound {
            board.raise_bound(Cost::ZERO, BoundBasis::Exact);
        }
        let mut refusal = Ok(());
        let (running, ended) = mpsc::channel::<()>();
        thread::scope(|scope| {
            let board = &board;
            let present = &present;
            // It is dropped when the solver returns, which ends the thread that saves.
            let _running = running;
            if let Some(Checkpoint(keep)) = &self.checkpoint {
                let save = move || keep(board.so_far().map(present));
                scope.spawn(move || board.guard(|| save_regularly(board, &ended, save)));
            }
            board.guard(|| {
                match solve(board) {
                    Ok(()) | Err(Halt::Stopped) => {}
                    Err(Halt::Infeasible(reason)) => board.prove_infeasible(reason),
                    Err(Halt::Refused(error)) => refusal = Err(error),
                }
                Ok(())
            });
        });
        board.profile().log();
        refusal.map(|()| board.finish().map(present))
    }
}

/// Saves soon after each better solution, and now and then for a better bound.
fn save_regularly<S>(
    board: &Scoreboard<S>,
    ended: &Receiver<()>,
    save: impl Fn(),
) -> std::result::Result<(), Stopped> {
    let mut saved_solution = None;
    let mut saved_bound = None;
    let mut saved_at = Instant::now();
    let mut took = Duration::ZERO;
    while ended.recv_timeout(SAVING_PERIOD.max(took * SAVING_REST))
        == Err(RecvTimeoutError::Timeout)
    {
        board.poll()?;
        // A solution is known by the time at which it was found.
        let solution = board.found_at();
        let bound = board.bound();
        let is_due = solution != saved_solution
            || (bound != saved_bound && saved_at.elapsed() > BOUND_PERIOD);
        // Until the search has begun, the run may yet be refused, and must leave old files alone.
        let is_ready = solution.is_some() && board.profile().has_begun();
        // The end of the run must not have to wait for it.
        if is_due && is_ready && board.time_left() > 2 * took + SAVING_PERIOD {
            saved_solution = solution;
            saved_bound = bound;
            saved_at = Instant::now();
            save();
            took = saved_at.elapsed();
        }
    }
    Ok(())
}
