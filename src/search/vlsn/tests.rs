//! Predictions against recomputations, on seeded random models.

use std::cell::Cell;

use rand::Rng;
use rand::seq::SliceRandom;

use super::dynasearch::for_each_ending_at;
use super::perturb::{Scratch, Trial};
use super::*;
use crate::run::{Random, random};

fn table(rows: usize, columns: usize, random: &mut Random) -> Vec<Vec<i64>> {
    (0..rows).map(|_| (0..columns).map(|_| random.random_range(0..20)).collect()).collect()
}

fn scatter<const ORDERED: bool>(
    elements: usize,
    count: usize,
    random: &mut Random,
) -> Groups<ORDERED> {
    let mut members = vec![Vec::new(); count];
    for element in 0..elements {
        members[random.random_range(0..count)].push(element);
    }
    for group in &mut members {
        group.shuffle(random);
    }
    Groups::new(elements, members)
}

fn assert_score_is_true<V: Variables, C: Term<V>, O: Term<V>>(model: &mut Model<V, C, O>) {
    let predicted = model.score();
    model.rescore();
    assert_eq!(predicted, model.score());
}

/// Checks each cycle of a descent, and gives their number.
fn audit_descent<V: Variables, C: Term<V>, O: Term<V>, G: MoveGraph<V>>(
    search: &mut CycleSearch<V, C, O, G>,
    assert_is_whole: impl Fn(&V),
) -> usize {
    for cycles in 0.. {
        let before = search.model().score();
        let Some(change) = search.improve() else {
            let updated = search.improvements.rows();
            search.improvements = Default::default();
            // The search is inexact, but the same on the same graph.
            assert_eq!(search.improve(), None);
            assert!(updated == search.improvements.rows(), "an edge was not updated");
            return cycles;
        };
        assert!(change < Score::ZERO && search.model().score() == before + change);
        assert_score_is_true(search.model_mut());
        assert_is_whole(search.model().variables());
    }
    unreachable!()
}

impl improvement::ImprovementGraph {
    fn rows(&self) -> Vec<Vec<Score>> {
        (0..self.outputs.len()).map(|node| self.row(node).to_vec()).collect()
    }
}

/// Descends and perturbs in turn, and gives the number of cycles.
fn audit_groups<const ORDERED: bool, C: Term<Groups<ORDERED>>, O: Term<Groups<ORDERED>>>(
    mut search: CycleSearch<Groups<ORDERED>, C, O, Exchanges>,
    seed: u64,
) -> usize {
    let elements = search.model().variables().elements();
    let assert_is_whole = |groups: &Groups<ORDERED>| {
        assert_eq!(*groups, Groups::new(elements, groups.members().to_vec()));
        assert!((0..elements).all(|element| groups.group_of(element).is_some()));
    };
    let neighbours: Vec<_> =
        (0..elements).map(|e| crate::graph::nearest(elements, e, 9, |o| o.abs_diff(e))).collect();
    let ruin = Perturbation::Ruin { neighbours: &neighbours, most: 5, orders: &[] };
    let mut scratch = Scratch::new(random(seed, 2), 1.5);
    let mut cycles = 0;
    for perturbation in [ruin, Perturbation::Ejection].repeat(4) {
        cycles += audit_descent(&mut search, assert_is_whole);
        for _ in 0..3 {
            let before = search.model().score();
            let is_kept = Trial::new(search.model_mut(), &mut scratch, 25.0).run(perturbation);
            assert!(is_kept || search.model().score() == before);
            assert_score_is_true(search.model_mut());
            assert_is_whole(search.model().variables());
        }
    }
    cycles
}

#[test]
fn cycles_on_partitions_do_what_they_predict() {
    let mut cycles = 0;
    for seed in 0..300 {
        let random = &mut random(seed, 0);
        let elements = random.random_range(1..16);
        let count = random.random_range(1..9);
        let partition: Partition = scatter(elements, count, random);
        let [costs, weights] = [(); 2].map(|()| table(count, elements, random));
        let links = table(elements, elements, random);
        let pairs = |bar: i64| {
            let all = (0..elements).flat_map(|u| (0..u).map(move |v| (u, v)));
            all.map(|(u, v)| (u, v, links[u][v] - bar))
                .filter(|link| link.2 > 0)
                .collect::<Vec<_>>()
        };
        let constraints = (
            Capacity::new(vec![25; count], |group, element| weights[group][element]),
            Weighted(2, Pairs::new(&partition, pairs(16), (0..count).map(|group| (group, group)))),
        );
        let near = Pairs::new(&partition, pairs(10), (1..count).map(|group| (group - 1, group)));
        let spread = PerGroup::new(|members: &mut [usize]| members.len().pow(2) as i64);
        let objective = (Linear::new(|group, element| costs[group][element]), (near, spread));
        let graph = Exchanges::bundles(&partition, 2, |members, index, kind, bundle| {
            let is_kin =
                |&&other: &&usize| other == members[index] || (kind == 1 && other % 3 == 0);
            bundle.extend(members.iter().filter(is_kin));
        });
        let search = CycleSearch::new(Model::new(partition, constraints, objective), graph);
        cycles += audit_groups(search.compositional(seed % 4 > 0).incremental(seed % 7 > 0), seed);
    }
    assert!(cycles > 2000, "{cycles}");
}

/// Distances that differ by direction. The depot has the last row and column.
struct OneWay(Vec<Vec<i64>>);

impl Resource for OneWay {
    type Label = (usize, i64);

    fn depot(&self) -> Self::Label {
        (self.0.len() - 1, 0)
    }

    fn append(&self, head: Self::Label, element: usize) -> Self::Label {
        (element, head.1 + self.0[head.0][element])
    }

    fn prepend(&self, element: usize, tail: Self::Label) -> Self::Label {
        (element, tail.1 + self.0[element][tail.0])
    }

    fn join(&self, head: Self::Label, tail: Self::Label) -> i64 {
        head.1 + self.0[head.0][tail.0] + tail.1
    }
}

#[test]
fn cycles_on_routings_do_what_they_predict() {
    let mut cycles = 0;
    for seed in 0..300 {
        let random = &mut random(seed, 0);
        let elements = random.random_range(1..22);
        let count = random.random_range(1..6);
        let routing: Routing = scatter(elements, count, random);
        let distance = AlongRoutes::new(OneWay(table(elements + 1, elements + 1, random)));
        let order = PerGroup::new(|route: &mut [usize]| {
            route
                .iter()
                .enumerate()
                .map(|(position, element)| (position * element % 5) as i64)
                .sum()
        });
        let graph = Exchanges::segments(&routing, 3);
        let room = Capacity::new(vec![8; count], |_, _| 1);
        let model = Model::new(routing, room, (distance, order));
        cycles += audit_groups(CycleSearch::new(model, graph), seed);
    }
    assert!(cycles > 2000, "{cycles}");
}

/// The length of a closed tour, with each delta from scratch.
struct Length(Vec<Vec<i64>>);

impl Term<Permutation> for Length {
    fn value(&self, tour: &Permutation) -> i64 {
        let nexts = tour.order().iter().cycle().skip(1);
        tour.order().iter().zip(nexts).map(|(&u, &v)| self.0[u][v] + self.0[v][u]).sum()
    }

    fn delta(&self, tour: &Permutation, step: Shuffle) -> i64 {
        let mut after = tour.clone();
        after.apply(step);
        self.value(&after) - self.value(tour)
    }

    fn inputs(&self, tour: &Permutation, step: Shuffle, mut read: impl FnMut(Range<usize>)) {
        let Range { start, end } = tour.outputs(step);
        for at in [start - 1, end % tour.count()] {
            read(at..at + 1);
        }
    }
}

fn tour(seed: u64) -> Model<Permutation, (), Length> {
    let random = &mut random(seed, 0);
    let mut order: Vec<usize> = (0..random.random_range(1..12)).collect();
    order.shuffle(random);
    let length = Length(table(order.len(), order.len(), random));
    Model::new(Permutation::new(order), (), length)
}

#[test]
fn cycles_on_permutations_do_what_they_predict() {
    let cycles = (0..300).map(|seed| {
        let model = tour(seed);
        let graph = Reassignments::new(model.variables());
        let assert_is_whole = |tour: &Permutation| drop(Permutation::new(tour.order().to_vec()));
        audit_descent(&mut CycleSearch::new(model, graph), assert_is_whole)
    });
    assert!(cycles.sum::<usize>() > 300);
}

#[test]
fn dynasearch_finds_the_best_set_of_moves_that_do_not_touch() {
    /// The least total delta of any such set among the moves before `end`.
    fn best(model: &Model<Permutation, (), Length>, end: usize) -> i64 {
        if end < 3 {
            return 0;
        }
        let least = Cell::new(best(model, end - 1));
        for_each_ending_at(end, |start, step| {
            least.set(least.get().min(model.delta(step).cost + best(model, start - 1)))
        });
        least.get()
    }
    for seed in 0..200 {
        let mut model = tour(seed);
        let before = model.score();
        let expected = best(&model, model.variables().count());
        assert_eq!(dynasearch(&mut model).unwrap_or_default().cost, expected, "seed {seed}");
        assert_score_is_true(&mut model);
        assert_eq!(model.score().cost, before.cost + expected);
    }
}
