//! Finds violated combs near known ones, by moving single vertices in and out of their sets.
//!
//! Along a path of whole edges a move changes nothing, so the search walks across plateaus, and
//! never undoes a move.

use rand::Rng;

use super::cut::Cut;
use super::support::Support;
use super::teeth::{comb, disentangle};
use crate::graph::{Vertex, VertexSet, vertex_set};
use crate::mip::MARGIN;
use crate::parameters::parameters;
use crate::problem::tour::Tour;
use crate::run::{Random, Scoreboard, Stopped};

parameters! {
    /// How long the search near one comb goes on.
    struct Parameters ("comb_tightening") {
        /// It ends after this many moves in a row without a better comb.
        patience: usize = 20, in 1..=100_000;
    }
}

/// Searches from each seed that is a comb or a blossom, until it has `enough` combs.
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
        if let Some(mut sets) = Search::new(&adjacent, &support.visits, sets).improve(random) {
            let handle = sets.remove(HANDLE);
            cuts.extend(comb(support, handle, sets.into_iter()));
        }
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

/// The handle's place among the sets of a comb.
const HANDLE: usize = 0;

/// A vertex at the boundary of a set enters it or leaves it.
#[derive(Clone, Copy)]
struct Move {
    set: usize,
    vertex: Vertex,
    /// The weight of the set's boundary grows by this much.
    change: f64,
}

/// A local search that lowers the slack of one comb. Its teeth stay disjoint.
struct Search<'a> {
    /// `adjacent[v]` has the support's edges at vertex v, each as its other end and its x.
    adjacent: &'a [Vec<(Vertex, f64)>],
    /// `visits[v]` is y_v.
    visits: &'a [f64],
    /// The handle comes first, and then the teeth.
    sets: Vec<VertexSet>,
    /// `tooth_of[v]` is the index in `sets` of the tooth that holds vertex v.
    tooth_of: Vec<Option<usize>>,
    /// The next move is one of these.
    moves: Vec<Move>,
    /// `moved[s]` has the vertices that have had their move in set s.
    moved: Vec<VertexSet>,
}

impl<'a> Search<'a> {
    fn new(adjacent: &'a [Vec<(Vertex, f64)>], visits: &'a [f64], sets: Vec<VertexSet>) -> Self {
        let mut tooth_of = vec![None; visits.len()];
        for (index, tooth) in sets.iter().enumerate().skip(1) {
            for vertex in tooth.ones() {
                tooth_of[vertex] = Some(index);
            }
        }
        let moved = vec![VertexSet::with_capacity(visits.len()); sets.len()];
        Search { adjacent, visits, sets, tooth_of, moves: Vec::new(), moved }
    }

    /// The sets of a comb that is violated, and more so than at the start.
    fn improve(mut self, random: &mut Random) -> Option<Vec<VertexSet>> {
        // The slack is the left side less the right, which is k − 1 before any set is counted.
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
        let mut best = None;
        let mut least = slack;
        let mut since_best = 0;
        while since_best < Parameters::get().patience {
            let Some(Move { set, vertex, change }) = self.choose(random) else { break };
            let affected = if set == HANDLE { self.tooth_of[vertex] } else { Some(set) };
            let before = affected.map_or(0.0, |tooth| self.evidence(tooth));
            self.toggle(set, vertex);
            self.moved[set].insert(vertex);
            if affected.is_some_and(|tooth| self.evidence(tooth) < before - MARGIN) {
                self.toggle(set, vertex);
                continue;
            }
            slack += change - 2.0 * (affected.map_or(0.0, |tooth| self.evidence(tooth)) - before);
            for &(other, _) in &self.adjacent[vertex] {
                self.offer(set, other);
            }
            since_best += 1;
            if slack < least - MARGIN {
                least = slack;
                since_best = 0;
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
        match self.moves.iter_mut().find(|known| known.set == set && known.vertex == vertex) {
            Some(known) => known.change = change,
            None => self.moves.push(Move { set, vertex, change }),
        }
    }

    /// Takes the cheapest move that keeps the teeth disjoint, with ties broken at random.
    fn choose(&mut self, random: &mut Random) -> Option<Move> {
        self.moves.retain(|known| !self.moved[known.set][known.vertex]);
        let start = random.random_range(0..self.moves.len().max(1));
        let is_free = |&index: &usize| {
            let Move { set, vertex, .. } = self.moves[index];
            set == HANDLE || self.tooth_of[vertex].is_none_or(|tooth| tooth == set)
        };
        let rotated = (start..self.moves.len()).chain(0..start).filter(is_free);
        // Prices lie from −2 to 2, and those that differ by rounding errors tie.
        let cheapest = rotated
            .min_by_key(|&index| ((self.moves[index].change + 2.0) / MARGIN + 0.5) as u32)?;
        Some(self.moves.swap_remove(cheapest))
    }

    fn toggle(&mut self, set: usize, vertex: Vertex) {
        self.sets[set].toggle(vertex);
        if set != HANDLE {
            self.tooth_of[vertex] = self.sets[set][vertex].then_some(set);
        }
    }
}
