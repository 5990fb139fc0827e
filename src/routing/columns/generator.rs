//! The part of a worker that makes up routes, and that narrows their space as the gap closes.

use std::sync::{Arc, Mutex};

use super::master::{Column, Master, Row};
use super::pool_pricing::PoolPricing;
use super::witness::Proof;
use crate::graph::vertex_set;
use crate::mip::{Duals, Effort, Fixed, Formulation, Generated};
use crate::routing::pricing::{Pricer, Route, Space};
use crate::routing::subset_row::SubsetRow;
use crate::routing::{ServedArcs, Service};
use crate::run::team::Work;
use crate::run::{Scoreboard, Stopped, locked};

/// Enumeration may keep so many beginnings of routes: between rounds of cuts, and after the last.
const FEW_PREFIXES: usize = 100_000;
const MANY_PREFIXES: usize = 500_000;
const MAX_ENUMERATED: usize = 50_000;
/// Narrowing may take this much work, and that part of what pricing has taken.
const LEAST_NARROWING: Work = 30_000_000;
const NARROWING_SHARE: Work = 6;
const PREFIX_WORK: Work = 500;

/// What all workers know about the routes.
pub(super) struct Knowledge {
    pub space: Space,
    /// The best of the root's exact rounds. Its prices hold in the whole tree.
    pub root: Option<Arc<Proof>>,
    is_past_root: bool,
    /// The gap at the last attempt to narrow the space.
    narrowed_at: Option<Fixed>,
    /// The routes of all better solutions, once they are known.
    pub enumerated: Option<Vec<Route>>,
}

impl Knowledge {
    pub fn new(space: Space) -> Self {
        Knowledge { space, root: None, is_past_root: false, narrowed_at: None, enumerated: None }
    }
}

pub(super) struct Generator<'a> {
    pub master: &'a Master<'a>,
    pub knowledge: &'a Mutex<Knowledge>,
    pub pricer: Pricer<'a>,
    pub pool_pricing: Option<PoolPricing<'a>>,
    pub board: &'a Scoreboard<'a, ServedArcs>,
    /// Whether to leave the root's space whole, so that its bound can be certified.
    pub is_patient: bool,
}

impl Generator<'_> {
    pub fn generate(
        &mut self,
        duals: &Duals<Row>,
        threshold: Fixed,
        bound: Fixed,
        effort: Effort,
    ) -> Result<Generated<Column>, Stopped> {
        let (master, space) = (self.master, locked(self.knowledge).space.clone());
        let prices = master.prices(duals).ok_or(Stopped)?;
        let threshold = prices.at_least(threshold) - 100;
        let work_before = self.pricer.total_work;
        let (mut routes, least) = self.pricer.routes(&space, &prices, threshold, effort)?;
        routes.extend(
            self.pool_pricing
                .iter_mut()
                .flat_map(|pool_pricing| pool_pricing.take(&prices, threshold)),
        );
        let bound = least.map(|least| bound + prices.exact(least) * *master.vehicles.end() as i64);
        let mut knowledge = locked(self.knowledge);
        if let Some(bound) = bound.filter(|_| !duals.is_ray() && !knowledge.is_past_root)
            && knowledge.root.as_ref().is_none_or(|root| bound > root.bound)
            && prices.successions.is_empty()
        {
            knowledge.root = Some(Arc::new(Proof { duals: duals.clone(), prices, bound }));
        }
        let work = self.pricer.total_work - work_before;
        Ok(Generated { columns: master.columns_of(routes), bound, work })
    }

    /// Rules out the shortest cycles of these routes, in the master and in pricing.
    pub fn forbid_cycles(&self, routes: &[&Route]) -> Vec<Row> {
        let (mut knowledge, mut rows) = (locked(self.knowledge), Vec::new());
        let neighbourhoods = Arc::make_mut(&mut knowledge.space.neighbourhoods);
        for route in routes {
            let mut cycles: Vec<&[Service]> = route.cycles().collect();
            cycles.retain(|cycle| {
                cycle.iter().all(|s| neighbourhoods.has_room(s.task, cycle[0].task))
            });
            cycles.sort_by_key(|cycle| cycle.len());
            for cycle in cycles.into_iter().take(2) {
                cycle.iter().for_each(|service| neighbourhoods.admit(service.task, cycle[0].task));
                let tasks = self.master.graph.data.tasks().len();
                let memory = vertex_set(tasks, cycle.iter().map(|s| s.task));
                rows.push(Row::Repeat(SubsetRow { tasks: [cycle[0].task], memory }));
            }
        }
        rows
    }

    pub fn leave_root(&mut self) -> Result<(), Stopped> {
        let mut knowledge = locked(self.knowledge);
        (knowledge.is_past_root, knowledge.narrowed_at) = (true, None);
        drop(knowledge);
        self.narrow()
    }

    /// Each time the root's gap has shrunk by a third, closes the legs that no better solution takes.
    /// Ends the search if the routes that are left can be listed.
    pub fn narrow(&mut self) -> Result<(), Stopped> {
        let mut knowledge = locked(self.knowledge);
        let Some((root, best)) = knowledge.root.clone().zip(self.board.best_cost()) else {
            return Ok(());
        };
        let gap = Fixed::from(self.master.best_below(best)) - root.bound;
        let is_too_soon = knowledge.narrowed_at.is_some_and(|wide| gap * 3 >= wide * 2);
        if gap < Fixed::ZERO || is_too_soon || (self.is_patient && !knowledge.is_past_root) {
            return Ok(());
        }
        knowledge.narrowed_at = Some(gap);
        let prefixes = if knowledge.is_past_root { MANY_PREFIXES } else { FEW_PREFIXES };
        let space = knowledge.space.clone();
        drop(knowledge);

        let most_work = LEAST_NARROWING + self.pricer.total_work / NARROWING_SHARE;
        let prefixes = prefixes.min((most_work / PREFIX_WORK) as usize);
        let allowance = root.prices.at_least(gap);
        let remainder = self.pricer.narrow(&space, &root.prices, allowance, most_work, prefixes)?;
        let Some(remainder) = remainder else { return Ok(()) };
        let mut knowledge = locked(self.knowledge);
        knowledge.space.successors = Arc::new(remainder.successors);
        let Some(routes) = remainder.routes.filter(|routes| routes.len() <= MAX_ENUMERATED) else {
            return Ok(());
        };
        knowledge.enumerated = Some(routes);
        Err(Stopped)
    }
}
