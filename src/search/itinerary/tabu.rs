//! Reactive tabu search over itineraries, with the paper's parameters.

use rustc_hash::FxHashMap;

use super::{Itinerary, Move, Objective};
use crate::graph::{Arc, Network, Vertex};
use crate::run::{Random, Stopped};

const TREES: usize = 3;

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
    let [shortest, longest, increment, patience] =
        [10, 3, 4, 5].map(|share| (network.order() / share).max(1));
    let (mut best, mut step) = ((i64::MAX, Vec::new()), 0);
    while step < steps {
        let mut itinerary = Itinerary::random(network, ends, TREES, objective.clone(), random);
        let (neighbourhoods, mut tabu_since) =
            (itinerary.moves(), FxHashMap::<Move, usize>::default());
        let (mut tenure, mut record, mut stable) = (shortest, i64::MAX, 0);
        while step < steps && tenure <= longest.max(shortest) {
            poll()?;
            step += 1;
            let now = itinerary.objective.value();
            if now < best.0 {
                best = (now, itinerary.walk());
            }
            (record, stable) = (record.min(now), if now < record { 0 } else { stable + 1 });
            if stable > patience {
                (tenure, stable) = (tenure + increment, 0);
            }
            let mut chosen: Option<(i64, Move)> = None;
            for moves in &neighbourhoods {
                for &candidate in moves {
                    let Some(value) = itinerary.value_after(candidate) else { continue };
                    let is_free =
                        || tabu_since.get(&candidate).is_none_or(|&since| step > since + tenure);
                    if (chosen.is_none_or(|chosen| value < chosen.0) || value < now)
                        && (value < best.0 || is_free())
                    {
                        chosen =
                            chosen.filter(|chosen| chosen.0 <= value).or(Some((value, candidate)));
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
