//! The relaxation, as the engine sees it: how often each edge is deadheaded.

use std::ops::Range;

use super::directions::{Circulation, Flow, FlowRow};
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
    /// This is the number of vehicles on an arc of the circulation.
    Flow(Flow),
}

/// A constraint of the relaxation.
#[derive(PartialEq, Eq, Hash)]
pub(crate) enum Row {
    /// The vertex has an even degree: z(δ(v)) − 2 p is 1 if an odd number of tasks leave it, else
    /// 0.
    Even(Vertex),
    /// Enough deadheading leaves a shore.
    CutSet(CutSetRow),
    /// It is a constraint of the circulation.
    Flow(FlowRow),
}

/// The relaxation as a formulation. The master problem and `rnc`'s model both build on it.
pub(crate) struct Model<'a> {
    graph: &'a RelaxationGraph<'a>,
    /// It is there if routes have directions, unless a master's routes take its place.
    pub circulation: Option<Circulation<'a>>,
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
        Model::within(graph, most_branchings, graph.data.most_routes, graph.data.longest)
    }

    /// The same for these limits in place of the data's. Only a circulation can tell them.
    pub fn within(
        graph: &'a RelaxationGraph<'a>,
        most_branchings: usize,
        most_routes: usize,
        longest: Option<Cost>,
    ) -> Self {
        let circulation =
            graph.data.graph.has_terminals().then(|| Circulation::new(graph, most_routes, longest));
        Model { circulation, ..Model::undirected(graph, most_branchings) }
    }

    fn undirected(graph: &'a RelaxationGraph<'a>, most_branchings: usize) -> Self {
        Model {
            graph,
            circulation: None,
            cost_step: graph.data.cost_step(&graph.network),
            fixed_cost: graph.data.service_cost(),
            most_branchings,
            offset: 0,
        }
    }

    /// For a master that has a [`Self::link`] row for each edge. With the offset, that row and not
    /// the column's own bound keeps the deadheading from being negative, so it gets the whole price.
    pub fn linked(graph: &'a RelaxationGraph<'a>) -> Self {
        let model = Model::undirected(graph, usize::MAX);
        let offsets = model.first_columns().into_iter().map(|column| model.cost(column)).sum();
        Model { offset: 1, fixed_cost: model.fixed_cost - offsets, ..model }
    }

    /// The row "the edge's deadheading is at least 0", to which the master adds its routes. With
    /// directions it is an equation, or z could meet cuts at the price of an undirected walk.
    pub fn link(
        &self,
        edge: Edge,
        index: &[Option<u32>],
        mut term: impl FnMut(usize, i64),
    ) -> Side {
        if let Some(position) = index[edge] {
            term(position as usize, 1);
        }
        if self.graph.data.graph.has_terminals() {
            Side::Exactly(self.offset)
        } else {
            Side::AtLeast(self.offset)
        }
    }

    /// Where a column stands in the LP, if it is there.
    pub fn position(&self, column: Column, index: &[Option<u32>]) -> Option<usize> {
        index[self.slot(column)].map(|position| position as usize)
    }

    /// The index of an LP with these columns. `None` stands for a column of another model.
    pub fn index_of(&self, columns: impl Iterator<Item = Option<Column>>) -> Vec<Option<u32>> {
        let mut index = vec![None; self.slot(Column::Flow(self.flows().end))];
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

    fn flows(&self) -> Range<Flow> {
        self.circulation.as_ref().map_or(0..0, Circulation::all)
    }

    fn circulation(&self) -> &Circulation<'a> {
        self.circulation.as_ref().expect("only a circulation has flows")
    }

    /// A column's place in an index: the edges come first, then the vertices, and then the flows.
    fn slot(&self, column: Column) -> usize {
        match column {
            Column::Deadhead(edge) => edge,
            Column::Pairs(vertex) => self.graph.network.size() + vertex,
            Column::Flow(flow) => self.graph.network.size() + self.graph.network.order() + flow,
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
            Column::Flow(flow) => self.circulation().premium(flow),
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

    fn upper(&self, column: Column) -> i64 {
        let graph = self.graph;
        match column {
            Column::Deadhead(edge) => graph.most_deadheading(edge) + self.offset,
            Column::Pairs(vertex) if graph.data.graph.has_terminals() => graph
                .network
                .incident(vertex)
                .iter()
                .map(|exit| graph.most_deadheading(exit.0))
                .sum(),
            Column::Pairs(hub) if graph.is_hub(hub) => graph.data.most_routes as i64,
            Column::Pairs(_) => graph.paths() + self.offset,
            Column::Flow(flow) => self.circulation().upper(flow),
        }
    }

    fn first_columns(&self) -> Vec<Column> {
        let pairs = (0..self.graph.network.order()).map(Column::Pairs);
        self.graph
            .deadheaded()
            .map(Column::Deadhead)
            .chain(pairs)
            .chain(self.flows().map(Column::Flow))
            .collect()
    }

    fn permanent_rows(&self) -> Vec<Row> {
        let of_flows = self.circulation.iter().flat_map(Circulation::rows).map(Row::Flow);
        (0..self.graph.network.order()).map(Row::Even).chain(of_flows).collect()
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
                for &(edge, _) in self.graph.network.incident(vertex) {
                    if self.graph.most_deadheading(edge) > 0 {
                        term(Column::Deadhead(edge), 1);
                        side += self.offset;
                    }
                }
                term(Column::Pairs(vertex), -2);
                Side::Exactly(side)
            }
            Row::CutSet(cut) => {
                let mut side = cut.least;
                for &edge in &cut.edges {
                    term(Column::Deadhead(edge), 1);
                    if self.offset > 0 && self.graph.most_deadheading(edge) > 0 {
                        side += self.offset;
                    }
                }
                Side::AtLeast(side)
            }
            &Row::Flow(row) => {
                if let FlowRow::Sum(edge) = row {
                    term(Column::Deadhead(edge), 1);
                }
                self.circulation().row(row, |flow, factor| term(Column::Flow(flow), factor))
            }
        }
    }

    fn family(&self, row: &Row) -> &'static str {
        match row {
            Row::Even(_) => "even",
            Row::Flow(_) => "flow",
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
            // One route more or less changes much.
            Column::Flow(flow) if self.circulation().closings.contains(&flow) => {
                network.total_cost().as_f64()
            }
            Column::Flow(flow) => self.circulation().flows.arc(flow).2.as_f64(),
        }
    }
}

impl Witnessed for Model<'_> {
    fn name(&self, column: Column) -> [usize; 2] {
        match column {
            Column::Deadhead(edge) => [edge, 0],
            Column::Pairs(vertex) => [vertex, 1],
            Column::Flow(flow) => [self.graph.network.size() + flow, 0],
        }
    }

    fn witness(&self, row: &Row) -> Lists {
        match row {
            &Row::Even(vertex) => vec![list([0, vertex])],
            Row::CutSet(cut) => {
                vec![vec![if cut.counts_length { 5 } else { 1 }], list(cut.shore.ones())]
            }
            &Row::Flow(row) => vec![match row {
                FlowRow::Sum(edge) => list([6, edge]),
                FlowRow::Balance(state) => list([7, state]),
                FlowRow::Served(task) => list([8, task]),
                FlowRow::Fewest => vec![9],
                FlowRow::Most => vec![10],
                FlowRow::Length => vec![11],
            }],
        }
    }
}
