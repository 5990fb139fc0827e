//! Reactive tabu search over itineraries, with the paper's parameters.

use rustc_hash::FxHashMap;

use super::{Itinerary, Move, Objective};
use crate::graph::{Arc, Network, Vertex};
use crate::parameters::parameters;
use crate::run::{Random, Stopped};

parameters! {
    /// The search of Pham, Deville, Do and Ho. Tenures are counted in steps.
    struct Parameters ("tabu") {
        /// An itinerary has this many trees.
        trees: usize = 3, in 1..=100;
        /// The tenure starts at the number of vertices divided by this.
        shortest_divisor: usize = 10, in 1..=10_000;
        /// The search restarts once it exceeds the number of vertices divided by this.
        longest_divisor: usize = 3, in 1..=10_000;
        /// It grows by the number of vertices divided by this.
        increment_divisor: usize = 4, in 1..=10_000;
        /// It does so after as many steps without a record as there are vertices, divided by this.
        patience_divisor: usize = 5, in 1..=10_000;
    }
}

/// The best walk between two vertices that so many `steps` find, with its value. The objective must be
/// that of the empty walk.
///
/// The tabu tenure grows while the search finds nothing better, and past its maximum the search
/// restarts. Each neighbourhood is explored up to its first improving move.
pub(crate) fn reactive_tabu_search<O: Objective + Clone>(
    network: &Network,
    ends: [Vertex; 2],
    objective: &O,
    steps: usize,
    random: &mut Random,
    poll: impl Fn() -> Result<(), Stopped>,
) -> Result<(i64, Vec<Arc>), Stopped> {
    let parameters = Parameters::get();
    let part = |divisor: usize| (network.order() / divisor).max(1);
    let shortest = part(parameters.shortest_divisor);
    let longest = part(parameters.longest_divisor);
    let increment = part(parameters.increment_divisor);
    let patience = part(parameters.patience_divisor);
    let mut best = (i64::MAX, Vec::new());
    let mut step = 0;
    while step < steps {
        let mut itinerary =
            Itinerary::random(network, ends, parameters.trees, objective.clone(), random);
        let neighbourhoods = itinerary.moves();
        let mut tabu_since: FxHashMap<Move, usize> = FxHashMap::default();
        let mut tenure = shortest;
        // The best value since the restart, and the steps since that or the tenure changed.
        let mut record = i64::MAX;
        let mut stable = 0;
        while step < steps && tenure <= longest.max(shortest) {
            poll()?;
            step += 1;
            let now = itinerary.objective.value();
            if now < best.0 {
                best = (now, itinerary.walk());
            }
            stable = if now < record { 0 } else { stable + 1 };
            record = record.min(now);
            if stable > patience {
                tenure += increment;
                stable = 0;
            }
            let mut chosen: Option<(i64, Move)> = None;
            for moves in &neighbourhoods {
                for &candidate in moves {
                    let Some(value) = itinerary.value_after(candidate) else { continue };
                    let is_free =
                        || tabu_since.get(&candidate).is_none_or(|&since| step > since + tenure);
                    let is_cheapest = chosen.is_none_or(|(least, _)| value < least);
                    // A tabu move is allowed if it leads to the best walk of all.
                    if (is_cheapest || value < now) && (value < best.0 || is_free()) {
                        if is_cheapest {
                            chosen = Some((value, candidate));
                        }
                        if value < now {
                            break;
                        }
                    }
                }
            }
            let Some((_, chosen)) = chosen else { break };
            tabu_since.insert(itinerary.apply(chosen, random), step);
        }
    }
    Ok(best)
}
