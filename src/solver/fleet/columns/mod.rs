//! Branch-cut-and-price over routes. See `formulations/fleet-columns.md`.

mod enumerate;
mod labelling;
mod master;
mod memory;
mod oracle;
mod prices;
mod pricing;
mod reserve;
mod route;
#[cfg(test)]
mod tests;
mod witness;

use std::cell::RefCell;

use self::enumerate::MAX_TASKS;
use self::master::{Master, Source};
use self::oracle::RouteOracle;
use self::pricing::Pricing;
use self::reserve::Reserve;
use self::route::Ways;
use self::witness::Root;
use super::atlas::Atlas;
use super::cuts::{Crossing, Roads};
use super::heuristic::SharedPool;
use super::tasks::Fleet;
use super::{Board, CutFamily};
use crate::error::{Error, Result};
use crate::mip::{Entry, branch_and_cut_on_record};
use crate::run::Stopped;
use crate::run::team::Pause;
use crate::solver::certify::Scribe;

/// Each round of pricing finds shortest paths between all vertices.
const MAX_VERTICES: usize = 1500;

pub(super) fn check_size(fleet: &Fleet) -> Result<()> {
    match (fleet.tasks().len(), fleet.network().order()) {
        (..=MAX_TASKS, ..=MAX_VERTICES) => Ok(()),
        (tasks, vertices) => Err(Error::usage(
            format!(
                "columns takes {MAX_TASKS} tasks and {MAX_VERTICES} vertices, and there are {tasks} and {vertices}"
            ),
            "solve it with --method auto",
        )),
    }
}

/// Raises the bound until it meets the best solution, which the board must have, or pricing gets
/// too hard, or branching on the deadheading has nothing more to give.
pub(super) fn solve(
    atlas: &Atlas,
    families: &[CutFamily],
    cuts: &[Crossing],
    pool: &SharedPool,
    scribe: &Scribe,
    board: &Board,
    pause: Pause,
) -> std::result::Result<(), Stopped> {
    board.poll()?;
    let roads = &Roads::new(atlas.fleet);
    let costs = roads.network.edges().map(|edge| roads.network.cost(edge)).collect();
    let shortest = &Ways::new(atlas, roads, costs, board)?;
    let best = || {
        let routes = atlas.fleet.services(&board.best().expect("there is a solution"));
        routes.into_iter().map(|services| shortest.route(services))
    };
    let mut search = |source, routes| {
        let master = Master::new(roads, cuts, source, routes);
        let mut oracle = RouteOracle::new(atlas, &master, shortest, families, board);
        oracle.is_patient = scribe.is_open();
        let mut root = Root::default();
        let mut journal = |entry: Entry<Master>| root.take(entry);
        let result = branch_and_cut_on_record(
            &master,
            oracle,
            board,
            pause,
            scribe.is_open().then_some(&mut journal),
        );
        root.certify(&master, scribe);
        result.or_else(|Stopped| board.poll())?;
        Ok(master.enumerated.take())
    };
    let pricing = Box::new(RefCell::new(Pricing::new(atlas, roads, board)));
    let source = Source::Priced(pricing, RefCell::new(Reserve::new(pool, shortest)));
    if let Some(routes) = search(source, best().collect())? {
        board.tally("enumerated_routes", routes.len() as u64);
        search(Source::Listed, best().chain(routes).collect())?;
    }
    Ok(())
}
