//! Branch-cut-and-price over routes. See `formulations/fleet-columns.md`.

mod catalogue;
mod enumerate;
mod generator;
mod joining;
mod labelling;
mod master;
mod memory;
mod prices;
mod pricing;
mod reserve;
mod route;
mod separator;
mod space;
mod tariff;
#[cfg(test)]
mod tests;
mod ways;
mod witness;

use std::sync::Mutex;

use self::enumerate::MAX_TASKS;
use self::generator::{Generator, Knowledge};
use self::master::Master;
use self::pricing::Pricing;
use self::reserve::Reserve;
use self::separator::RouteSeparator;
use self::space::{Resource, Space};
use self::ways::Ways;
use super::CutFamily;
use super::atlas::Atlas;
use super::cuts::{CutSetRow, CutSetSeparator, RelaxationGraph};
use super::heuristic::{Limit, SharedPool};
use super::tasks::{Fleet, Service};
use crate::certify::CertificateWriter;
use crate::error::{Error, Result};
use crate::mip::branch_and_cut;
use crate::problem::trips::Trips;
use crate::run::team::Pause;
use crate::run::{Scoreboard, Stopped, locked};

/// Each round of pricing adds up the ways between all vertices.
const MAX_VERTICES: usize = 1500;

pub(crate) fn check_size(fleet: &Fleet) -> Result<()> {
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

/// The search for the cheapest routes within a limit, and what it has to start from.
pub(crate) struct Columns<'a> {
    pub atlas: &'a Atlas<'a>,
    pub limit: Limit,
    pub most_routes: usize,
    pub families: &'a [CutFamily],
    pub cuts: &'a [CutSetRow],
    /// Each within the limit.
    pub routes: Vec<Vec<Service>>,
    pub pool: Option<&'a SharedPool>,
    pub certificate: &'a CertificateWriter,
}

impl Columns<'_> {
    /// Raises the bound until it meets the best solution, which the board must have, or pricing gets
    /// too hard.
    pub fn solve(
        &self,
        board: &Scoreboard<Trips>,
        pause: Pause,
    ) -> std::result::Result<(), Stopped> {
        board.poll()?;
        let (atlas, roads) = (self.atlas, &RelaxationGraph::new(self.atlas.fleet));
        let (ways, resource) =
            (&Ways::new(atlas, roads, board)?, &Resource::new(atlas, self.limit));
        let knowledge = &Mutex::new(Knowledge::new(Space::new(atlas)));
        let mut search = |is_priced, more: Vec<_>| {
            let known = self.routes.iter().map(|services| ways.route(services.clone()));
            let vehicles = atlas.fleet.fewest_routes..=self.most_routes;
            let master =
                Master::new(roads, self.cuts, vehicles, is_priced, known.chain(more).collect());
            let generator = || Generator {
                master: &master,
                knowledge,
                pricing: Pricing::new(atlas, resource, ways, board),
                reserve: self.pool.map(|pool| Reserve::new(pool, ways)),
                board,
                is_patient: self.certificate.is_open(),
            };
            let separator = || RouteSeparator {
                atlas,
                master: &master,
                separator: CutSetSeparator::new(roads, self.families, false, board),
                generator: is_priced.then(generator),
                board,
            };
            let result = branch_and_cut(&master, separator, board, pause);
            let mut knowledge = locked(knowledge);
            if let Some(root) = knowledge.root.take() {
                root.certify(&master, &knowledge.space.neighbourhoods, self.certificate);
            }
            result.or_else(|Stopped| board.poll()).map(|()| knowledge.enumerated.take())
        };
        if let Some(routes) = search(true, Vec::new())? {
            board.tally("enumerated_routes", routes.len() as u64);
            search(false, routes)?;
        }
        Ok(())
    }
}
