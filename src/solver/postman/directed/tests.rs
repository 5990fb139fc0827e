//! Every method against brute force, on seeded tiny networks with traffic rules.

use std::collections::{BTreeSet, HashSet};

use rand::Rng;

use super::*;
use crate::cost::{Cost, Decimal, Unit};
use crate::graph::{Arc, Network, vertex_set};
use crate::problem::postman::Definition;
use crate::problem::streets::Streets;
use crate::problem::traffic::UTurn;
use crate::problem::traffic::tests::add_random_rules;
use crate::run::{Scoreboard, Status, random};
use crate::solver::postman::CutFamily;

/// Any of the three problems, with any ends and any rules. It has loops, parallel edges and zero costs.
pub(crate) fn tiny_instance(seed: u64, most_edges: usize) -> Instance {
    let mut random = random(seed, 2);
    let size = random.random_range(1..=most_edges).max(random.random_range(1..=most_edges));
    let mut network = Network::with_order(random.random_range(1 + size / 4..=1 + 2 * size / 3));
    let dearest: i64 = [2, 9, 9, 100, 1_000_000_000][random.random_range(0..5)];
    for _ in 0..size {
        let [u, v] = [(); 2].map(|()| random.random_range(0..network.order()));
        network.add_edge(u, v, Cost(random.random_range(0..=dearest)));
    }
    let required = vertex_set(size, network.edges().filter(|_| random.random_bool(0.45)));
    let definition = match random.random_range(0..7) {
        0 | 1 => Definition::cpp(),
        2 | 3 => Definition::rpp(),
        4 => Definition::ccpp_covers("listed"),
        5 => Definition::ccpp_alpha(2).required_only(),
        _ => Definition::ccpp_alpha(random.random_range(1..=2)),
    };
    let [start, end] = [(); 2].map(|()| network.ends(random.random_range(0..size)).1.to_string());
    let definition = match random.random_range(0..9) {
        0 | 1 => definition.depot(start),
        2 => definition.between(start, end),
        3 => definition.starting_at(start),
        4 => definition.ending_at(end),
        5 => definition.open(),
        _ => definition,
    };
    let definition =
        if size < 7 && random.random_bool(0.3) { definition.both_sides() } else { definition };
    let listed =
        (0..size).map(|_| (0..size).filter(|_| random.random_bool(0.25)).collect()).collect();
    let ids = (0..network.order()).map(|vertex| vertex.to_string()).collect();
    let mut streets = Streets::plain(ids, network, required);
    add_random_rules(&mut streets, dearest, &mut random);
    if random.random_bool(0.3) {
        streets.keep_largest_component();
    }
    Instance::new("tiny".into(), streets, &definition, listed).unwrap()
}

/// A street plan with one-way streets that is large enough for regions and for branching.
pub(crate) fn town(seed: u64, order: usize) -> Instance {
    let mut streets = Streets::random(order, 0.3, seed);
    streets.make_one_way(0.3, seed);
    streets.rules.u_turn = [UTurn::Free, UTurn::Banned, UTurn::Priced(Cost(70))][seed as usize % 3];
    streets.keep_largest_component();
    let definition = match seed % 4 {
        0 => Definition::cpp(),
        1 => Definition::ccpp_alpha(2),
        _ => Definition::rpp(),
    };
    let definition = if seed.is_multiple_of(5) { definition.open() } else { definition };
    Instance::new("town".into(), streets, &definition, Vec::new()).unwrap()
}

/// Shortest paths over (the last three arcs, the sides covered so far). It knows nothing of states, and
/// assumes nothing about how often an arc is driven.
pub(crate) fn brute_force(instance: &Instance) -> Option<Decimal> {
    let streets = &instance.streets;
    let network = instance.network();
    let mut coverage = instance.coverage();
    let mask = |sides: Vec<usize>| sides.into_iter().fold(0u32, |mask, side| mask | 1 << side);
    let covers = Vec::from_iter(network.arcs().map(|arc| mask(coverage.sides(arc))));
    let all = mask(instance.sides().ones().collect());
    if all == 0 && instance.depot.zip(instance.end).is_none() {
        return Some(0.into());
    }
    let memory = if streets.rules.sequences.is_empty() { 1 } else { 3 };
    // What driving an arc after these costs, and the last arcs then.
    let drive = |last: &[usize], arc: Arc| {
        let turn = last
            .last()
            .map_or(Some(Cost::ZERO), |&before| streets.turn(network.numbered(before), arc))?;
        let driven = [last, &[arc.number()]].concat();
        let is_legal = !streets.rules.sequences.iter().any(|banned| driven.ends_with(banned));
        is_legal.then_some((
            turn + streets.cost(arc)?,
            driven[driven.len().saturating_sub(memory)..].to_vec(),
        ))
    };
    let search = |history: &[usize], firsts: Vec<Arc>, is_goal: &dyn Fn(&[usize]) -> bool| {
        let step = |last: &[usize], arc: Arc, so_far: Cost, covered: u32| {
            drive(last, arc)
                .map(|(cost, last)| (so_far + cost, covered | covers[arc.number()], last))
        };
        let mut queue = BTreeSet::from_iter(
            firsts.into_iter().filter_map(|arc| step(history, arc, Cost::ZERO, 0)),
        );
        let mut seen = HashSet::new();
        while let Some((cost, covered, last)) = queue.pop_first() {
            if covered == all && is_goal(&last) {
                return Some(cost);
            } else if seen.insert((covered, last.clone())) {
                let exits = network.arcs_from(network.numbered(last[last.len() - 1]).to);
                queue.extend(exits.filter_map(|arc| step(&last, arc, cost, covered)));
            }
        }
        None
    };
    let head = |last: &[usize]| network.numbered(last[last.len() - 1]).to;
    let best = if instance.is_open || instance.depot.is_some() {
        let end = if instance.is_open { instance.end } else { instance.depot };
        let firsts =
            network.arcs().filter(|arc| instance.depot.is_none_or(|depot| depot == arc.from));
        search(&[], firsts.collect(), &|last| end.is_none_or(|end| end == head(last)))
    } else {
        // A cyclic walk ends with the arcs that it starts after. One of them covers the first side.
        let mut histories = Vec::from_iter(network.arcs().map(|arc| vec![arc.number()]));
        for _ in 1..memory {
            let longer = |last: &Vec<usize>| {
                Vec::from_iter(
                    network.arcs_from(head(last)).filter_map(|arc| Some(drive(last, arc)?.1)),
                )
            };
            histories = histories.iter().flat_map(longer).collect();
        }
        histories.retain(|last| covers[last[memory - 1]] >> all.trailing_zeros() & 1 == 1);
        let round = |last: &Vec<usize>| {
            search(last, network.arcs_from(head(last)).collect(), &|end| end == last)
        };
        histories.iter().filter_map(round).min()
    };
    best.map(|cost| Unit::WHOLE.express(cost))
}

/// Solves, and holds the result against the checker.
fn checked(instance: &Instance, plan: &Plan, settings: &Settings) -> Outcome<Routes> {
    let outcome = instance.solve(plan, settings).unwrap();
    assert_eq!(outcome.internal_error, None);
    if let Some(routes) = &outcome.solution {
        let check = instance.check(routes);
        assert_eq!((check.violations, check.objective), (Vec::new(), outcome.objective));
    }
    outcome
}

#[test]
fn the_exact_methods_equal_brute_force() {
    let mut infeasible = 0;
    for seed in 0..1200 {
        let instance = tiny_instance(seed, 8);
        let optimum = brute_force(&instance);
        let status = if optimum.is_some() { Status::Optimal } else { Status::Infeasible };
        infeasible += usize::from(optimum.is_none());
        for (method, threads) in [(Method::Auto, 1 + seed as usize % 2), (Method::BranchAndCut, 1)]
        {
            let plan = Plan::default().method(method).reduce(seed % 3 > 0);
            let plan = if seed % 5 == 0 { plan.cuts([]) } else { plan };
            let outcome = checked(&instance, &plan, &Settings::default().threads(threads));
            assert_eq!((outcome.status, outcome.objective), (status, optimum), "seed {seed}");
        }
    }
    assert!((100..600).contains(&infeasible), "{infeasible}");
}

/// A heuristic's walk would hide a wrong prune, so this tree starts without any.
#[test]
fn the_tree_alone_equals_brute_force() {
    for seed in 2000..2600 {
        let instance = tiny_instance(seed, 8);
        let posed = pose(&instance);
        let optimum = brute_force(&instance);
        let Ok((circuit, _)) = posed.circuit(true, || Ok(())) else {
            assert_eq!(optimum, None, "seed {seed}");
            continue;
        };
        if circuit.covering.cover_sets.is_empty() {
            continue;
        }
        let settings = Settings::default().threads(1);
        let board = instance.board(&settings, |walk| posed.arcs(walk));
        let (_, bound) = exact::solve_part(&circuit, None, &settings, &board, &mut |_| ());
        let bound = (bound != NO_WALK).then(|| Unit::WHOLE.express(bound - instance.way_home().0));
        assert_eq!(bound, optimum, "seed {seed}");
    }
}

#[test]
fn the_compact_model_equals_brute_force() {
    for seed in 0..120 {
        let instance = tiny_instance(seed, 4);
        if let Some(optimum) = brute_force(&instance).filter(|&optimum| optimum < 10_000.into()) {
            let settings = Settings::default();
            let board = Scoreboard::new(&settings, Unit::WHOLE, |(): &()| Ok(Cost::MAX_EDGE));
            let model = instance.compact_model(seed % 2 == 0).unwrap();
            model.solve(&board, Default::default(), |_| Some(())).unwrap();
            assert_eq!(board.finish().lower_bound, Some(optimum), "seed {seed}");
        }
    }
}

#[test]
fn the_heuristic_gives_no_bound_and_the_optimum() {
    for seed in 0..300 {
        let instance = tiny_instance(seed, 8);
        let settings = Settings::default().threads(1).iterations(600);
        let outcome = checked(&instance, &Plan::default().method(Method::Heuristic), &settings);
        assert_eq!(
            (outcome.lower_bound, outcome.objective),
            (None, brute_force(&instance)),
            "seed {seed}"
        );
    }
}

#[test]
fn a_walk_comes_back_at_its_own_cost_as_an_initial_one() {
    for seed in 0..600 {
        let instance = tiny_instance(seed, 9);
        let settings = Settings::default().threads(1).iterations(0);
        let plan = Plan::default().method(Method::Heuristic);
        let outcome = checked(&instance, &plan, &settings);
        let Some(routes) = outcome.solution else { continue };
        let posed = pose(&instance);
        let again = instance.steps(&posed.arcs(&posed.walk_of(&routes)));
        assert_eq!(instance.check(&again), instance.check(&routes), "seed {seed}");
    }
}

/// The cuts of each family would cut off the optimum of the others if they were wrong.
#[test]
fn all_choices_of_cuts_prove_the_same_optimum_in_towns() {
    let mut zero_half = Decimal::default();
    for seed in 0..24 {
        let instance = town(seed, 45);
        let settings = Settings::default().threads(1);
        let optimum = |families: &[CutFamily]| {
            let plan = Plan::default().method(Method::BranchAndCut).cuts(families.iter().copied());
            checked(&instance, &plan, &settings)
        };
        let all = optimum(CutFamily::ALL);
        let few = optimum(&[CutFamily::Cover, CutFamily::Parity]);
        assert_eq!((all.status, all.objective), (Status::Optimal, few.objective), "seed {seed}");
        zero_half =
            zero_half.plus(all.statistics.get("zero-half_cuts").copied().unwrap_or_default());
    }
    assert!(zero_half > 20.into(), "{zero_half}");
}

#[test]
fn each_optimum_has_a_certificate_that_verifies() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("walk.cert");
    let instances =
        (0..400).map(|seed| tiny_instance(seed, 10)).chain((0..24).map(|seed| town(seed, 45)));
    for (number, instance) in instances.enumerate() {
        let plan = Plan::default().method(Method::BranchAndCut).certificate(&path);
        let plan = if number % 4 == 0 && number < 400 { plan.cuts([]) } else { plan };
        let outcome = checked(&instance, &plan, &Settings::default().threads(1));
        if outcome.status == Status::Optimal {
            let verification = instance.verify(&path).unwrap();
            assert_eq!(
                (&verification.failure, verification.lower_bound),
                (&None, outcome.objective),
                "{number}"
            );
            assert!(verification.is_optimal(), "{number}");
        }
    }
}

#[test]
fn reordering_leaves_no_more_u_turns_than_an_undirected_walk_needs() {
    for seed in 0..60 {
        let streets = Streets::random(60, 0.4, seed);
        let definition = if seed % 2 == 0 { Definition::cpp() } else { Definition::rpp() };
        let instance = Instance::new("town".into(), streets, &definition, Vec::new()).unwrap();
        let outcome = checked(&instance, &Plan::default(), &Settings::default().threads(1));
        let steps = &outcome.solution.unwrap().routes[0].steps;
        let turns = steps.iter().zip(steps.iter().cycle().skip(1));
        let u_turns = turns.filter(|(before, after)| before.edge == after.edge).count();
        // By Kotzig's theorem, only an edge with most of the traversals at a junction forces one.
        let forced_at = |id: &String| {
            let here =
                Vec::from_iter(steps.iter().filter(|step| [&step.from, &step.to].contains(&id)));
            let most = here
                .iter()
                .map(|one| here.iter().filter(|other| other.edge == one.edge).count())
                .max();
            (2 * most.unwrap_or(0)).saturating_sub(here.len()) / 2
        };
        assert_eq!(
            u_turns,
            instance.streets.ids.iter().map(forced_at).sum::<usize>(),
            "seed {seed}"
        );
    }
}
