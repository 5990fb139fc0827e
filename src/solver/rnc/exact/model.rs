//! The least total length of routes that meet a target, as the engine sees it.
//!
//! It is the fleet's cut relaxation with a flow of length, and with whole numbers of visits to rings
//! around the depot. With a walk for each vehicle on top, it is complete.

use rustc_hash::FxHashMap;

use super::lengths::RoundedLengths;
use crate::cost::Cost;
use crate::graph::{Edge, Vertex, VertexSet};
use crate::mip::{Duals, Fixed, Formulation, Side};
use crate::routing::cuts::{self, RelaxationGraph};
use crate::solver::rnc::target::Target;

/// Vehicles are numbered from 0.
pub(super) type Vehicle = usize;

/// A variable of the model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Column {
    /// It is a variable of the cut relaxation.
    Relaxation(cuts::Column),
    /// This is h, twice the length flow along the edge towards this end.
    Flow(Edge, Vertex),
    /// This is y, the number of visits to the ring at this position in [`Model::rings`].
    Visits(usize),
    /// It is 1 if the vehicle takes the edge once.
    Once(Vehicle, Edge),
    /// It is 1 if the vehicle takes the edge twice.
    Twice(Vehicle, Edge),
}

/// A constraint of the model. Those from `Sum` on need the walks.
#[derive(PartialEq, Eq, Hash)]
pub(super) enum Row {
    /// It is a row of the cut relaxation.
    Relaxation(cuts::Row),
    /// A vertex sends half the length of the steps at it towards the depot.
    Balance(Vertex),
    /// A step carries no more towards this end than its route can have beyond it.
    Carries(Edge, Vertex),
    /// The traffic across the ring's boundary is twice its visits.
    Ring(usize),
    /// The walks add up to the edge's traffic.
    Sum(Edge),
    /// Some vehicle takes this required edge.
    Covered(Edge),
    /// This vehicle takes this edge. The vehicles are alike, so that loses nothing.
    Pinned(Vehicle, Edge),
    /// The vehicle's walk keeps the limit, in rounded lengths.
    Length(Vehicle),
    /// A vehicle that takes this edge, which touches the shore, comes in and goes out.
    Reaches(Vehicle, Edge, VertexSet),
    /// The edges across that a vehicle takes once are not just these, an odd number.
    Parity(Vehicle, Vec<Edge>, VertexSet),
    /// These steps together are too long, though their rounded lengths are not.
    TooLong(Vec<Column>),
}

/// The formulation for one target.
pub(super) struct Model<'a> {
    pub graph: &'a RelaxationGraph<'a>,
    /// This is the cut relaxation.
    pub base: cuts::Model<'a>,
    /// All rows use these lengths.
    pub rounded: RoundedLengths,
    pub target: Target,
    /// These are the shores around the depot whose visits are counted.
    pub rings: Vec<VertexSet>,
    /// The model has walks if this is set. No route can cover two of these tasks, and vehicle k
    /// covers the k-th.
    pinned: Option<Vec<Edge>>,
}

/// Where the columns stand in one LP.
pub(super) struct Index {
    /// This is the index of the relaxation's columns.
    base: Vec<Option<u32>>,
    /// It has the position of each other column.
    others: FxHashMap<Column, usize>,
}

impl<'a> Model<'a> {
    pub fn new(
        graph: &'a RelaxationGraph,
        target: Target,
        most_branchings: usize,
        pinned: Option<Vec<Edge>>,
    ) -> Self {
        debug_assert!(pinned.as_ref().is_none_or(|pinned| pinned.len() <= target.vehicles));
        let base =
            cuts::Model::within(graph, most_branchings, target.vehicles, Some(target.length));
        let rounded = RoundedLengths::new(graph, target.length);
        Model { graph, base, rings: rounded.rings(graph), rounded, target, pinned }
    }

    /// The vehicles that have a walk, which are all or none.
    pub fn vehicles(&self) -> std::ops::Range<Vehicle> {
        0..self.pinned.as_ref().map_or(0, |_| self.target.vehicles)
    }

    /// The edges that leave a shore.
    fn boundary(&self, shore: &VertexSet) -> impl Iterator<Item = Edge> {
        let exits = shore.ones().flat_map(|vertex| self.graph.network.incident(vertex));
        exits.filter(|exit| !shore[exit.1]).map(|exit| exit.0)
    }

    /// Gives the terms of a row on the traffic, and returns its side. An edge's traffic is its
    /// deadheading and, for a task, a constant 1, which goes to that side.
    fn traffic_row(&self, row: &Row, term: &mut impl FnMut(Column, i64)) -> Side {
        let network = &self.graph.network;
        let deadhead = |edge| Column::Relaxation(cuts::Column::Deadhead(edge));
        let task = |edge: Edge| i64::from(self.graph.demands[edge].is_some());
        match *row {
            Row::Balance(vertex) => {
                let mut side = 0;
                for &(edge, other) in network.incident(vertex) {
                    let length = self.rounded.lengths[edge];
                    term(Column::Flow(edge, other), 1);
                    term(Column::Flow(edge, vertex), -1);
                    term(deadhead(edge), -length);
                    let ends_here = if other == vertex { 2 } else { 1 };
                    side += length * task(edge) * ends_here;
                }
                Side::Exactly(side)
            }
            Row::Carries(edge, to) => {
                let spare = self.rounded.spare(edge, to);
                term(deadhead(edge), spare);
                term(Column::Flow(edge, to), -1);
                term(Column::Flow(edge, network.other_end(edge, to)), 1);
                Side::AtLeast(-spare * task(edge))
            }
            Row::Ring(ring) => {
                term(Column::Visits(ring), 2);
                let mut side = 0;
                for edge in self.boundary(&self.rings[ring]) {
                    term(deadhead(edge), -1);
                    side += task(edge);
                }
                Side::Exactly(side)
            }
            Row::Sum(edge) => {
                for vehicle in self.vehicles() {
                    term(Column::Once(vehicle, edge), 1);
                    term(Column::Twice(vehicle, edge), 2);
                }
                term(deadhead(edge), -1);
                Side::Exactly(task(edge))
            }
            _ => unreachable!("the row is not on the traffic"),
        }
    }

    /// Gives the terms of a row on the walks alone, and returns its right-hand side. The row reads
    /// ≥.
    fn walk_row(&self, row: &Row, term: &mut impl FnMut(Column, i64)) -> i64 {
        let mut steps = |vehicle, edge, [once, twice]: [i64; 2]| {
            term(Column::Once(vehicle, edge), once);
            term(Column::Twice(vehicle, edge), twice);
        };
        match *row {
            Row::Covered(edge) => {
                for vehicle in self.vehicles() {
                    steps(vehicle, edge, [1, 1]);
                }
                1
            }
            Row::Pinned(vehicle, edge) => {
                steps(vehicle, edge, [1, 1]);
                1
            }
            Row::Length(vehicle) => {
                for (edge, &length) in self.rounded.lengths.iter().enumerate() {
                    steps(vehicle, edge, [-length, -2 * length]);
                }
                -self.rounded.limit
            }
            Row::Reaches(vehicle, witness, ref shore) => {
                for edge in self.boundary(shore) {
                    steps(vehicle, edge, [1, 2]);
                }
                steps(vehicle, witness, [-2, -2]);
                0
            }
            Row::Parity(vehicle, ref odd, ref shore) => {
                for edge in self.boundary(shore) {
                    let sign = if odd.contains(&edge) { -1 } else { 1 };
                    steps(vehicle, edge, [sign, 0]);
                }
                1 - odd.len() as i64
            }
            Row::TooLong(ref columns) => {
                for &column in columns {
                    term(column, -1);
                }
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

    /// Without directions, no route needs to take an edge three times, or a loop twice.
    fn upper(&self, column: Column) -> i64 {
        let network = &self.graph.network;
        let is_directed = self.base.circulation.is_some();
        let steps = |edge| {
            if is_directed {
                self.graph.most_deadheading(edge) + 1
            } else {
                2 * self.target.vehicles as i64
            }
        };
        let is_usable = |edge| i64::from(self.rounded.is_usable(network, edge));
        match column {
            Column::Relaxation(cuts::Column::Deadhead(edge)) => {
                (steps(edge) - i64::from(is_directed)) * is_usable(edge)
            }
            Column::Relaxation(cuts::Column::Pairs(vertex)) => {
                network.incident(vertex).iter().map(|exit| steps(exit.0)).sum::<i64>() / 2
            }
            Column::Relaxation(flow) => self.base.upper(flow),
            Column::Flow(edge, _) => steps(edge) * self.rounded.limit * is_usable(edge),
            Column::Visits(ring) => self.boundary(&self.rings[ring]).map(steps).sum::<i64>() / 2,
            Column::Once(_, edge) => is_usable(edge),
            Column::Twice(_, edge) => is_usable(edge) * i64::from(!network.is_loop(edge)),
        }
    }

    fn first_columns(&self) -> Vec<Column> {
        let network = &self.graph.network;
        let mut columns: Vec<Column> =
            self.base.first_columns().into_iter().map(Column::Relaxation).collect();
        for edge in network.edges() {
            let (u, v) = network.ends(edge);
            if u != v {
                columns.extend([Column::Flow(edge, u), Column::Flow(edge, v)]);
            }
            for vehicle in self.vehicles() {
                columns.extend([Column::Once(vehicle, edge), Column::Twice(vehicle, edge)]);
            }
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
            let (u, v) = network.ends(edge);
            rows.extend([Row::Carries(edge, u), Row::Carries(edge, v)]);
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
            if let Some(position) = position
                && coefficient != 0
            {
                emit(position, coefficient);
            }
        };
        match row {
            Row::Balance(_) | Row::Carries(..) | Row::Ring(_) | Row::Sum(_) => {
                self.traffic_row(row, &mut term)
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
