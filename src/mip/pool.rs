//! Cuts outside the LP: the pool of old ones, and the choice of which go in.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::relaxation::{Relaxation, entries};
use super::{Formulation, Point, Side};

/// A cut that this many scans in a row found satisfied is forgotten.
const OLDEST: u32 = 200;
const CAPACITY: usize = 4000;
/// A smaller violation is not worth a row.
const MIN_VIOLATION: f64 = 1e-3;
/// Of two rows whose angle has a greater cosine than this, one is enough for now.
const MAX_PARALLELISM: f64 = 0.7;

pub(super) struct Violated<Cut> {
    cut: Arc<Cut>,
    violation: f64,
}

/// An LP point, arranged for measuring rows against it.
pub(super) struct Gauge<'a, F: Formulation> {
    formulation: &'a F,
    index: F::Index,
    values: Vec<f64>,
}

impl<'a, F: Formulation> Gauge<'a, F> {
    pub fn new(formulation: &'a F, point: &Point<F::Column>) -> Self {
        let (columns, values): (Vec<_>, Vec<_>) = point.iter().copied().unzip();
        Gauge { formulation, index: formulation.index(&columns), values }
    }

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

pub(super) struct Pool<F: Formulation> {
    /// With their ages, oldest first.
    cuts: Vec<(Arc<F::Cut>, u32)>,
    members: FxHashSet<Arc<F::Cut>>,
}

impl<F: Formulation> Pool<F> {
    pub fn new() -> Self {
        Pool { cuts: Vec::new(), members: FxHashSet::default() }
    }

    pub fn extend(&mut self, cuts: impl IntoIterator<Item = Arc<F::Cut>>) {
        let new = cuts.into_iter().filter(|cut| self.members.insert(cut.clone()));
        self.cuts.extend(new.map(|cut| (cut, 0)));
    }

    /// Takes out the violated cuts, and ages the others.
    pub fn take_violated(&mut self, gauge: &Gauge<F>) -> Vec<Violated<F::Cut>> {
        let mut found = Vec::new();
        let mut surplus = self.cuts.len().saturating_sub(CAPACITY);
        self.cuts.retain_mut(|(cut, age)| {
            let violated = gauge.violated(cut);
            *age += 1;
            let stays = violated.is_none() && *age < OLDEST && surplus == 0;
            surplus = surplus.saturating_sub(1);
            found.extend(violated);
            if !stays {
                self.members.remove(cut);
            }
            stays
        });
        found
    }

    /// Chooses up to `most` cuts that reach deep and differ from each other. Pools the rest.
    pub fn select(
        &mut self,
        formulation: &F,
        relaxation: &Relaxation<F>,
        candidates: Vec<Violated<F::Cut>>,
        most: usize,
    ) -> Vec<Arc<F::Cut>> {
        let width = relaxation.columns().len();
        let mut sums = vec![0; width];
        let mut ranked: Vec<_> = candidates
            .into_iter()
            .map(|Violated { cut, violation }| {
                let (mut row, _) = entries(formulation, &cut, relaxation.index(), &mut sums);
                let norm = row.iter().map(|(_, value)| value * value).sum::<f64>().sqrt().max(1.0);
                row.iter_mut().for_each(|(_, value)| *value /= norm);
                (violation / norm, cut, row)
            })
            .collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));

        let mut chosen: Vec<Arc<F::Cut>> = Vec::new();
        // For each column, its entries in the chosen rows.
        let mut transposed: Vec<Vec<(usize, f64)>> = vec![Vec::new(); width];
        for (_, cut, row) in ranked {
            let is_new = || {
                let mut cosines = vec![0.0; chosen.len()];
                for &(column, value) in &row {
                    transposed[column].iter().for_each(|&(i, other)| cosines[i] += value * other);
                }
                cosines.iter().all(|&cosine| cosine < MAX_PARALLELISM)
            };
            if chosen.len() < most && is_new() {
                row.iter().for_each(|&(column, v)| transposed[column].push((chosen.len(), v)));
                chosen.push(cut);
            } else {
                self.extend([cut]);
            }
        }
        chosen
    }
}
