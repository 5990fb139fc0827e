//! The assignment's LP, whose bound can be certified.

use std::sync::Arc;

use crate::certify::{Witnessed, list};
use crate::cost::Cost;
use crate::mip::{Duals, Effort, Fixed, Formulation, Point, Separator, Side};
use crate::problem::gap::Instance;
use crate::proof::Lists;
use crate::run::Stopped;

/// An agent and a job.
type Column = [usize; 2];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Row {
    Job(usize),
    Agent(usize),
}

pub(super) struct Relaxation<'a> {
    pub instance: &'a Instance,
    pub costs: &'a [Vec<Cost>],
}

impl Formulation for Relaxation<'_> {
    type Column = Column;
    type Cut = Row;
    /// For each agent and then each job, its columns with their positions.
    type Index = [Vec<Vec<(usize, Column)>>; 2];

    fn is_relaxation(&self) -> bool {
        true
    }

    fn cost(&self, [agent, job]: Column) -> Cost {
        self.costs[agent][job]
    }

    fn most_branchings(&self) -> usize {
        0
    }

    fn upper(&self, _: Column) -> i64 {
        1
    }

    fn first_columns(&self) -> Vec<Column> {
        let jobs = self.instance.jobs.len();
        self.instance.agents().flat_map(|agent| (0..jobs).map(move |job| [agent, job])).collect()
    }

    fn permanent_rows(&self) -> Vec<Row> {
        (0..self.instance.jobs.len())
            .map(Row::Job)
            .chain(self.instance.agents().map(Row::Agent))
            .collect()
    }

    fn index(&self, columns: &[Column]) -> Self::Index {
        let mut index = [self.instance.agents().len(), self.instance.jobs.len()]
            .map(|count| vec![Vec::new(); count]);
        for (position, &column) in columns.iter().enumerate() {
            (0..2).for_each(|side| index[side][column[side]].push((position, column)));
        }
        index
    }

    fn row(
        &self,
        row: &Row,
        [agents, jobs]: &Self::Index,
        mut emit: impl FnMut(usize, i64),
    ) -> Side {
        match *row {
            Row::Job(job) => {
                jobs[job].iter().for_each(|&(position, _)| emit(position, 1));
                Side::Exactly(1)
            }
            Row::Agent(agent) => {
                let weights = &self.instance.weights[agent];
                agents[agent]
                    .iter()
                    .for_each(|&(position, [_, job])| emit(position, -weights[job].0));
                Side::AtLeast(-self.instance.capacities[agent].0)
            }
        }
    }

    fn family(&self, _: &Row) -> &'static str {
        "assignment"
    }

    fn candidates(&self, _: &Duals<Row>, _: Fixed) -> impl Iterator<Item = Vec<Column>> {
        std::iter::once(self.first_columns())
    }

    fn branching_weight(&self, _: Column) -> f64 {
        1.0
    }
}

impl Witnessed for Relaxation<'_> {
    fn name(&self, column: Column) -> [usize; 2] {
        column
    }

    fn witness(&self, row: &Row) -> Lists {
        vec![list(match *row {
            Row::Job(job) => [0, job],
            Row::Agent(agent) => [1, agent],
        })]
    }
}

/// Its rows are all in the LP, and it rounds nothing.
pub(super) struct Silent;

impl Separator<Relaxation<'_>> for Silent {
    fn separate(
        &mut self,
        _: &Point<Column>,
        _: &[Arc<Row>],
        _: Effort,
    ) -> Result<Vec<Row>, Stopped> {
        Ok(Vec::new())
    }

    fn round(&mut self, _: &Point<Column>, _: Effort) -> Result<(), Stopped> {
        Ok(())
    }
}
