//! The LP in the formulation's terms: which columns and cuts are loaded, and where.

mod simplex;
mod warm_start;

use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::domain::{Domain, Range};
use super::highs::{BasisStatus, Lp, Vector};
use super::{Fixed, Formulation, Side, TOLERANCE};
use crate::parameters::parameters;
use crate::run::team::Work;

pub(super) use simplex::{Optimum, Solved};
pub(super) use warm_start::WarmStart;

parameters! {
    /// How wide the LP stays.
    struct Parameters ("lp") {
        /// Unloading spares this many idle columns, and one more for each row.
        spare_columns: usize = 100, in 0..=10_000_000;
    }
}

/// HiGHS's tolerances are absolute, so larger costs are scaled down to this.
const LARGEST_LP_COST: f64 = (1 << 20) as f64;

/// A row of the LP.
struct Row<Cut> {
    cut: Arc<Cut>,
    side: Side,
    /// It has been slack in this many solves in a row.
    age: u32,
}

/// HiGHS's LP, with the formulation's name for each of its columns and rows.
pub(super) struct Relaxation<'a, F: Formulation> {
    formulation: &'a F,
    lp: Lp,
    /// `columns[j]` is the LP's column j. None is there twice.
    columns: Vec<F::Column>,
    /// `ranges[j]` has the bounds that column j has in the LP.
    ranges: Vec<Range>,
    /// This is the inverse of `columns`.
    position: FxHashMap<F::Column, usize>,
    /// This is the formulation's index of `columns`.
    index: F::Index,
    /// `rows[i]` is the LP's row i.
    rows: Vec<Row<F::Cut>>,
    /// This many rows at the front never leave.
    permanent: usize,
    /// A cost of 1 in the LP is this much in the formulation.
    scale: f64,
    /// All solves together took this many pivots.
    pub pivots: u64,
    /// This much work was done since the cutter last took it.
    pub work: Work,
}

impl<'a, F: Formulation> Relaxation<'a, F> {
    pub fn new(formulation: &'a F, domain: &Domain<F::Column>) -> Self {
        let columns = formulation.first_columns();
        let rows = formulation.permanent_rows();
        let largest = columns.iter().map(|&c| formulation.cost(c).as_f64()).fold(1.0, f64::max);
        let mut relaxation = Relaxation {
            formulation,
            lp: Lp::new(),
            columns: Vec::new(),
            ranges: Vec::new(),
            position: FxHashMap::default(),
            index: formulation.index(&[]),
            rows: Vec::new(),
            permanent: rows.len(),
            scale: (largest / LARGEST_LP_COST).log2().ceil().max(0.0).exp2(),
            pivots: 0,
            work: 0,
        };
        relaxation.add_columns(columns, domain);
        relaxation.add_cuts(rows.into_iter().chain(formulation.first_cuts()).map(Arc::new));
        relaxation
    }

    pub fn columns(&self) -> &[F::Column] {
        &self.columns
    }

    pub fn ranges(&self) -> &[Range] {
        &self.ranges
    }

    pub fn index(&self) -> &F::Index {
        &self.index
    }

    pub fn has_column(&self, column: F::Column) -> bool {
        self.position.contains_key(&column)
    }

    pub fn row_count(&self) -> usize {
        self.rows.len()
    }

    fn nonzeros(&self) -> usize {
        self.lp.nonzeros()
    }

    /// HiGHS would not pivot on a reduced cost nearer to 0 than this.
    pub fn dual_tolerance(&self) -> f64 {
        TOLERANCE * self.scale
    }

    /// The cuts that were tight in the last solve.
    pub fn tight_cuts(&self) -> Vec<Arc<F::Cut>> {
        let tight = self.rows[self.permanent..].iter().filter(|row| row.age == 0);
        tight.map(|row| row.cut.clone()).collect()
    }

    /// Loads columns, and skips those that are loaded already.
    pub fn add_columns(&mut self, mut columns: Vec<F::Column>, domain: &Domain<F::Column>) {
        let first = self.columns.len();
        columns.retain(|&column| {
            let next = self.position.len();
            *self.position.entry(column).or_insert(next) == next
        });
        if columns.is_empty() {
            return;
        }
        self.ranges.extend(columns.iter().map(|&column| domain.range(self.formulation, column)));
        let mut vectors: Vec<Vector> = self.ranges[first..]
            .iter()
            .map(|r| Vector { lower: r.lower as f64, upper: r.upper as f64, entries: Vec::new() })
            .collect();
        let index = self.formulation.index(&columns);
        let mut sums = vec![0; columns.len()];
        for (position, row) in self.rows.iter().enumerate() {
            for (column, value) in entries(self.formulation, &row.cut, &index, &mut sums).0 {
                vectors[column].entries.push((position, value));
            }
        }
        let cost = |&column| self.formulation.cost(column).as_f64() / self.scale;
        self.lp.add_columns(&columns.iter().map(cost).collect::<Vec<_>>(), &vectors);
        self.columns.extend(columns);
        debug_assert_eq!(self.columns.len(), self.position.len());
        self.index = self.formulation.index(&self.columns);
    }

    /// Unloads the columns, by position, that `keep` turns down.
    pub fn retain_columns(&mut self, keep: impl Fn(usize, F::Column) -> bool) {
        let keep: Vec<bool> = self.columns.iter().enumerate().map(|(i, &c)| keep(i, c)).collect();
        if keep.contains(&false) {
            self.lp.retain_columns(&keep);
            retain(&mut self.columns, &keep);
            retain(&mut self.ranges, &keep);
            self.position = self.columns.iter().copied().zip(0..).collect();
            self.index = self.formulation.index(&self.columns);
        }
    }

    /// Keeps the LP narrow: the columns at 0 with the highest `reduced` costs leave, until pricing
    /// asks for them.
    pub fn unload_columns(&mut self, optimum: &Optimum<F::Cut>, reduced: &[Fixed]) {
        let is_idle = |position: usize| {
            optimum.basis.columns[position] != BasisStatus::Basic && optimum.values[position] == 0.0
        };
        let mut idle: Vec<Fixed> =
            (0..reduced.len()).filter(|&i| is_idle(i)).map(|i| reduced[i]).collect();
        let spared = Parameters::get().spare_columns + self.row_count();
        if idle.len() > spared + spared / 2 {
            let dear = (*idle.select_nth_unstable(spared).1).max(Fixed::ZERO);
            self.retain_columns(|i, _| !is_idle(i) || reduced[i] <= dear);
        }
    }

    /// Loads cuts as new rows.
    pub fn add_cuts(&mut self, cuts: impl IntoIterator<Item = Arc<F::Cut>>) {
        let mut sums = vec![0; self.columns.len()];
        let mut vectors = Vec::new();
        for cut in cuts {
            let (entries, side) = entries(self.formulation, &cut, &self.index, &mut sums);
            let (lower, upper) = match side {
                Side::AtLeast(value) => (value as f64, f64::INFINITY),
                Side::Exactly(value) => (value as f64, value as f64),
            };

            vectors.push(Vector { lower, upper, entries });
            self.rows.push(Row { cut, side, age: 0 });
        }
        if !vectors.is_empty() {
            self.lp.add_rows(&vectors);
        }
    }

    /// Unloads the cuts that have been slack for `age` solves, and returns them.
    pub fn purge(&mut self, age: u32) -> Vec<Arc<F::Cut>> {
        self.retain_cuts(|row| row.age < age)
    }

    /// Brings the LP's bounds in line with the domain.
    pub fn apply(&mut self, domain: &Domain<F::Column>) {
        self.add_columns(domain.raised().collect(), domain);
        let mut changes = Vec::new();
        for (position, (&column, old)) in self.columns.iter().zip(&mut self.ranges).enumerate() {
            let range = domain.range(self.formulation, column);
            if std::mem::replace(old, range) != range {
                changes.push(bounds(position, range));
            }
        }
        if !changes.is_empty() {
            self.lp.set_bounds(&changes);
        }
    }

    /// Unloads the cuts that `keep` turns down, and returns them. It is not asked about permanent
    /// rows.
    fn retain_cuts(&mut self, mut keep: impl FnMut(&Row<F::Cut>) -> bool) -> Vec<Arc<F::Cut>> {
        let rows = self.rows.iter().enumerate();
        let keep: Vec<bool> = rows.map(|(i, row)| i < self.permanent || keep(row)).collect();
        let leaving = self.rows.iter().zip(&keep).filter(|&(_, keep)| !keep);
        let leaving: Vec<Arc<F::Cut>> = leaving.map(|(row, _)| row.cut.clone()).collect();
        if !leaving.is_empty() {
            self.lp.retain_rows(&keep);
            retain(&mut self.rows, &keep);
        }
        leaving
    }
}

impl<F: Formulation> fmt::Display for Relaxation<'_, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "after {} pivots: ", self.pivots)?;
        write!(f, "{} rows, {} columns, ", self.rows.len(), self.columns.len())?;
        write!(f, "{} nonzeros", self.nonzeros())
    }
}

/// A row's nonzero entries, with repeats added up, and its side. `sums` is all 0, before and after.
pub(super) fn entries<F: Formulation>(
    formulation: &F,
    cut: &F::Cut,
    index: &F::Index,
    sums: &mut [i64],
) -> (Vec<(usize, f64)>, Side) {
    let mut touched = Vec::new();
    let side = formulation.row(cut, index, |position, coefficient| {
        touched.push(position);
        sums[position] += coefficient;
    });
    let summed = touched.into_iter().map(|i| (i, std::mem::take(&mut sums[i]) as f64));
    (summed.filter(|&(_, value)| value != 0.0).collect(), side)
}

fn bounds(position: usize, range: Range) -> (usize, f64, f64) {
    (position, range.lower as f64, range.upper as f64)
}

fn retain<T>(items: &mut Vec<T>, keep: &[bool]) {
    let mut keep = keep.iter();
    items.retain(|_| keep.next() == Some(&true));
}
