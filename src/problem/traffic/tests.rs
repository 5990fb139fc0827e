//! Seeded rules for tiny networks, and the state graph against the checker.

use rand::Rng;
use rand::seq::IndexedRandom;

use super::{States, UTurn};
use crate::cost::Cost;
use crate::graph::{Arc, Graph, Network, vertex_set};
use crate::problem::map::Frame;
use crate::problem::streets::Streets;
use crate::problem::{Closure, Route};
use crate::run::{Random, random};

/// Gives the streets some of each kind of rule: directions, costs, listed turns, U-turns, sideways
/// turns and banned sequences. No cost is above `dearest`, unless the network has it.
pub(crate) fn add_random_rules(streets: &mut Streets, dearest: i64, random: &mut Random) {
    let network = streets.network.clone();
    let cost = |random: &mut Random| Cost(random.random_range(0..=dearest));
    if random.random_bool(0.75) {
        for edge in network.edges() {
            let least = Some(network.cost(edge));
            let other = match random.random_range(0..10) {
                0..3 => None,
                3..6 => Some(network.cost(edge) + cost(random)),
                _ => least,
            };
            streets.rules.costs.push(if random.random_bool(0.5) {
                [least, other]
            } else {
                [other, least]
            });
        }
    }
    streets.rules.u_turn = match random.random_range(0..4) {
        0 => UTurn::Banned,
        1 => UTurn::Priced(cost(random)),
        _ => UTurn::Free,
    };
    if random.random_bool(0.15) {
        let place = |_| [(); 2].map(|()| random.random_range(0.0..100.0));
        streets.map.positions = (0..network.order()).map(place).collect();
        streets.map.frame = Some(Frame::Plane);
        streets.rules.sideways = [cost(random), cost(random)];
    }
    for _ in 0..random.random_range(0..2) * random.random_range(0..2 * network.size()) {
        let walk = random_walk(streets, random.random_range(2..=4), random);
        match Vec::from_iter(walk.iter().map(|arc| arc.number()))[..] {
            [] | [_] => {}
            [before, after] => {
                streets
                    .rules
                    .listed
                    .insert([before, after], random.random_bool(0.5).then(|| cost(random)));
            }
            ref sequence => _ = streets.rules.sequences.insert(sequence.to_vec()),
        }
    }
}

/// A walk of open arcs, which is shorter than `length` if it gets stuck.
fn random_walk(streets: &Streets, length: usize, random: &mut Random) -> Vec<Arc> {
    let mut at = random.random_range(0..streets.network.order());
    let step = |_| {
        let arc = *Vec::from_iter(streets.exits(at)).choose(random)?;
        at = arc.to;
        Some(arc)
    };
    (0..length).map_while(step).collect()
}

fn streets(order: usize, edges: &[(usize, usize)]) -> Streets {
    let mut network = Network::with_order(order);
    for &(u, v) in edges {
        network.add_edge(u, v, Cost(10));
    }
    Streets::plain(
        (0..order).map(|v| v.to_string()).collect(),
        network,
        vertex_set(edges.len(), []),
    )
}

#[test]
fn the_state_graph_has_a_walk_exactly_if_the_checker_accepts_it_and_at_its_cost() {
    let mut legal = 0;
    for seed in 0..2000 {
        let mut random = random(seed, 0);
        let edges = [(); 5].map(|()| (random.random_range(0..3), random.random_range(0..3)));
        let mut streets = streets(3, &edges);
        add_random_rules(&mut streets, 9, &mut random);
        let states = States::of(&streets);
        let graph = states.digraph();
        let walk = random_walk(&streets, 6, &mut random);
        let drive = |(state, so_far): (usize, Cost), arc: &Arc| {
            let turns = graph.exits(state).filter(|exit| states.transitions[exit.0].arc.is_none());
            let mut entries =
                turns.map(|(_, entry, cost)| (entry, cost)).chain([(state, Cost::ZERO)]);
            entries.find_map(|(entry, turn)| {
                let mut exits = graph.exits(entry);
                let (_, to, cost) =
                    exits.find(|exit| states.transitions[exit.0].arc == Some(arc.number()))?;
                Some((to, so_far + turn + cost))
            })
        };
        let Some(first) = walk.first() else { continue };
        let driven = walk.iter().try_fold((first.from, Cost::ZERO), drive);

        let route = Route {
            steps: walk.iter().map(|&arc| streets.step(arc, false)).collect(),
            stops: Vec::new(),
        };
        let mut violations = Vec::new();
        let cost = streets.trace(&route, Closure::Open, &mut violations).cost;
        let expected = cost.filter(|_| violations.is_empty());
        assert_eq!(driven.map(|(_, cost)| cost.0.into()), expected, "seed {seed}");
        legal += usize::from(expected.is_some());
    }
    assert!((500..1800).contains(&legal), "{legal}");
}

#[test]
fn a_banned_u_turn_is_open_only_where_no_other_turn_is() {
    let mut streets = streets(3, &[(0, 1), (1, 2), (0, 0)]);
    streets.rules.u_turn = UTurn::Banned;
    let [first, second, round] = [0, 1, 2].map(|edge| streets.network.arc(edge));
    let u_turn = |streets: &Streets, arc: Arc| streets.turn(arc, arc.reversed());
    assert_eq!(
        [first, second, round].map(|arc| u_turn(&streets, arc)),
        [None, Some(Cost::ZERO), None]
    );
    assert_eq!(streets.turn(round, round), Some(Cost::ZERO));

    streets.rules.listed.insert([first.number(), second.number()], None);
    assert_eq!(u_turn(&streets, first), Some(Cost::ZERO));
    streets.rules.listed.insert([round.number(), round.reversed().number()], Some(Cost(4)));
    streets.rules.u_turn = UTurn::Priced(Cost(7));
    assert_eq!([second, round].map(|arc| u_turn(&streets, arc)), [Some(Cost(7)), Some(Cost(4))]);
}

#[test]
fn what_cannot_be_entered_and_what_cannot_be_left_are_told_apart() {
    // A one-way street leads in from 2, and another out to 3, from where a two-way one goes on.
    let mut streets = streets(5, &[(0, 1), (0, 1), (2, 0), (1, 3), (3, 4)]);
    let [one_way, two_way] = [[Some(Cost(10)), None], [Some(Cost(10)); 2]];
    streets.rules.costs = vec![two_way, two_way, one_way, one_way, two_way];
    let drivable = streets.drivable();
    assert_eq!(Vec::from_iter(drivable.arcs.ones()), [0, 1, 2, 3]);
    assert_eq!(Vec::from_iter(drivable.unreachable.ones()), [2]);
    assert_eq!(Vec::from_iter(drivable.inescapable.ones()), [3, 4]);
}
