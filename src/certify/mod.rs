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
use crate::problem::streets::Streets;
use crate::problem::traffic::History;
use crate::proof::{Kind, Lists, Step, Subject, Writer};
use crate::run::team::Pause;
use crate::run::{Outcome, Scoreboard, Status, Stopped, locked};

/// Once it has this many rows, or this many numbers in their witnesses, the verifier is told to
/// forget them all.
const MOST_ROWS: usize = 20_000;
const MOST_NUMBERS: usize = 10_000_000;

/// The two lists by which a `reduce` step names the histories of a fleet, or none if it has no `directions`.
pub(crate) fn histories(streets: &Streets, directions: bool) -> Lists {
    if directions { history_lists(&streets.histories()).into() } else { Lists::new() }
}

/// The lengths of these histories, and then all their arcs.
pub(crate) fn history_lists(histories: &[History]) -> [Vec<i128>; 2] {
    [list(histories.iter().map(Vec::len)), list(histories.concat())]
}

/// A formulation whose rows and columns the verifier knows. `docs/certificates.md` has their numbers.
pub(crate) trait Witnessed: Formulation {
    /// The two numbers by which a certificate names a column.
    fn name(&self, column: Self::Column) -> [usize; 2];

    /// The numbers from which the verifier derives the row.
    fn witness(&self, cut: &Self::Cut) -> Lists;
}

/// Indices as a list of a step.
pub(crate) fn list(numbers: impl IntoIterator<Item = usize>) -> Vec<i128> {
    numbers.into_iter().map(|number| number as i128).collect()
}

/// Writes the steps of a proof, from any thread. The default one is closed, and writes nothing.
#[derive(Default)]
pub(crate) struct CertificateWriter {
    /// The certificate appears here once it is complete.
    path: PathBuf,
    /// After a failure to write, the error takes the writer's place and the run goes on.
    writer: Option<Mutex<io::Result<Writer<Staged>>>>,
    /// The steps so far prove this bound.
    proved: Mutex<Cost>,
}

impl CertificateWriter {
    /// Starts a certificate at `path`, or gives a closed writer if there is none.
    pub fn open<S: Subject>(subject: &S, path: Option<&Path>) -> Result<CertificateWriter> {
        let Some(path) = path else { return Ok(CertificateWriter::default()) };
        let writer = Some(Mutex::new(Ok(Writer::new(Staged::new(path)?))));
        let certificate =
            CertificateWriter { path: path.to_owned(), writer, ..CertificateWriter::default() };
        certificate.write(Kind::Start, || vec![vec![S::FAMILY, subject.fingerprint()]]);
        Ok(certificate)
    }

    /// Whether steps are being written.
    pub fn is_open(&self) -> bool {
        self.writer.as_ref().is_some_and(|writer| locked(writer).is_ok())
    }

    /// Writes a step. Its lists are made only if the certificate is open.
    pub fn write(&self, kind: Kind, lists: impl FnOnce() -> Lists) {
        let Some(mut slot) = self.writer.as_ref().map(locked) else { return };
        if let Ok(writer) = &mut *slot
            && let Err(error) = writer.write(&Step { kind, lists: lists() })
        {
            *slot = Err(error);
        }
    }

    /// The bound that the steps so far prove.
    pub fn proved(&self) -> Cost {
        *locked(&self.proved)
    }

    /// Notes that the steps so far prove this bound.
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
        let journal = self.is_open().then_some(&mut journal as _);
        branch_and_cut_on_record(model, separator, board, pause, journal)
    }

    /// A journal that writes a tree's steps. `objective` turns a bound of the tree into one of the
    /// problem.
    pub fn journal<'a, F: Witnessed>(
        &'a self,
        model: &'a F,
        objective: impl Fn(Cost) -> Cost + Send + 'a,
    ) -> impl FnMut(Entry<F>) + Send + 'a {
        let mut log = TreeLog {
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
        let mut text = Vec::new();
        if self.is_open()
            && let Some(solution) = &outcome.solution
        {
            text = serde_json::to_vec(solution).unwrap_or_default();
        }
        // A solution of many megabytes would be too long for a step.
        if text.len() >= MOST_NUMBERS {
            text.clear();
        }
        let claim = self.proved();
        self.write(Kind::Claim, || {
            vec![vec![claim.0.into()], text.into_iter().map(i128::from).collect()]
        });
        let is_sound = outcome.status != Status::Infeasible && outcome.internal_error.is_none();
        let Some(writer) = self.writer.filter(|_| is_sound) else { return outcome };
        let writer = writer.into_inner().unwrap_or_else(PoisonError::into_inner);
        match writer.and_then(Writer::finish).and_then(Staged::commit) {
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
struct TreeLog<'a, F: Formulation> {
    certificate: &'a CertificateWriter,
    model: &'a F,
    /// This is the number of each written row, by the address of its cut.
    numbers: FxHashMap<usize, usize>,
    /// `rows[i]` is the cut of row i. It is kept alive, so that no other can get its address.
    rows: Vec<Arc<F::Cut>>,
    /// The witnesses of those rows have this many numbers in all.
    size: usize,
}

impl<F: Witnessed> TreeLog<'_, F> {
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
                for part in 0..2 {
                    lists.push(list(fixed.iter().map(|&column| self.model.name(column)[part])));
                }
                (Kind::Branch, lists)
            }
        };
        self.certificate.write(kind, || lists);
    }

    /// The lists of a step that has multipliers: its head, the rows' numbers and their multipliers.
    fn priced(&mut self, head: Vec<i128>, duals: &Duals<F::Cut>) -> Lists {
        if self.rows.len() > MOST_ROWS + 2 * duals.shared().len() || self.size > MOST_NUMBERS {
            self.certificate.write(Kind::Forget, Vec::new);
            self.numbers = FxHashMap::default();
            self.rows.clear();
            self.size = 0;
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
