//! The pool of cuts that have left the LP or wait to enter it, and the measure of their violation.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Formulation, Point, Side};
use crate::parameters::parameters;

parameters! {
    /// How long the pool keeps a cut.
    struct Parameters ("cut_pool") {
        /// A cut that this many scans in a row found satisfied is forgotten.
        oldest: u32 = 40, in 1..=1_000_000;
        /// Beyond this many cuts, a scan forgets the oldest.
        capacity: usize = 4000, in 0..=10_000_000;
    }
}

/// A smaller violation is not worth a row.
const MIN_VIOLATION: f64 = 1e-3;

/// A cut that an LP point violates.
pub(super) struct Violated<Cut> {
    pub cut: Arc<Cut>,
    /// The row's two sides are this far apart.
    pub violation: f64,
}

/// An LP point, arranged for measuring rows against it.
pub(super) struct Gauge<'a, F: Formulation> {
    formulation: &'a F,
    /// This is the index of the point's nonzero columns.
    index: F::Index,
    /// `values[i]` is the value of the column at position i of that index.
    values: Vec<f64>,
}

impl<'a, F: Formulation> Gauge<'a, F> {
    pub fn new(formulation: &'a F, point: &Point<F::Column>) -> Self {
        let (columns, values): (Vec<_>, Vec<_>) = point.iter().copied().unzip();
        Gauge { formulation, index: formulation.index(&columns), values }
    }

    /// The cut with its violation, if that is worth a row.
    pub fn violated(&self, cut: &Arc<F::Cut>) -> Option<Violated<F::Cut>> {
        let mut activity = 0.0;
        let side = self.formulation.row(cut, &self.index, |position, coefficient| {
            activity += coefficient as f64 * self.values[position];
        });
        let violation = match side {
            Side::AtLeast(value) => value as f64 - activity,
            Side::Exactly(value) => (value as f64 - activity).abs(),
        };
        (violation > MIN_VIOLATION).then(|| Violated { cut: cut.clone(), violation })
    }
}

/// Cuts outside the LP, each once. Scanning them is cheaper than separating them again.
pub(super) struct Pool<F: Formulation> {
    /// Each comes with the number of scans that it has been through, and the oldest is first.
    cuts: Vec<(Arc<F::Cut>, u32)>,
    /// These are the same cuts, for finding repeats.
    members: FxHashSet<Arc<F::Cut>>,
}

impl<F: Formulation> Pool<F> {
    pub fn new() -> Self {
        Pool { cuts: Vec::new(), members: FxHashSet::default() }
    }

    pub fn extend(&mut self, cuts: impl IntoIterator<Item = Arc<F::Cut>>) {
        for cut in cuts {
            if self.members.insert(cut.clone()) {
                self.cuts.push((cut, 0));
            }
        }
    }

    /// Takes out the violated cuts, and ages the others.
    pub fn take_violated(&mut self, gauge: &Gauge<F>) -> Vec<Violated<F::Cut>> {
        let mut found = Vec::new();
        let parameters = Parameters::get();
        let mut surplus = self.cuts.len().saturating_sub(parameters.capacity);
        self.cuts.retain_mut(|(cut, age)| {
            let violated = gauge.violated(cut);
            *age += 1;
            let stays = violated.is_none() && *age < parameters.oldest && surplus == 0;
            surplus = surplus.saturating_sub(1);
            found.extend(violated);
            if !stays {
                self.members.remove(cut);
            }
            stays
        });
        debug_assert_eq!(self.cuts.len(), self.members.len());
        found
    }
}
