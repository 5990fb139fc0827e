//! Lin-Kernighan search whose steps are 3-opt moves, as Helsgaun proposed.
//!
//! A step removes the edges t1-t2, t3-t4 and t5-t6, and adds t2-t3, t4-t5 and t6-t1. If no step
//! shortens the tour, the most promising is made anyway, and the next removes its edge t6-t1.

use super::LocalSearch;
use crate::cost::Cost;
use crate::graph::Vertex;

/// How a step reconnects the tour.
#[derive(Clone, Copy)]
enum Shape {
    /// The step is one 2-opt move, and stops at t4.
    TwoOpt,
    /// It is two 2-opt moves in a row.
    Chained,
    /// The stretches t2…t6 and t5…t3 are each reversed in place.
    Reversed,
    /// The stretches t2…t5 and t6…t3 change places: an Or-opt move.
    Swapped,
}

/// One link of a chain: a sequential move of two or three edges.
#[derive(Clone, Copy)]
struct Step {
    /// These are t1 to t6. A 2-opt move repeats t3 and t4 as t5 and t6.
    t: [Vertex; 6],
    shape: Shape,
    /// Over the whole chain, the removed edges cost this much more than those added before t6-t1.
    gain: Cost,
}

impl Step {
    /// The 2-opt moves that make the step, in order.
    fn exchanges(&self) -> impl Iterator<Item = [Vertex; 4]> {
        let [t1, t2, t3, t4, t5, t6] = self.t;
        let unused = [t1; 4];
        let (exchanges, count) = match self.shape {
            Shape::TwoOpt => ([[t1, t2, t4, t3], unused, unused], 1),
            Shape::Chained => ([[t1, t2, t4, t3], [t1, t4, t6, t5], unused], 2),
            Shape::Reversed => ([[t1, t2, t6, t5], [t2, t5, t3, t4], unused], 2),
            Shape::Swapped => ([[t1, t2, t3, t4], [t1, t3, t6, t5], [t3, t5, t2, t4]], 3),
        };
        exchanges.into_iter().take(count)
    }

    /// Whether it adds the edge u-v for good. No later step of its chain may remove that.
    fn adds(&self, u: Vertex, v: Vertex) -> bool {
        let [_, t2, t3, t4, t5, _] = self.t;
        [(t2, t3), (t3, t2), (t4, t5), (t5, t4)].contains(&(u, v))
    }
}

impl LocalSearch<'_> {
    /// Makes the first improving chain that starts by removing an edge at `t1`, if there is one.
    pub(super) fn lin_kernighan(&mut self, t1: Vertex) {
        if self.cycle.len() < 4 {
            return;
        }
        let start = self.cycle.cost();
        let mut chain: Vec<Step> = Vec::new();
        let mut undo = Vec::new();
        for mut t2 in [self.cycle.next(t1), self.cycle.previous(t1)] {
            let mut gain = self.reduced.cost(t1, t2);
            while let Some(step) = self.best_step(t1, t2, gain, &chain) {
                self.work += 600 + self.cycle.len() as u64 / 2;
                for [a, b, c, d] in step.exchanges() {
                    self.cycle.exchange([a, b, c, d]);
                    undo.push([a, c, b, d]);
                }
                t2 = step.t[5];
                gain = step.gain;
                debug_assert_eq!(self.cycle.cost(), start - gain + self.reduced.cost(t2, t1));
                chain.push(step);
                if self.cycle.cost() < start {
                    for vertex in chain.iter().flat_map(|step| step.t) {
                        self.wake(vertex);
                    }
                    return;
                }
            }
            self.work += 200;
            while let Some(exchange) = undo.pop() {
                self.cycle.exchange(exchange);
            }
            chain.clear();
        }
    }

    /// The first step that shortens the tour, or else the one that leaves the most gain to go on.
    fn best_step(&self, t1: Vertex, t2: Vertex, gain: Cost, chain: &[Step]) -> Option<Step> {
        let cycle = &self.cycle;
        let cost = |u, v| self.reduced.cost(u, v);
        let forwards = cycle.next(t1) == t2;
        let is_joined = |u, v| cycle.next(u) == v || cycle.previous(u) == v;
        let mut best: Option<Step> = None;
        for (t3, added) in self.candidates(t2, gain).filter(|&(t3, _)| !is_joined(t2, t3)) {
            // Of the two edges at t3, only one lets t4-t1 close a tour.
            for closes in [true, false] {
                let t4 = cycle.step(t3, forwards != closes);
                let gain = gain - added + cost(t3, t4);
                if closes && gain > cost(t4, t1) {
                    return Some(Step { t: [t1, t2, t3, t4, t3, t4], shape: Shape::TwoOpt, gain });
                }
                for (t5, added) in self.candidates(t4, gain) {
                    if t5 == t1 || is_joined(t4, t5) {
                        continue;
                    }
                    let is_inside = cycle.is_between([t2, t5, t3], forwards);
                    let shapes = match (closes, is_inside) {
                        (true, _) => [Some((Shape::Chained, is_inside)), None],
                        (false, true) => [
                            Some((Shape::Swapped, true)),
                            (t5 != t2).then_some((Shape::Reversed, false)),
                        ],
                        (false, false) => continue,
                    };
                    for (shape, onwards) in shapes.into_iter().flatten() {
                        let t6 = cycle.step(t5, forwards == onwards);
                        let gain = gain - added + cost(t5, t6);
                        let step = Step { t: [t1, t2, t3, t4, t5, t6], shape, gain };
                        if gain > cost(t6, t1) {
                            return Some(step);
                        }
                        if best.is_none_or(|best| gain > best.gain)
                            && !chain.iter().any(|made| made.adds(t3, t4) || made.adds(t5, t6))
                        {
                            best = Some(step);
                        }
                    }
                }
            }
        }
        if chain.len() < self.parameters.deepest { best } else { None }
    }
}
