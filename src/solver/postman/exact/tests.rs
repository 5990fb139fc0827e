//! The model and its cuts, checked against all walks and with no heuristic to hide a fault.

use std::collections::BTreeMap;

use rand::Rng;

use super::cut::{Domino, Presence, parity_edges};
use super::*;
use crate::graph::vertex_set;
use crate::mip::Formulation;
use crate::problem::postman::Instance;
use crate::run::{Outcome, Settings, Status};
use crate::solver::postman::Plan;
use crate::solver::postman::reduce::reduce_fully;
use crate::solver::postman::tests::{brute_force, tiny_instance, town};
use crate::solver::postman::walk::Walk;

fn is_feasible(reduced: &Reduced, walk: &Walk) -> bool {
    let network = &reduced.network;
    let degree = |vertex| {
        let crossing = network.incident(vertex).iter().filter(|exit| exit.1 != vertex);
        crossing.map(|exit| walk.times[exit.0]).sum::<u32>()
    };
    (0..network.order()).all(|vertex| degree(vertex) % 2 == 0)
        && reduced.is_spanned_by(&vertex_set(network.size(), walk.edges()))
}

/// How much room the walk leaves in the cut's row.
fn slack(model: &Model, reduced: &Reduced, cut: &Cut, walk: &Walk) -> i64 {
    let column = |edge: usize| match walk.times[edge] {
        2 => Some(Column::Twice(edge)),
        _ => (!reduced.forced[edge]).then_some(Column::Once(edge)),
    };
    let mut activity = 0;
    let index = model.index(&walk.edges().filter_map(column).collect::<Vec<_>>());
    let side = model.row(cut, &index, |_, coefficient| activity += coefficient);
    activity - side.value()
}

/// A witness that may or may not meet its family's conditions.
fn random_cut(reduced: &Reduced, random: &mut Random) -> Cut {
    let network = &reduced.network;
    let sets = reduced.cover_sets.len();
    let shore =
        vertex_set(network.order(), (0..network.order()).filter(|_| random.random_bool(0.5)));
    let presences = [(); 2].map(|()| match random.random_bool(0.7) {
        true => Presence::CoverSet(random.random_range(0..sets)),
        false => Presence::Edge(random.random_range(network.edges())),
    });
    match random.random_range(0..8) {
        0 => Cut::Walk(random.random_range(0..sets)),
        1..4 => Cut::connectivity(shore, presences),
        _ => {
            let count = random.random_range(0..3);
            let domino = |_| {
                let parts: Vec<usize> =
                    (0..network.order()).map(|_| random.random_range(0..3)).collect();
                let half =
                    |part| vertex_set(parts.len(), (0..parts.len()).filter(|&v| parts[v] == part));
                Domino {
                    halves: [half(0), half(1)],
                    sets: [(); 3].map(|()| random.random_range(0..sets)),
                }
            };
            let dominoes: Vec<Domino> = (0..count).map(domino).collect();
            let mut odd = parity_edges(network, &shore, &dominoes);
            odd.retain(|_| random.random_bool(0.4));
            Cut::Parity { shore, odd, dominoes }
        }
    }
}

/// Feasible instances with something to cover.
fn reduced_instances(
    seeds: u64,
    most_edges: usize,
) -> impl Iterator<Item = (u64, Instance, Reduced)> {
    (0..seeds).filter_map(move |seed| {
        let instance =
            Some(tiny_instance(seed, most_edges)).filter(|i| i.infeasibility().is_none())?;
        let (reduced, _) = reduce_fully(&instance, seed % 2 == 0).unwrap();
        (!instance.targets.is_clear()).then_some((seed, instance, reduced))
    })
}

#[test]
fn every_valid_witness_gives_a_row_that_all_walks_satisfy() {
    let mut tight_rows: BTreeMap<&str, usize> = BTreeMap::new();
    for (seed, _, reduced) in reduced_instances(300, 7) {
        let size = reduced.network.size() as u32;
        let walk =
            |code: u32| Walk { times: (0..size).map(|edge| code / 3u32.pow(edge) % 3).collect() };
        let walks: Vec<Walk> =
            (0..3u32.pow(size)).map(walk).filter(|walk| is_feasible(&reduced, walk)).collect();
        let model = Model::new(&reduced);
        let mut random = random(seed, 2);
        for cut in
            (0..40).map(|_| random_cut(&reduced, &mut random)).filter(|cut| cut.is_valid(&reduced))
        {
            let least = walks.iter().map(|walk| slack(&model, &reduced, &cut, walk)).min().unwrap();
            assert!(least >= 0, "seed {seed}: {cut:?}");
            *tight_rows.entry(model.family(&cut)).or_default() += usize::from(least == 0);
        }
    }
    let undirected = [CutFamily::Cover, CutFamily::Edge, CutFamily::Parity, CutFamily::Domino];
    assert!(undirected.iter().all(|family| tight_rows[family.name()] > 20), "{tight_rows:?}");
}

/// Separates as usual and checks each cut against a known walk, but offers only LP points that are
/// walks as they stand.
struct Plain<'a> {
    separator: PostmanSeparator<'a>,
    model: &'a Model<'a>,
    known: Option<Walk>,
}

impl<'m> Separator<Model<'m>> for Plain<'_> {
    fn separate(
        &mut self,
        point: &Point<Column>,
        tight: &[Arc<Cut>],
        effort: Effort,
    ) -> Result<Vec<Cut>, Stopped> {
        let cuts = self.separator.separate(point, tight, effort)?;
        let holds =
            |walk| cuts.iter().all(|cut| slack(self.model, self.separator.reduced, cut, walk) >= 0);
        assert!(self.known.iter().all(holds));
        Ok(cuts)
    }

    fn round(&mut self, point: &Point<Column>, _: Effort) -> Result<(), Stopped> {
        let reduced = self.separator.reduced;
        let support = Support::new(self.separator.reduced, point);
        let traversals =
            support.edges.iter().flat_map(|&edge| vec![edge; support.times(edge).round() as usize]);
        let walk = Walk::new(reduced.network.size(), traversals);
        if support.is_integer() && is_feasible(reduced, &walk) {
            self.separator.board.offer(walk);
        }
        Ok(())
    }
}

fn solve_plainly(
    instance: &Instance,
    reduced: &Reduced,
    families: &[CutFamily],
    known: Option<Walk>,
) -> Outcome<Walk> {
    let settings = Settings::default();
    let model = Model::new(reduced);
    let board = instance.board(&settings, |walk| walk.arcs(instance));
    let plain = || Plain {
        separator: PostmanSeparator::new(reduced, families, None, &board),
        model: &model,
        known: known.clone(),
    };
    let everything = construct::complete(reduced, reduced.usable.ones(), &board).unwrap();
    board.offer(Walk::new(reduced.network.size(), everything.edges().flat_map(|edge| [edge; 2])));
    board.guard(|| crate::mip::branch_and_cut(&model, plain, &board, &mut |_| ()));
    let outcome = board.finish();
    assert_eq!((&outcome.internal_error, outcome.status), (&None, Status::Optimal));
    outcome
}

#[test]
fn the_tree_alone_equals_brute_force_with_any_cut_families() {
    for (seed, instance, reduced) in reduced_instances(1500, 12) {
        let is_on = |&(_, bit): &(&CutFamily, u64)| seed >> bit & 1 == 1;
        let families: Vec<CutFamily> =
            CutFamily::ALL.iter().zip(1..).filter(is_on).map(|f| *f.0).collect();
        if !reduced
            .network
            .edges()
            .all(|edge| reduced.network.is_loop(edge) || !reduced.usable[edge])
        {
            assert_eq!(
                solve_plainly(&instance, &reduced, &families, None).objective,
                brute_force(&instance),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn on_larger_networks_no_cut_removes_the_optimum() {
    let mut branched = 0;
    for seed in 0..40 {
        let instance = town(seed, 50);
        let expected = instance.solve(&Plan::default(), &Settings::default().threads(1)).unwrap();
        let known = expected.solution.map(|routes| Walk::of_routes(&instance, &routes));
        let outcome = solve_plainly(
            &instance,
            &reduce_fully(&instance, true).unwrap().0,
            CutFamily::ALL,
            known,
        );
        assert_eq!(outcome.objective, expected.objective, "seed {seed}");
        branched += usize::from(outcome.statistics.get("nodes") > Some(&1.into()));
    }
    assert!(branched > 5, "{branched}");
}
