//! Whatever random witness the verifier accepts, its row holds for every solution of a tiny instance.

use std::collections::{BTreeMap, BTreeSet};

use rand::Rng;
use rand::seq::SliceRandom;

use super::solutions::{self, Point};
use super::{
    tiny_assignment_instance, tiny_covering_instance, tiny_fleet_instance, tiny_postman_instance,
    tiny_tour_instance, tiny_tree_instance,
};
use crate::fleet;
use crate::proof::program::Program;
use crate::proof::{Lists, Subject};
use crate::run::{Random, Settings, random};
use crate::solver::fleet::operation_tests;

/// For each kind of witness, the number of accepted rows that some solution met with equality.
/// Only such a row would fail if it were a little too strong.
#[derive(Default)]
struct TightRows(BTreeMap<i128, usize>);

impl TightRows {
    /// Tests each row that the program accepts, of so many witnesses, on each of the points.
    fn test(
        &mut self,
        program: &impl Program,
        points: Vec<Point>,
        witnesses: impl Iterator<Item = Lists>,
    ) {
        let points = BTreeSet::from_iter(points);
        for witness in witnesses {
            let Ok(row) = program.row(&witness) else { continue };
            let coefficient = program.credits(vec![(&row.terms, 1)]);
            let mut is_tight = false;
            for point in &points {
                let terms = point
                    .0
                    .iter()
                    .map(|(&column, &value)| coefficient(column, i128::MIN) * i128::from(value));
                let slack = terms.sum::<i128>() - row.side;
                assert!(slack == 0 || (slack > 0 && !row.is_equation), "{witness:?} at {point:?}");
                is_tight |= slack == 0;
            }
            *self.0.entry(witness[0][0]).or_default() += usize::from(is_tight);
        }
    }

    #[track_caller]
    fn assert_many_of_each(&self, kinds: i128) {
        assert!((0..kinds).all(|kind| self.0.get(&kind) >= Some(&20)), "{:?}", self.0);
    }
}

/// A number below `count`, or now and then just out of range.
fn number(random: &mut Random, count: usize) -> i128 {
    random.random_range(0..=8 * count) as i128 / 8
}

/// A rising list of numbers below `count`.
fn subset(random: &mut Random, count: usize) -> Vec<i128> {
    let share = random.random_range(0.1..0.8);
    (0..count as i128).filter(|_| random.random_bool(share)).collect()
}

/// One of so many vertices or edges, or one of so many cover sets.
fn evidence(random: &mut Random, count: usize, sets: usize) -> i128 {
    if random.random_bool(0.3) { !number(random, sets) } else { number(random, count) }
}

/// Teeth are drawn from a shuffle, since few random sets make a comb. One number may then change.
fn comb_or_blossom(random: &mut Random, order: usize, kind: i128) -> Lists {
    let mut vertices: Vec<i128> = (0..order as i128).collect();
    vertices.shuffle(random);
    let mut teeth: Vec<&[i128]> = vertices.chunks_exact(2).collect();
    teeth.truncate(random.random_range(1..=4));
    teeth.sort();
    let inner: Vec<i128> = teeth.iter().map(|tooth| tooth[0]).collect();
    let mut witness = vec![vec![kind, number(random, 2)], inner.clone()];
    if kind == 4 {
        witness.extend([inner, teeth.iter().map(|tooth| tooth[1]).collect()]);
    } else {
        for tooth in teeth {
            witness.push(vec![number(random, 2), tooth[0], tooth[1]]);
            witness.push(BTreeSet::from_iter(tooth).into_iter().copied().collect());
        }
    }
    let list = random.random_range(1..witness.len());
    let place = random.random_range(0..=witness[list].len());
    match (random.random_range(0..3), witness[list].get_mut(place)) {
        (0, Some(entry)) => *entry = evidence(random, order, 2),
        (1, _) => witness[list].insert(place, number(random, order)),
        _ => {}
    }
    witness
}

#[test]
fn accepted_rows_hold_for_all_tours() {
    let mut tight = TightRows::default();
    for seed in 0..60 {
        let instance = tiny_tour_instance(seed, 6..=7);
        let random = &mut random(seed, 2);
        let order = instance.ids().len();
        let targets = instance.vertices().filter(|&vertex| instance.needs_cover(vertex));
        let reductions = [targets.map(|target| target as i128).collect(), Vec::new()];
        let sets = reductions[0].len();
        let witnesses = (0..120).map(|round| match round % 8 {
            0 => vec![vec![0, number(random, order)]],
            1 => vec![vec![1, number(random, sets)]],
            2 => vec![vec![2, number(random, order), number(random, order)]],
            3 | 4 => {
                let [inside, outside] = [(); 2].map(|()| evidence(random, order, sets));
                vec![vec![3, number(random, 2), inside, outside], subset(random, order)]
            }
            5 => comb_or_blossom(random, order, 4),
            _ => comb_or_blossom(random, order, 5),
        });
        tight.test(&instance.program(&reductions).unwrap(), solutions::tours(&instance), witnesses);
    }
    tight.assert_many_of_each(6);
}

#[test]
fn accepted_rows_hold_for_all_walks() {
    let mut tight = TightRows::default();
    for seed in 0..200 {
        let instance = tiny_postman_instance(seed, 7);
        let random = &mut random(seed, 2);
        let order = instance.network().order();
        let size = instance.network().size() + 1;
        let reductions = [instance.targets.ones().map(|target| target as i128).collect::<Vec<_>>()];
        let sets = reductions[0].len() + 1;
        let Ok(program) = instance.program(&reductions) else { continue };
        let witnesses = (0..300).map(|round| match round % 10 {
            0 => vec![vec![0, number(random, sets)]],
            1 | 2 => {
                let [inside, outside] = [(); 2].map(|()| evidence(random, size, sets));
                vec![vec![1, inside, outside], subset(random, order)]
            }
            _ => {
                let mut witness = vec![vec![2], subset(random, order), subset(random, size)];
                for _ in 0..round % 3 {
                    witness.push((0..3).map(|_| number(random, sets)).collect());
                    witness.extend([subset(random, order), subset(random, order)]);
                }
                witness
            }
        });
        tight.test(&program, solutions::walks(&instance), witnesses);
    }
    tight.assert_many_of_each(3);
}

#[test]
fn accepted_cuts_and_counts_hold_for_directed_fleets() {
    let mut tight = TightRows::default();
    for seed in 0..400 {
        let instance = operation_tests::tiny_instance(seed, 5);
        let settings = Settings::default().threads(1).iterations(5);
        let outcome = instance
            .solve(&fleet::Plan::default().method(fleet::Method::Heuristic), &settings)
            .unwrap();
        let Some(routes) = outcome.solution.filter(|_| instance.has_directions()) else { continue };
        let random = &mut random(seed, 2);
        let order = instance.streets.network.order() + 2;
        let cuts =
            (0..60).map(|round| vec![vec![[1, 5][round % 2]], subset(random, order - round % 3)]);
        let point = solutions::directed_fleet(&instance, &routes);
        tight.test(
            &instance.program(&[]).unwrap(),
            vec![point],
            cuts.chain([vec![vec![9]], vec![vec![10]]]),
        );
    }
    assert!([1, 5, 9, 10].iter().all(|kind| tight.0[kind] >= 20), "{:?}", tight.0);
}

#[test]
fn accepted_rows_hold_for_all_fleets() {
    let mut tight = TightRows::default();
    for seed in 0..150 {
        let instance = tiny_fleet_instance(seed, 5);
        if instance.streets.required.count_ones(..) > 4 {
            continue;
        }
        let random = &mut random(seed, 2);
        let order = instance.streets.network.order() + usize::from(instance.depot().is_none());
        let witnesses = (0..30).map(|round| match round % 4 {
            0 => vec![vec![0, number(random, order)]],
            _ => vec![vec![1], subset(random, order)],
        });
        tight.test(&instance.program(&[]).unwrap(), solutions::fleets(&instance), witnesses);
    }
    tight.assert_many_of_each(2);
}

#[test]
fn accepted_rows_hold_for_all_coverings() {
    let mut tight = TightRows::default();
    for seed in 0..150 {
        let instance = tiny_covering_instance(seed, 5);
        let network = &instance.streets.network;
        let total = network.total_cost().0;
        if total > 10_000 || !(1..=4).contains(&instance.streets.required.count_ones(..)) {
            continue;
        }
        let random = &mut random(seed, 2);
        let value = match instance.max_length() {
            Some(_) => random.random_range(1..=4),
            None => random.random_range(total..=2 * total),
        };
        let ring = subset(random, network.order());
        let members: Vec<usize> = ring.iter().map(|&vertex| vertex as usize).collect();
        let reductions = [vec![value.into()], ring];
        let witnesses = (0..50).map(|round| match round % 5 {
            1 => vec![vec![1], subset(random, network.order())],
            3 => vec![vec![3, number(random, network.size()), number(random, 2)]],
            kind => vec![vec![kind, number(random, network.order())]],
        });
        let points = solutions::coverings(&instance, value, &members);
        tight.test(&instance.program(&reductions).unwrap(), points, witnesses);
    }
    tight.assert_many_of_each(5);
}

#[test]
fn accepted_rows_hold_for_all_trees() {
    let mut tight = TightRows::default();
    for seed in 0..60 {
        let instance = tiny_tree_instance(seed, 5);
        let random = &mut random(seed, 2);
        let witnesses =
            (0..60).map(|round| vec![vec![round % 4], subset(random, instance.root() + 1)]);
        tight.test(&instance.program(&[]).unwrap(), solutions::trees(&instance), witnesses);
    }
    tight.assert_many_of_each(4);
}

#[test]
fn accepted_rows_hold_for_all_assignments() {
    let mut tight = TightRows::default();
    for seed in 0..80 {
        let instance = tiny_assignment_instance(seed);
        let witnesses = (0..14).map(|round| vec![vec![round % 2, round / 2]]);
        tight.test(&instance.program(&[]).unwrap(), solutions::assignments(&instance), witnesses);
    }
    tight.assert_many_of_each(2);
}
