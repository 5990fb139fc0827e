//! True certificates verify, and no false one proves more than the brute-force optimum.

use std::collections::BTreeSet;

use rand::Rng;
use rand::seq::IndexedRandom;

use super::*;
use crate::cost::Decimal;
use crate::problem::Distances;
use crate::proof::{Verification, follow, read_steps};
use crate::run::{Random, Settings, random};
use crate::solver::{Plan, cmst, fleet, gap, postman, rnc, tour};

/// Solves with a certificate, checks that it proves what the outcome says, and gives its steps.
fn certify<I: Subject, M, C: Copy, S>(
    instance: &I,
    plan: Plan<M, C, S>,
    settings: Settings,
    solve: impl Fn(&I, &Plan<M, C, S>, &Settings) -> Result<Outcome<S>>,
) -> Option<(Outcome<S>, Vec<Step>)> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("proof");
    let seed = settings.seed;
    let threads = if seed % 7 == 6 { 3 } else { 1 };
    let outcome = solve(instance, &plan.certificate(&path), &settings.threads(threads)).unwrap();
    assert_eq!(outcome.internal_error, None);
    assert_eq!(path.exists(), outcome.status != Status::Infeasible);
    let steps = path.exists().then(|| read_steps(&path))?;
    let verdict = follow(instance, steps.iter().cloned().map(Ok));
    let found = (verdict.failure, verdict.lower_bound.or(verdict.upper_bound), verdict.objective);
    assert_eq!(found, (None, outcome.certified_bound, outcome.objective), "seed {seed}");
    Some((outcome, steps))
}

/// Stops some runs early, so that their trees are unfinished.
fn settings(seed: u64) -> Settings {
    let settings = Settings::default().seed(seed);
    if seed.is_multiple_of(3) { settings.iterations(seed % 40) } else { settings }
}

/// The families that the bits of the seed leave on.
fn some_of<C: Copy>(families: &[C], seed: u64) -> Vec<C> {
    let chosen = families.iter().enumerate().filter(|(bit, _)| seed >> bit & 1 == 0);
    chosen.map(|(_, &family)| family).collect()
}

/// Drops or repeats a step, or changes one number in one.
fn mutate(steps: &mut Vec<Step>, random: &mut Random) {
    let at = random.random_range(1..steps.len());
    let choice = random.random_range(0..12);
    if choice == 0 && at + 1 < steps.len() {
        steps.remove(at);
    } else if choice == 1 {
        steps.insert(at, steps[random.random_range(1..steps.len())].clone());
    } else if let count @ 1.. = steps[at].lists.len() {
        let list = &mut steps[at].lists[random.random_range(0..count)];
        let place = random.random_range(0..=list.len());
        match (choice, list.get_mut(place)) {
            (2, Some(_)) => drop(list.remove(place)),
            (3, Some(number)) => *number = !*number,
            (4, Some(number)) => *number = number.saturating_mul(2),
            (5, Some(number)) => {
                *number = *[0, i128::MAX, i128::MIN, 1 << 62, 1 << 100].choose(random).unwrap()
            }
            (6 | 7, Some(number)) => {
                *number = number.saturating_add(random.random_range(-4..=4) << 31)
            }
            (8.., Some(number)) => *number = number.saturating_add(random.random_range(-2..=2)),
            _ => list.insert(place, random.random_range(0..12)),
        }
    }
}

/// The same steps with the largest claim that the verifier accepts, and no solution.
fn boldest(instance: &impl Subject, steps: &[Step]) -> Verification {
    let claiming = |claim: i128| {
        let last = Step { kind: Kind::Claim, lists: vec![vec![claim], vec![]] };
        follow(instance, steps[..steps.len() - 1].iter().cloned().chain([last]).map(Ok))
    };
    let verdict = claiming(1 << 60);
    let proved =
        verdict.failure.as_ref().and_then(|failure| failure.split("the steps prove ").nth(1));
    proved
        .map_or(verdict.clone(), |rest| claiming(rest.split(';').next().unwrap().parse().unwrap()))
}

/// What a test's certificates have exercised, so that it cannot pass by trying nothing.
#[derive(Default)]
struct Tally {
    /// These kinds of step have come up.
    kinds: BTreeSet<String>,
    /// The verifier has accepted this many certificates.
    accepted: usize,
    /// It has rejected this many.
    rejected: usize,
}

impl Tally {
    /// Tries the steps on the instance as they are, and then with mutations.
    fn attack(
        &mut self,
        instance: &impl Subject,
        steps: &[Step],
        optimum: Option<Decimal>,
        seed: u64,
    ) {
        self.kinds.extend(steps.iter().map(|step| format!("{:?}", step.kind)));
        let Some(optimum) = optimum else { return };
        let random = &mut random(seed, 7);
        for round in 0..30 {
            let mut steps = steps.to_vec();
            for _ in 0..round % 3 {
                mutate(&mut steps, random);
            }
            let verdict = boldest(instance, &steps);
            let is_sound = verdict.lower_bound <= Some(optimum)
                && verdict.upper_bound.is_none_or(|bound| bound >= optimum);
            assert!(is_sound, "seed {seed}: {verdict:?} against {optimum}, from {steps:?}");
            if verdict.is_valid() {
                self.accepted += 1;
            } else {
                self.rejected += 1;
            }
        }
    }

    #[track_caller]
    fn assert_has(&self, kinds: &[&str]) {
        let Tally { kinds: seen, accepted, rejected } = self;
        assert!(kinds.iter().all(|&kind| seen.contains(kind)), "{seen:?}");
        assert!(*accepted > 1000 && *rejected > 500, "{accepted} accepted and {rejected} rejected");
    }
}

#[test]
fn tour_certificates_hold_and_cannot_be_forged() {
    let mut tally = Tally::default();
    for seed in 0..300 {
        let mut instance =
            tour::tests::tiny_instance(seed, if seed < 240 { 1..=11 } else { 30..=45 });
        let plan = tour::Plan::default().method(tour::Method::BranchAndCut);
        let plan = plan.cuts(some_of(tour::CutFamily::ALL, seed / 2)).reduce(seed % 5 > 0);
        let settings = if seed < 240 { settings(seed) } else { settings(seed).iterations(150) };
        let Some((outcome, steps)) = certify(&instance, plan, settings, |i, p, s| i.solve(p, s))
        else {
            continue;
        };
        assert_eq!(outcome.certified_bound, outcome.lower_bound, "seed {seed}");
        if seed >= 240 {
            tally.attack(&instance, &steps, outcome.objective, seed);
            continue;
        }
        tally.attack(&instance, &steps, tour::tests::brute_force(&instance), seed);
        let pairs = instance.vertices().flat_map(|u| (0..u).map(move |v| (u, v)));
        let lowered = |(u, v)| {
            Cost(
                instance.distances.between(u, v).0
                    / if (u + v + seed as usize).is_multiple_of(5) { 3 } else { 1 },
            )
        };
        instance.distances = Distances::Matrix(pairs.map(lowered).collect());
        tally.attack(&instance, &steps, tour::tests::brute_force(&instance), seed);
    }
    tally.assert_has(&["Bound", "Branch", "Fix", "Close"]);
}

#[test]
fn postman_certificates_hold_and_cannot_be_forged() {
    let mut tally = Tally::default();
    for seed in 0..360 {
        let mut instance = if seed < 320 {
            postman::tests::tiny_instance(seed, 11)
        } else {
            postman::tests::town(seed, 40)
        };
        let plan = postman::Plan::default().method(postman::Method::BranchAndCut);
        let plan = plan.cuts(some_of(postman::CutFamily::ALL, seed / 2)).reduce(seed % 5 > 0);
        let settings = if seed < 320 { settings(seed) } else { settings(seed).iterations(150) };
        let Some((outcome, steps)) = certify(&instance, plan, settings, |i, p, s| i.solve(p, s))
        else {
            continue;
        };
        assert_eq!(outcome.certified_bound, outcome.lower_bound, "seed {seed}");
        if seed >= 320 {
            tally.attack(&instance, &steps, outcome.objective, seed);
            continue;
        }
        tally.attack(&instance, &steps, postman::tests::brute_force(&instance), seed);
        let network = &mut instance.streets.network;
        *network = network
            .with_costs(|edge| Cost(network.cost(edge).0 / (1 + (edge as i64 + seed as i64) % 3)));
        tally.attack(&instance, &steps, postman::tests::brute_force(&instance), seed);
    }
    tally.assert_has(&["Join", "Bound", "Branch", "Fix", "Ray"]);
}

#[test]
fn fleet_certificates_hold_and_cannot_be_forged() {
    let mut tally = Tally::default();
    for seed in 0..300 {
        let mut instance = fleet::tests::tiny_instance(seed, 9);
        let plan = fleet::Plan::default()
            .method(fleet::Method::BranchAndCut)
            .cuts(some_of(fleet::CutFamily::ALL, seed / 2));
        let Some((outcome, steps)) =
            certify(&instance, plan, settings(seed), |i, p, s| i.solve(p, s))
        else {
            continue;
        };
        assert_eq!(outcome.certified_bound, outcome.lower_bound, "seed {seed}");
        tally.attack(&instance, &steps, fleet::tests::brute_force(&instance), seed);
        instance.demands.capacity += crate::cost::Load(seed as i64 % 7);
        let network = &mut instance.streets.network;
        *network = network
            .with_costs(|edge| Cost(network.cost(edge).0 / (1 + (edge as i64 + seed as i64) % 2)));
        tally.attack(&instance, &steps, fleet::tests::brute_force(&instance), seed);
    }
    tally.assert_has(&["Bound", "Branch"]);
}

#[test]
fn route_certificates_hold_and_cannot_be_forged() {
    let mut tally = Tally::default();
    for seed in 0..500 {
        let mut instance = fleet::tests::tiny_instance(seed, 10);
        let plan = fleet::Plan::default()
            .method(fleet::Method::Columns)
            .cuts(some_of(fleet::CutFamily::ALL, seed | 2));
        let Some((_, steps)) = certify(&instance, plan, settings(seed), |i, p, s| i.solve(p, s))
        else {
            continue;
        };
        for _ in (0..2).filter(|_| steps.iter().any(|step| step.kind == Kind::Routes)) {
            tally.attack(&instance, &steps, fleet::tests::brute_force(&instance), seed);
            instance.demands.capacity += crate::cost::Load(1 + seed as i64 % 5);
        }
    }
    tally.assert_has(&["Routes", "Forget"]);
}

/// With doubled costs, the total that misses a target is no multiple of the divisor.
#[test]
fn covering_certificates_hold_and_cannot_be_forged() {
    let mut tally = Tally::default();
    for seed in 0..400 {
        let mut instance = rnc::tests::tiny_instance(seed, 9);
        let network = &mut instance.streets.network;
        *network = network.with_costs(|edge| network.cost(edge) * (1 + seed as i64 % 2));
        let plan = rnc::Plan::default().method(rnc::Method::Exact);
        let Some((outcome, steps)) =
            certify(&instance, plan, settings(seed), |i, p, s| i.solve(p, s))
        else {
            continue;
        };
        let optimum = rnc::tests::brute_force(&instance);
        assert!(
            outcome.certified_bound <= outcome.lower_bound && outcome.lower_bound <= optimum,
            "seed {seed}"
        );
        tally.attack(&instance, &steps, optimum, seed);
        let network = &mut instance.streets.network;
        *network = network
            .with_costs(|edge| Cost(network.cost(edge).0 / (1 + (edge as i64 + seed as i64) % 2)));
        tally.attack(&instance, &steps, rnc::tests::brute_force(&instance), seed);
    }
    tally.assert_has(&["Bound", "Branch", "Fix"]);
}

#[test]
fn tree_and_assignment_certificates_hold_and_cannot_be_forged() {
    let mut tally = Tally::default();
    for seed in 0..200 {
        let mut instance = cmst::tests::tiny(seed, if seed < 150 { 5 } else { 14 });
        let plan = cmst::Plan::default().method(cmst::Method::BranchAndCut).reduce(seed % 5 > 0);
        let Some((outcome, steps)) =
            certify(&instance, plan, settings(seed), |i, p, s| i.solve(p, s))
        else {
            continue;
        };
        assert_eq!(outcome.certified_bound, outcome.lower_bound, "seed {seed}");
        if seed >= 150 {
            tally.attack(&instance, &steps, outcome.objective, seed);
            continue;
        }
        for _ in 0..2 {
            tally.attack(
                &instance,
                &steps,
                cmst::tests::trees(&instance).map(|tree| tree.1).min(),
                seed,
            );
            instance.demands.capacity += crate::cost::Load(2);
        }
    }
    for seed in 0..100 {
        let mut instance = gap::tests::tiny(seed);
        let Some((_, steps)) =
            certify(&instance, gap::Plan::default(), settings(seed), |i, p, s| i.solve(p, s))
        else {
            continue;
        };
        for _ in 0..2 {
            tally.attack(&instance, &steps, gap::tests::brute_force(&instance), seed);
            instance.values[0][0] = Cost(seed as i64);
        }
    }
    tally.assert_has(&["Bound", "Branch", "Fix"]);
}
