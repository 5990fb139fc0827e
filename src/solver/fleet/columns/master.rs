//! The master: the cut relaxation, with routes that serve each task once and whose deadheading it
//! has to pay for.

use std::cell::{Cell, RefCell};

use super::prices::Prices;
use super::pricing::Pricing;
use super::reserve::Reserve;
use super::route::{Route, Tally};
use crate::cost::Cost;
use crate::graph::Edge;
use crate::mip::{Duals, Effort, Fixed, Formulation, Generated, Side};
use crate::run::Stopped;
use crate::solver::fleet::cuts::{self, Crossing, Roads};
use crate::solver::fleet::tasks::Task;
use crate::solver::fleet::triples::{Servers, shared_routes};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Column {
    Roads(cuts::Column),
    Route(usize),
}

#[derive(PartialEq, Eq, Hash)]
pub(super) enum Row {
    Roads(cuts::Row),
    /// The edge is paid for as often as routes deadhead it. As an inequality, it keeps prices from
    /// being negative.
    Link(Edge),
    Served(Task),
    Fewest,
    Most,
    /// At most one route has a pair of these.
    Triple(Tally<[Task; 3]>),
    /// No route has this task twice.
    Repeat(Tally<[Task; 1]>),
}

/// Where routes come from.
pub(super) enum Source<'a> {
    Priced(Box<RefCell<Pricing<'a>>>, RefCell<Reserve<'a>>),
    /// Those that the master has are all that matter.
    Listed,
}

pub(super) struct Master<'a> {
    pub roads: &'a Roads<'a>,
    pub base: cuts::Model<'a>,
    cuts: &'a [Crossing],
    pub source: Source<'a>,
    pub routes: RefCell<Vec<Route>>,
    /// The prices of the last exact round, and the bound that they prove.
    pub proof: RefCell<Option<(Prices, Fixed)>>,
    /// The routes of all better solutions, once they are known.
    pub enumerated: Cell<Option<Vec<Route>>>,
}

pub(super) struct Index {
    base: Vec<Option<u32>>,
    /// The position and the number of each route. The other lists hold places in this one.
    routes: Vec<(usize, usize)>,
    pub servers: Servers,
    deadheaders: Vec<Vec<u32>>,
}

impl<'a> Master<'a> {
    /// The `cuts` stay in the LP for good.
    pub fn new(
        roads: &'a Roads,
        cuts: &'a [Crossing],
        source: Source<'a>,
        routes: Vec<Route>,
    ) -> Self {
        let base = cuts::Model::linked(roads);
        Master {
            roads,
            base,
            cuts,
            source,
            routes: RefCell::new(routes),
            proof: RefCell::default(),
            enumerated: Cell::default(),
        }
    }

    pub fn deadheading(&self, point: &[(Column, f64)]) -> Vec<f64> {
        self.base.deadheading(
            point.iter().filter_map(|&(column, value)| Some((column.of_roads()?, value))),
        )
    }

    /// Two closed routes that fit in one vehicle can be joined, so at most one is half empty.
    fn most_routes(&self) -> usize {
        let fleet = self.roads.fleet;
        fleet.most_routes.min(if fleet.depot.is_some() {
            2 * fleet.fewest_routes
        } else {
            usize::MAX
        })
    }

    fn columns(&self, routes: usize) -> Vec<Column> {
        let base = self.base.first_columns().into_iter().map(Column::Roads);
        base.chain((0..routes).map(Column::Route)).collect()
    }
}

impl Column {
    pub fn route(self) -> Option<usize> {
        if let Column::Route(number) = self { Some(number) } else { None }
    }

    fn of_roads(self) -> Option<cuts::Column> {
        if let Column::Roads(column) = self { Some(column) } else { None }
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
        column.of_roads().map_or(Cost::ZERO, |column| self.base.cost(column))
    }

    fn fixed_cost(&self) -> Cost {
        self.base.fixed_cost()
    }

    fn cost_step(&self) -> Cost {
        self.base.cost_step()
    }

    /// A priced route must never rest at its upper bound, where its reduced cost could be negative.
    fn upper(&self, column: Column) -> i64 {
        column.of_roads().map_or(1 + i64::from(self.generates()), |column| self.base.upper(column))
    }

    fn first_columns(&self) -> Vec<Column> {
        self.columns(self.routes.borrow().len().min(10 * self.roads.fleet.tasks().len()))
    }

    fn permanent_rows(&self) -> Vec<Row> {
        let network = &self.roads.network;
        let base = self
            .base
            .permanent_rows()
            .into_iter()
            .chain(self.cuts.iter().cloned().map(cuts::Row::Crossing));
        let links = network.edges().filter(|&edge| !network.is_loop(edge)).map(Row::Link);
        let served = self.roads.fleet.tasks().map(Row::Served);
        base.map(Row::Roads).chain(links).chain(served).chain([Row::Fewest, Row::Most]).collect()
    }

    fn index(&self, columns: &[Column]) -> Index {
        let mut index = Index {
            base: self.base.index_of(columns.iter().map(|column| column.of_roads())),
            routes: Vec::new(),
            servers: vec![Vec::new(); self.roads.fleet.tasks().len()],
            deadheaders: vec![Vec::new(); self.roads.network.size()],
        };
        let all = self.routes.borrow();
        for (position, column) in columns.iter().enumerate() {
            if let &Column::Route(number) = column {
                let place = index.routes.len() as u32;
                all[number]
                    .services
                    .iter()
                    .for_each(|service| index.servers[service.task].push(place));
                all[number].deadheads.iter().for_each(|&edge| index.deadheaders[edge].push(place));
                index.routes.push((position, number));
            }
        }
        index
    }

    fn row(&self, row: &Row, index: &Index, mut term: impl FnMut(usize, i64)) -> Side {
        let mut each = |places: &mut dyn Iterator<Item = u32>,
                        coefficient: &dyn Fn(usize) -> i64| {
            for (position, number) in places.map(|place| index.routes[place as usize]) {
                term(position, coefficient(number));
            }
        };
        let (all, mut every) = (self.routes.borrow(), 0..index.routes.len() as u32);
        match row {
            Row::Roads(row) => self.base.row(row, &index.base, term),
            &Row::Link(edge) => {
                each(&mut index.deadheaders[edge].iter().copied(), &|_| -1);
                self.base.link(edge, &index.base, term)
            }
            &Row::Served(task) => {
                each(&mut index.servers[task].iter().copied(), &|_| 1);
                Side::Exactly(1)
            }
            Row::Fewest => {
                each(&mut every, &|_| 1);
                Side::AtLeast(self.roads.fleet.fewest_routes as i64)
            }
            Row::Most => {
                each(&mut every, &|_| -1);
                Side::AtLeast(-(self.most_routes() as i64))
            }
            Row::Triple(tally) => {
                let is_plain = !self.generates();
                let pairs = |number| if is_plain { -1 } else { -tally.pairs(&all[number]) };
                each(&mut shared_routes(&index.servers, &tally.tasks).into_iter(), &pairs);
                Side::AtLeast(-1)
            }
            Row::Repeat(tally) => {
                each(&mut shared_routes(&index.servers, &tally.tasks).into_iter(), &|number| {
                    -tally.pairs(&all[number])
                });
                Side::AtLeast(0)
            }
        }
    }

    fn family(&self, row: &Row) -> &'static str {
        match row {
            Row::Roads(row) => self.base.family(row),
            Row::Triple(_) => "subset_row",
            _ => "repeat",
        }
    }

    fn candidates(&self, _: &Duals<Row>, _: Fixed) -> impl Iterator<Item = Vec<Column>> {
        std::iter::once(self.columns(if self.generates() { 0 } else { self.routes.borrow().len() }))
    }

    fn branching_weight(&self, column: Column) -> f64 {
        column.of_roads().map_or(1.0, |column| self.base.branching_weight(column))
    }

    fn generates(&self) -> bool {
        matches!(self.source, Source::Priced(..))
    }

    fn is_generated(&self, column: Column) -> bool {
        self.generates() && column.of_roads().is_none()
    }

    fn generate(
        &self,
        duals: &Duals<Row>,
        threshold: Fixed,
        bound: Fixed,
        effort: Effort,
    ) -> Result<Generated<Column>, Stopped> {
        let Source::Priced(pricing, reserve) = &self.source else {
            unreachable!("a listed master generates nothing")
        };
        let (mut pricing, prices) =
            (pricing.borrow_mut(), Prices::new(self.roads, duals).ok_or(Stopped)?);
        let threshold = prices.at_least(threshold) - 100;
        let (mut routes, least) = pricing.routes(&prices, threshold, effort)?;
        routes.extend(reserve.borrow_mut().routes(&prices, threshold));
        let bound = least.map(|least| bound + prices.exact(least) * self.most_routes() as i64);
        if let Some(bound) = bound.filter(|_| !duals.is_ray()) {
            *self.proof.borrow_mut() = Some((prices, bound));
        }
        let mut all = self.routes.borrow_mut();
        let columns = (all.len()..all.len() + routes.len()).map(Column::Route).collect();
        all.extend(routes);
        Ok(Generated { columns, bound, work: std::mem::take(&mut pricing.work) })
    }
}
