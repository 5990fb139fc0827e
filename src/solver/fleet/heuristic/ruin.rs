//! Removes strings of tasks from routes that pass near each other (Christiaens and Vanden Berghe).

use rand::Rng;

use super::draft::{Draft, Place};
use crate::run::Random;
use crate::solver::fleet::tasks::Task;

const MEAN_REMOVED: f64 = 12.0;
const LONGEST_STRING: f64 = 6.0;
/// The chance that the run which a string spares goes on.
const SPARE_ANOTHER: f64 = 0.9;

/// Takes strings around `seed` out of the draft, and adds their tasks to `removed`.
pub(super) fn ruin(draft: &mut Draft, seed: Task, removed: &mut Vec<Task>, random: &mut Random) {
    let mean_length = draft.places.len() as f64 / draft.trips.len() as f64;
    let longest = mean_length.clamp(1.0, LONGEST_STRING);
    let most_strings = 4.0 * MEAN_REMOVED / (1.0 + longest) - 1.0;
    let strings = 1 + (random.random::<f64>() * most_strings) as usize;
    let mut ruined = [u32::MAX; 2 * MEAN_REMOVED as usize];
    let mut count = 0;
    for &task in &draft.atlas.neighbours[seed] {
        let Some(place) = draft.places[task as Task] else { continue };
        if !ruined[..count].contains(&place.trip) {
            remove_string(draft, place, longest, removed, random);
            ruined[count] = place.trip;
            count += 1;
            if count == strings {
                break;
            }
        }
    }
}

/// Half of the strings leave a run of their tasks in the route.
fn remove_string(
    draft: &mut Draft,
    place: Place,
    longest: f64,
    removed: &mut Vec<Task>,
    random: &mut Random,
) {
    let (trip, position) = (place.trip as usize, place.position as usize);
    let size = draft.trips[trip].len();
    let length = (1 + (random.random::<f64>() * longest.min(size as f64)) as usize).min(size);
    let mut spared = 0;
    if length > 1 && length < size && random.random_bool(0.5) {
        spared = 1;
        while length + spared < size && random.random_bool(SPARE_ANOTHER) {
            spared += 1;
        }
    }
    let span = length + spared;
    let first = random
        .random_range((position + 1).saturating_sub(span).max(1)..=position.min(size + 1 - span));
    let front = if spared > 0 { random.random_range(1..length) } else { length };
    for positions in [first + front + spared..first + span, first..first + front] {
        if !positions.is_empty() {
            removed.extend(
                draft.trips[trip].stops[positions.clone()].iter().map(|stop| stop.task as Task),
            );
            draft.splice(trip, positions, &[]);
        }
    }
}
