//! The least total length of routes that meet a target, as the engine sees it.
//!
//! It is the fleet's cut relaxation with a flow of length, and with whole numbers of visits to rings
//! around the depot. With a walk for each vehicle on top, it is complete.

use rustc_hash::FxHashMap;

use super::ranges::Ranges;
use crate::cost::Cost;
use crate::graph::{Edge, Vertex, VertexSet};
use crate::mip::{Duals, Fixed, Formulation, Side};
use crate::routing::cuts::{self, RelaxationGraph};
use crate::solver::rnc::target::Target;

pub(super) type Vehicle = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Column {
    Relaxation(cuts::Column),
    /// Twice the length flow along an edge, towards this end.
    Flow(Edge, Vertex),
    Visits(usize),
    Once(Vehicle, Edge),
    Twice(Vehicle, Edge),
}

#[derive(PartialEq, Eq, Hash)]
pub(super) enum Row {
    Relaxation(cuts::Row),
    /// A vertex sends half the length of the steps at it towards the depot.
    Balance(Vertex),
    /// A step carries no more towards this end than its route can have beyond it.
    Carries(Edge, Vertex),
    Ring(usize),
    /// The walks add up to the traffic.
    Sum(Edge),
    Covered(Edge),
    /// The vehicles are alike, so the first may be the one that covers this.
    Pinned(Vehicle, Edge),
    Length(Vehicle),
    /// A vehicle that takes this edge, which touches the shore, comes in and goes out.
    Reaches(Vehicle, Edge, VertexSet),
    /// The edges across that a vehicle takes once are not just these, an odd number.
    Parity(Vehicle, Vec<Edge>, VertexSet),
    /// These steps together are too long, though their rounded lengths are not.
    TooLong(Vec<Column>),
}

pub(super) struct Model<'a> {
    pub graph: &'a RelaxationGraph<'a>,
    pub base: cuts::Model<'a>,
    pub ranges: Ranges,
    pub target: Target,
    pub rings: Vec<VertexSet>,
    /// Tasks of which no route can cover two, if the model has walks.
    pinned: Option<Vec<Edge>>,
}

pub(super) struct Index {
    base: Vec<Option<u32>>,
    others: FxHashMap<Column, usize>,
}

impl<'a> Model<'a> {
    pub fn new(
        graph: &'a RelaxationGraph,
        target: Target,
        most_branchings: usize,
        pinned: Option<Vec<Edge>>,
    ) -> Self {
        let (base, ranges) =
            (cuts::Model::new(graph, most_branchings), Ranges::new(graph, target.length));
        Model { graph, base, rings: ranges.rings(graph), ranges, target, pinned }
    }

    /// Those that have a walk.
    pub fn vehicles(&self) -> std::ops::Range<Vehicle> {
        0..self.pinned.as_ref().map_or(0, |_| self.target.vehicles)
    }

    fn boundary(&self, shore: &VertexSet) -> impl Iterator<Item = Edge> {
        let exits = shore.ones().flat_map(|vertex| self.graph.network.incident(vertex));
        exits.filter(|exit| !shore[exit.1]).map(|exit| exit.0)
    }

    fn walk_row(&self, row: &Row, term: &mut impl FnMut(Column, i64)) -> i64 {
        let mut steps = |vehicle, edge, [once, twice]: [i64; 2]| {
            term(Column::Once(vehicle, edge), once);
            term(Column::Twice(vehicle, edge), twice);
        };
        match *row {
            Row::Covered(edge) => {
                self.vehicles().for_each(|vehicle| steps(vehicle, edge, [1, 1]));
                1
            }
            Row::Pinned(vehicle, edge) => {
                steps(vehicle, edge, [1, 1]);
                1
            }
            Row::Length(vehicle) => {
                self.ranges
                    .lengths
                    .iter()
                    .enumerate()
                    .for_each(|(edge, &length)| steps(vehicle, edge, [-length, -2 * length]));
                -self.ranges.limit
            }
            Row::Reaches(vehicle, witness, ref shore) => {
                self.boundary(shore).for_each(|edge| steps(vehicle, edge, [1, 2]));
                steps(vehicle, witness, [-2, -2]);
                0
            }
            Row::Parity(vehicle, ref odd, ref shore) => {
                self.boundary(shore).for_each(|edge| {
                    steps(vehicle, edge, [if odd.contains(&edge) { -1 } else { 1 }, 0])
                });
                1 - odd.len() as i64
            }
            Row::TooLong(ref columns) => {
                columns.iter().for_each(|&column| term(column, -1));
                1 - columns.len() as i64
            }
            _ => unreachable!("the row is on the traffic"),
        }
    }
}

impl Column {
    pub fn of_relaxation(self) -> Option<cuts::Column> {
        if let Column::Relaxation(column) = self { Some(column) } else { None }
    }
}

impl Formulation for Model<'_> {
    type Column = Column;
    type Cut = Row;
    type Index = Index;

    fn is_relaxation(&self) -> bool {
        self.pinned.is_none()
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

    fn most_branchings(&self) -> usize {
        self.base.most_branchings()
    }

    /// No route needs to take an edge three times, or a loop twice.
    fn upper(&self, column: Column) -> i64 {
        let (network, vehicles) = (&self.graph.network, self.target.vehicles as i64);
        let is_usable = |edge| i64::from(self.ranges.is_usable(network, edge));
        match column {
            Column::Relaxation(cuts::Column::Deadhead(edge)) => 2 * vehicles * is_usable(edge),
            Column::Relaxation(cuts::Column::Pairs(vertex)) => {
                vehicles * network.incident(vertex).len() as i64
            }
            Column::Flow(edge, _) => 2 * vehicles * self.ranges.limit * is_usable(edge),
            Column::Visits(ring) => vehicles * self.boundary(&self.rings[ring]).count() as i64,
            Column::Once(_, edge) => is_usable(edge),
            Column::Twice(_, edge) => is_usable(edge) * i64::from(!network.is_loop(edge)),
        }
    }

    fn first_columns(&self) -> Vec<Column> {
        let network = &self.graph.network;
        let mut columns: Vec<Column> =
            self.base.first_columns().into_iter().map(Column::Relaxation).collect();
        for edge in network.edges() {
            let ends = network.all_ends([edge].into_iter()).filter(|_| !network.is_loop(edge));
            columns.extend(ends.map(|end| Column::Flow(edge, end)));
            columns.extend(
                self.vehicles().flat_map(|vehicle| {
                    [Column::Once(vehicle, edge), Column::Twice(vehicle, edge)]
                }),
            );
        }
        columns.extend((0..self.rings.len()).map(Column::Visits));
        columns
    }

    fn permanent_rows(&self) -> Vec<Row> {
        let network = &self.graph.network;
        let mut rows: Vec<Row> =
            self.base.permanent_rows().into_iter().map(Row::Relaxation).collect();
        rows.extend(
            (0..network.order()).filter(|&vertex| vertex != self.graph.base).map(Row::Balance),
        );
        rows.extend((0..self.rings.len()).map(Row::Ring));
        for edge in network.edges().filter(|&edge| !network.is_loop(edge)) {
            rows.extend(network.all_ends([edge].into_iter()).map(|end| Row::Carries(edge, end)));
        }
        if let Some(pinned) = &self.pinned {
            rows.extend(network.edges().filter(|&edge| !network.is_loop(edge)).map(Row::Sum));
            rows.extend(self.graph.data.edges.iter().copied().map(Row::Covered));
            rows.extend(
                self.vehicles().zip(pinned).map(|(vehicle, &edge)| Row::Pinned(vehicle, edge)),
            );
            rows.extend(self.vehicles().map(Row::Length));
        }
        rows
    }

    fn index(&self, columns: &[Column]) -> Index {
        let others =
            columns.iter().copied().zip(0..).filter(|(column, _)| column.of_relaxation().is_none());
        Index {
            base: self.base.index_of(columns.iter().map(|column| column.of_relaxation())),
            others: others.collect(),
        }
    }

    fn row(&self, row: &Row, index: &Index, mut emit: impl FnMut(usize, i64)) -> Side {
        if let Row::Relaxation(row) = row {
            return self.base.row(row, &index.base, emit);
        }
        let mut term = |column: Column, coefficient: i64| {
            let position = match column {
                Column::Relaxation(column) => self.base.position(column, &index.base),
                _ => index.others.get(&column).copied(),
            };
            position
                .filter(|_| coefficient != 0)
                .into_iter()
                .for_each(|position| emit(position, coefficient));
        };
        // The traffic on an edge is its deadheading, and 1 for a task, which goes to the other side.
        let (network, deadhead) =
            (&self.graph.network, |edge| Column::Relaxation(cuts::Column::Deadhead(edge)));
        let task = |edge: Edge| i64::from(self.graph.demands[edge].is_some());
        match *row {
            Row::Balance(vertex) => Side::Exactly(
                network
                    .incident(vertex)
                    .iter()
                    .map(|&(edge, other)| {
                        let length = self.ranges.lengths[edge];
                        term(Column::Flow(edge, other), 1);
                        term(Column::Flow(edge, vertex), -1);
                        term(deadhead(edge), -length);
                        length * task(edge) * if other == vertex { 2 } else { 1 }
                    })
                    .sum(),
            ),
            Row::Carries(edge, to) => {
                let spare = self.ranges.spare(edge, to);
                term(deadhead(edge), spare);
                term(Column::Flow(edge, to), -1);
                term(Column::Flow(edge, network.other_end(edge, to)), 1);
                Side::AtLeast(-spare * task(edge))
            }
            Row::Ring(ring) => {
                term(Column::Visits(ring), 2);
                Side::Exactly(
                    self.boundary(&self.rings[ring])
                        .inspect(|&edge| term(deadhead(edge), -1))
                        .map(task)
                        .sum(),
                )
            }
            Row::Sum(edge) => {
                for vehicle in self.vehicles() {
                    term(Column::Once(vehicle, edge), 1);
                    term(Column::Twice(vehicle, edge), 2);
                }
                term(deadhead(edge), -1);
                Side::Exactly(task(edge))
            }
            _ => Side::AtLeast(self.walk_row(row, &mut term)),
        }
    }

    fn family(&self, row: &Row) -> &'static str {
        match row {
            Row::Relaxation(cuts::Row::CutSet(cut)) if cut.family == cuts::CutFamily::Odd => "odd",
            Row::Relaxation(_) => "vehicles",
            _ => "walk",
        }
    }

    fn candidates(&self, _: &Duals<Row>, _: Fixed) -> impl Iterator<Item = Vec<Column>> {
        std::iter::once(self.first_columns())
    }

    fn is_implied(&self, column: Column) -> bool {
        matches!(column, Column::Flow(..))
    }

    fn branching_weight(&self, column: Column) -> f64 {
        match column {
            Column::Relaxation(column) => self.base.branching_weight(column),
            Column::Visits(_) => 1.0 + self.target.length.as_f64(),
            _ => 1.0,
        }
    }
}
