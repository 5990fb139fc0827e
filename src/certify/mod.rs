//! Writes a run's proof to a certificate as it goes.

#[cfg(test)]
mod tests;

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;
use serde::Serialize;

use crate::cost::Cost;
use crate::error::Result;
use crate::format::output::{Staged, unwritable};
use crate::mip::{Duals, Entry, Formulation, Separator, branch_and_cut_on_record};
use crate::proof::{Kind, Lists, Step, Subject, Writer};
use crate::run::team::Pause;
use crate::run::{Outcome, Scoreboard, Status, Stopped, locked};

/// With this many rows, or this many numbers in their witnesses, the verifier may forget them all.
const MOST_ROWS: usize = 20_000;
const MOST_NUMBERS: usize = 10_000_000;

/// A formulation whose rows and columns the verifier knows. `docs/certificates.md` has their numbers.
pub(crate) trait Witnessed: Formulation {
    fn name(&self, column: Self::Column) -> [usize; 2];

    fn witness(&self, cut: &Self::Cut) -> Lists;
}

pub(crate) fn list(numbers: impl IntoIterator<Item = usize>) -> Vec<i128> {
    numbers.into_iter().map(|number| number as i128).collect()
}

/// By default it writes nothing.
#[derive(Default)]
pub(crate) struct CertificateWriter {
    path: PathBuf,
    /// After a failure to write, the error takes the writer's place and the run goes on.
    writer: Option<Mutex<io::Result<Writer<Staged>>>>,
    proved: Mutex<Cost>,
}

impl CertificateWriter {
    pub fn open<S: Subject>(subject: &S, path: Option<&Path>) -> Result<CertificateWriter> {
        let Some(path) = path else { return Ok(CertificateWriter::default()) };
        let writer = Some(Mutex::new(Ok(Writer::new(Staged::new(path)?))));
        let certificate =
            CertificateWriter { path: path.to_owned(), writer, ..CertificateWriter::default() };
        certificate.write(Kind::Start, || vec![vec![S::FAMILY, subject.fingerprint()]]);
        Ok(certificate)
    }

    pub fn is_open(&self) -> bool {
        self.writer.as_ref().is_some_and(|writer| locked(writer).is_ok())
    }

    pub fn write(&self, kind: Kind, lists: impl FnOnce() -> Lists) {
        let Some(mut slot) = self.writer.as_ref().map(locked) else { return };
        if let Ok(writer) = &mut *slot
            && let Err(error) = writer.write(&Step { kind, lists: lists() })
        {
            *slot = Err(error);
        }
    }

    pub fn proved(&self) -> Cost {
        *locked(&self.proved)
    }

    /// The steps so far prove this bound.
    pub fn prove(&self, bound: Cost) {
        let mut proved = locked(&self.proved);
        *proved = bound.max(*proved);
    }

    /// Runs branch-and-cut, on the record if a certificate is open. Each tree follows a `reduce` step.
    pub fn branch_and_cut<F: Witnessed, O: Separator<F>, S: Send>(
        &self,
        model: &F,
        separator: impl Fn() -> O + Sync,
        board: &Scoreboard<S>,
        pause: Pause,
    ) -> std::result::Result<(), Stopped> {
        let mut journal = self.journal(model, |bound| bound);
        branch_and_cut_on_record(
            model,
            separator,
            board,
            pause,
            self.is_open().then_some(&mut journal),
        )
    }

    /// For a tree whose bounds say this of the `objective`.
    pub fn journal<'a, F: Witnessed>(
        &'a self,
        model: &'a F,
        objective: impl Fn(Cost) -> Cost + Send + 'a,
    ) -> impl FnMut(Entry<F>) + Send + 'a {
        let mut log = Log {
            certificate: self,
            model,
            numbers: FxHashMap::default(),
            rows: Vec::new(),
            size: 0,
        };
        move |entry| match entry {
            Entry::Proved(bound) => log.take(Entry::Proved(objective(bound))),
            entry => log.take(entry),
        }
    }

    /// Ends the certificate with its claim and the solution, and notes both in the outcome.
    pub fn finish<S: Serialize>(
        self,
        subject: &impl Subject,
        mut outcome: Outcome<S>,
    ) -> Outcome<S> {
        let text = outcome
            .solution
            .as_ref()
            .filter(|_| self.is_open())
            .and_then(|found| serde_json::to_vec(found).ok());
        // A solution of many megabytes would be too long for a step.
        let text = text.filter(|text| text.len() < MOST_NUMBERS).unwrap_or_default();
        let claim = self.proved();
        self.write(Kind::Claim, || {
            vec![vec![claim.0.into()], text.into_iter().map(i128::from).collect()]
        });
        let is_sound = outcome.status != Status::Infeasible && outcome.internal_error.is_none();
        let Some(writer) = self.writer.filter(|_| is_sound) else { return outcome };
        match writer
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner)
            .and_then(Writer::finish)
            .and_then(Staged::commit)
        {
            Ok(()) => {
                let conclusion = subject.conclude(claim);
                outcome.certified_bound = conclusion.lower_bound.or(conclusion.upper_bound);
            }
            Err(error) => outcome.certificate_error = Some(unwritable(&self.path, &error)),
        }
        outcome
    }
}

/// Turns a tree's entries into steps. A row is written when a multiplier first needs it.
struct Log<'a, F: Formulation> {
    certificate: &'a CertificateWriter,
    model: &'a F,
    /// By address. `rows` keeps each alive, so that no other can get its address.
    numbers: FxHashMap<usize, usize>,
    rows: Vec<Arc<F::Cut>>,
    size: usize,
}

impl<F: Witnessed> Log<'_, F> {
    fn take(&mut self, entry: Entry<F>) {
        let (kind, lists) = match entry {
            Entry::Proved(bound) => return self.certificate.prove(bound),
            Entry::Close(node) => (Kind::Close, vec![vec![node.into()]]),
            Entry::Bound(node, duals) if duals.is_ray() => {
                (Kind::Ray, self.priced(vec![node.into()], duals))
            }
            Entry::Bound(node, duals) => (Kind::Bound, self.priced(vec![node.into()], duals)),
            Entry::Fix(limit, duals) => (Kind::Fix, self.priced(vec![limit.0.into()], duals)),
            Entry::Branch { node, duals, limit, fixed, split: (column, value) } => {
                let [i, k] = self.model.name(column).map(|number| number as i128);
                let mut lists =
                    self.priced(vec![node.into(), limit.0.into(), i, k, value.into()], duals);
                lists.extend(
                    [0, 1].map(|at| list(fixed.iter().map(|&column| self.model.name(column)[at]))),
                );
                (Kind::Branch, lists)
            }
        };
        self.certificate.write(kind, || lists);
    }

    /// The head, the rows' numbers and their multipliers.
    fn priced(&mut self, head: Vec<i128>, duals: &Duals<F::Cut>) -> Lists {
        if self.rows.len() > MOST_ROWS + 2 * duals.shared().len() || self.size > MOST_NUMBERS {
            self.certificate.write(Kind::Forget, Vec::new);
            (self.numbers, self.rows, self.size) = Default::default();
        }
        let mut terms = Vec::new();
        for (cut, multiplier) in duals.shared().iter().filter(|term| term.1.units() != 0) {
            let number = *self.numbers.entry(Arc::as_ptr(cut).addr()).or_insert_with(|| {
                let witness = self.model.witness(cut);
                self.size += witness.iter().map(Vec::len).sum::<usize>();
                self.certificate.write(Kind::Row, || witness);
                self.rows.push(cut.clone());
                self.rows.len() - 1
            });
            terms.push((number as i128, multiplier.units()));
        }
        // Equal multipliers are common, and side by side they take a byte each.
        terms.sort_unstable_by_key(|&(number, multiplier)| (multiplier, number));
        let (numbers, multipliers) = terms.into_iter().unzip();
        vec![head, numbers, multipliers]
    }
}
