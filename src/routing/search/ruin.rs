//! The two ways to remove tasks that lie near each other: in strings, or by their distance alone.

use rand::Rng;

use super::parameters::Parameters;
use super::solution::{Place, WorkingSolution};
use crate::cost::Cost;
use crate::routing::Task;
use crate::run::Random;

/// Adjacent string removal: takes one string from each of several routes that pass near `seed`, and
/// adds its tasks to `removed`.
pub(super) fn remove_strings(
    solution: &mut WorkingSolution,
    seed: Task,
    removed: &mut Vec<Task>,
    random: &mut Random,
) {
    let parameters = Parameters::get();
    let mean_length = solution.places.len() as f64 / solution.routes.len() as f64;
    let longest = mean_length.clamp(1.0, parameters.longest_string);
    let most_strings = 4.0 * parameters.mean_removed / (1.0 + longest) - 1.0;
    let strings = 1 + (random.random::<f64>() * most_strings) as usize;
    let mut ruined = Vec::with_capacity(strings);
    for &task in &solution.matrix.neighbours[seed] {
        let Some(place) = solution.places[task as Task] else { continue };
        // A route that unloads on its way stands for several.
        if !ruined.contains(&place.route()) || solution.matrix.data.graph.has_sites() {
            remove_string(solution, place, longest, removed, random);
            ruined.push(place.route());
            if ruined.len() == strings {
                break;
            }
        }
    }
}

/// Removes a string that holds this place. A split string spares a run of tasks in its middle.
fn remove_string(
    solution: &mut WorkingSolution,
    place: Place,
    longest: f64,
    removed: &mut Vec<Task>,
    random: &mut Random,
) {
    let parameters = Parameters::get();
    let size = solution.routes[place.route()].len();
    let length = (1 + (random.random::<f64>() * longest.min(size as f64)) as usize).min(size);
    let mut spared = 0;
    if length > 1 && length < size && random.random_bool(parameters.split_share) {
        spared = 1;
        while length + spared < size && random.random_bool(parameters.spare_another) {
            spared += 1;
        }
    }
    let span = length + spared;
    let earliest = (place.position() + 1).saturating_sub(span).max(1);
    let first = random.random_range(earliest..=place.position().min(size + 1 - span));
    let front = if spared > 0 { random.random_range(1..length) } else { length };
    for positions in [first + front + spared..first + span, first..first + front] {
        if !positions.is_empty() {
            solution.remove(place.route(), positions, removed);
        }
    }
}

/// Radial removal: takes the `count` served tasks that are nearest to a site, given the distances
/// `from` it, and adds them to `removed`.
pub(super) fn remove_nearest(
    solution: &mut WorkingSolution,
    from: &[Cost],
    count: usize,
    removed: &mut Vec<Task>,
) {
    let mut nearest = Least::new(count);
    for (index, route) in solution.routes.iter().enumerate() {
        for position in 1..=route.len() {
            nearest.offer(route.stops[position].distance(from), (index, position));
        }
    }
    let mut places = nearest.into_items();
    places.sort_unstable();
    // Later runs go first, so that the positions of the earlier ones hold.
    for run in places.chunk_by(|a, b| (a.0, a.1 + 1) == *b).rev() {
        let (route, first) = run[0];
        solution.remove(route, first..first + run.len(), removed);
    }
}

/// Keeps the few items with the least costs among those that it is offered.
pub(super) struct Least<T> {
    /// It keeps this many, which is at least 1.
    count: usize,
    /// They are sorted by cost, and of equal ones the earlier comes first.
    kept: Vec<(Cost, T)>,
}

impl<T> Least<T> {
    pub fn new(count: usize) -> Self {
        Least { count, kept: Vec::with_capacity(count + 1) }
    }

    #[inline]
    pub fn offer(&mut self, cost: Cost, item: T) {
        if self.kept.len() < self.count || cost < self.kept[self.count - 1].0 {
            self.kept.insert(self.kept.partition_point(|known| known.0 <= cost), (cost, item));
            self.kept.truncate(self.count);
        }
    }

    pub fn into_items(self) -> Vec<T> {
        self.kept.into_iter().map(|(_, item)| item).collect()
    }
}
