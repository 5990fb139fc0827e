//! A basis that is kept with an open node, and loaded when a worker takes the node up.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Relaxation;
use crate::mip::Formulation;
use crate::mip::domain::{Domain, Range};
use crate::mip::highs::{Basis, BasisStatus};

/// A basis by name, which stays meaningful while rows and columns come and go.
pub(in crate::mip) struct WarmStart<F: Formulation> {
    /// A column that is not listed is at its lower bound.
    columns: Vec<(F::Column, BasisStatus)>,
    /// `permanent_rows[i]` is the status of permanent row i.
    permanent_rows: Vec<BasisStatus>,
    /// These cuts were not basic. The others are not needed for the basis.
    tight_cuts: Vec<Arc<F::Cut>>,
}

impl<F: Formulation> Relaxation<'_, F> {
    /// Names a basis of the LP as it is loaded now.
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
}
