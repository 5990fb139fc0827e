//! The model and its cuts, checked against all tours and with no heuristic to hide a fault.

use std::collections::BTreeMap;

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use super::cut::{Presence, Tooth};
use super::*;
use crate::cost::Cost;
use crate::graph::{complement, vertex_set};
use crate::mip::{Duals, Fixed, Formulation, Side};
use crate::problem::tour::Instance;
use crate::run::{Outcome, Settings, Status};
use crate::solver::tour::reduce::reduce_fully;
use crate::solver::tour::tests::{brute_force, tiny_instance};
use crate::tour::{Plan, Tour};

/// Calls `test` with the parts of a run on a feasible instance.
fn with_parts(
    instance: &Instance,
    reduce: bool,
    test: impl FnOnce(&Reduced, &Neighbours, &Scoreboard<Tour>),
) -> Outcome<Tour> {
    let settings = Settings::default();
    let board = Scoreboard::new(&settings, instance.unit, |tour| {
        instance.check(tour).verdict(instance.unit)
    });
    let (reduced, _) = reduce_fully(instance, reduce);
    test(&reduced, &Neighbours::new(&reduced, &board).unwrap(), &board);
    board.finish()
}

fn feasible_instances(
    seeds: u64,
    orders: std::ops::RangeInclusive<usize>,
) -> impl Iterator<Item = (u64, Instance)> {
    let all = (0..seeds).map(move |seed| (seed, tiny_instance(seed, orders.clone())));
    all.filter(|(_, instance)| instance.feasibility().is_ok())
}

fn columns_of(tour: &[Vertex]) -> Vec<Column> {
    let edges = tour.iter().zip(tour.iter().cycle().skip(1)).map(|(&u, &v)| Column::edge(u, v));
    edges.chain(tour.iter().map(|&vertex| Column::Visit(vertex as u32))).collect()
}

/// How much room the tour leaves in the cut's row.
fn slack(model: &Model, reduced: &Reduced, cut: &Cut, tour: &[Vertex]) -> i64 {
    let mut columns = columns_of(tour);
    columns.retain(|column| !matches!(*column, Column::Visit(v) if reduced.forced[v as Vertex]));
    let mut activity = 0;
    match model.row(cut, &model.index(&columns), |_, coefficient| activity += coefficient) {
        Side::AtLeast(value) => activity - value,
        Side::Exactly(value) => -(activity - value).abs(),
    }
}

/// All feasible tours of three or more vertices that start with `path`, each from its least vertex.
fn all_tours(reduced: &Reduced, path: &mut Vec<Vertex>, tours: &mut Vec<Vec<Vertex>>) {
    if path.len() >= 3 && path[1] < path[path.len() - 1] && short::is_tour(reduced, path) {
        tours.push(path.clone());
    }
    for next in path.first().map_or(0, |first| first + 1)..reduced.order() {
        if !path.contains(&next) {
            path.push(next);
            all_tours(reduced, path, tours);
            path.pop();
        }
    }
}

/// A witness that may or may not meet its family's conditions.
fn random_cut(reduced: &Reduced, random: &mut Random) -> Cut {
    let order = reduced.order();
    let mut vertices: Vec<Vertex> = reduced.vertices().collect();
    vertices.shuffle(random);
    let mut handle = vertex_set(order, reduced.vertices().filter(|_| random.random_bool(0.5)));
    let presence = |near: Vertex, random: &mut Random| match reduced.sets_of[near].minimum() {
        Some(set) if random.random_bool(0.2) => Presence::CoverSet(set),
        _ => Presence::Vertex(near),
    };
    let pairs: Vec<(Vertex, Vertex)> =
        vertices.chunks_exact(2).map(|pair| (pair[0], pair[1])).collect();
    let pairs = &pairs[..random.random_range(1..=pairs.len())];
    for &(u, v) in pairs.iter().filter(|_| random.random_bool(0.95)) {
        handle.insert(u);
        handle.remove(v);
    }
    let (u, v) = pairs[0];
    match random.random_range(0..12) {
        0 => Cut::Degree(u),
        1 if !reduced.cover_sets.is_empty() => {
            Cut::Visit(random.random_range(0..reduced.cover_sets.len()))
        }
        2 => Cut::Link { vertex: u, other: v },
        3 => Cut::Connectivity {
            shore: complement(&handle),
            presences: [v, u].map(|w| presence(w, random)),
        },
        4 | 5 => {
            let mut teeth: Vec<_> =
                pairs.iter().map(|&(u, _)| (u, pairs.choose(random).unwrap().1)).collect();
            teeth.sort_unstable();
            Cut::Blossom { handle, teeth }
        }
        _ => {
            let tooth = |&(u, v): &(Vertex, Vertex)| Tooth {
                set: vertex_set(
                    order,
                    [u, v]
                        .into_iter()
                        .chain(vertices.last().copied().filter(|_| random.random_bool(0.3))),
                ),
                presences: [u, v].map(|w| presence(w, random)),
            };
            Cut::Comb { handle, teeth: pairs.iter().map(tooth).collect() }
        }
    }
}

#[test]
fn every_valid_witness_gives_a_row_that_all_tours_satisfy() {
    let mut tight_rows: BTreeMap<&str, usize> = BTreeMap::new();
    for (seed, instance) in feasible_instances(150, 7..=8) {
        with_parts(&instance, false, |reduced, neighbours, _| {
            let model = Model::new(reduced, neighbours, Vec::new());
            let mut random = random(seed, 2);
            let mut tours = Vec::new();
            all_tours(reduced, &mut Vec::new(), &mut tours);
            for _ in 0..25 {
                let cut = random_cut(reduced, &mut random);
                if cut.is_valid(reduced) {
                    let least =
                        tours.iter().map(|tour| slack(&model, reduced, &cut, tour)).min().unwrap();
                    assert!(least >= 0, "seed {seed}: {cut:?}");
                    *tight_rows.entry(model.family(&cut)).or_default() += usize::from(least == 0);
                }
            }
        });
    }
    assert!(CutFamily::ALL.iter().all(|family| tight_rows[family.name()] > 20), "{tight_rows:?}");
}

#[test]
fn pricing_overlooks_no_column() {
    for (seed, instance) in feasible_instances(100, 30..=70) {
        with_parts(&instance, false, |reduced, neighbours, _| {
            let model = Model::new(reduced, neighbours, Vec::new());
            let mut random = random(seed, 2);
            let scale = reduced.cost(0, 1).as_f64() + 1.0;
            let suggested = (0..60).map(|_| {
                let cut = random_cut(reduced, &mut random);
                let side = model.row(&cut, &model.index(&[]), |_, _| ());
                (Arc::new(cut), side, scale * random.random_range(-0.1..0.1))
            });
            let duals = Duals::new(suggested, seed % 5 == 0);
            let mut all: Vec<Column> =
                reduced.forced.zeroes().map(|v| Column::Visit(v as u32)).collect();
            all.extend(reduced.vertices().flat_map(|u| (0..u).map(move |v| Column::edge(u, v))));
            let threshold = Fixed::from(Cost(random.random_range(0..3)));
            let candidates: Vec<Column> = model.candidates(&duals, threshold).flatten().collect();
            for (column, reduced_cost) in
                all.iter().zip(duals.reduced_costs(&model, &all, &model.index(&all)))
            {
                assert!(reduced_cost >= threshold || candidates.contains(column), "seed {seed}");
            }
        });
    }
}

/// Separates as usual and checks each cut against a known tour, but offers only LP points that are
/// tours as they stand.
struct Plain<'a> {
    separator: TourSeparator<'a>,
    model: &'a Model<'a>,
    known: Vec<Vertex>,
}

impl<'m> Separator<Model<'m>> for Plain<'_> {
    fn separate(
        &mut self,
        point: &Point<Column>,
        tight: &[Arc<Cut>],
        effort: Effort,
    ) -> Result<Vec<Cut>, Stopped> {
        let cuts = self.separator.separate(point, tight, effort)?;
        let holds = |cut| slack(self.model, self.separator.reduced, cut, &self.known) >= 0;
        assert!(self.known.len() < 3 || cuts.iter().all(holds));
        Ok(cuts)
    }

    fn round(&mut self, point: &Point<Column>, _: Effort) -> Result<(), Stopped> {
        let support = Support::new(self.separator.reduced, point);
        if support.is_integer() && !support.edges.is_empty() {
            let adjacent = support.graph.adjacency();
            let mut tour = vec![support.edges[0].0];
            while let Some(next) =
                adjacent[tour[tour.len() - 1]].iter().find(|edge| !tour.contains(&edge.0))
            {
                tour.push(next.0);
            }
            if short::is_tour(support.reduced, &tour) {
                self.separator.board.offer(support.reduced.lift(&tour));
            }
        }
        Ok(())
    }
}

fn solve_plainly(
    instance: &Instance,
    reduce: bool,
    families: &[CutFamily],
    known: Option<&Tour>,
) -> Outcome<Tour> {
    with_parts(instance, reduce, |reduced, neighbours, board| {
        let model = Model::new(reduced, neighbours, Vec::new());
        let known = known.map_or_else(Vec::new, |tour| reduced.project(tour));
        let plain = || Plain {
            separator: TourSeparator::new(reduced, neighbours, families, board),
            model: &model,
            known: known.clone(),
        };
        board.offer(instance.visit_everything());
        board.guard(|| {
            short::offer_best(reduced, board)?;
            crate::mip::branch_and_cut(&model, plain, board, &mut |_| ())
        });
    })
}

#[test]
fn the_tree_alone_equals_brute_force_with_any_cut_families() {
    for (seed, instance) in feasible_instances(800, 3..=12) {
        let is_on = |&(_, bit): &(&CutFamily, u64)| seed >> bit & 1 == 1;
        let families: Vec<CutFamily> =
            CutFamily::ALL.iter().zip(1..).filter(is_on).map(|f| *f.0).collect();
        let outcome = solve_plainly(&instance, seed % 2 == 0, &families, None);
        assert_eq!(outcome.internal_error, None, "seed {seed}");
        assert_eq!(
            (outcome.status, outcome.objective),
            (Status::Optimal, brute_force(&instance)),
            "seed {seed}"
        );
    }
}

#[test]
fn on_larger_instances_no_cut_removes_the_optimum() {
    let mut combs = 0;
    for (seed, instance) in feasible_instances(80, 30..=50) {
        let expected = instance.solve(&Plan::default(), &Settings::default().threads(1)).unwrap();
        let outcome = solve_plainly(&instance, true, CutFamily::ALL, expected.solution.as_ref());
        assert_eq!(outcome.internal_error, None, "seed {seed}");
        assert_eq!(
            (outcome.status, outcome.objective),
            (Status::Optimal, expected.objective),
            "seed {seed}"
        );
        combs += usize::from(outcome.statistics.contains_key("comb_cuts"));
    }
    assert!(combs > 10, "combs came up on {combs} instances");
}
