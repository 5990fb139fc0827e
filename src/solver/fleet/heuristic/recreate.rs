//! Inserts tasks one by one where each adds least, overlooking a place now and then.

use std::cmp::Reverse;

use rand::Rng;
use rand::seq::SliceRandom;

use super::draft::{Draft, Limit};
use super::trip::{Stop, approach};
use crate::run::Random;
use crate::solver::fleet::tasks::Task;

/// The chance of overlooking a better place.
const BLINK: f64 = 0.01;
/// In a trip of more tasks than this, only the places beside so many nearest count and, if it
/// has room, those at its ends.
const SHORT: usize = 25;
const NEAREST: usize = 20;
/// With more trips than this, only the places beside the nearest count in all that are unchanged.
const MANY_TRIPS: usize = 60;

/// Inserts the tasks, in one of several orders. Gives up, with false, once the score passes `limit`:
/// no insertion lowers it.
pub(super) fn recreate(
    draft: &mut Draft,
    tasks: &mut [Task],
    penalty: f64,
    limit: f64,
    random: &mut Random,
) -> bool {
    let atlas = draft.atlas;
    let remoteness = |&task: &Task| atlas.remoteness(task);
    tasks.shuffle(random);
    match random.random_range(0..11) {
        0..4 => tasks.sort_by_key(|&task| Reverse(atlas.fleet.demands[task])),
        4..6 => tasks.sort_by_key(|task| Reverse(remoteness(task))),
        6 => tasks.sort_by_key(remoteness),
        _ => {}
    }
    let mut spare = draft.spare_trip();
    for &task in tasks.iter() {
        let room = limit - draft.score(penalty) - atlas.costs[task].as_f64();
        let Some((trip, position)) = cheapest_gap(draft, task, spare, penalty, room, random) else {
            return false;
        };
        draft.splice(trip, position..position, &[task]);
        if spare == Some(trip) {
            spare = draft.spare_trip();
        }
    }
    true
}

/// The trip and the position at which a task adds least deadheading and penalty, if below `room`.
fn cheapest_gap(
    draft: &Draft,
    task: Task,
    spare: Option<usize>,
    penalty: f64,
    room: f64,
    random: &mut Random,
) -> Option<(usize, usize)> {
    let atlas = draft.atlas;
    let (p, q) = (atlas.row(atlas.ends[task][0]), atlas.row(atlas.ends[task][1]));
    let (demand, saving) = (atlas.fleet.demands[task], atlas.costs[task].as_f64());
    let between = |a: &Stop, b: &Stop| {
        let forth = approach(p, a.ends, a.before) + approach(q, b.ends, b.after);
        forth.min(approach(q, a.ends, a.before) + approach(p, b.ends, b.after))
    };
    // What the task's load costs a trip, wherever it goes.
    let fine = |index: usize| match draft.limit {
        Limit::Load(capacity) => {
            penalty * (draft.trips[index].load + demand - capacity).min(demand).0.max(0) as f64
        }
        Limit::Length(_) => 0.0,
    };
    let (mut least, mut best) = (room, None);
    let mut consider = |index: usize, fine: f64, positions: std::ops::Range<usize>| {
        // At best the task takes the place of deadheading along its own edge.
        if fine - saving >= least {
            return;
        }
        let trip = &draft.trips[index];
        let (mut base, mut free) = (fine - trip.deadheading().as_f64(), f64::INFINITY);
        if let Limit::Length(length) = draft.limit {
            base -= penalty * draft.excess(trip) as f64;
            free = (length - trip.cost() + trip.deadheading()).as_f64() - saving;
        }
        let pairs = trip.stops[positions.start - 1..positions.end].windows(2);
        for (pair, position) in pairs.zip(positions) {
            let deadheading = between(&pair[0], &pair[1]).as_f64();
            let rise = base + deadheading + penalty * (deadheading - free).max(0.0);
            if rise < least && (best.is_none() || !random.random_bool(BLINK)) {
                (least, best) = (rise, Some((index, position)));
            }
        }
    };
    let mut has_long = false;
    for &index in &draft.changed {
        let length = draft.trips[index].len();
        if length <= SHORT && (length > 0 || spare == Some(index)) {
            consider(index, fine(index), 1..length + 2);
        }
    }
    let is_crowded = draft.trips.len() > MANY_TRIPS;
    if let Some(index) = spare.filter(|_| is_crowded) {
        consider(index, fine(index), 1..2);
    }
    for (index, trip) in draft.trips.iter().enumerate().take_while(|_| !is_crowded) {
        let length = trip.len();
        if length > SHORT {
            has_long = true;
            if fine(index) == 0.0 || draft.changed.contains(&index) {
                consider(index, fine(index), 1..2);
                consider(index, fine(index), length + 1..length + 2);
            }
        } else if (length > 0 || spare == Some(index)) && !draft.changed.contains(&index) {
            consider(index, fine(index), 1..length + 2);
        }
    }
    if has_long || is_crowded {
        for place in atlas.neighbours[task]
            .iter()
            .filter_map(|&other| draft.places[other as Task])
            .take(NEAREST)
        {
            let (index, position) = (place.trip as usize, place.position as usize);
            if is_crowded || draft.trips[index].len() > SHORT {
                consider(index, fine(index), position..position + 2);
            }
        }
    }
    best
}
