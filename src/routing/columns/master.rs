//! The master: the cut relaxation, with routes that serve each task once and whose deadheading it
//! has to pay for.

use std::ops::RangeInclusive;
use std::sync::{Arc, Mutex};

use super::column_pool::ColumnPool;
use crate::cost::Cost;
use crate::graph::Edge;
use crate::mip::{Duals, Fixed, Formulation, Side};
use crate::routing::Task;
use crate::routing::cuts::{self, CutSetRow, RelaxationGraph};
use crate::routing::pricing::{Pair, Prices, Route};
use crate::routing::subset_row::{Servers, SubsetRow, shared_routes};
use crate::run::locked;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Column {
    Relaxation(cuts::Column),
    /// Whether a route serves these one after the other. It is there to be branched on.
    Succession(Pair),
    Route(usize),
}

#[derive(PartialEq, Eq, Hash)]
pub(super) enum Row {
    Relaxation(cuts::Row),
    /// The edge is paid for as often as routes deadhead it.
    Link(Edge),
    /// Ties that column to the routes.
    Succession(Pair),
    Served(Task),
    Fewest,
    Most,
    /// At most one route has a pair of these.
    SubsetRow(SubsetRow<3>),
    /// No route has this task twice.
    Repeat(SubsetRow<1>),
}

pub(super) struct Master<'a> {
    pub graph: &'a RelaxationGraph<'a>,
    pub base: cuts::Model<'a>,
    cuts: &'a [CutSetRow],
    pub vehicles: RangeInclusive<usize>,
    /// Otherwise the routes that it starts with are all that matter.
    is_priced: bool,
    pool: Mutex<ColumnPool>,
    first_routes: usize,
}

pub(super) struct Index {
    base: Vec<Option<u32>>,
    successions: Vec<(usize, Pair)>,
    /// Each route with its position. The other lists hold places in this one.
    routes: Vec<(usize, Arc<Route>)>,
    pub servers: Servers,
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
        let (base, mut pool) = (cuts::Model::linked(graph), ColumnPool::default());
        for route in routes {
            pool.number(route, graph.data.graph.is_symmetric());
        }
        let (first_routes, pool) = (pool.routes.len(), Mutex::new(pool));
        Master { graph, base, cuts, vehicles, is_priced, pool, first_routes }
    }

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

    pub fn deadheading(&self, point: &[(Column, f64)]) -> Vec<f64> {
        self.base.deadheading(
            point.iter().filter_map(|&(column, value)| Some((column.of_relaxation()?, value))),
        )
    }

    /// What these duals charge a route, unless one is absurdly large.
    pub fn prices(&self, duals: &Duals<Row>) -> Option<Prices> {
        let mut prices = Prices::zero(self.graph);
        for (row, dual) in duals.iter() {
            let earns = matches!(row, Row::Served(_) | Row::Fewest);
            let price = prices.at_most(if earns { -dual } else { dual });
            match row {
                &Row::Link(edge) => prices.deadheads[edge] = price?,
                &Row::Served(task) => prices.services[task] = price?,
                Row::Fewest | Row::Most => prices.vehicle += price?,
                Row::SubsetRow(subset) => prices.subset_rows.push((subset.clone(), price?)),
                &Row::Succession(pair) => prices.successions.push((pair, price?)),
                Row::Relaxation(_) | Row::Repeat(_) => {}
            }
        }
        prices.sort_subset_rows();
        Some(prices)
    }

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
        column.of_relaxation().map_or(Cost::ZERO, |column| self.base.cost(column))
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
        self.columns(self.first_routes.min(10 * self.graph.data.tasks().len()))
    }

    fn permanent_rows(&self) -> Vec<Row> {
        let network = &self.graph.network;
        let base = self
            .base
            .permanent_rows()
            .into_iter()
            .chain(self.cuts.iter().cloned().map(cuts::Row::CutSet));
        let links = network.edges().filter(|&edge| !network.is_loop(edge)).map(Row::Link);
        let served = self.graph.data.tasks().map(Row::Served);
        base.map(Row::Relaxation)
            .chain(links)
            .chain(served)
            .chain([Row::Fewest, Row::Most])
            .collect()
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
                    let (place, route) = (index.routes.len() as u32, &all[number]);
                    route.tasks().for_each(|task| index.servers[task].push(place));
                    route.deadheads.iter().for_each(|&edge| index.deadheaders[edge].push(place));
                    index.routes.push((position, route.clone()));
                }
            }
        }
        index
    }

    fn row(&self, row: &Row, index: &Index, mut term: impl FnMut(usize, i64)) -> Side {
        let mut each = |places: &[u32], coefficient: &dyn Fn(&Route) -> i64| {
            for (position, route) in places.iter().map(|&place| &index.routes[place as usize]) {
                term(*position, coefficient(route));
            }
        };
        match row {
            Row::Relaxation(row) => self.base.row(row, &index.base, term),
            &Row::Link(edge) => {
                index.deadheaders[edge]
                    .iter()
                    .for_each(|&at| term(index.routes[at as usize].0, -1));
                self.base.link(edge, &index.base, term)
            }
            &Row::Served(task) => {
                index.servers[task].iter().for_each(|&at| term(index.routes[at as usize].0, 1));
                Side::Exactly(1)
            }
            &Row::Succession(pair) => {
                each(&shared_routes(&index.servers, &pair), &|route| {
                    -(route.successions().filter(|&own| own == pair).count() as i64)
                });
                let own = index.successions.iter().filter(|column| column.1 == pair);
                own.for_each(|column| term(column.0, 1));
                Side::Exactly(0)
            }
            Row::Fewest => {
                index.routes.iter().for_each(|route| term(route.0, 1));
                Side::AtLeast(*self.vehicles.start() as i64)
            }
            Row::Most => {
                index.routes.iter().for_each(|route| term(route.0, -1));
                Side::AtLeast(-(*self.vehicles.end() as i64))
            }
            Row::SubsetRow(subset) => {
                let pairs = |route: &Route| {
                    if self.is_priced { -subset.coefficient(&route.services) } else { -1 }
                };
                each(&shared_routes(&index.servers, &subset.tasks), &pairs);
                Side::AtLeast(-1)
            }
            Row::Repeat(subset) => {
                each(&shared_routes(&index.servers, &subset.tasks), &|route| {
                    -subset.coefficient(&route.services)
                });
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
