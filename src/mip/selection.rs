//! The choice of the cuts that enter the LP in a round.
//!
//! Violated cuts come from the pool and from the separator. They are ranked by depth, which is the
//! distance of the point from the row's hyperplane. One that is nearly parallel to a deeper one
//! waits in the pool.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::pool::{Gauge, Pool, Violated};
use super::relaxation::{Relaxation, entries};
use super::{Effort, Formulation, Point, Separator};
use crate::parameters::parameters;
use crate::run::Stopped;

parameters! {
    /// How many cuts a round takes, and which.
    struct Parameters ("cut_selection") {
        /// A round may take this many cuts.
        per_round: usize = 50, in 1..=1_000_000;
        /// It may take this many if the formulation gets few LPs.
        per_urgent_round: usize = 200, in 1..=1_000_000;
        /// A large LP may instead take one cut for each so many of its rows.
        rows_per_cut: usize = 30, in 1..=1_000_000;
        /// With this many cuts from the pool, a round below the root does without the separator.
        enough_from_pool: usize = 20, in 1..=1_000_000;
        /// Of two rows whose angle has at least this cosine, one is enough for now.
        parallel: f64 = 0.7, in 0.01..=0.999;
    }
}

/// One worker's source of cuts.
pub(super) struct Selector<F: Formulation> {
    pub pool: Pool<F>,
    /// `chosen[f]` counts the cuts of family f that have entered the LP.
    pub chosen: BTreeMap<&'static str, u64>,
}

impl<F: Formulation> Selector<F> {
    pub fn new() -> Self {
        Selector { pool: Pool::new(), chosen: BTreeMap::new() }
    }

    /// The cuts to add at this point. There are none only if no violated cut was found.
    pub fn find_cuts(
        &mut self,
        formulation: &F,
        separator: &mut impl Separator<F>,
        relaxation: &Relaxation<F>,
        point: &Point<F::Column>,
        effort: Effort,
    ) -> Result<Vec<Arc<F::Cut>>, Stopped> {
        let parameters = Parameters::get();
        let gauge = Gauge::new(formulation, point);
        let mut violated = self.pool.take_violated(&gauge);
        if violated.len() < parameters.enough_from_pool || effort == Effort::Thorough {
            let found = separator.separate(point, &relaxation.tight_cuts(), effort)?;
            violated.extend(found.into_iter().filter_map(|cut| gauge.violated(&Arc::new(cut))));
        }
        let usual = if formulation.is_urgent() {
            parameters.per_urgent_round
        } else {
            parameters.per_round
        };
        let most = usual
            .max(formulation.cuts_per_round())
            .max(relaxation.row_count() / parameters.rows_per_cut);
        let cuts = self.select(formulation, relaxation, violated, most);
        for cut in &cuts {
            *self.chosen.entry(formulation.family(cut)).or_default() += 1;
        }
        Ok(cuts)
    }

    /// Chooses up to `most` cuts that reach deep and differ from each other. Pools the rest.
    fn select(
        &mut self,
        formulation: &F,
        relaxation: &Relaxation<F>,
        candidates: Vec<Violated<F::Cut>>,
        most: usize,
    ) -> Vec<Arc<F::Cut>> {
        let width = relaxation.columns().len();
        let mut sums = vec![0; width];
        let mut ranked = Vec::with_capacity(candidates.len());
        for Violated { cut, violation } in candidates {
            let (mut row, _) = entries(formulation, &cut, relaxation.index(), &mut sums);
            let norm = row.iter().map(|(_, value)| value * value).sum::<f64>().sqrt().max(1.0);
            for (_, value) in &mut row {
                *value /= norm;
            }
            ranked.push((violation / norm, cut, row));
        }
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));

        let mut chosen: Vec<Arc<F::Cut>> = Vec::new();
        // `transposed[j]` has column j's entries in the chosen rows, each with its row's number.
        let mut transposed: Vec<Vec<(usize, f64)>> = vec![Vec::new(); width];
        for (_, cut, row) in ranked {
            if chosen.len() < most && points_elsewhere(&row, &transposed, chosen.len()) {
                for (column, value) in row {
                    transposed[column].push((chosen.len(), value));
                }
                chosen.push(cut);
            } else {
                self.pool.extend([cut]);
            }
        }
        chosen
    }
}

/// Whether a row is far from parallel to all `count` rows of `transposed`. All have length 1.
fn points_elsewhere(row: &[(usize, f64)], transposed: &[Vec<(usize, f64)>], count: usize) -> bool {
    let mut cosines = vec![0.0; count];
    for &(column, value) in row {
        for &(other_row, other_value) in &transposed[column] {
            cosines[other_row] += value * other_value;
        }
    }
    let parallel = Parameters::get().parallel;
    cosines.iter().all(|&cosine| cosine < parallel)
}
