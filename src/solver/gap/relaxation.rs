//! The assignment's LP, whose bound can be certified.

use std::sync::Arc;

use crate::certify::{Witnessed, list};
use crate::cost::Cost;
use crate::mip::{Duals, Effort, Fixed, Formulation, Point, Separator, Side};
use crate::problem::gap::Instance;
use crate::proof::Lists;
use crate::run::Stopped;

/// An agent and a job. The column is 1 if the agent takes the job.
type Column = [usize; 2];

/// A row of the LP. All are permanent.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Row {
    /// One agent takes this job.
    Job(usize),
    /// The weight of this agent's jobs is within its capacity.
    Agent(usize),
}

/// The positions of a list of columns.
pub(super) struct Index {
    /// `of_agent[a]` has the listed columns of agent a, each as its position and its job.
    of_agent: Vec<Vec<(usize, usize)>>,
    /// `of_job[j]` has the positions of job j's listed columns.
    of_job: Vec<Vec<usize>>,
}

/// The LP as a tree that never branches, so that its bound is exact and goes on the record.
pub(super) struct Relaxation<'a> {
    pub instance: &'a Instance,
    /// `costs[a][j]` is the regret of giving job j to agent a.
    pub costs: &'a [Vec<Cost>],
}

impl Formulation for Relaxation<'_> {
    type Column = Column;
    type Cut = Row;
    type Index = Index;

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
        let jobs = (0..self.instance.jobs.len()).map(Row::Job);
        jobs.chain(self.instance.agents().map(Row::Agent)).collect()
    }

    fn index(&self, columns: &[Column]) -> Index {
        let mut of_agent = vec![Vec::new(); self.instance.agents().len()];
        let mut of_job = vec![Vec::new(); self.instance.jobs.len()];
        for (position, &[agent, job]) in columns.iter().enumerate() {
            of_agent[agent].push((position, job));
            of_job[job].push(position);
        }
        Index { of_agent, of_job }
    }

    fn row(&self, row: &Row, index: &Index, mut emit: impl FnMut(usize, i64)) -> Side {
        match *row {
            Row::Job(job) => {
                for &position in &index.of_job[job] {
                    emit(position, 1);
                }
                Side::Exactly(1)
            }
            Row::Agent(agent) => {
                let weights = &self.instance.weights[agent];
                for &(position, job) in &index.of_agent[agent] {
                    emit(position, -weights[job].0);
                }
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

/// The relaxation's rows are all in the LP, and nothing is rounded.
pub(super) struct NoSeparator;

impl Separator<Relaxation<'_>> for NoSeparator {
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
