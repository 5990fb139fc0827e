//! Looks at the master's points: finds cuts, something to branch on, and solutions.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::generator::Generator;
use super::master::{Column, Master, Row};
use crate::graph::vertex_set;
use crate::mip::{
    Duals, Effort, Fixed, Formulation, Generated, MARGIN, Point, Separator, TOLERANCE,
};
use crate::parameters::parameters;
use crate::routing::cuts::{self, CutSetSeparator};
use crate::routing::distances::{DistanceMatrix, Distances};
use crate::routing::pricing::{Pair, Route};
use crate::routing::subset_row::{SubsetRow, TaskSet};
use crate::routing::{ServiceLists, subset_row};
use crate::run::team::Work;
use crate::run::{Scoreboard, Stopped};

parameters! {
    /// Which rows are added to the master.
    struct Parameters ("master_cuts") {
        /// Subset-row cuts and narrowing wait until a round has fewer other cuts than this.
        settled: usize = 10, in 1..=10_000;
        /// With pricing, a round adds at most this many subset-row cuts.
        per_round: usize = 15, in 0..=1000;
        /// It adds none beyond this many tight ones.
        most_tight: usize = 30, in 0..=1000;
        /// It adds none if routes have more tasks than this on average.
        short_route: f64 = 7.0, in 0.0..=1000.0;
        /// It adds none once exact pricing takes more work than this.
        hard_pricing: Work = 30_000_000, in 0..=1_000_000_000_000;
        /// On enumerated routes the cuts cost less, and a round adds this many.
        per_enumerated_round: usize = 90, in 0..=10_000;
        /// Branching gets this many successions to choose from.
        successions: usize = 8, in 1..=1000;
    }
}

/// One worker's separation, rounding and pricing for the master.
pub(super) struct RouteSeparator<'a> {
    pub matrix: &'a DistanceMatrix<'a>,
    pub master: &'a Master<'a>,
    /// It separates the odd and capacity cuts, on the deadheading alone.
    pub cut_sets: CutSetSeparator<'a>,
    /// There is none if the master's routes have been enumerated.
    pub generator: Option<Generator<'a>>,
    pub board: &'a Scoreboard<'a, ServiceLists>,
}

impl RouteSeparator<'_> {
    /// The odd and capacity cuts that the point's deadheading violates.
    fn cut_set_rows(
        &mut self,
        point: &Point<Column>,
        binding: &[Arc<Row>],
    ) -> Result<Vec<Row>, Stopped> {
        let mut tight = Vec::new();
        for row in binding {
            if let Row::Relaxation(cuts::Row::CutSet(cut)) = &**row {
                tight.push(cut);
            }
        }
        let deadheading = self.master.deadheading(point);
        let violated = self.cut_sets.separate(&deadheading, &tight, Effort::Quick)?;
        Ok(violated.into_iter().map(|cut| Row::Relaxation(cuts::Row::CutSet(cut))).collect())
    }

    /// The subset-row cuts that routes with these values violate.
    ///
    /// With pricing there are none at the root or on long routes, where branching does more.
    fn subset_rows(
        &self,
        routes: &[&Route],
        values: &[f64],
        binding: &[Arc<Row>],
        effort: Effort,
    ) -> Vec<Row> {
        let parameters = Parameters::get();
        let tight = binding.iter().filter(|row| matches!(***row, Row::SubsetRow(_))).count();
        let are_short = self.matrix.data.tasks().len() as f64
            <= parameters.short_route * values.iter().sum::<f64>();
        let (most, remembered) = match &self.generator {
            Some(_) if effort == Effort::Thorough || !are_short => {
                return Vec::new();
            }
            Some(generator) if generator.pricer.exact_work > parameters.hard_pricing => {
                return Vec::new();
            }
            Some(_) => {
                (parameters.most_tight.saturating_sub(tight).min(parameters.per_round), routes)
            }
            None => (parameters.per_enumerated_round, &[][..]),
        };
        let mut servers = vec![Vec::new(); self.matrix.data.tasks().len()];
        for (route, place) in routes.iter().zip(0..) {
            for task in route.tasks() {
                servers[task].push(place);
            }
        }
        let row = |tasks| {
            let routes = remembered.iter().map(|route| &route.services[..]);
            Row::SubsetRow(SubsetRow::remembering(tasks, routes, servers.len()))
        };
        subset_row::separate(&servers, values, most).into_iter().map(row).collect()
    }
}

/// The rows that define the successions in the point, and those nearest to ½ among its routes. Once
/// all successions are whole, the routes of the same tasks differ only in their directions, modes and terminals.
fn successions(point: &Point<Column>, routes: &[&Route], values: &[f64]) -> Vec<Row> {
    let mut sums = BTreeMap::<Pair, f64>::new();
    for (route, value) in routes.iter().zip(values) {
        for pair in route.successions() {
            *sums.entry(pair).or_default() += value;
        }
    }
    sums.retain(|_, sum| (*sum - 1.0).abs() > MARGIN);
    let mut rows = Vec::new();
    for (column, _) in point {
        if let &Column::Succession(pair) = column {
            rows.push(Row::Succession(pair));
        }
    }
    let mut pairs: Vec<(Pair, f64)> = sums.into_iter().collect();
    pairs.sort_by(|a, b| (a.1 - 0.5).abs().total_cmp(&(b.1 - 0.5).abs()));
    rows.extend(
        pairs
            .into_iter()
            .take(Parameters::get().successions)
            .map(|(pair, _)| Row::Succession(pair)),
    );
    rows
}

impl Separator<Master<'_>> for RouteSeparator<'_> {
    fn separate(
        &mut self,
        point: &Point<Column>,
        binding: &[Arc<Row>],
        effort: Effort,
    ) -> Result<Vec<Row>, Stopped> {
        let (routes, values) = self.master.routes(point);
        let routes: Vec<&Route> = routes.iter().map(Arc::as_ref).collect();
        let mut rows = self.cut_set_rows(point, binding)?;
        let is_decided = point.iter().all(|&(column, value)| {
            self.master.is_generated(column) || (value - value.round()).abs() <= TOLERANCE
        });
        // Larger neighbourhoods slow every node down.
        if let Some(generator) = &self.generator
            && (effort == Effort::Thorough || is_decided)
        {
            rows.extend(generator.forbid_cycles(&routes));
        }
        if rows.len() < Parameters::get().settled {
            if let Some(generator) = &mut self.generator {
                generator.narrow()?;
            }
            rows.extend(self.subset_rows(&routes, &values, binding, effort));
        }
        if rows.is_empty() && is_decided {
            rows = successions(point, &routes, &values);
        }
        Ok(rows)
    }

    /// Takes routes greedily, those of the greatest value first. Each gives way to the cheapest with its tasks.
    fn round(&mut self, point: &Point<Column>, effort: Effort) -> Result<(), Stopped> {
        let matrix = self.matrix;
        let (routes, values) = self.master.routes(point);
        let mut order: Vec<usize> = (0..routes.len()).collect();
        order.sort_by(|&a, &b| values[b].total_cmp(&values[a]));
        let routes: Vec<&Route> = order.into_iter().map(|place| &*routes[place]).collect();
        let mut served = TaskSet::with_capacity(matrix.data.tasks().len());
        let mut taken = Vec::new();
        for route in &routes {
            if route.is_elementary() && !route.tasks().any(|task| served[task]) {
                served.extend(route.tasks());
                let tasks = vertex_set(served.len(), route.tasks());
                let is_alike = |other: &&&Route| {
                    other.services.len() == route.services.len()
                        && other.tasks().all(|task| tasks[task])
                        && other.is_elementary()
                };
                let cheapest = routes
                    .iter()
                    .filter(is_alike)
                    .min_by_key(|other| matrix.route_cost(&other.services));
                taken.push(matrix.best_modes(&cheapest.unwrap_or(route).services));
            }
        }
        if served.is_full() && taken.len() <= *self.master.vehicles.end() {
            matrix.offer(&taken, self.board);
        }
        let Some(generator) = &mut self.generator else { return Ok(()) };
        if let Some(pool_pricing) = &generator.pool_pricing
            && let Some(best) = self.board.best_cost()
        {
            pool_pricing.give(&routes, best.as_f64());
        }
        if effort == Effort::Thorough { generator.leave_root() } else { Ok(()) }
    }

    fn generate(
        &mut self,
        duals: &Duals<Row>,
        threshold: Fixed,
        bound: Fixed,
        effort: Effort,
    ) -> Result<Generated<Column>, Stopped> {
        let generator = self.generator.as_mut().expect("only a priced master asks");
        generator.generate(duals, threshold, bound, effort)
    }
}
