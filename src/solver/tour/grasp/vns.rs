//! The paper's local search: variable neighbourhood search over 1-, 2- and 3-DropAdd, then 2-opt.

use rand::seq::{IndexedRandom, SliceRandom};

use super::{Grasp, Parameters};
use crate::graph::Vertex;
use crate::run::Stopped;
use crate::solver::tour::cycle::Cycle;

impl<'a> Grasp<'a> {
    /// Shakes a feasible tour in ever larger neighbourhoods, and starts again from the smallest
    /// after each gain.
    pub(super) fn search(&mut self, best: &mut Cycle<'a>) -> Result<(), Stopped> {
        let &Parameters { patience, most_dropped, .. } = Parameters::get();
        let mut failures = 0;
        while failures < patience * most_dropped {
            let mut shaken = best.clone();
            let count = 1 + failures % most_dropped;
            let dropped: Vec<Vertex> =
                best.vertices().choose_multiple(&mut self.random, count).copied().collect();
            self.drop_add(&mut shaken, &dropped);
            let descended = self.descend(&mut shaken);
            failures += 1;
            if shaken.cost() < best.cost() {
                *best = shaken;
                failures = 0;
            }
            descended?;
        }
        self.two_opt(best)
    }

    /// Variable neighbourhood descent. To keep a pass quadratic, it drops consecutive vertices.
    fn descend(&mut self, cycle: &mut Cycle<'a>) -> Result<(), Stopped> {
        let mut trial = cycle.clone();
        let mut count = 1;
        while count <= Parameters::get().most_dropped.min(cycle.len()) {
            let before = cycle.cost();
            for first in cycle.vertices().to_vec() {
                self.board.poll()?;
                if !cycle.visits(first) {
                    continue;
                }
                let string = std::iter::successors(Some(first), |&vertex| Some(cycle.next(vertex)));
                let dropped: Vec<Vertex> = string.take(count.min(cycle.len())).collect();
                self.drop_add(&mut trial, &dropped);
                if trial.cost() < cycle.cost() {
                    cycle.copy_from(&trial);
                } else {
                    trial.copy_from(cycle);
                }
            }
            count = if cycle.cost() < before { 1 } else { count + 1 };
        }
        Ok(())
    }

    /// Removes vertices, puts the forced ones back, and covers each open set by a random other one.
    fn drop_add(&mut self, cycle: &mut Cycle, dropped: &[Vertex]) {
        let add = |cycle: &mut Cycle, vertex| {
            cycle.insert(vertex, cycle.cheapest_insertion(vertex).after)
        };
        for &vertex in dropped {
            cycle.remove(vertex);
        }
        let mut forced: Vec<Vertex> =
            dropped.iter().copied().filter(|&v| !self.reduced.is_optional(v)).collect();
        forced.shuffle(&mut self.random);
        for vertex in forced {
            add(cycle, vertex);
        }
        for set in dropped.iter().flat_map(|&vertex| self.reduced.sets_of[vertex].ones()) {
            if !cycle.is_covered(set) {
                let members = &self.reduced.cover_sets[set];
                let others: Vec<Vertex> =
                    members.iter().copied().filter(|v| !dropped.contains(v)).collect();
                add(cycle, *others.choose(&mut self.random).unwrap_or(&members[0]));
            }
        }
        if cycle.len() == 0 {
            add(cycle, dropped[0]);
        }
    }

    /// Makes improving 2-opt moves until there is none.
    fn two_opt(&self, cycle: &mut Cycle) -> Result<(), Stopped> {
        let cost = |u, v| self.reduced.cost(u, v);
        let vertices = cycle.vertices().to_vec();
        loop {
            let before = cycle.cost();
            for &a in &vertices {
                self.board.poll()?;
                for &c in vertices.iter().filter(|&&c| c != a) {
                    let b = cycle.next(a);
                    let d = cycle.next(c);
                    if cost(a, c) + cost(b, d) < cost(a, b) + cost(c, d) {
                        cycle.exchange([a, b, c, d]);
                    }
                }
            }
            if cycle.cost() == before {
                return Ok(());
            }
        }
    }
}
