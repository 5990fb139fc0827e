//! The bound and the search against brute force, on seeded tiny instances.

use rand::Rng;

use super::*;
use crate::problem::exams::Definition;
use crate::solver::tests::{all_assignments, briefly, is_sound_and_best, text};

#[test]
fn the_optimum_lies_between_bound_and_cost() {
    let mut found = 0;
    let mut positive_bounds = 0;
    let mut refuted = 0;
    for seed in 0..300 {
        let mut random = crate::run::random(seed, 1);
        let mut student = || {
            (0..random.random_range(1..=4))
                .map(|_| format!("{} ", random.random_range(1..=5)))
                .collect()
        };
        let students: Vec<String> = (0..=seed % 7).map(|_| student()).collect();
        let periods = random.random_range(2..=6);
        let days = [random.random_range(1..=5), random.random_range(0..=3)];
        let definition = Definition::periods(periods).days(days).seats(random.random_range(3..=9));
        let instance =
            Instance::parse("tiny".into(), &text(&students.join("\n")), &definition).unwrap();
        let checks = all_assignments(instance.exams.len(), periods)
            .map(|to| instance.check(&instance.exams.assignment(&to)));
        let optimum =
            checks.filter(|check| check.is_feasible()).filter_map(|check| check.objective).min();
        let outcome =
            instance.solve(&Plan::default().compositional(seed % 3 > 0), &briefly(seed)).unwrap();
        found += usize::from(is_sound_and_best(&outcome, optimum, seed));
        positive_bounds += usize::from(outcome.lower_bound > Some(0.into()));
        refuted += usize::from(outcome.message.is_some());
    }
    assert!(
        found >= 294 && positive_bounds > 50 && refuted > 20,
        "{found} {positive_bounds} {refuted}"
    );
}
