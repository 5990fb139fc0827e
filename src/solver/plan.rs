//! What a caller decides about how a problem is solved.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use crate::error::{Error, quoted};
use crate::run::Outcome;

/// A method `M` with its options: cut families `C` and a solution `S` to start from.
///
/// Each problem's module names its own, such as [`tour::Plan`](crate::tour::Plan).
#[derive(Clone, Debug)]
#[must_use]
pub struct Plan<M, C, S> {
    /// The problem is solved by this method.
    pub(crate) method: M,
    /// If it is set, the reduction rules are applied first.
    pub(crate) reduce: bool,
    /// Only these families tighten the LP.
    pub(crate) cuts: Vec<C>,
    /// The search starts from this solution, which has not been checked yet.
    pub(crate) initial: Option<S>,
    /// This is the k of RFB(k). Without it, k grows.
    pub(crate) k: Option<usize>,
    /// If it is set, the neighbourhood search for exams combines only moves whose effects add up.
    /// Otherwise they need only be independent.
    pub(crate) is_compositional: bool,
    /// The proof of the bound is written to this file.
    pub(crate) certificate: Option<PathBuf>,
    /// It saves the outcome during the run.
    pub(crate) checkpoint: Option<Checkpoint<S>>,
}

/// A function that is given the outcome so far, from a thread of its own, as the run improves.
#[derive(Clone)]
pub(crate) struct Checkpoint<S>(pub Arc<dyn Fn(Outcome<S>) + Send + Sync>);

impl<S> fmt::Debug for Checkpoint<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Checkpoint")
    }
}

impl<M, C: Copy, S> Plan<M, C, S> {
    /// A plan with this method and these cuts, with reductions, and with nothing else.
    pub(crate) fn new(method: M, cuts: &[C]) -> Self {
        Plan {
            method,
            reduce: true,
            cuts: cuts.to_vec(),
            initial: None,
            k: None,
            is_compositional: true,
            certificate: None,
            checkpoint: None,
        }
    }

    /// Solve by this method.
    pub fn method(self, method: M) -> Self {
        Plan { method, ..self }
    }

    /// Whether to apply the reduction rules first.
    pub fn reduce(self, reduce: bool) -> Self {
        Plan { reduce, ..self }
    }

    /// Tighten the LP with these families only. The search stays exact, whichever they are.
    pub fn cuts(self, cuts: impl IntoIterator<Item = C>) -> Self {
        Plan { cuts: cuts.into_iter().collect(), ..self }
    }

    /// Write the proof of the bound to this file, for the instance's `verify`. A problem that has
    /// no `verify` writes none, and neither does an infeasible instance.
    pub fn certificate(self, path: impl Into<PathBuf>) -> Self {
        Plan { certificate: Some(path.into()), ..self }
    }

    /// Start from this feasible solution. The result is never worse.
    pub fn initial(self, solution: S) -> Self {
        Plan { initial: Some(solution), ..self }
    }
}

/// The cut families of a problem that has none.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum NoCuts {}

impl std::str::FromStr for NoCuts {
    type Err = Error;

    fn from_str(text: &str) -> Result<NoCuts, Error> {
        let cause = format!("{} is no cut family, as this problem has none", quoted(text));
        Err(Error::usage(cause, "leave out --cuts"))
    }
}

/// Refuses an instance with a `novelty` for a method or a model that knows only the classic problem.
pub(super) fn refuse_novelty(what: &str, novelty: Option<&str>, remedy: &str) -> crate::Result<()> {
    novelty.map_or(Ok(()), |novelty| {
        Err(crate::Error::usage(format!("{what} does not take {novelty}"), remedy))
    })
}
