//! The relaxation, as the engine sees it: how often each edge is deadheaded.

use super::graph::{CutSetRow, RelaxationGraph};
use crate::certify::{Witnessed, list};
use crate::cost::Cost;
use crate::graph::{Edge, Vertex};
use crate::mip::{Duals, Fixed, Formulation, Side};
use crate::proof::Lists;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Column {
    Deadhead(Edge),
    /// Half the deadheading at a vertex, rounded down.
    Pairs(Vertex),
}

#[derive(PartialEq, Eq, Hash)]
pub(crate) enum Row {
    /// The vertex has an even degree.
    Even(Vertex),
    CutSet(CutSetRow),
}

pub(crate) struct Model<'a> {
    graph: &'a RelaxationGraph<'a>,
    cost_step: Cost,
    fixed_cost: Cost,
    most_branchings: usize,
    /// A column is the deadheading plus this.
    offset: i64,
}

impl Row {
    pub fn crossing(&self) -> Option<&CutSetRow> {
        if let Row::CutSet(cut) = self { Some(cut) } else { None }
    }
}

impl<'a> Model<'a> {
    pub fn new(graph: &'a RelaxationGraph<'a>, most_branchings: usize) -> Self {
        Model {
            graph,
            cost_step: graph.network.closed_walk_divisor(),
            fixed_cost: graph.data.service_cost(),
            most_branchings,
            offset: 0,
        }
    }

    /// For a master that has a [`Self::link`] row for each edge. With the offset, that row and not
    /// the column's own bound keeps the deadheading from being negative, so it gets the whole price.
    pub fn linked(graph: &'a RelaxationGraph<'a>) -> Self {
        let model = Model::new(graph, usize::MAX);
        let offsets = model.first_columns().into_iter().map(|column| model.cost(column)).sum();
        Model { offset: 1, fixed_cost: model.fixed_cost - offsets, ..model }
    }

    /// The row "the edge's deadheading is at least 0", to which the master adds its routes.
    pub fn link(
        &self,
        edge: Edge,
        index: &[Option<u32>],
        mut term: impl FnMut(usize, i64),
    ) -> Side {
        index[edge].into_iter().for_each(|position| term(position as usize, 1));
        Side::AtLeast(self.offset)
    }

    pub fn position(&self, column: Column, index: &[Option<u32>]) -> Option<usize> {
        index[self.slot(column)].map(|position| position as usize)
    }

    pub fn index_of(&self, columns: impl Iterator<Item = Option<Column>>) -> Vec<Option<u32>> {
        let mut index = vec![None; self.graph.network.size() + self.graph.network.order()];
        for (column, position) in columns.zip(0..) {
            column.into_iter().for_each(|column| index[self.slot(column)] = Some(position));
        }
        index
    }

    /// For each edge, at a point.
    pub fn deadheading(&self, point: impl Iterator<Item = (Column, f64)>) -> Vec<f64> {
        let mut values = vec![0.0; self.graph.network.size()];
        for (column, value) in point {
            if let Column::Deadhead(edge) = column {
                values[edge] = (value - self.offset as f64).max(0.0);
            }
        }
        values
    }

    fn slot(&self, column: Column) -> usize {
        match column {
            Column::Deadhead(edge) => edge,
            Column::Pairs(vertex) => self.graph.network.size() + vertex,
        }
    }
}

impl Formulation for Model<'_> {
    type Column = Column;
    type Cut = Row;
    /// The position of each slot's column.
    type Index = Vec<Option<u32>>;

    fn is_relaxation(&self) -> bool {
        true
    }

    fn cost(&self, column: Column) -> Cost {
        match column {
            Column::Deadhead(edge) => self.graph.network.cost(edge),
            Column::Pairs(_) => Cost::ZERO,
        }
    }

    fn fixed_cost(&self) -> Cost {
        self.fixed_cost
    }

    fn cost_step(&self) -> Cost {
        self.cost_step
    }

    fn most_branchings(&self) -> usize {
        self.most_branchings
    }

    /// An optimum deadheads along simple paths: one before each task, and one home for each route.
    fn upper(&self, column: Column) -> i64 {
        let data = self.graph.data;
        match column {
            Column::Pairs(hub) if data.depot.is_none() && hub == self.graph.base => {
                data.most_routes as i64
            }
            _ => (data.tasks().len() + data.most_routes) as i64 + self.offset,
        }
    }

    fn first_columns(&self) -> Vec<Column> {
        let network = &self.graph.network;
        let edges = network.edges().filter(|&edge| !network.is_loop(edge));
        edges.map(Column::Deadhead).chain((0..network.order()).map(Column::Pairs)).collect()
    }

    fn permanent_rows(&self) -> Vec<Row> {
        (0..self.graph.network.order()).map(Row::Even).collect()
    }

    fn index(&self, columns: &[Column]) -> Self::Index {
        self.index_of(columns.iter().copied().map(Some))
    }

    fn row(&self, row: &Row, index: &Self::Index, mut emit: impl FnMut(usize, i64)) -> Side {
        let mut term = |column, coefficient| {
            index[self.slot(column)]
                .into_iter()
                .for_each(|position| emit(position as usize, coefficient))
        };
        match row {
            &Row::Even(vertex) => {
                let exits =
                    self.graph.network.incident(vertex).iter().filter(|exit| exit.1 != vertex);
                exits.clone().for_each(|exit| term(Column::Deadhead(exit.0), 1));
                term(Column::Pairs(vertex), -2);
                Side::Exactly(
                    i64::from(self.graph.is_odd(vertex)) + self.offset * exits.count() as i64,
                )
            }
            Row::CutSet(cut) => {
                cut.edges.iter().for_each(|&edge| term(Column::Deadhead(edge), 1));
                Side::AtLeast(cut.least + self.offset * cut.edges.len() as i64)
            }
        }
    }

    fn family(&self, row: &Row) -> &'static str {
        match row {
            Row::Even(_) => "even",
            Row::CutSet(cut) => cut.family.name(),
        }
    }

    fn candidates(&self, _: &Duals<Row>, _: Fixed) -> impl Iterator<Item = Vec<Column>> {
        std::iter::once(self.first_columns())
    }

    fn branching_weight(&self, column: Column) -> f64 {
        let network = &self.graph.network;
        let cost = |edge| network.cost(edge).as_f64();
        1.0 + match column {
            Column::Deadhead(edge) => cost(edge),
            Column::Pairs(vertex) => network.incident(vertex).iter().map(|exit| cost(exit.0)).sum(),
        }
    }
}

impl Witnessed for Model<'_> {
    fn name(&self, column: Column) -> [usize; 2] {
        match column {
            Column::Deadhead(edge) => [edge, 0],
            Column::Pairs(vertex) => [vertex, 1],
        }
    }

    fn witness(&self, row: &Row) -> Lists {
        match row {
            &Row::Even(vertex) => vec![list([0, vertex])],
            Row::CutSet(cut) => vec![vec![1], list(cut.shore.ones())],
        }
    }
}
