//! Timing, bound and search against brute force, on seeded tiny instances.

use rand::Rng;

use super::resources::TimeWarp;
use super::*;
use crate::cost::{Cost, Decimal};
use crate::problem::vrptw::{DEPOT, Definition, Site};
use crate::search::vlsn::Resource;
use crate::solver::tests::{briefly, is_sound_and_best, text};

fn tiny(seed: u64) -> Instance {
    let mut random = crate::run::random(seed, 1);
    let mut file = "TINY\n9 10\n0 4 4 0 2 50 0\n".to_owned();
    for id in 1..=random.random_range(0..=5) {
        let [x, y, demand, ready, width, service] =
            [9, 9, 5, 36, 12, 6].map(|most| random.random_range(0..most));
        file += &format!("{id} {x} {y} {demand} {ready} {} {service}\n", ready + width);
    }
    let definition =
        [Definition::hard(), Definition::type1(), Definition::type3(10)][seed as usize % 3].clone();
    let definition = definition.decimals(0).max_wait([0, 10, 100][random.random_range(0..3)]);
    Instance::parse("tiny".into(), &text(&file), &definition).unwrap()
}

/// Every order of every subset of the customers.
fn routes(instance: &Instance) -> Vec<Vec<Site>> {
    let mut all = vec![Vec::new()];
    for next in 0.. {
        let Some(route) = all.get(next).cloned() else { break };
        let others = instance.customers().filter(|site| !route.contains(site));
        all.extend(others.map(|site| [&route[..], &[site]].concat()));
    }
    all
}

/// Whether a route can keep its windows, by trying every whole time for every visit.
fn can_be_timed(instance: &Instance, route: &[Site]) -> bool {
    let mut at = DEPOT;
    let mut times = vec![instance.windows[DEPOT].open];
    for &site in route.iter().chain(&[DEPOT]) {
        let wait = if at == DEPOT || site == DEPOT { Cost(1000) } else { instance.max_wait };
        let is_reached = |start: &Cost| {
            times.iter().any(|&time| {
                (Cost::ZERO..=wait).contains(&(*start - time - instance.lead(at, site)))
            })
        };
        let window = instance.windows[site];
        times = (window.open.0..=window.close.0).map(Cost).filter(is_reached).collect();
        at = site;
    }
    !times.is_empty()
}

#[test]
fn warp_and_timing_agree_with_trying_all_times() {
    for seed in 0..150 {
        let instance = tiny(seed);
        let warp = TimeWarp(&instance);
        for route in routes(&instance) {
            let is_feasible = can_be_timed(&instance, &route);
            let cut_at = |cut: usize| {
                let mut head = warp.depot();
                for site in &route[..cut] {
                    head = warp.append(head, site - 1);
                }
                let mut tail = warp.depot();
                for site in route[cut..].iter().rev() {
                    tail = warp.prepend(site - 1, tail);
                }
                warp.join(head, tail)
            };
            assert!(
                (0..=route.len()).all(|cut| cut_at(cut) == cut_at(0)),
                "seed {seed}: {route:?}"
            );
            assert_eq!(cut_at(0) == 0, is_feasible, "seed {seed}: {route:?}");
            let schedule = instance.schedule(&[route.iter().map(Site::to_string).collect()]);
            let faults = instance.check(&schedule).violations;
            let is_on_time =
                faults.iter().all(|fault| fault.contains("visited") || fault.contains("load"));
            assert_eq!(is_on_time, is_feasible, "seed {seed}: {route:?} {faults:?}");
            if is_feasible {
                assert!(
                    schedule.late_or_early
                        <= instance.narrow(route.iter().copied(), &mut Vec::new())
                );
            }
        }
    }
}

#[test]
fn the_fewest_vehicles_lie_between_bound_and_cost() {
    let mut found = 0;
    let mut proved = 0;
    for seed in 0..300 {
        let instance = tiny(seed);
        let load = |route: &[Site]| {
            route.iter().map(|&site| instance.demands.amounts[site].0).sum::<i64>()
        };
        let good =
            routes(&instance).into_iter().filter(|r| load(r) <= 10 && can_be_timed(&instance, r));
        let good: Vec<usize> =
            good.map(|route| route.iter().map(|site| 1 << (site - 1)).sum()).collect();
        let mut fewest = vec![Some(0)];
        for set in 1..1usize << instance.customers().len() {
            let parts = good.iter().filter(|&&part| part != 0 && part & set == part);
            fewest.push(parts.filter_map(|part| Some(fewest[set ^ part]? + 1)).min());
        }
        let outcome = instance.solve(&Plan::default(), &briefly(seed)).unwrap();
        let optimum = fewest.pop().flatten().map(|vehicles: i64| Decimal::from(vehicles));
        assert_eq!(optimum.is_none(), outcome.message.is_some(), "seed {seed}");
        found += usize::from(is_sound_and_best(&outcome, optimum, seed));
        proved += usize::from(optimum > Some(1.into()) && outcome.lower_bound == optimum);
    }
    assert!(found >= 298 && proved > 30, "{found} {proved}");
}
