//! The Lagrangian bound on the total length of the routes that meet a target.

use super::target::Scale;
use crate::cost::{Cost, Load};
use crate::routing::lagrangian::Lagrangian;
use crate::routing::{ServiceLists, WindyGraph};
use crate::run::team::Pause;
use crate::run::{BoundBasis, Scoreboard, Stopped};

/// A lower limit on the length gives a greater total. So each round aims only this share above the bound.
const MARGIN: f64 = 0.005;

/// Raises the bound until that stalls. The graph's resource is the length.
pub(super) fn lagrangian_bound(
    graph: &WindyGraph,
    scale: Scale,
    board: &Scoreboard<ServiceLists>,
    pause: Pause,
) -> Result<(), Stopped> {
    let mut search = Lagrangian::new(graph, board);
    let mut value = scale.record(board);
    while !search.has_stalled() && value > Cost::ZERO {
        let target = scale.below(value);
        let total = search.round(target.vehicles, Load(target.length.0.max(1)))?;
        board.raise_bound(scale.bound(target, total), BoundBasis::Exact);
        pause(search.work());
        value = scale.record(board);
        if let Some(bound) = board.bound().filter(|_| scale.length.is_none()) {
            value = value.min(bound + Cost(1 + (MARGIN * bound.as_f64()) as i64));
        }
    }
    Ok(())
}
