//! Puts the root's bound into a certificate.

use super::master::{Master, Row, Source};
use super::prices::Prices;
use crate::cost::Cost;
use crate::mip::{Duals, Entry};
use crate::proof::Kind;
use crate::solver::certify::{Scribe, Witnessed, list};

/// The root's best multipliers, and what they prove.
#[derive(Default)]
pub(super) struct Root {
    duals: Option<Duals<Row>>,
    bound: Cost,
    is_over: bool,
}

impl Root {
    pub fn take(&mut self, entry: Entry<Master>) {
        match entry {
            _ if self.is_over => {}
            Entry::Proved(bound) => self.bound = bound,
            Entry::Bound(_, duals) if !duals.is_ray() => self.duals = Some(duals.clone()),
            Entry::Branch { duals, .. } => {
                self.duals.get_or_insert_with(|| duals.clone());
                self.is_over = true;
            }
            _ => self.is_over = true,
        }
    }

    /// Neighbourhoods have only grown since, which leaves fewer routes and no weaker a bound.
    pub fn certify(&self, master: &Master, scribe: &Scribe) {
        let (Some(duals), Source::Priced(pricing, _)) = (&self.duals, &master.source) else {
            return;
        };
        let Some(prices) =
            Prices::new(master.roads, duals).filter(|_| self.bound > scribe.proved())
        else {
            return;
        };
        scribe.write(Kind::Forget, Vec::new);
        let mut multipliers = Vec::new();
        for (row, multiplier) in duals.iter() {
            if let Row::Roads(row) = row {
                scribe.write(Kind::Row, || master.base.witness(row));
                multipliers.push(multiplier.units());
            }
        }
        let wide = |prices: &[i64]| prices.iter().map(|&price| price.into()).collect();
        let head = vec![prices.exact(1).units(), prices.vehicle.into()];
        let fines = prices.triples.iter().map(|triple| triple.1.into()).collect();
        let mut lists = vec![
            list(0..multipliers.len()),
            multipliers,
            head,
            wide(&prices.deadheads),
            wide(&prices.services),
            fines,
        ];
        lists.extend(
            pricing.borrow().neighbourhoods.members.iter().map(|near| list(near.iter().copied())),
        );
        lists.extend(
            prices
                .triples
                .iter()
                .flat_map(|(tally, _)| [list(tally.tasks), list(tally.memory.ones())]),
        );
        scribe.write(Kind::Routes, || lists);
        scribe.prove(self.bound);
    }
}
