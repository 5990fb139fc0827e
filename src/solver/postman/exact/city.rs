//! The root of a city, by the engine's first-order method.
//!
//! Its points use most edges a little, so exact separation would take seconds. But nearly all violated cuts
//! are small, and so the searches here stay local.

use rand::Rng;
use rand::seq::SliceRandom;

use super::anchored::Anchored;
use super::cut::{Cut, Presence};
use super::model::{Column, Model};
use super::parity;
use super::support::Support;
use crate::graph::Network;
use crate::mip::{Point, first_order_bound};
use crate::parameters::parameters;
use crate::run::team::Pause;
use crate::run::{Random, SEPARATION_STREAM, Scoreboard, Stopped, random};
use crate::solver::postman::CutFamily;
use crate::solver::postman::reduced::Reduced;
use crate::solver::postman::walk::Walk;

parameters! {
    /// What a city is, and how far its separation looks.
    struct Parameters ("city_cuts") {
        /// With more vertices, the simplex method takes minutes for the root.
        order: usize = 3000, in 0..=1_000_000_000;
        /// It looks for cuts that are violated by this much.
        margin: f64 = 0.2, in 0.001..=1.0;
        /// A cover cut has fewer vertices than this. One search in n may go about n times as far.
        horizon: f64 = 10.0, in 1.0..=1e9;
        /// A cover set is passed over if this many of the round's cuts have held its first edge.
        most_nested: u32 = 4, in 1..=1000;
        /// A parity cut has at most this many vertices.
        largest_odd_set: usize = 50, in 1..=1_000_000;
    }
}

pub(in crate::solver::postman) fn is_city(network: &Network) -> bool {
    network.order() > Parameters::get().order
}

/// Raises the bound until that stalls.
pub(in crate::solver::postman) fn bound_city(
    reduced: &Reduced,
    families: &[CutFamily],
    board: &Scoreboard<Walk>,
    pause: Pause,
) -> Result<(), Stopped> {
    let random = random(board.settings().seed, SEPARATION_STREAM);
    let mut separator = LocalSeparator { reduced, families, board, random };
    first_order_bound(&Model::new(reduced), |point| separator.separate(point), board, pause)
}

struct LocalSeparator<'a> {
    reduced: &'a Reduced,
    families: &'a [CutFamily],
    board: &'a Scoreboard<'a, Walk>,
    random: Random,
}

impl LocalSeparator<'_> {
    fn cover_cuts(&mut self, support: &Support) -> Result<Vec<Cut>, Stopped> {
        let parameters = Parameters::get();
        let reduced = self.reduced;
        let mut network = Anchored::new(support);
        let mut sets = Vec::from_iter(0..reduced.cover_sets.len());
        sets.shuffle(&mut self.random);
        let anchor = network.forced_anchor().unwrap_or(sets[0]);
        network.anchor_at(anchor);
        let mut nesting = vec![0; reduced.network.order()];
        let mut cuts = Vec::new();
        for set in network.distinct(&sets) {
            self.board.poll()?;
            let (u, v) = reduced.network.ends(reduced.cover_sets[set].edges[0]);
            if nesting[u].min(nesting[v]) >= parameters.most_nested {
                continue;
            }
            let reach = parameters.horizon + reduced.cover_sets[set].edges.len() as f64;
            network.limit_shores((reach / self.random.random::<f64>()) as usize);
            if let Some(shore) = network.cut_for(set, std::iter::empty(), 2.0 - parameters.margin) {
                for vertex in shore.ones() {
                    nesting[vertex] += 1;
                }
                cuts.push(Cut::connectivity(shore, [set, anchor].map(Presence::CoverSet)));
            }
        }
        Ok(cuts)
    }

    fn separate(&mut self, point: &Point<Column>) -> Result<Vec<Cut>, Stopped> {
        let parameters = Parameters::get();
        let support = Support::new(self.reduced, point);
        let mut cuts = Vec::from_iter(support.unmet_sets().map(Cut::Walk));
        if self.families.contains(&CutFamily::Cover) {
            cuts.extend(self.cover_cuts(&support)?);
        }
        if self.families.contains(&CutFamily::Parity) {
            cuts.extend(parity::small(&support, parameters.largest_odd_set, parameters.margin));
        }
        assert!(cuts.iter().all(|cut| cut.is_valid(self.reduced)), "a cut has a false witness");
        Ok(cuts)
    }
}
