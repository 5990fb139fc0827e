//! Predicted changes against walks that are counted from scratch.

use rand::Rng;

use super::*;
use crate::cost::Cost;
use crate::run::random;

/// Tells any two ways of counting the edges apart.
#[derive(Clone, Default)]
struct Fingerprint(i64);

impl Objective for Fingerprint {
    fn count(&mut self, edge: Edge, times: i32) {
        self.0 += i64::from(times) << (2 * edge);
    }

    fn value(&self) -> i64 {
        self.0
    }
}

#[test]
fn every_move_gives_a_walk_with_the_predicted_edges() {
    let mut made = 0;
    for seed in 0..300 {
        let mut random = random(seed, 0);
        let mut network = Network::with_order(random.random_range(1..10));
        for _ in 0..random.random_range(1..20) {
            let [u, v] = [(); 2].map(|()| random.random_range(0..network.order()));
            network.add_edge(u, v, Cost::ZERO);
        }
        let mut itinerary =
            Itinerary::random(&network, [0, 0], 3, Fingerprint::default(), &mut random);
        let moves = itinerary.moves().concat();
        for _ in 0..60 {
            let step = *moves.choose(&mut random).unwrap();
            let Some(predicted) = itinerary.value_after(step) else { continue };
            itinerary.apply(step, &mut random);
            let walk = itinerary.walk();
            let end = walk.iter().try_fold(0, |at, arc| (arc.from == at).then_some(arc.to));
            let mut counted = Fingerprint::default();
            for arc in &walk {
                counted.count(arc.edge, 1);
            }
            assert_eq!(
                (end, counted.0, itinerary.objective.0),
                (Some(0), predicted, predicted),
                "seed {seed}"
            );
            made += 1;
        }
    }
    assert!(made > 3000);
}
