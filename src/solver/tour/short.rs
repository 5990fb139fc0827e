//! Tours of one or two vertices, which the undirected model cannot express.

use super::reduced::Reduced;
use crate::graph::Vertex;
use crate::problem::tour::Tour;
use crate::run::{Scoreboard, Stopped};

/// Offers the best of them, if there is any.
pub(super) fn offer_best(reduced: &Reduced, board: &Scoreboard<Tour>) -> Result<(), Stopped> {
    if reduced.forced.count_ones(..) > 2 {
        return Ok(());
    }
    for first in reduced.anchor() {
        board.poll()?;
        if is_tour(reduced, &[first]) {
            board.offer(reduced.lift(&[first]));
        }
        let missed = reduced.sets_of[first].zeroes().next().map(|set| &reduced.cover_sets[set]);
        let partners: Vec<Vertex> = match missed {
            Some(set) => set.clone(),
            None => reduced.forced.ones().filter(|&vertex| vertex != first).collect(),
        };
        let feasible = partners.into_iter().filter(|&second| is_tour(reduced, &[first, second]));
        if let Some(second) = feasible.min_by_key(|&second| reduced.cost(first, second))
            && board.is_improved_by(reduced.cost(first, second) * 2)
        {
            board.offer(reduced.lift(&[first, second]));
        }
    }
    Ok(())
}

/// Whether a cycle through these vertices is feasible.
pub(super) fn is_tour(reduced: &Reduced, vertices: &[Vertex]) -> bool {
    let is_met = |set| vertices.iter().any(|&vertex| reduced.sets_of[vertex].contains(set));
    reduced.forced.ones().all(|vertex| vertices.contains(&vertex))
        && (0..reduced.cover_sets.len()).all(is_met)
}
