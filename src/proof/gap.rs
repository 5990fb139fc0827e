//! Assignments. The column `[a, j]` says whether agent a takes job j. It costs its regret: by how
//! much that agent is worse than the job's best.

use serde_json::Value;

use super::program::{Column, Program, Range, Row, no_such_row};
use super::{Checked, Subject, Verification, index, lower_bound};
use crate::cost::Cost;
use crate::format::assignment_from_json;
use crate::problem::Check;
use crate::problem::gap::Instance;

impl Subject for Instance {
    const FAMILY: i128 = 5;

    fn features(&self) -> impl Iterator<Item = i64> {
        let loads = self.weights.iter().flatten().chain(&self.capacities).map(|load| load.0);
        let values = self.values.iter().flatten().map(|value| value.0);
        values.chain(loads).chain([self.is_maximising.into()])
    }

    fn program(&self, _: &[Vec<i128>]) -> Checked<impl Program> {
        Ok(Assignments { instance: self, best: best_values(self) })
    }

    fn conclude(&self, bound: Cost) -> Verification {
        let ideal: Cost = best_values(self).into_iter().sum();
        if !self.is_maximising {
            // An infeasible instance has every bound, however large.
            return lower_bound(self.unit.express(Cost(ideal.0.saturating_add(bound.0))));
        }
        Verification {
            upper_bound: Some(self.unit.express(ideal - bound)),
            ..Verification::default()
        }
    }

    fn check_json(&self, solution: &Value) -> crate::Result<Check> {
        Ok(self.check(&assignment_from_json(solution)?))
    }
}

/// Each job's least cost, or its greatest profit.
fn best_values(instance: &Instance) -> Vec<Cost> {
    let better = if instance.is_maximising { Cost::max } else { Cost::min };
    let best = |job: usize| instance.values.iter().map(|row| row[job]).reduce(better);
    (0..instance.jobs.len()).filter_map(best).collect()
}

/// The program of an assignment, in regrets.
struct Assignments<'a> {
    instance: &'a Instance,
    /// `best[j]` is the best value of job j.
    best: Vec<Cost>,
}

/// The left side of a row.
enum Terms {
    /// This is the number of agents that take the job, which is 1.
    Job(usize),
    /// This is minus the agent's load, which is at least minus its capacity.
    Agent(usize),
}

impl Program for Assignments<'_> {
    type Terms = Terms;

    fn columns(&self) -> impl Iterator<Item = Column> {
        let jobs = self.instance.jobs.len() as u32;
        self.instance.agents().flat_map(move |agent| (0..jobs).map(move |job| [agent as u32, job]))
    }

    fn range(&self, [agent, job]: Column) -> Range {
        let is_agent = (agent as usize) < self.instance.agents().len();
        let is_job = (job as usize) < self.instance.jobs.len();
        [0, (is_agent && is_job).into()]
    }

    fn cost(&self, [agent, job]: Column) -> i64 {
        let value = self.instance.values[agent as usize][job as usize];
        (value - self.best[job as usize]).0.abs()
    }

    fn row(&self, witness: &[Vec<i128>]) -> Checked<Row<Terms>> {
        let [head] = witness else { return no_such_row() };
        let (terms, side) = match head[..] {
            [0, job] => (Terms::Job(index(job, self.instance.jobs.len())?), 1),
            [1, agent] => {
                let agent = index(agent, self.instance.agents().len())?;
                (Terms::Agent(agent), -self.instance.capacities[agent].0)
            }
            _ => return no_such_row(),
        };
        let is_equation = matches!(terms, Terms::Job(_));
        Ok(Row {
            terms,
            side: side.into(),
            is_equation,
            largest: Cost::MAX_EDGE.0.into(),
            words: 0,
        })
    }

    fn credits<'a>(&'a self, rows: Vec<(&'a Terms, i128)>) -> impl Fn(Column, i128) -> i128 {
        let mut jobs = vec![0; self.instance.jobs.len()];
        let mut agents = vec![0; self.instance.agents().len()];
        for &(terms, multiplier) in &rows {
            match *terms {
                Terms::Job(job) => jobs[job] += multiplier,
                Terms::Agent(agent) => agents[agent] += multiplier,
            }
        }
        move |[agent, job], _| {
            let [agent, job] = [agent as usize, job as usize];
            jobs[job] - agents[agent] * i128::from(self.instance.weights[agent][job].0)
        }
    }
}
