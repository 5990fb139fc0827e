//! Joins two nearby tasks by exchanging the tails of their routes, or by reversing part of one.
//!
//! Routes that meet at a vertex can do so for nothing, which moves more load than a string can.

use rand::Rng;

use super::draft::{Draft, Place};
use super::trip::approach;
use crate::cost::Cost;
use crate::run::Random;
use crate::solver::fleet::tasks::Task;

const NEAREST: usize = 10;

/// Cuts two trips behind these positions. With `is_flipped` it joins the two beginnings and the two
/// endings, and otherwise each beginning to the other ending.
#[derive(Clone, Copy)]
pub(super) struct Cross {
    cuts: [Place; 2],
    is_flipped: bool,
}

impl Cross {
    /// Joins `task` to one of its nearest or, if that is itself, splits its route there.
    pub fn near(draft: &mut Draft, task: Task, random: &mut Random) -> Cross {
        let near = &draft.atlas.neighbours[task];
        let other = near[random.random_range(0..near.len().min(NEAREST))] as Task;
        let mut cuts = [task, other].map(|task| draft.places[task].expect("every task is served"));
        let sides: [bool; 2] = random.random();
        cuts.iter_mut()
            .zip(sides)
            .for_each(|(cut, is_before)| cut.position -= u32::from(is_before));
        if other == task
            && let Some(spare) = draft.spare_trip()
        {
            cuts[1] = Place { trip: spare as u32, position: 0 };
        }
        Cross { cuts, is_flipped: sides[0] == sides[1] }
    }

    /// What it adds to the cost, unless it stays within one trip.
    pub fn rise(self, draft: &Draft) -> Option<Cost> {
        let [(a, head_a, tail_a), (b, head_b, tail_b)] = self.cuts.map(|cut| {
            let trip = &draft.trips[cut.trip as usize];
            let [last, first] = [0, 1].map(|offset| trip.stops[cut.position as usize + offset]);
            (trip.deadheading(), (last.ends, last.before), (first.ends, first.after))
        });
        let pairs = match self.is_flipped {
            true => [(head_a, head_b), (tail_a, tail_b)],
            false => [(head_a, tail_b), (head_b, tail_a)],
        };
        let joined = pairs.map(|((ends, labels), other)| {
            let by_end =
                |end: usize| labels[end] + approach(draft.atlas.row(ends[end]), other.0, other.1);
            by_end(0).min(by_end(1))
        });
        (self.cuts[0].trip != self.cuts[1].trip).then(|| joined[0] + joined[1] - a - b)
    }

    pub fn apply(self, draft: &mut Draft) {
        let [(a, i), (b, j)] = self.cuts.map(|cut| (cut.trip as usize, cut.position as usize));
        let [tasks_a, tasks_b]: [Vec<Task>; 2] =
            [a, b].map(|trip| draft.trips[trip].tasks().collect());
        let reversed = |tasks: &[Task]| tasks.iter().rev().copied().collect::<Vec<_>>();
        if a == b {
            draft.splice(a, i.min(j) + 1..i.max(j) + 1, &reversed(&tasks_a[i.min(j)..i.max(j)]));
        } else if self.is_flipped {
            draft.splice(a, i + 1..tasks_a.len() + 1, &reversed(&tasks_b[..j]));
            draft.splice(b, 1..j + 1, &reversed(&tasks_a[i..]));
        } else {
            draft.splice(a, i + 1..tasks_a.len() + 1, &tasks_b[j..]);
            draft.splice(b, j + 1..tasks_b.len() + 1, &tasks_a[i..]);
        }
    }
}
