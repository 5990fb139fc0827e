//! The LP in the formulation's terms: which columns and cuts are loaded, and where.

use std::fmt;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::domain::{Domain, Range};
use super::highs::{Basis, BasisStatus, Lp, LpStatus, Vector};
use super::{Duals, Formulation, Side, TOLERANCE};
use crate::run::team::Work;
use crate::run::{Scoreboard, Stopped};

/// The work between two looks at the clock.
const SLICE: Work = 200_000_000;
/// HiGHS's tolerances are absolute, so larger costs are scaled down to this.
const LARGEST_LP_COST: f64 = (1 << 20) as f64;

pub(super) enum Solved<Cut> {
    Optimal(Optimum<Cut>),
    Infeasible(Duals<Cut>),
    Failed,
}

pub(super) struct Optimum<Cut> {
    pub objective: f64,
    /// In the order of the LP's columns.
    pub values: Vec<f64>,
    pub duals: Duals<Cut>,
    pub basis: Basis,
}

/// A basis by name, which stays meaningful while rows and columns come and go.
pub(super) struct WarmStart<F: Formulation> {
    /// All other columns are at their lower bound.
    columns: Vec<(F::Column, BasisStatus)>,
    permanent_rows: Vec<BasisStatus>,
    tight_cuts: Vec<Arc<F::Cut>>,
}

struct Row<Cut> {
    cut: Arc<Cut>,
    side: Side,
    /// Solves in a row in which it was slack.
    age: u32,
}

pub(super) struct Relaxation<'a, F: Formulation> {
    formulation: &'a F,
    lp: Lp,
    columns: Vec<F::Column>,
    ranges: Vec<Range>,
    position: FxHashMap<F::Column, usize>,
    index: F::Index,
    /// The permanent rows come first.
    rows: Vec<Row<F::Cut>>,
    permanent: usize,
    /// A cost of 1 in the LP is this much in the formulation.
    scale: f64,
    pub pivots: u64,
    pub work: Work,
}

impl<'a, F: Formulation> Relaxation<'a, F> {
    pub fn new(formulation: &'a F, domain: &Domain<F::Column>) -> Self {
        let (columns, rows) = (formulation.first_columns(), formulation.permanent_rows());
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
        relaxation.add_cuts(rows.into_iter().map(Arc::new));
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

    /// Skips those that are loaded already.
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
        let (index, mut sums) = (self.formulation.index(&columns), vec![0; columns.len()]);
        for (position, row) in self.rows.iter().enumerate() {
            for (column, value) in entries(self.formulation, &row.cut, &index, &mut sums).0 {
                vectors[column].entries.push((position, value));
            }
        }
        let cost = |&column| self.formulation.cost(column).as_f64() / self.scale;
        self.lp.add_columns(&columns.iter().map(cost).collect::<Vec<_>>(), &vectors);
        self.columns.extend(columns);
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

    pub fn solve<S>(&mut self, board: &Scoreboard<S>) -> Result<Solved<F::Cut>, Stopped> {
        let mut status = self.solve_in_slices(board)?;
        if status == LpStatus::Failed {
            self.lp.forget_basis();
            status = self.solve_in_slices(board)?;
        }
        Ok(match status {
            LpStatus::Optimal => Solved::Optimal(self.read_optimum()),
            LpStatus::Infeasible => Solved::Infeasible(self.read_ray()),
            LpStatus::IterationLimit | LpStatus::Failed => Solved::Failed,
        })
    }

    /// Strong branching: the objective after a few pivots from `basis` with one range changed.
    pub fn probe(&mut self, basis: &Basis, position: usize, range: Range, pivots: usize) -> f64 {
        self.lp.set_bounds(&[bounds(position, range)]);
        let objective = match self.pivot(pivots) {
            LpStatus::Infeasible => f64::INFINITY,
            LpStatus::Failed => f64::NEG_INFINITY,
            LpStatus::Optimal | LpStatus::IterationLimit => self.objective(),
        };
        self.lp.set_bounds(&[bounds(position, self.ranges[position])]);
        self.lp.set_basis(basis);
        objective
    }

    pub fn warm_start(&self, basis: &Basis) -> WarmStart<F> {
        let columns = self.columns.iter().copied().zip(basis.columns.iter().copied());
        let cuts = self.rows.iter().zip(&basis.rows).skip(self.permanent);
        WarmStart {
            columns: columns.filter(|&(_, status)| status != BasisStatus::AtLower).collect(),
            permanent_rows: basis.rows[..self.permanent].to_vec(),
            tight_cuts: cuts
                .filter(|&(_, &status)| status != BasisStatus::Basic)
                .map(|(row, _)| row.cut.clone())
                .collect(),
        }
    }

    /// Loads the warm start's columns, and its cuts in place of the present ones, which it returns.
    pub fn restore(
        &mut self,
        start: &WarmStart<F>,
        domain: &Domain<F::Column>,
    ) -> Vec<Arc<F::Cut>> {
        let named = start.columns.iter().map(|&(column, _)| column);
        let is_alive = |&column: &F::Column| domain.range(self.formulation, column) != Range::ZERO;
        self.add_columns(named.filter(is_alive).collect(), domain);
        let mut missing: FxHashSet<&Arc<F::Cut>> = start.tight_cuts.iter().collect();
        let unloaded = self.retain_cuts(|row| missing.remove(&row.cut));
        self.add_cuts(start.tight_cuts.iter().filter(|cut| missing.contains(cut)).cloned());

        let mut rows = start.permanent_rows.clone();
        rows.resize(self.rows.len(), BasisStatus::AtLower);
        let mut columns = vec![BasisStatus::AtLower; self.columns.len()];
        for (column, status) in &start.columns {
            if let Some(&position) = self.position.get(column) {
                columns[position] = *status;
            }
        }
        self.lp.set_basis(&Basis { columns, rows });
        unloaded
    }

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

    /// HiGHS's own clock counts all solves together, so we stop it by pivots and read ours.
    fn solve_in_slices<S>(&mut self, board: &Scoreboard<S>) -> Result<LpStatus, Stopped> {
        let slice = (SLICE / self.pivot_work()).max(100) as usize;
        let cycling = 10_000 + 100 * (self.rows.len() + self.columns.len());
        for _ in 0..cycling.div_ceil(slice) {
            board.poll()?;
            match self.pivot(slice) {
                LpStatus::IterationLimit => {}
                status => return Ok(status),
            }
        }
        Ok(LpStatus::Failed)
    }

    fn pivot(&mut self, most: usize) -> LpStatus {
        let (status, pivots) = self.lp.solve(most);
        self.pivots += pivots as u64;
        self.work += 50_000 + (20 + pivots as Work) * self.pivot_work();
        status
    }

    fn objective(&self) -> f64 {
        self.lp.objective() * self.scale + self.formulation.fixed_cost().as_f64()
    }

    fn pivot_work(&self) -> Work {
        (2 * self.nonzeros() + 20 * self.rows.len() + 1000) as Work
    }

    fn read_optimum(&mut self) -> Optimum<F::Cut> {
        let ((values, duals), basis) = (self.lp.solution(), self.lp.basis());
        for (row, &status) in self.rows.iter_mut().zip(&basis.rows) {
            row.age = if status == BasisStatus::Basic { row.age + 1 } else { 0 };
        }
        let duals = self.duals(&duals, self.scale, false);
        Optimum { objective: self.objective(), values, duals, basis }
    }

    fn read_ray(&mut self) -> Duals<F::Cut> {
        // HiGHS has no ray for an empty matrix, where the right-hand side is one.
        let side = |row: &Row<F::Cut>| row.side.value() as f64;
        let ray = self.lp.dual_ray().unwrap_or_else(|| self.rows.iter().map(side).collect());
        // A ray's length is arbitrary. Make it large beside rounding errors and tolerances.
        let largest = ray.iter().fold(0.0, |largest: f64, value| largest.max(value.abs()));
        self.duals(&ray, 1024.0 * self.scale / largest, true)
    }

    fn duals(&self, values: &[f64], factor: f64, is_ray: bool) -> Duals<F::Cut> {
        let nonzero = self.rows.iter().zip(values).filter(|&(_, &value)| value != 0.0);
        Duals::new(nonzero.map(|(row, v)| (row.cut.clone(), row.side, v * factor)), is_ray)
    }
}

impl<F: Formulation> fmt::Display for Relaxation<'_, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (rows, columns, nonzeros) = (self.rows.len(), self.columns.len(), self.nonzeros());
        write!(
            f,
            "after {} pivots: {rows} rows, {columns} columns, {nonzeros} nonzeros",
            self.pivots
        )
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
