//! Greedy insertion with blinks: each task goes where it adds least, but a place is overlooked now
//! and then.

use std::cmp::Reverse;
use std::ops::Range;

use rand::Rng;
use rand::seq::SliceRandom;

use super::insertion::Insertion;
use super::parameters::Parameters;
use super::penalty::Penalties;
use super::route::Stop;
use super::solution::{Place, WorkingSolution};
use crate::cost::Load;
use crate::routing::Task;
use crate::routing::distances::{DistanceMatrix, ModePair, Site};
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
        let matrix = solution.matrix;
        let score = solution.cost.as_f64() + penalties.of(solution.excess);
        let insertion = Insertion::new(matrix, task);
        let mut search = PlaceSearch {
            solution,
            penalties,
            blink: Parameters::get().blink,
            least_rise: threshold - score - insertion.cost.as_f64(),
            pair: task,
            insertion,
            best: None,
            random,
        };
        for pair in matrix.pairs_of(task) {
            if pair != task {
                (search.pair, search.insertion) = (pair, Insertion::new(matrix, pair));
            }
            search.try_promising_places(task, spare);
        }
        let Some(Choice { place, pair, toggles }) = search.best else { return false };
        if toggles {
            solution.toggle(place);
        }
        solution.insert(place, pair);
        if spare == Some(place.route()) {
            spare = solution.spare_route();
        }
    }
    // With several terminals or with trips, a rise is only an estimate.
    solution.cost.as_f64() + penalties.of(solution.excess) <= threshold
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

/// How a task is inserted.
struct Choice {
    place: Place,
    pair: ModePair,
    /// If it is set, the stop after the task is toggled.
    toggles: bool,
}

/// The search for the best place for one task.
struct PlaceSearch<'a> {
    solution: &'a WorkingSolution<'a>,
    penalties: &'a Penalties,
    /// This is the pair of modes that is being tried.
    pair: ModePair,
    insertion: Insertion<'a>,
    /// A better place is overlooked with this chance.
    blink: f64,
    /// A place has to add less deadheading and penalty than this.
    least_rise: f64,
    best: Option<Choice>,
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
                    if matrix.data.graph.has_sites()
                        || self.overload(index) == 0.0
                        || changed.contains(&index)
                    {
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
        let data = self.solution.matrix.data;
        if data.terminals.len() > 1 && self.solution.routes[index].len() == 0 {
            return self.try_terminals(index);
        } else if data.graph.has_sites() {
            return self.try_places_in_trips(index, positions);
        }
        let overload = self.overload(index);
        if overload - self.insertion.saving >= self.least_rise {
            return;
        }
        let route = &self.solution.routes[index];
        let rise = self.insertion.rise(route, overload, &self.solution.limits, self.penalties);
        let pairs = route.stops[positions.start - 1..positions.end].windows(2);
        for (pair, position) in pairs.zip(positions) {
            self.consider(
                rise.with(self.insertion.between(&pair[0], &pair[1])),
                index,
                position,
                false,
            );
        }
    }

    /// Tries an empty route from each terminal.
    #[inline(never)]
    fn try_terminals(&mut self, index: usize) {
        let WorkingSolution { routes, limits, matrix, .. } = self.solution;
        let rise = self.insertion.rise(&routes[index], 0.0, limits, self.penalties);
        for terminal in matrix.data.terminal_numbers().map(|number| Stop::depot(number as Site)) {
            self.consider(rise.with(self.insertion.between(&terminal, &terminal)), index, 1, false);
        }
    }

    /// Tries places where the task may also end a trip, or take over the start of one.
    #[inline(never)]
    fn try_places_in_trips(&mut self, index: usize, positions: Range<usize>) {
        let WorkingSolution { routes, limits, matrix, .. } = self.solution;
        let route = &routes[index];
        let rise = self.insertion.rise(route, 0.0, limits, self.penalties);
        let unloading = matrix.data.graph.unloading_cost.as_f64();
        for position in positions {
            let (loads, starts_trip) =
                (route.trips.around(position), route.trips.starts_at(position));
            // Within a trip, a toggle or a new trip means one more unloading.
            let may_unload = starts_trip
                || unloading - self.insertion.saving
                    < self.least_rise
                        + self.penalties.load
                            * (loads[0] + loads[1] - limits.capacity).max(Load::ZERO).as_f64();
            if !may_unload && self.insertion.starts_trip {
                continue;
            }
            let (previous, next) = (&route.stops[position - 1], &route.stops[position]);
            for toggles in [false, true]
                .into_iter()
                .take(1 + usize::from(may_unload && position <= route.len()))
            {
                let Some((overload, more)) =
                    self.insertion.trip_overload(loads, starts_trip, toggles, limits.capacity)
                else {
                    continue;
                };
                let penalty = self.penalties.load * overload.as_f64();
                if more < 0
                    || penalty + f64::from(more) * unloading - self.insertion.saving
                        < self.least_rise
                {
                    let deadheading = match toggles {
                        true => self.insertion.between(previous, &next.toggled(matrix)),
                        false => self.insertion.between(previous, next),
                    };
                    self.consider(rise.with(deadheading) + penalty, index, position, toggles);
                }
            }
        }
    }

    #[inline(always)]
    fn consider(&mut self, rise: f64, index: usize, position: usize, toggles: bool) {
        if rise < self.least_rise && (self.best.is_none() || !self.random.random_bool(self.blink)) {
            self.least_rise = rise;
            self.best =
                Some(Choice { place: Place::new(index, position), pair: self.pair, toggles });
        }
    }
}
