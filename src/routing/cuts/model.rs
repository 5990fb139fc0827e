//! The relaxation, as the engine sees it: how often each edge is deadheaded.

use super::graph::{CutSetRow, RelaxationGraph};
use crate::certify::{Witnessed, list};
use crate::cost::Cost;
use crate::graph::{Edge, Vertex};
use crate::mip::{Duals, Fixed, Formulation, Side};
use crate::proof::Lists;

/// An integer variable of the relaxation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Column {
    /// This is z, the number of times that the edge is deadheaded.
    Deadhead(Edge),
    /// This is p, half the deadheading at the vertex, rounded down.
    Pairs(Vertex),
}

/// A constraint of the relaxation.
#[derive(PartialEq, Eq, Hash)]
pub(crate) enum Row {
    /// The vertex has an even degree: z(δ(v)) − 2 p is 1 if an odd number of tasks leave it, else
    /// 0.
    Even(Vertex),
    /// Enough deadheading leaves a shore.
    CutSet(CutSetRow),
}

/// The relaxation as a formulation. The master problem and `rnc`'s model both build on it.
pub(crate) struct Model<'a> {
    graph: &'a RelaxationGraph<'a>,
    /// It divides the cost of every solution.
    cost_step: Cost,
    /// This is the objective's constant: the services, less what the offsets cost.
    fixed_cost: Cost,
    /// The tree ends after this many branchings.
    most_branchings: usize,
    /// An edge's column holds its deadheading plus this, which is 0 or 1.
    offset: i64,
}

impl Row {
    /// The cut-set row, if this is one.
    pub fn cut_set(&self) -> Option<&CutSetRow> {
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
        if let Some(position) = index[edge] {
            term(position as usize, 1);
        }
        Side::AtLeast(self.offset)
    }

    /// Where a column stands in the LP, if it is there.
    pub fn position(&self, column: Column, index: &[Option<u32>]) -> Option<usize> {
        index[self.slot(column)].map(|position| position as usize)
    }

    /// The index of an LP with these columns. `None` stands for a column of another model.
    pub fn index_of(&self, columns: impl Iterator<Item = Option<Column>>) -> Vec<Option<u32>> {
        let mut index = vec![None; self.graph.network.size() + self.graph.network.order()];
        for (column, position) in columns.zip(0..) {
            if let Some(column) = column {
                index[self.slot(column)] = Some(position);
            }
        }
        index
    }

    /// The value of z for each edge, at a point.
    pub fn deadheading(&self, point: impl Iterator<Item = (Column, f64)>) -> Vec<f64> {
        let mut values = vec![0.0; self.graph.network.size()];
        for (column, value) in point {
            if let Column::Deadhead(edge) = column {
                values[edge] = (value - self.offset as f64).max(0.0);
            }
        }
        values
    }

    /// A column's place in an index: the edges come first, and then the vertices.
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
    /// `index[s]` is the position in the LP of the column with the slot s.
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
            if let Some(position) = self.position(column, index) {
                emit(position, coefficient);
            }
        };
        match row {
            &Row::Even(vertex) => {
                let mut side = i64::from(self.graph.is_odd(vertex));
                for &(edge, other) in self.graph.network.incident(vertex) {
                    if other != vertex {
                        term(Column::Deadhead(edge), 1);
                        side += self.offset;
                    }
                }
                term(Column::Pairs(vertex), -2);
                Side::Exactly(side)
            }
            Row::CutSet(cut) => {
                for &edge in &cut.edges {
                    term(Column::Deadhead(edge), 1);
                }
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
