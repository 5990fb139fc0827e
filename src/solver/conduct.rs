//! How every solver opens and closes a run.

use crate::cost::Cost;
use crate::error::{Error, Result};
use crate::run::{BoundBasis, Outcome, Scoreboard, Stopped};

/// Why a solver ends early.
pub(super) enum Halt {
    Stopped,
    Infeasible(String),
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
    /// Of work on a feasible instance that has no clock.
    pub fn into_error(self) -> Error {
        match self {
            Halt::Refused(error) => error,
            Halt::Stopped | Halt::Infeasible(_) => unreachable!("only a refusal ends this"),
        }
    }
}

/// Runs `solve` on the board, so that neither a halt nor a panic loses what it found.
pub(super) fn conduct<'a, S>(
    board: Scoreboard<'a, S>,
    has_bound: bool,
    solve: impl FnOnce(&Scoreboard<'a, S>) -> std::result::Result<(), Halt>,
) -> Result<Outcome<S>> {
    if has_bound {
        board.raise_bound(Cost::ZERO, BoundBasis::Exact);
    }
    let mut refusal = Ok(());
    board.guard(|| {
        match solve(&board) {
            Ok(()) | Err(Halt::Stopped) => {}
            Err(Halt::Infeasible(reason)) => board.prove_infeasible(reason),
            Err(Halt::Refused(error)) => refusal = Err(error),
        }
        Ok(())
    });
    refusal.map(|()| board.finish())
}
