//! Puts the root's bound into a certificate.

use super::master::{Master, Row};
use crate::certify::{CertificateWriter, Witnessed, list};
use crate::mip::{Duals, Fixed, Formulation};
use crate::proof::Kind;
use crate::routing::pricing::{Neighbourhoods, Prices};

/// The multipliers of an exact round of pricing, and what they prove.
pub(super) struct RootBound {
    /// These are the master's duals in that round.
    pub duals: Duals<Row>,
    /// This is what they charge a route.
    pub prices: Prices,
    /// No solution costs less.
    pub bound: Fixed,
}

impl RootBound {
    /// Writes the bound with its proof, if it is better than what the certificate has.
    ///
    /// The neighbourhoods may have grown since, which leaves fewer routes and no weaker a bound.
    pub fn certify(
        &self,
        master: &Master,
        neighbourhoods: &Neighbourhoods,
        certificate: &CertificateWriter,
    ) {
        let RootBound { duals, prices, .. } = self;
        let bound = self.bound.ceil(master.cost_step());
        if !certificate.is_open() || bound <= certificate.proved() {
            return;
        }
        certificate.write(Kind::Forget, Vec::new);
        let mut multipliers = Vec::new();
        for (row, multiplier) in duals.iter() {
            if let Row::Relaxation(row) = row {
                certificate.write(Kind::Row, || master.base.witness(row));
                multipliers.push(multiplier.units());
            }
        }
        let wide = |prices: &[i64]| prices.iter().map(|&price| price.into()).collect();
        let head = vec![prices.exact(1).units(), prices.vehicle.into()];
        let cut_duals = prices.subset_rows.iter().map(|&(_, dual)| dual.into()).collect();
        let mut lists = vec![
            list(0..multipliers.len()),
            multipliers,
            head,
            wide(&prices.deadheads),
            wide(&prices.services),
            cut_duals,
        ];
        for near in &neighbourhoods.members {
            lists.push(list(near.iter().copied()));
        }
        for (row, _) in &prices.subset_rows {
            lists.push(list(row.tasks));
            lists.push(list(row.memory.ones()));
        }
        certificate.write(Kind::Routes, || lists);
        certificate.prove(bound);
    }
}
