//! Every method against brute force, on seeded tiny instances.

use rand::Rng;

use super::*;
use crate::cost::Decimal;
use crate::format::gap::parse;
use crate::problem::gap::Definition;
use crate::solver::tests::{all_assignments, assert_proves, briefly, is_sound_and_best, text};

pub(crate) fn tiny(seed: u64) -> Instance {
    let mut random = crate::run::random(seed, 1);
    let agents = random.random_range(1..=4);
    let jobs = random.random_range(1..=6);
    let mut numbers = |count: usize, most: usize| -> String {
        (0..count).map(|_| format!("{} ", random.random_range(0..=most) as f64 / 2.0)).collect()
    };
    let tables = [
        numbers(agents * jobs, 30),
        numbers(agents * jobs, 9),
        numbers(agents, 10 * jobs / agents),
    ];
    let definition =
        if seed.is_multiple_of(2) { Definition::minimize() } else { Definition::maximize() };
    let file = text(&format!("{agents} {jobs}\n{}", tables.join("\n")));
    parse(&file, "tiny", &definition).unwrap().remove(0)
}

pub(crate) fn brute_force(instance: &Instance) -> Option<Decimal> {
    let all = all_assignments(instance.jobs.len(), instance.agents().len());
    let checks = all.map(|agents| instance.check(&instance.jobs.assignment(&agents)));
    let values = checks.filter(|check| check.is_feasible()).filter_map(|check| check.objective);
    if instance.is_maximising { values.max() } else { values.min() }
}

#[test]
fn exact_methods_equal_brute_force() {
    let mut infeasible = 0;
    for seed in 0..300 {
        let instance = tiny(seed);
        let optimum = brute_force(&instance);
        let plan = Plan::default().method(if seed % 4 < 2 { Method::Auto } else { Method::Mip });
        assert_proves(&instance.solve(&plan, &briefly(seed)).unwrap(), optimum, seed);
        infeasible += usize::from(optimum.is_none() && instance.infeasibility().is_none());
    }
    assert!(infeasible > 0);
}

#[test]
fn the_heuristic_nearly_always_finds_the_optimum() {
    let found = (0..300).filter(|&seed| {
        let instance = tiny(seed);
        let optimum = brute_force(&instance);
        let outcome = instance.solve(&Plan::default().method(Method::Vlsn), &briefly(seed));
        is_sound_and_best(&outcome.unwrap(), optimum, seed)
    });
    assert!(found.count() >= 294);
}

/// Weights near 10¹⁰, with capacities that some assignment fills to the last unit or just passes.
fn heavy(seed: u64) -> Instance {
    let mut random = crate::run::random(seed, 2);
    let agents = random.random_range(2..=3);
    let jobs = random.random_range(3..=7);
    let mut table = |least: i64, most: i64| -> Vec<i64> {
        (0..agents * jobs).map(|_| random.random_range(least..=most)).collect()
    };
    let costs = table(1, if seed.is_multiple_of(3) { 10_000_000_000 } else { 30 });
    let weights = table(if seed.is_multiple_of(2) { 1 } else { 9_999_999_990 }, 10_000_000_000);
    let mut capacities: Vec<i64> = (0..agents).map(|_| random.random_range(-1..=3)).collect();
    for job in 0..jobs {
        let agent = random.random_range(0..agents);
        capacities[agent] += weights[agent * jobs + job];
    }
    let numbers = costs.iter().chain(&weights).chain(&capacities);
    let numbers: String = numbers.map(|number| format!("{} ", number.max(&0))).collect();
    let file = text(&format!("{agents} {jobs}\n{numbers}"));
    parse(&file, "heavy", &Definition::minimize()).unwrap().remove(0)
}

/// Given the weights as they are or merely scaled, HiGHS cuts off the optimum for the listed seeds.
#[test]
fn large_weights_that_just_fit_give_the_optimum() {
    for seed in (0..40).chain([109, 565, 1131, 1157, 1291, 2086, 2680]) {
        let instance = heavy(seed);
        let plan = Plan::default().method(Method::Mip);
        let outcome = instance.solve(&plan, &Settings::default().threads(1)).unwrap();
        assert_proves(&outcome, brute_force(&instance), seed);
    }
}
