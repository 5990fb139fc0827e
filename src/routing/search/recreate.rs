//! Greedy insertion with blinks: each task goes where it adds least, but a place is overlooked now
//! and then.

use std::cmp::Reverse;
use std::ops::Range;

use rand::Rng;
use rand::seq::SliceRandom;

use super::insertion::Insertion;
use super::parameters::Parameters;
use super::penalty::Penalties;
use super::solution::{Place, WorkingSolution};
use crate::routing::Task;
use crate::routing::distances::DistanceMatrix;
use crate::run::Random;

/// Inserts all the tasks. Gives up, with false, once the penalised cost would pass `threshold`, since
/// no further insertion lowers it.
pub(super) fn recreate(
    solution: &mut WorkingSolution,
    tasks: &mut [Task],
    penalties: &Penalties,
    threshold: f64,
    random: &mut Random,
) -> bool {
    sort_randomly(solution.matrix, tasks, random);
    let mut spare = solution.spare_route();
    for &task in tasks.iter() {
        let insertion = Insertion::new(solution.matrix, task);
        let score = solution.cost.as_f64() + penalties.of(solution.excess);
        let mut search = PlaceSearch {
            solution,
            penalties,
            blink: Parameters::get().blink,
            least_rise: threshold - score - insertion.cost.as_f64(),
            insertion,
            best: None,
            random,
        };
        search.try_promising_places(task, spare);
        let Some(place) = search.best else { return false };
        solution.insert(place, task);
        if spare == Some(place.route()) {
            spare = solution.spare_route();
        }
    }
    true
}

/// Chooses among the paper's four orders, with its weights of 4, 2, 1 and 4.
fn sort_randomly(matrix: &DistanceMatrix, tasks: &mut [Task], random: &mut Random) {
    tasks.shuffle(random);
    match random.random_range(0..11) {
        0..4 => tasks.sort_by_key(|&task| Reverse(matrix.data.demands[task])),
        4..6 => tasks.sort_by_key(|&task| Reverse(matrix.remoteness(task))),
        6 => tasks.sort_by_key(|&task| matrix.remoteness(task)),
        _ => {}
    }
}

/// The search for the best place for one task.
struct PlaceSearch<'a> {
    solution: &'a WorkingSolution<'a>,
    penalties: &'a Penalties,
    insertion: Insertion<'a>,
    /// A better place is overlooked with this chance.
    blink: f64,
    /// A place has to add less deadheading and penalty than this.
    least_rise: f64,
    best: Option<Place>,
    random: &'a mut Random,
}

impl PlaceSearch<'_> {
    /// Tries all places in short routes, and those beside the task's neighbours in the others. Of the
    /// empty routes, only `spare` is tried.
    #[inline]
    fn try_promising_places(&mut self, task: Task, spare: Option<usize>) {
        let parameters = Parameters::get();
        let WorkingSolution { routes, changed, places, matrix, .. } = self.solution;
        let is_long = |index: usize| routes[index].len() > parameters.short_route;
        let is_usable = |index: usize| routes[index].len() > 0 || spare == Some(index);

        // The ruined routes come first, as their good places rule out most others.
        for &index in changed {
            if !is_long(index) && is_usable(index) {
                self.try_places(index, 1..routes[index].len() + 2);
            }
        }
        let is_crowded = routes.len() > parameters.many_routes;
        let mut has_long = false;
        if !is_crowded {
            for (index, route) in routes.iter().enumerate() {
                if is_long(index) {
                    has_long = true;
                    if self.overload(index) == 0.0 || changed.contains(&index) {
                        self.try_places(index, 1..2);
                        self.try_places(index, route.len() + 1..route.len() + 2);
                    }
                } else if is_usable(index) && !changed.contains(&index) {
                    self.try_places(index, 1..route.len() + 2);
                }
            }
        } else if let Some(index) = spare {
            self.try_places(index, 1..2);
        }
        if has_long || is_crowded {
            let served = matrix.neighbours[task].iter().filter_map(|&other| places[other as Task]);
            for place in served.take(parameters.near_tasks) {
                if is_crowded || is_long(place.route()) {
                    self.try_places(place.route(), place.position()..place.position() + 2);
                }
            }
        }
    }

    #[inline]
    fn overload(&self, index: usize) -> f64 {
        self.insertion.overload(&self.solution.routes[index], &self.solution.limits, self.penalties)
    }

    #[inline(always)]
    fn try_places(&mut self, index: usize, positions: Range<usize>) {
        let overload = self.overload(index);
        // At best the task takes the place of deadheading along its own edge.
        if overload - self.insertion.cost.as_f64() >= self.least_rise {
            return;
        }
        let route = &self.solution.routes[index];
        let rise = self.insertion.rise(route, overload, &self.solution.limits, self.penalties);
        let pairs = route.stops[positions.start - 1..positions.end].windows(2);
        for (pair, position) in pairs.zip(positions) {
            let rise = rise.with(self.insertion.between(&pair[0], &pair[1]));
            if rise < self.least_rise
                && (self.best.is_none() || !self.random.random_bool(self.blink))
            {
                self.least_rise = rise;
                self.best = Some(Place::new(index, position));
            }
        }
    }
}
