//! Finds violated combs near known ones, by moving single vertices in and out of their sets.
//!
//! Along a path of whole edges a move changes nothing, so the search walks across plateaus, and
//! never undoes a move.

use rand::Rng;

use super::comb::{comb, disentangle};
use super::cut::Cut;
use super::support::Support;
use crate::graph::{Vertex, VertexSet, vertex_set};
use crate::mip::MARGIN;
use crate::problem::tour::Tour;
use crate::run::{Random, Scoreboard, Stopped};

/// A search ends after this many moves in a row without a better comb.
const PATIENCE: usize = 20;

pub(super) fn separate(
    support: &Support,
    seeds: &[&Cut],
    enough: usize,
    random: &mut Random,
    board: &Scoreboard<Tour>,
) -> Result<Vec<Cut>, Stopped> {
    let adjacent = support.graph.adjacency();
    let mut cuts = Vec::new();
    for sets in seeds.iter().filter_map(|seed| sets_of(support, seed)) {
        board.poll()?;
        if cuts.len() >= enough {
            break;
        }
        let mut sets =
            Search::new(&adjacent, &support.visits, sets).improve(random).into_iter().flatten();
        cuts.extend(sets.next().and_then(|handle| comb(support, handle, sets)));
    }
    Ok(cuts)
}

/// The handle and then the teeth of a comb or blossom.
fn sets_of(support: &Support, cut: &Cut) -> Option<Vec<VertexSet>> {
    let sets: Vec<VertexSet> = match cut {
        Cut::Comb { handle, teeth } => {
            [handle].into_iter().chain(teeth.iter().map(|t| &t.set)).cloned().collect()
        }
        Cut::Blossom { handle, teeth } => {
            let mut teeth = teeth.clone();
            let handle = disentangle(handle.clone(), &mut teeth);
            let teeth = teeth.into_iter().map(|(u, v)| vertex_set(support.visits.len(), [u, v]));
            [handle].into_iter().chain(teeth).collect()
        }
        _ => return None,
    };
    (sets.len() > 3).then_some(sets)
}

const HANDLE: usize = 0;

struct Search<'a> {
    adjacent: &'a [Vec<(Vertex, f64)>],
    visits: &'a [f64],
    /// The handle, then the teeth.
    sets: Vec<VertexSet>,
    tooth_of: Vec<Option<usize>>,
    /// Each is a set and a vertex at its boundary, with what the move adds to the slack.
    moves: Vec<(usize, Vertex, f64)>,
    /// For each set, the vertices that have had their move.
    moved: Vec<VertexSet>,
}

impl<'a> Search<'a> {
    fn new(adjacent: &'a [Vec<(Vertex, f64)>], visits: &'a [f64], sets: Vec<VertexSet>) -> Self {
        let mut tooth_of = vec![None; visits.len()];
        for (index, tooth) in sets.iter().enumerate().skip(1) {
            tooth.ones().for_each(|vertex| tooth_of[vertex] = Some(index));
        }
        let moved = vec![VertexSet::with_capacity(visits.len()); sets.len()];
        Search { adjacent, visits, sets, tooth_of, moves: Vec::new(), moved }
    }

    /// The sets of a comb that is violated, and more so than at the start.
    fn improve(mut self, random: &mut Random) -> Option<Vec<VertexSet>> {
        let mut slack = self.sets.len() as f64 - 2.0;
        for set in 0..self.sets.len() {
            slack -= if set == HANDLE { 0.0 } else { 2.0 * self.evidence(set) };
            for vertex in self.sets[set].ones().collect::<Vec<_>>() {
                for &(other, x) in self.adjacent[vertex].iter() {
                    if !self.sets[set][other] {
                        slack += x;
                        self.offer(set, vertex);
                        self.offer(set, other);
                    }
                }
            }
        }
        let (mut best, mut least, mut since_best) = (None, slack, 0);
        while since_best < PATIENCE {
            let Some((set, vertex, change)) = self.choose(random) else { break };
            let affected = if set == HANDLE { self.tooth_of[vertex] } else { Some(set) };
            let before = affected.map_or(0.0, |tooth| self.evidence(tooth));
            self.toggle(set, vertex);
            self.moved[set].insert(vertex);
            if affected.is_some_and(|tooth| self.evidence(tooth) < before - MARGIN) {
                self.toggle(set, vertex);
                continue;
            }
            slack += change - 2.0 * (affected.map_or(0.0, |tooth| self.evidence(tooth)) - before);
            self.adjacent[vertex].iter().for_each(|&(other, _)| self.offer(set, other));
            since_best += 1;
            if slack < least - MARGIN {
                (least, since_best) = (slack, 0);
                best = (slack < -MARGIN).then(|| self.sets.clone());
            }
        }
        best
    }

    /// w_in + w_out of a tooth.
    fn evidence(&self, tooth: usize) -> f64 {
        let mut greatest = [0.0; 2];
        for vertex in self.sets[tooth].ones() {
            let half = &mut greatest[usize::from(self.sets[HANDLE][vertex])];
            *half = self.visits[vertex].max(*half);
        }
        greatest[0] + greatest[1]
    }

    /// Lists the move, or brings its price up to date.
    fn offer(&mut self, set: usize, vertex: Vertex) {
        let members = &self.sets[set];
        let sign = |other| if members[other] == members[vertex] { 1.0 } else { -1.0 };
        let change = self.adjacent[vertex].iter().map(|&(other, x)| sign(other) * x).sum();
        match self.moves.iter_mut().find(|known| (known.0, known.1) == (set, vertex)) {
            Some(known) => known.2 = change,
            None => self.moves.push((set, vertex, change)),
        }
    }

    /// Takes the cheapest move that keeps the teeth disjoint, with ties broken at random.
    fn choose(&mut self, random: &mut Random) -> Option<(usize, Vertex, f64)> {
        self.moves.retain(|&(set, vertex, _)| !self.moved[set][vertex]);
        let start = random.random_range(0..self.moves.len().max(1));
        let is_free = |&index: &usize| {
            let (set, vertex, _) = self.moves[index];
            set == HANDLE || self.tooth_of[vertex].is_none_or(|tooth| tooth == set)
        };
        let rotated = (start..self.moves.len()).chain(0..start).filter(is_free);
        // Prices lie from −2 to 2, and those that differ by rounding errors tie.
        let cheapest =
            rotated.min_by_key(|&index| ((self.moves[index].2 + 2.0) / MARGIN + 0.5) as u32)?;
        Some(self.moves.swap_remove(cheapest))
    }

    fn toggle(&mut self, set: usize, vertex: Vertex) {
        self.sets[set].toggle(vertex);
        if set != HANDLE {
            self.tooth_of[vertex] = self.sets[set][vertex].then_some(set);
        }
    }
}
