//! Looks at the master's points: finds cuts, something to branch on, and solutions.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::generator::Generator;
use super::master::{Column, Master, Row};
use crate::mip::{
    Duals, Effort, Fixed, Formulation, Generated, MARGIN, Point, Separator, TOLERANCE,
};
use crate::routing::cuts::{self, CutSetSeparator};
use crate::routing::distances::{DistanceMatrix, Distances};
use crate::routing::pricing::{Pair, Route};
use crate::routing::search::best_modes;
use crate::routing::subset_row::{SubsetRow, TaskSet};
use crate::routing::{ServedArcs, subset_row};
use crate::run::team::Work;
use crate::run::{Scoreboard, Stopped};

/// Triples wait until a round has fewer other cuts than this.
const SETTLED: usize = 10;
/// With pricing, a round adds so many, and so many may be tight.
const TRIPLES_PER_ROUND: usize = 15;
const TIGHT_TRIPLES: usize = 30;
const SHORT_ROUTE: f64 = 7.0;
/// On listed routes they cost less.
const LISTED_TRIPLES_PER_ROUND: usize = 90;
/// Once exact pricing takes this much, it gets no more triples.
const HARD_PRICING: Work = 30_000_000;
/// Branching gets so many successions to choose from.
const SUCCESSIONS: usize = 8;

pub(super) struct RouteSeparator<'a> {
    pub matrix: &'a DistanceMatrix<'a>,
    pub master: &'a Master<'a>,
    pub separator: CutSetSeparator<'a>,
    /// `None` if the master lists its routes.
    pub generator: Option<Generator<'a>>,
    pub board: &'a Scoreboard<'a, ServedArcs>,
}

impl RouteSeparator<'_> {
    fn crossings(
        &mut self,
        point: &Point<Column>,
        binding: &[Arc<Row>],
    ) -> Result<Vec<Row>, Stopped> {
        let tight = binding.iter().filter_map(|row| {
            if let Row::Relaxation(row) = &**row { row.crossing() } else { None }
        });
        let (deadheading, tight) = (self.master.deadheading(point), tight.collect::<Vec<_>>());
        let crossings = self.separator.separate(&deadheading, &tight, Effort::Quick)?;
        Ok(crossings.into_iter().map(|cut| Row::Relaxation(cuts::Row::CutSet(cut))).collect())
    }

    /// With pricing, branching does more than they do at the root, and on long routes anywhere.
    fn subset_rows(
        &self,
        routes: &[&Route],
        values: &[f64],
        binding: &[Arc<Row>],
        effort: Effort,
    ) -> Vec<Row> {
        let tight = binding.iter().filter(|row| matches!(***row, Row::SubsetRow(_))).count();
        let are_short = self.matrix.tasks.len() as f64 <= SHORT_ROUTE * values.iter().sum::<f64>();
        let (most, remembered) = match &self.generator {
            Some(_) if effort == Effort::Thorough || !are_short => {
                return Vec::new();
            }
            Some(generator) if generator.pricer.exact_work > HARD_PRICING => {
                return Vec::new();
            }
            Some(_) => (TIGHT_TRIPLES.saturating_sub(tight).min(TRIPLES_PER_ROUND), routes),
            None => (LISTED_TRIPLES_PER_ROUND, &[][..]),
        };
        let mut servers = vec![Vec::new(); self.matrix.tasks.len()];
        for (route, place) in routes.iter().zip(0..) {
            route.tasks().for_each(|task| servers[task].push(place));
        }
        let row = |tasks| {
            Row::SubsetRow(SubsetRow::remembering(
                tasks,
                remembered.iter().map(|route| &route.services[..]),
                servers.len(),
            ))
        };
        subset_row::separate(&servers, values, most).into_iter().map(row).collect()
    }
}

/// The rows of the most undecided successions, and of those whose column the routes belie. Once all
/// are whole, the routes differ only in their directions.
fn successions(point: &Point<Column>, routes: &[&Route], values: &[f64]) -> Vec<Row> {
    let mut errors = BTreeMap::<Pair, f64>::new();
    for (route, value) in routes.iter().zip(values) {
        route.successions().for_each(|pair| *errors.entry(pair).or_default() += value);
    }
    errors.retain(|_, sum| (*sum - 1.0).abs() > MARGIN);
    let mut rows = Vec::new();
    for (column, _) in point {
        if let &Column::Succession(pair) = column {
            rows.push(Row::Succession(pair));
        }
    }
    let mut pairs: Vec<(Pair, f64)> = errors.into_iter().collect();
    pairs.sort_by(|a, b| (a.1 - 0.5).abs().total_cmp(&(b.1 - 0.5).abs()));
    rows.extend(pairs.into_iter().take(SUCCESSIONS).map(|(pair, _)| Row::Succession(pair)));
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
        let mut rows = self.crossings(point, binding)?;
        let is_decided = point.iter().all(|&(column, value)| {
            self.master.is_generated(column) || (value - value.round()).abs() <= TOLERANCE
        });
        // Larger neighbourhoods slow every node down.
        if effort == Effort::Thorough || is_decided {
            rows.extend(
                self.generator.iter().flat_map(|generator| generator.forbid_cycles(&routes)),
            );
        }
        if rows.len() < SETTLED {
            self.generator.iter_mut().try_for_each(Generator::narrow)?;
            rows.extend(self.subset_rows(&routes, &values, binding, effort));
        }
        if rows.is_empty() && is_decided {
            rows = successions(point, &routes, &values);
        }
        Ok(rows)
    }

    /// Takes routes greedily, those of the greatest value first.
    fn round(&mut self, point: &Point<Column>, effort: Effort) -> Result<(), Stopped> {
        let ((routes, values), matrix) = (self.master.routes(point), self.matrix);
        let mut order: Vec<usize> = (0..routes.len()).collect();
        order.sort_by(|&a, &b| values[b].total_cmp(&values[a]));
        let routes: Vec<&Route> = order.into_iter().map(|place| &*routes[place]).collect();
        let (mut served, mut taken) = (TaskSet::with_capacity(matrix.tasks.len()), Vec::new());
        for route in &routes {
            if route.is_elementary() && !route.tasks().any(|task| served[task]) {
                served.extend(route.tasks());
                taken.push(best_modes(matrix, &route.tasks().collect::<Vec<_>>()));
            }
        }
        if served.is_full() && taken.len() <= *self.master.vehicles.end() {
            matrix.offer(&taken, self.board);
        }
        let Some(generator) = &mut self.generator else { return Ok(()) };
        if let Some((pool_pricing, best)) =
            generator.pool_pricing.as_ref().zip(self.board.best_cost())
        {
            pool_pricing.give(matrix, &routes, best.as_f64());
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
