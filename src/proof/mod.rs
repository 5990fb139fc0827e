//! Certificates of lower bounds, and their verifier. See `docs/certificates.md`.
//!
//! Nothing here knows how a certificate was found, and it trusts no number in one.

mod cmst;
mod fleet;
mod gap;
mod postman;
mod program;
mod rnc;
mod states;
mod step;
#[cfg(test)]
mod tests;
mod tour;
mod tree;

use std::fs::File;
use std::io::BufRead;
use std::path::Path;

use serde_json::Value;

use self::program::Program;
pub(crate) use self::step::{Kind, Lists, Step, Writer};
use self::tree::Tree;
use crate::cost::{Cost, Decimal};
use crate::error::{Error, Result};
use crate::problem::Check;

/// A certificate's verdict.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verification {
    /// This names the first step that fails. If there is one, nothing is proved.
    pub failure: Option<String>,
    /// No solution costs less.
    pub lower_bound: Option<Decimal>,
    /// In a maximisation it takes the lower bound's place.
    pub upper_bound: Option<Decimal>,
    /// This is the value of the certificate's solution, which has passed the checker.
    pub objective: Option<Decimal>,
}

impl Verification {
    /// Whether every step holds.
    pub fn is_valid(&self) -> bool {
        self.failure.is_none()
    }

    /// Whether the certificate's solution meets its bound.
    pub fn is_optimal(&self) -> bool {
        self.objective.is_some() && self.objective == self.lower_bound.or(self.upper_bound)
    }
}

/// A value, or why the step at hand does not hold.
type Checked<T> = std::result::Result<T, String>;

/// Fails the step with this reason, unless a condition holds.
fn require(holds: bool, otherwise: &str) -> Checked<()> {
    if holds { Ok(()) } else { Err(otherwise.to_owned()) }
}

/// A number that has to be below `count`.
fn index(number: i128, count: usize) -> Checked<usize> {
    let index = usize::try_from(number).ok().filter(|&index| index < count);
    index.ok_or_else(|| format!("{number} is out of range, as there are {count}"))
}

/// A list that has to rise, and to stay below `count`.
fn members(list: &[i128], count: usize) -> Checked<Vec<usize>> {
    require(list.is_sorted_by(|a, b| a < b), "a set's members do not rise")?;
    list.iter().map(|&number| index(number, count)).collect()
}

/// An instance whose bounds can be certified.
pub(crate) trait Subject {
    /// Its family, in a certificate's first step.
    const FAMILY: i128;

    /// Numbers from which to tell that a certificate is for another instance.
    fn features(&self) -> impl Iterator<Item = i64>;

    /// The integer program that is left by the certificate's reductions, if those hold.
    fn program(&self, reductions: &[Vec<i128>]) -> Checked<impl Program>;

    /// What a bound on that program says of the instance.
    fn conclude(&self, bound: Cost) -> Verification;

    /// Checks the solution in a certificate's claim.
    fn check_json(&self, solution: &Value) -> Result<Check>;

    /// A checksum of the features. It only improves an error message.
    fn fingerprint(&self) -> i128 {
        let mut checksum = flate2::Crc::new();
        for number in self.features() {
            checksum.update(&number.to_le_bytes());
        }
        checksum.sum().into()
    }
}

fn lower_bound(bound: Decimal) -> Verification {
    Verification { lower_bound: Some(bound), ..Verification::default() }
}

fn verify_file(subject: &impl Subject, path: &Path) -> Result<Verification> {
    let unreadable =
        |error| Error::io(format!("cannot read it: {error}"), "check the path").in_file(path);
    Ok(verify(subject, std::io::BufReader::new(File::open(path).map_err(unreadable)?)))
}

fn verify(subject: &impl Subject, file: impl BufRead) -> Verification {
    let mut reader = step::Reader::new(file);
    follow(subject, std::iter::from_fn(|| reader.next().transpose()))
}

/// Checks the steps in order.
pub(crate) fn follow<S: Subject>(
    subject: &S,
    steps: impl Iterator<Item = Checked<Step>>,
) -> Verification {
    let mut steps = Steps { rest: steps, count: 0, place: String::new(), is_foreign: false };
    check_steps(subject, &mut steps).unwrap_or_else(|fault| {
        let mut failure = format!("{}{fault}", steps.place);
        if steps.is_foreign {
            failure += "; the certificate was made for another instance or other options";
        }
        Verification { failure: Some(failure), ..Verification::default() }
    })
}

/// The steps of a certificate, with what a message about the latest one needs.
struct Steps<I> {
    /// These have yet to be read.
    rest: I,
    /// This many have been read.
    count: usize,
    /// It names the latest, as the start of a message.
    place: String,
    /// The fingerprint is not that of the instance.
    is_foreign: bool,
}

impl<I: Iterator<Item = Checked<Step>>> Steps<I> {
    /// The next step, or `None` at the end.
    fn next(&mut self) -> Checked<Option<Step>> {
        let Some(step) = self.rest.next() else { return Ok(None) };
        self.count += 1;
        self.place = format!("step {}: ", self.count);
        let step = step?;
        let kind = format!("{:?}", step.kind).to_lowercase();
        self.place = format!("step {} ({kind}): ", self.count);
        Ok(Some(step))
    }

    /// The next step, where the claim is still to come.
    fn demand(&mut self) -> Checked<Step> {
        self.next()?.ok_or_else(|| "the certificate ends here, without its claim".to_owned())
    }
}

/// A certificate is a start, any number of proofs that each begin with `reduce`, and a claim.
fn check_steps<S: Subject>(
    subject: &S,
    steps: &mut Steps<impl Iterator<Item = Checked<Step>>>,
) -> Checked<Verification> {
    let first = steps.demand()?;
    let (Kind::Start, [head]) = (first.kind, &first.lists[..]) else {
        return Err("it is no start".to_owned());
    };
    require(head.first() == Some(&S::FAMILY), "the certificate is for another problem")?;
    steps.is_foreign = head.get(1) != Some(&subject.fingerprint());
    let mut proved = 0;
    let mut step = steps.demand()?;
    while step.kind == Kind::Reduce {
        let reductions = std::mem::take(&mut step.lists);
        let program = subject.program(&reductions)?;
        let mut tree = Tree::new(&program);
        step = steps.demand()?;
        while ![Kind::Reduce, Kind::Claim].contains(&step.kind) {
            tree.take(&step)?;
            step = steps.demand()?;
        }
        proved = program.objective(tree.bound()).max(proved);
    }
    let verification = settle(subject, &step, proved)?;
    require(steps.next()?.is_none(), "it follows the claim")?;
    Ok(verification)
}

/// Checks the claim against what the steps have `proved`, and against its own solution.
fn settle(subject: &impl Subject, step: &Step, proved: i128) -> Checked<Verification> {
    let (Kind::Claim, [head, text]) = (step.kind, &step.lists[..]) else {
        return Err("it is no claim".to_owned());
    };
    let &[claim] = &head[..] else { return Err("it is no claim".to_owned()) };
    let claim = i64::try_from(claim).ok().filter(|&claim| claim >= 0);
    let claim = claim.ok_or("its bound is out of range")?;
    require(
        i128::from(claim) <= proved,
        &format!("it claims {claim} units, and the steps prove {proved}"),
    )?;
    let mut verification = subject.conclude(Cost(claim));
    if !text.is_empty() {
        let objective = objective_of(subject, text)?;
        // Sound steps cannot prove this. It is a second line of defence, should one of them not be.
        let is_passed = verification.lower_bound.is_some_and(|bound| bound > objective)
            || verification.upper_bound.is_some_and(|bound| bound < objective);
        require(!is_passed, &format!("its own solution, of value {objective}, beats its bound"))?;
        verification.objective = Some(objective);
    }
    Ok(verification)
}

/// The value of the solution in these bytes of JSON, which has to be feasible.
fn objective_of(subject: &impl Subject, text: &[i128]) -> Checked<Decimal> {
    let bytes: Option<Vec<u8>> = text.iter().map(|&byte| byte.try_into().ok()).collect();
    let solution = bytes.and_then(|bytes| serde_json::from_slice(&bytes).ok());
    let solution = solution.ok_or("its solution is not JSON")?;
    let check = subject.check_json(&solution).map_err(|error| error.to_string())?;
    if let Some(violation) = check.violations.first() {
        return Err(format!("its solution is infeasible: {violation}"));
    }
    check.objective.ok_or_else(|| "its solution has no value".to_owned())
}

/// Gives each such instance its public `verify`.
macro_rules! verifiable {
    ($($instance:ty),+) => {$(
        impl $instance {
            /// Rechecks a certificate in integer arithmetic, without an LP solver.
            ///
            /// # Errors
            ///
            /// If the file cannot be opened. A damaged or false one gives a failed verification.
            pub fn verify(&self, certificate: impl AsRef<Path>) -> Result<Verification> {
                verify_file(self, certificate.as_ref())
            }
        }
    )+};
}

verifiable!(
    crate::problem::cmst::Instance,
    crate::problem::fleet::Instance,
    crate::problem::gap::Instance,
    crate::problem::rnc::Instance,
    crate::problem::postman::Instance,
    crate::problem::tour::Instance
);

#[cfg(test)]
pub(crate) fn read_steps(path: &Path) -> Vec<Step> {
    let mut reader = step::Reader::new(std::io::BufReader::new(File::open(path).unwrap()));
    std::iter::from_fn(|| reader.next().unwrap()).collect()
}
