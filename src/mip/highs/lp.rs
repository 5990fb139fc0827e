//! An LP that is edited and solved again from its last basis.

use std::ptr::null_mut;

use highs::{ColProblem, Model};
use highs_sys::*;

use super::{accepted, int};

/// How a run of the simplex method has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::mip) enum LpStatus {
    Optimal,
    Infeasible,
    IterationLimit,
    Failed,
}

/// Where a column, or a row's activity, stands in a basis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::mip) enum BasisStatus {
    AtLower,
    Basic,
    AtUpper,
}

/// The status of each column and of each row, in the LP's order.
pub(in crate::mip) struct Basis {
    pub columns: Vec<BasisStatus>,
    pub rows: Vec<BasisStatus>,
}

/// A row or a column: its bounds, and its entries with no index twice.
pub(in crate::mip) struct Vector {
    pub lower: f64,
    pub upper: f64,
    pub entries: Vec<(usize, f64)>,
}

/// Vectors in the compressed form that HiGHS takes.
#[derive(Default)]
struct Packed {
    lower: Vec<f64>,
    upper: Vec<f64>,
    /// The entries of vector k begin at `starts[k]` in `indices` and `values`.
    starts: Vec<HighsInt>,
    indices: Vec<HighsInt>,
    values: Vec<f64>,
}

impl Packed {
    fn new(vectors: &[Vector]) -> Packed {
        let mut packed = Packed::default();
        for vector in vectors {
            packed.lower.push(vector.lower);
            packed.upper.push(vector.upper);
            packed.starts.push(int(packed.indices.len()));
            packed.indices.extend(vector.entries.iter().map(|&(index, _)| int(index)));
            packed.values.extend(vector.entries.iter().map(|&(_, value)| value));
        }
        packed
    }
}

/// A minimisation in HiGHS, whose rows and columns are known by their positions.
pub(in crate::mip) struct Lp {
    model: Model,
}

impl Lp {
    pub fn new() -> Lp {
        let mut model = Model::new(ColProblem::default());
        model.set_sense(highs::Sense::Minimise);
        model.set_option("threads", 1);
        // Presolve, scaling and steepest edge all have a start-up cost that short solves never repay.
        model.set_option("presolve", "off");
        model.set_option("simplex_scale_strategy", 0);
        model.set_option("simplex_dual_edge_weight_strategy", 1);
        // Let it take the primal simplex method after columns have entered.
        model.set_option("simplex_strategy", 0);
        Lp { model }
    }

    pub fn nonzeros(&self) -> usize {
        unsafe { Highs_getNumNz(self.model.as_ptr()) as usize }
    }

    pub fn add_rows(&mut self, rows: &[Vector]) {
        let packed = Packed::new(rows);
        accepted(unsafe {
            Highs_addRows(
                self.model.as_mut_ptr(),
                int(rows.len()),
                packed.lower.as_ptr(),
                packed.upper.as_ptr(),
                int(packed.values.len()),
                packed.starts.as_ptr(),
                packed.indices.as_ptr(),
                packed.values.as_ptr(),
            )
        });
    }

    pub fn add_columns(&mut self, costs: &[f64], columns: &[Vector]) {
        assert_eq!(costs.len(), columns.len());
        let packed = Packed::new(columns);
        accepted(unsafe {
            Highs_addCols(
                self.model.as_mut_ptr(),
                int(columns.len()),
                costs.as_ptr(),
                packed.lower.as_ptr(),
                packed.upper.as_ptr(),
                int(packed.values.len()),
                packed.starts.as_ptr(),
                packed.indices.as_ptr(),
                packed.values.as_ptr(),
            )
        });
    }

    /// Deletes each row i for which `keep[i]` is false. The others keep their order.
    pub fn retain_rows(&mut self, keep: &[bool]) {
        let mut mask = deletion_mask(keep, self.model.num_rows());
        accepted(unsafe { Highs_deleteRowsByMask(self.model.as_mut_ptr(), mask.as_mut_ptr()) });
    }

    /// Does the same to columns.
    pub fn retain_columns(&mut self, keep: &[bool]) {
        let mut mask = deletion_mask(keep, self.model.num_cols());
        accepted(unsafe { Highs_deleteColsByMask(self.model.as_mut_ptr(), mask.as_mut_ptr()) });
    }

    /// Takes (column, lower, upper), by rising column. This discards the solution: read it first.
    pub fn set_bounds(&mut self, bounds: &[(usize, f64, f64)]) {
        let columns: Vec<HighsInt> = bounds.iter().map(|bound| int(bound.0)).collect();
        let lower: Vec<f64> = bounds.iter().map(|bound| bound.1).collect();
        let upper: Vec<f64> = bounds.iter().map(|bound| bound.2).collect();
        accepted(unsafe {
            Highs_changeColsBoundsBySet(
                self.model.as_mut_ptr(),
                int(columns.len()),
                columns.as_ptr(),
                lower.as_ptr(),
                upper.as_ptr(),
            )
        });
    }

    /// Runs the simplex method, and also returns the number of pivots.
    pub fn solve(&mut self, most_pivots: usize) -> (LpStatus, usize) {
        self.model.set_option("simplex_iteration_limit", int(most_pivots));
        let highs = self.model.as_mut_ptr();
        if unsafe { Highs_run(highs) } == STATUS_ERROR {
            return (LpStatus::Failed, 0);
        }
        let status = match unsafe { Highs_getModelStatus(highs) } {
            MODEL_STATUS_OPTIMAL => LpStatus::Optimal,
            MODEL_STATUS_INFEASIBLE => LpStatus::Infeasible,
            MODEL_STATUS_REACHED_ITERATION_LIMIT => LpStatus::IterationLimit,
            _ => LpStatus::Failed,
        };
        (status, unsafe { Highs_getSimplexIterationCount(highs) }.max(0) as usize)
    }

    pub fn forget_basis(&mut self) {
        accepted(unsafe { Highs_clearSolver(self.model.as_mut_ptr()) });
    }

    pub fn objective(&self) -> f64 {
        unsafe { Highs_getObjectiveValue(self.model.as_ptr()) }
    }

    /// The columns' values and the rows' duals, right after an optimal solve.
    pub fn solution(&self) -> (Vec<f64>, Vec<f64>) {
        let mut values = vec![0.0; self.model.num_cols()];
        let mut duals = vec![0.0; self.model.num_rows()];
        accepted(unsafe {
            let highs = self.model.as_ptr();
            Highs_getSolution(
                highs,
                values.as_mut_ptr(),
                null_mut(),
                null_mut(),
                duals.as_mut_ptr(),
            )
        });
        (values, duals)
    }

    /// Multipliers that show infeasibility, right after an infeasible solve.
    pub fn dual_ray(&mut self) -> Option<Vec<f64>> {
        let mut found = 0;
        let mut ray = vec![0.0; self.model.num_rows()];
        let status =
            unsafe { Highs_getDualRay(self.model.as_mut_ptr(), &mut found, ray.as_mut_ptr()) };
        (status != STATUS_ERROR && found != 0).then_some(ray)
    }

    /// The basis, right after an optimal solve.
    pub fn basis(&self) -> Basis {
        let mut columns = vec![0; self.model.num_cols()];
        let mut rows = vec![0; self.model.num_rows()];
        accepted(unsafe {
            Highs_getBasis(self.model.as_ptr(), columns.as_mut_ptr(), rows.as_mut_ptr())
        });
        let decode = |code: HighsInt| match code {
            _ if code == kHighsBasisStatusBasic => BasisStatus::Basic,
            _ if code == kHighsBasisStatusUpper => BasisStatus::AtUpper,
            _ => BasisStatus::AtLower,
        };
        let [columns, rows] = [columns, rows].map(|codes| codes.into_iter().map(decode).collect());
        Basis { columns, rows }
    }

    /// HiGHS repairs a basis that is singular or of the wrong size.
    pub fn set_basis(&mut self, basis: &Basis) {
        assert_eq!(basis.columns.len(), self.model.num_cols());
        assert_eq!(basis.rows.len(), self.model.num_rows());
        let encode = |status: &BasisStatus| match status {
            BasisStatus::AtLower => kHighsBasisStatusLower,
            BasisStatus::Basic => kHighsBasisStatusBasic,
            BasisStatus::AtUpper => kHighsBasisStatusUpper,
        };
        let [columns, rows]: [Vec<HighsInt>; 2] =
            [&basis.columns, &basis.rows].map(|statuses| statuses.iter().map(encode).collect());
        let highs = self.model.as_mut_ptr();
        if unsafe { Highs_setBasis(highs, columns.as_ptr(), rows.as_ptr()) } == STATUS_ERROR {
            self.forget_basis();
        }
    }
}

fn deletion_mask(keep: &[bool], length: usize) -> Vec<HighsInt> {
    assert_eq!(keep.len(), length);
    keep.iter().map(|&keep| HighsInt::from(!keep)).collect()
}
