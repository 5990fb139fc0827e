//! The constant-time prices against routes that are costed from scratch.

use rand::Rng;

use super::cross::Cross;
use super::*;
use crate::cost::Load;
use crate::run::random;
use crate::solver::fleet::tests::{tiny_instance, with_atlas};

/// Tries every choice of directions.
fn best_cost(atlas: &Atlas, route: &[Service]) -> Cost {
    let directed = |choice: usize| {
        let flip = |(i, &s): (usize, &Service)| if choice >> i & 1 == 1 { s.reversed() } else { s };
        atlas.cost(&route.iter().enumerate().map(flip).collect::<Vec<_>>())
    };
    (0..1 << route.len()).map(directed).min().unwrap()
}

#[test]
fn a_draft_knows_its_cost_and_overload_through_steps_and_roll_backs() {
    for seed in 0..300 {
        with_atlas(&tiny_instance(seed, 12), |atlas, _| {
            let (mut chain, fleet) = (Chain::of_fleet(atlas, random(seed, 0)), atlas.fleet);
            for _ in 0..30 {
                chain.step(chain.temperature(0.0), |_, _| ());
                let routes = chain.draft.routes();
                let mut served: Vec<_> = routes.iter().flatten().map(|s| s.task).collect();
                served.sort_unstable();
                assert!(served.into_iter().eq(fleet.tasks()) && routes.len() <= fleet.most_routes);
                assert_eq!(chain.draft.cost, atlas.total_cost(&routes), "seed {seed}");
                assert_eq!(chain.draft.cost, routes.iter().map(|r| best_cost(atlas, r)).sum());
                let overloads =
                    routes.iter().map(|r| (fleet.load(r) - fleet.capacity).max(Load::ZERO));
                assert_eq!(chain.draft.is_feasible(), overloads.sum::<Load>() == Load::ZERO);
            }
        });
    }
}

#[test]
fn a_cross_costs_what_it_predicts() {
    let mut predictions = 0;
    for seed in 0..300 {
        with_atlas(&tiny_instance(seed, 14), |atlas, _| {
            let (mut draft, mut random) =
                (Chain::of_fleet(atlas, random(seed, 0)).draft, random(seed, 1));
            for _ in 0..20 {
                let cross =
                    Cross::near(&mut draft, random.random_range(atlas.fleet.tasks()), &mut random);
                let (before, rise) = (draft.cost, cross.rise(&draft));
                cross.apply(&mut draft);
                assert_eq!(draft.cost, atlas.total_cost(&draft.routes()));
                assert!(rise.is_none_or(|rise| before + rise == draft.cost), "seed {seed}");
                predictions += rise.iter().len();
            }
        });
    }
    assert!(predictions > 500);
}
