//! Column generation, and the narrowing of the routes' space as the gap closes.
//!
//! To *narrow* is to fix by reduced cost: a leg between two services is closed if every route that
//! takes it has a reduced cost above the root's gap. The routes that are left are then enumerated,
//! if they are few enough.

use std::sync::{Arc, Mutex};

use super::master::{Column, Master, Row};
use super::pool_pricing::PoolPricing;
use super::witness::RootBound;
use crate::graph::vertex_set;
use crate::mip::{Duals, Effort, Fixed, Formulation, Generated};
use crate::parameters::parameters;
use crate::routing::pricing::{Price, Pricer, Route, Space};
use crate::routing::subset_row::SubsetRow;
use crate::routing::{Service, ServiceLists};
use crate::run::team::Work;
use crate::run::{Scoreboard, Stopped, locked};

parameters! {
    /// How much is spent on narrowing, on enumeration and on cycles.
    struct Parameters ("column_generation") {
        /// Between the root's rounds of cuts, enumeration may keep this many beginnings of routes.
        few_prefixes: usize = 100_000, in 0..=100_000_000;
        /// After the last round it may keep this many.
        many_prefixes: usize = 500_000, in 0..=100_000_000;
        /// Pricing goes on while enumeration gives more routes than this.
        most_enumerated: usize = 50_000, in 0..=10_000_000;
        /// Narrowing may always take this much work.
        least_narrowing: Work = 30_000_000, in 0..=1_000_000_000_000;
        /// It may also take the work of all pricing so far, divided by this.
        narrowing_divisor: Work = 6, in 1..=1000;
        /// It is tried again once the gap has shrunk by one part in this many.
        shrink_parts: i64 = 3, in 2..=1000;
        /// A round forbids this many of each route's cycles, the shortest first.
        cycles_per_route: usize = 2, in 1..=100;
    }
}

/// This is the work of enumerating one beginning of a route.
const PREFIX_WORK: Work = 500;
/// A new route's price is at least this far below the threshold, so that rounding alone yields none.
const PRICE_TOLERANCE: Price = 100;

/// What all workers of a tree share about pricing.
pub(super) struct PricingState {
    /// Pricing searches these routes. It only shrinks, and keeps those of all better solutions.
    pub space: Space,
    /// This is the best of the root's exact rounds. Its prices hold in the whole tree.
    pub root: Option<Arc<RootBound>>,
    /// It is set once the root has had its last round of cuts.
    is_past_root: bool,
    /// This was the gap at the last attempt to narrow the space.
    narrowed_at: Option<Fixed>,
    /// These are the routes of all better solutions, once they are known.
    pub enumerated: Option<Vec<Route>>,
}

impl PricingState {
    pub fn new(space: Space) -> Self {
        PricingState { space, root: None, is_past_root: false, narrowed_at: None, enumerated: None }
    }
}

/// One worker's column generation.
pub(super) struct Generator<'a> {
    /// New routes become its columns.
    pub master: &'a Master<'a>,
    /// All workers share it.
    pub state: &'a Mutex<PricingState>,
    /// It finds routes by labelling.
    pub pricer: Pricer<'a>,
    /// It finds routes in the heuristic's pool, if there is one.
    pub pool_pricing: Option<PoolPricing<'a>>,
    pub board: &'a Scoreboard<'a, ServiceLists>,
    /// If set, the root's space stays whole, so that its bound can be certified.
    pub is_certified: bool,
}

impl Generator<'_> {
    /// Finds routes whose reduced cost is below `threshold`. After an exact round it also gives the
    /// Lagrangian bound: the duals' own `bound`, plus the least reduced cost for each vehicle.
    pub fn generate(
        &mut self,
        duals: &Duals<Row>,
        threshold: Fixed,
        bound: Fixed,
        effort: Effort,
    ) -> Result<Generated<Column>, Stopped> {
        let master = self.master;
        let space = locked(self.state).space.clone();
        let prices = master.prices(duals).ok_or(Stopped)?;
        let threshold = prices.at_least(threshold) - PRICE_TOLERANCE;
        let work_before = self.pricer.total_work;
        let (mut routes, least) = self.pricer.routes(&space, &prices, threshold, effort)?;
        if let Some(pool_pricing) = &mut self.pool_pricing {
            routes.extend(pool_pricing.take(&prices, threshold));
        }
        let bound = least.map(|least| bound + prices.exact(least) * *master.vehicles.end() as i64);

        let mut state = locked(self.state);
        if let Some(bound) = bound
            && !duals.is_ray()
            && !state.is_past_root
            && state.root.as_ref().is_none_or(|root| bound > root.bound)
            && prices.successions.is_empty()
        {
            state.root = Some(Arc::new(RootBound { duals: duals.clone(), prices, bound }));
        }
        let work = self.pricer.total_work - work_before;
        Ok(Generated { columns: master.columns_of(routes), bound, work })
    }

    /// Rules out the shortest cycles of these routes, in the master and in pricing.
    pub fn forbid_cycles(&self, routes: &[&Route]) -> Vec<Row> {
        let mut state = locked(self.state);
        let mut rows = Vec::new();
        let neighbourhoods = Arc::make_mut(&mut state.space.neighbourhoods);
        for route in routes {
            let mut cycles: Vec<&[Service]> = route.cycles().collect();
            cycles.retain(|cycle| {
                cycle.iter().all(|s| neighbourhoods.has_room(s.task, cycle[0].task))
            });
            cycles.sort_by_key(|cycle| cycle.len());
            for cycle in cycles.into_iter().take(Parameters::get().cycles_per_route) {
                let repeated = cycle[0].task;
                for service in cycle {
                    neighbourhoods.admit(service.task, repeated);
                }
                let tasks = self.master.graph.data.tasks().len();
                let memory = vertex_set(tasks, cycle.iter().map(|s| s.task));
                rows.push(Row::Repeat(SubsetRow { tasks: [repeated], memory }));
            }
        }
        rows
    }

    /// Ends the root, and narrows once more with its final prices.
    pub fn leave_root(&mut self) -> Result<(), Stopped> {
        let mut state = locked(self.state);
        state.is_past_root = true;
        state.narrowed_at = None;
        drop(state);
        self.narrow()
    }

    /// Each time the root's gap has shrunk enough, closes the legs that no better solution takes.
    /// Ends the search if the routes that are left can be listed.
    pub fn narrow(&mut self) -> Result<(), Stopped> {
        let parameters = Parameters::get();
        let mut state = locked(self.state);
        let Some((root, best)) = state.root.clone().zip(self.board.best_cost()) else {
            return Ok(());
        };
        let gap = Fixed::from(self.master.best_below(best)) - root.bound;
        let parts = parameters.shrink_parts;
        let is_too_soon = state.narrowed_at.is_some_and(|wide| gap * parts >= wide * (parts - 1));
        if gap < Fixed::ZERO || is_too_soon || (self.is_certified && !state.is_past_root) {
            return Ok(());
        }
        state.narrowed_at = Some(gap);
        let prefixes =
            if state.is_past_root { parameters.many_prefixes } else { parameters.few_prefixes };
        let space = state.space.clone();
        drop(state);

        let most_work =
            parameters.least_narrowing + self.pricer.total_work / parameters.narrowing_divisor;
        let prefixes = prefixes.min((most_work / PREFIX_WORK) as usize);
        let allowance = root.prices.at_least(gap);
        let remainder = self.pricer.narrow(&space, &root.prices, allowance, most_work, prefixes)?;
        let Some(remainder) = remainder else { return Ok(()) };
        let mut state = locked(self.state);
        state.space.successors = Arc::new(remainder.successors);
        let Some(routes) =
            remainder.routes.filter(|routes| routes.len() <= parameters.most_enumerated)
        else {
            return Ok(());
        };
        state.enumerated = Some(routes);
        Err(Stopped)
    }
}
