//! The master problem: the cut relaxation, with a variable λ_r for each route.
//!
//! The routes serve each task once, and the relaxation's z_e pays for their deadheading. So costs
//! and cut-set rows stay on z, and do not touch pricing. A route pays only its premium: for turns,
//! unloading, and dearer directions.

use std::ops::RangeInclusive;
use std::sync::{Arc, Mutex};

use super::column_pool::ColumnPool;
use crate::cost::Cost;
use crate::graph::Edge;
use crate::mip::{Duals, Fixed, Formulation, Side};
use crate::parameters::parameters;
use crate::routing::Task;
use crate::routing::cuts::{self, CutSetRow, RelaxationGraph};
use crate::routing::pricing::{Pair, Prices, Route};
use crate::routing::subset_row::{Servers, SubsetRow, shared_routes};
use crate::run::locked;

parameters! {
    /// How the master starts.
    struct Parameters ("master") {
        /// The first LP has at most this many routes for each task.
        first_routes_per_task: usize = 10, in 1..=10_000;
    }
}

/// A variable of the master.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Column {
    /// It is a variable of the cut relaxation.
    Relaxation(cuts::Column),
    /// It is 1 if a route serves these tasks one after the other, and is there to be branched on.
    Succession(Pair),
    /// It is λ for the route with this number in the column pool.
    Route(usize),
}

/// A constraint of the master.
#[derive(PartialEq, Eq, Hash)]
pub(super) enum Row {
    /// It is a row of the cut relaxation.
    Relaxation(cuts::Row),
    /// The edge is paid for as often as routes deadhead it.
    Link(Edge),
    /// That column equals the sum of the routes that have the succession.
    Succession(Pair),
    /// The task is served exactly once.
    Served(Task),
    /// There are at least as many routes as the range of vehicles asks for.
    Fewest,
    /// There are no more routes than it allows.
    Most,
    /// At most one route serves two of these three tasks.
    SubsetRow(SubsetRow<3>),
    /// No route has this task twice.
    Repeat(SubsetRow<1>),
}

/// The master problem, which all workers of a tree share.
pub(super) struct Master<'a> {
    pub graph: &'a RelaxationGraph<'a>,
    /// This is the cut relaxation.
    pub base: cuts::Model<'a>,
    /// These rows are never purged.
    cuts: &'a [CutSetRow],
    /// The number of routes lies in this range.
    pub vehicles: RangeInclusive<usize>,
    /// If it is not set, the routes that the master starts with are all that matter.
    is_priced: bool,
    /// It has every route that has been a column.
    pool: Mutex<ColumnPool>,
    /// The routes that the master starts with have the numbers below this.
    first_routes: usize,
}

/// Where the columns stand in one LP, so that a row can be written without a search.
pub(super) struct Index {
    /// This is the index of the relaxation's columns.
    base: Vec<Option<u32>>,
    /// These are the successions, each after its position in the LP.
    successions: Vec<(usize, Pair)>,
    /// These are the routes, each after its position. The lists below hold places in this one.
    routes: Vec<(usize, Arc<Route>)>,
    /// `servers[t]` are the routes that serve task t, once for each time.
    pub servers: Servers,
    /// `deadheaders[e]` are the routes that deadhead edge e, once for each time.
    deadheaders: Vec<Vec<u32>>,
}

impl<'a> Master<'a> {
    /// The `cuts` stay in the LP for good.
    pub fn new(
        graph: &'a RelaxationGraph,
        cuts: &'a [CutSetRow],
        vehicles: RangeInclusive<usize>,
        is_priced: bool,
        routes: Vec<Route>,
    ) -> Self {
        let base = cuts::Model::linked(graph);
        let mut pool = ColumnPool::default();
        for route in routes {
            pool.number(route, graph.data.graph.is_symmetric());
        }
        let first_routes = pool.routes.len();
        let pool = Mutex::new(pool);
        Master { graph, base, cuts, vehicles, is_priced, pool, first_routes }
    }

    /// The columns of these routes, which join the pool.
    pub fn columns_of(&self, routes: Vec<Route>) -> Vec<Column> {
        let mut pool = locked(&self.pool);
        routes
            .into_iter()
            .map(|route| Column::Route(pool.number(route, self.graph.data.graph.is_symmetric())))
            .collect()
    }

    /// The routes of a point, with their values.
    pub fn routes(&self, point: &[(Column, f64)]) -> (Vec<Arc<Route>>, Vec<f64>) {
        let all = &locked(&self.pool).routes;
        point
            .iter()
            .filter_map(|(column, value)| Some((all[column.route()?].clone(), value)))
            .unzip()
    }

    /// The value of z for each edge, at a point.
    pub fn deadheading(&self, point: &[(Column, f64)]) -> Vec<f64> {
        self.base.deadheading(
            point.iter().filter_map(|&(column, value)| Some((column.of_relaxation()?, value))),
        )
    }

    /// What these duals charge a route, unless one is absurdly large.
    pub fn prices(&self, duals: &Duals<Row>) -> Option<Prices> {
        let mut prices = Prices::zero(self.graph);
        prices.counts_premiums = !duals.is_ray();
        for (row, dual) in duals.iter() {
            let earns = matches!(row, Row::Served(_) | Row::Fewest);
            let price = prices.at_most(if earns { -dual } else { dual });
            match row {
                &Row::Link(edge) => prices.deadheads[edge] = price?,
                &Row::Served(task) => prices.services[task] = price?,
                Row::Fewest | Row::Most => prices.vehicle += price?,
                Row::SubsetRow(subset) => prices.subset_rows.push((subset.clone(), price?)),
                &Row::Succession(pair) => prices.successions.push((pair, price?)),
                Row::Relaxation(_) => {}
                // The neighbourhoods forbid these cycles, so no priced route has a coefficient here.
                Row::Repeat(_) => {}
            }
        }
        prices.keep_dearest_subset_rows();
        Some(prices)
    }

    /// The relaxation's columns, and the first so many routes.
    fn columns(&self, routes: usize) -> Vec<Column> {
        let base = self.base.first_columns().into_iter().map(Column::Relaxation);
        base.chain((0..routes).map(Column::Route)).collect()
    }
}

impl Column {
    pub fn route(self) -> Option<usize> {
        if let Column::Route(number) = self { Some(number) } else { None }
    }

    fn of_relaxation(self) -> Option<cuts::Column> {
        if let Column::Relaxation(column) = self { Some(column) } else { None }
    }
}

impl Formulation for Master<'_> {
    type Column = Column;
    type Cut = Row;
    type Index = Index;

    fn is_relaxation(&self) -> bool {
        self.generates()
    }

    fn cost(&self, column: Column) -> Cost {
        match column {
            Column::Relaxation(column) => self.base.cost(column),
            Column::Route(number) if self.graph.data.graph.has_terminals() => {
                locked(&self.pool).routes[number].premium
            }
            _ => Cost::ZERO,
        }
    }

    fn fixed_cost(&self) -> Cost {
        self.base.fixed_cost()
    }

    fn cost_step(&self) -> Cost {
        self.base.cost_step()
    }

    /// A priced route must never rest at its upper bound, where its reduced cost could be negative.
    fn upper(&self, column: Column) -> i64 {
        match column {
            Column::Relaxation(column) => self.base.upper(column),
            Column::Succession(_) => 1,
            Column::Route(_) => 1 + i64::from(self.is_priced),
        }
    }

    fn first_columns(&self) -> Vec<Column> {
        let most = Parameters::get().first_routes_per_task * self.graph.data.tasks().len();
        self.columns(self.first_routes.min(most))
    }

    fn permanent_rows(&self) -> Vec<Row> {
        let mut rows = Vec::from_iter(self.base.permanent_rows().into_iter().map(Row::Relaxation));
        rows.extend(self.cuts.iter().map(|cut| Row::Relaxation(cuts::Row::CutSet(cut.clone()))));
        rows.extend(self.graph.deadheaded().map(Row::Link));
        rows.extend(self.graph.data.tasks().map(Row::Served));
        rows.extend([Row::Fewest, Row::Most]);
        rows
    }

    fn index(&self, columns: &[Column]) -> Index {
        let mut index = Index {
            base: self.base.index_of(columns.iter().map(|column| column.of_relaxation())),
            successions: Vec::new(),
            routes: Vec::new(),
            servers: vec![Vec::new(); self.graph.data.tasks().len()],
            deadheaders: vec![Vec::new(); self.graph.network.size()],
        };
        let all = &locked(&self.pool).routes;
        for (position, &column) in columns.iter().enumerate() {
            match column {
                Column::Relaxation(_) => {}
                Column::Succession(pair) => index.successions.push((position, pair)),
                Column::Route(number) => {
                    let place = index.routes.len() as u32;
                    let route = &all[number];
                    for task in route.tasks() {
                        index.servers[task].push(place);
                    }
                    for &edge in route.deadheads.iter() {
                        index.deadheaders[edge].push(place);
                    }
                    index.routes.push((position, route.clone()));
                }
            }
        }
        index
    }

    fn row(&self, row: &Row, index: &Index, mut term: impl FnMut(usize, i64)) -> Side {
        let route_at = |place: u32| &index.routes[place as usize];
        let sharing =
            |tasks: &[Task]| shared_routes(&index.servers, tasks).into_iter().map(route_at);
        match row {
            Row::Relaxation(row) => self.base.row(row, &index.base, term),
            &Row::Link(edge) => {
                for &place in &index.deadheaders[edge] {
                    term(route_at(place).0, -1);
                }
                self.base.link(edge, &index.base, term)
            }
            &Row::Served(task) => {
                for &place in &index.servers[task] {
                    term(route_at(place).0, 1);
                }
                Side::Exactly(1)
            }
            &Row::Succession(pair) => {
                for (position, route) in sharing(&pair) {
                    let times = route.successions().filter(|&own| own == pair).count();
                    term(*position, -(times as i64));
                }
                for &(position, own) in &index.successions {
                    if own == pair {
                        term(position, 1);
                    }
                }
                Side::Exactly(0)
            }
            Row::Fewest => {
                for &(position, _) in &index.routes {
                    term(position, 1);
                }
                Side::AtLeast(*self.vehicles.start() as i64)
            }
            Row::Most => {
                for &(position, _) in &index.routes {
                    term(position, -1);
                }
                Side::AtLeast(-(*self.vehicles.end() as i64))
            }
            Row::SubsetRow(subset) => {
                for (position, route) in sharing(&subset.tasks) {
                    // Without pricing, the cut needs no limit on its memory.
                    let pairs =
                        if self.is_priced { subset.coefficient(&route.services) } else { 1 };
                    term(*position, -pairs);
                }
                Side::AtLeast(-1)
            }
            Row::Repeat(subset) => {
                for (position, route) in sharing(&subset.tasks) {
                    term(*position, -subset.coefficient(&route.services));
                }
                Side::AtLeast(0)
            }
        }
    }

    fn family(&self, row: &Row) -> &'static str {
        match row {
            Row::Relaxation(row) => self.base.family(row),
            Row::SubsetRow(_) => "subset_row",
            Row::Succession(_) => "succession",
            _ => "repeat",
        }
    }

    fn candidates(&self, duals: &Duals<Row>, _: Fixed) -> impl Iterator<Item = Vec<Column>> {
        let mut columns = self.columns(if self.is_priced { 0 } else { self.first_routes });
        for (row, _) in duals.iter() {
            if let &Row::Succession(pair) = row
                && !columns.contains(&Column::Succession(pair))
            {
                columns.push(Column::Succession(pair));
            }
        }
        std::iter::once(columns)
    }

    fn branching_weight(&self, column: Column) -> f64 {
        column.of_relaxation().map_or(1.0, |column| self.base.branching_weight(column))
    }

    fn is_implied(&self, column: Column) -> bool {
        self.is_generated(column)
    }

    fn generates(&self) -> bool {
        self.is_priced
    }

    fn is_generated(&self, column: Column) -> bool {
        self.is_priced && column.route().is_some()
    }
}
