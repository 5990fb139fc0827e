//! The 2-opt* move, which exchanges the tails of two routes. Within one route it is 2-opt.
//!
//! Routes that meet at a vertex can exchange their tails for nothing, and that moves more load than
//! a string can.

use rand::Rng;

use super::parameters::Parameters;
use super::solution::{Place, WorkingSolution};
use crate::cost::Cost;
use crate::routing::Task;
use crate::routing::distances::ModePair;
use crate::run::Random;

/// A move that cuts routes in two places, and joins the parts the other way.
#[derive(Clone, Copy)]
pub(super) struct TwoOptStar {
    /// Each cut lies behind the stop at its place.
    cuts: [Place; 2],
    /// If set, the two beginnings are joined, and so are the two endings. One of each then runs
    /// backwards. Otherwise each beginning is joined to the other ending.
    is_reversing: bool,
}

impl TwoOptStar {
    /// The move that reverses a route between two cuts.
    pub fn within_route(cuts: [Place; 2]) -> TwoOptStar {
        debug_assert_eq!(cuts[0].route(), cuts[1].route());
        TwoOptStar { cuts, is_reversing: true }
    }

    /// A move that joins `task` to one of its nearest or, if that is itself, splits its route there.
    /// In a directed graph a reversal is seldom cheap, so there it is chosen only now and then.
    pub fn near(solution: &mut WorkingSolution, task: Task, random: &mut Random) -> Option<Self> {
        let near = &solution.matrix.neighbours[task];
        let reach = near.len().min(Parameters::get().two_opt_reach);
        let other = near[random.random_range(0..reach)] as Task;
        let may_reverse = solution.matrix.data.graph.is_symmetric()
            || random.random_bool(Parameters::get().reversal_share);
        let mut is_before: [bool; 2] = random.random();
        if !may_reverse {
            is_before[1] = !is_before[0];
        }
        let mut cuts = [(task, is_before[0]), (other, is_before[1])].map(|(task, is_before)| {
            let place = solution.places[task].expect("every task is served");
            Place::new(place.route(), place.position() - usize::from(is_before))
        });
        if other == task
            && let Some(spare) = solution.spare_route()
        {
            cuts[1] = Place::new(spare, 0);
        }
        let is_possible = may_reverse || cuts[0].route() != cuts[1].route();
        is_possible.then_some(TwoOptStar { cuts, is_reversing: is_before[0] == is_before[1] })
    }

    /// What it adds to the cost. Within one route, or backwards in a directed graph, that is not known in
    /// constant time. With several terminals it is an estimate.
    pub fn rise(self, solution: &WorkingSolution) -> Option<Cost> {
        let is_symmetric = solution.matrix.data.graph.is_symmetric();
        if self.cuts[0].route() == self.cuts[1].route() || (self.is_reversing && !is_symmetric) {
            return None;
        }
        let [(head_a, tail_a, old_a), (head_b, tail_b, old_b)] = self.cuts.map(|cut| {
            let route = &solution.routes[cut.route()];
            (&route.stops[cut.position()], &route.stops[cut.position() + 1], route.deadheading())
        });
        let matrix = solution.matrix;
        let new = if self.is_reversing {
            head_a.join(matrix, &head_b.mirrored()) + tail_a.mirrored().join(matrix, tail_b)
        } else {
            head_a.join(matrix, tail_b) + head_b.join(matrix, tail_a)
        };
        Some(new - old_a - old_b)
    }

    pub fn apply(self, solution: &mut WorkingSolution) {
        let [(a, i), (b, j)] = self.cuts.map(|cut| (cut.route(), cut.position()));
        let [tasks_a, tasks_b] = [a, b].map(|route| Vec::from_iter(solution.routes[route].pairs()));
        let reversed = |tasks: &[ModePair]| Vec::from_iter(tasks.iter().rev().copied());
        if a == b {
            let (first, last) = (i.min(j), i.max(j));
            solution.splice(a, first + 1..last + 1, &reversed(&tasks_a[first..last]));
        } else if self.is_reversing {
            solution.splice(a, i + 1..tasks_a.len() + 1, &reversed(&tasks_b[..j]));
            solution.splice(b, 1..j + 1, &reversed(&tasks_a[i..]));
        } else {
            solution.splice(a, i + 1..tasks_a.len() + 1, &tasks_b[j..]);
            solution.splice(b, j + 1..tasks_b.len() + 1, &tasks_a[i..]);
        }
    }
}
