//! Puts the root's bound into a certificate.

use super::master::{Master, Row};
use crate::certify::{CertificateWriter, Witnessed, list};
use crate::mip::{Duals, Fixed, Formulation};
use crate::proof::Kind;
use crate::routing::pricing::{Neighbourhoods, Prices};

/// The multipliers of an exact round of pricing, and what they prove.
pub(super) struct Proof {
    pub duals: Duals<Row>,
    pub prices: Prices,
    pub bound: Fixed,
}

impl Proof {
    /// The neighbourhoods may have grown since, which leaves fewer routes and no weaker a bound.
    pub fn certify(
        &self,
        master: &Master,
        neighbourhoods: &Neighbourhoods,
        certificate: &CertificateWriter,
    ) {
        let (Proof { duals, prices, .. }, bound) = (self, self.bound.ceil(master.cost_step()));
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
        let cut_duals = prices.subset_rows.iter().map(|cut| cut.1.into()).collect();
        let mut lists = vec![
            list(0..multipliers.len()),
            multipliers,
            head,
            wide(&prices.deadheads),
            wide(&prices.services),
            cut_duals,
        ];
        lists.extend(neighbourhoods.members.iter().map(|near| list(near.iter().copied())));
        lists.extend(
            prices
                .subset_rows
                .iter()
                .flat_map(|(row, _)| [list(row.tasks), list(row.memory.ones())]),
        );
        certificate.write(Kind::Routes, || lists);
        certificate.prove(bound);
    }
}
