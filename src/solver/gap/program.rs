//! The integer program, which HiGHS solves whole. See `formulations/assignment.md`.

use good_lp::{Expression, Variable, constraint, variable};

use crate::cost::{Cost, Load};
use crate::mip::{CompactModel, Knapsack, Limits};
use crate::problem::Assignment;
use crate::problem::gap::Instance;
use crate::run::{Scoreboard, Stopped};

/// Jobs that together are too heavy for an agent, who can thus take all but one of them at most.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Cover {
    /// They exceed this agent's capacity.
    agent: usize,
    /// They are in rising order.
    jobs: Vec<usize>,
}

impl Instance {
    /// The integer program, with profits as negative costs.
    pub(crate) fn compact_model(&self) -> CompactModel {
        let sign = if self.is_maximising { -1 } else { 1 };
        self.program(|agent, job| self.values[agent][job] * sign, |agent| self.knapsack(agent), &[])
    }

    /// Solves the program with rounded weights. If that lets an overload through, the program gets
    /// the cover inequality that forbids it, and is solved again.
    pub(super) fn prove(
        &self,
        costs: &[Vec<Cost>],
        board: &Scoreboard<Assignment>,
    ) -> Result<(), Stopped> {
        let mut covers = Vec::new();
        for round in 0.. {
            board.admit(round)?;
            let known = covers.len();
            let rounded = |agent| self.knapsack(agent).rounded();
            let program = self.program(|agent, job| costs[agent][job], rounded, &covers);
            let limits = Limits { cutoff: board.best_cost(), is_whole: true, ..Limits::default() };
            program.solve(board, limits, |values| {
                let chosen = |job: &[f64]| job.iter().position(|&takes| takes > 0.5);
                let agents = values.chunks(self.agents().len()).map(chosen);
                let agents: Vec<usize> = agents.collect::<Option<_>>()?;
                let before = covers.len();
                covers.extend(self.agents().filter_map(|agent| self.cover(agent, &agents)));
                (covers.len() == before).then(|| self.jobs.assignment(&agents))
            })?;
            // HiGHS reports its last solution twice.
            covers.sort_unstable();
            covers.dedup();
            if covers.len() == known {
                break;
            }
        }
        Ok(())
    }

    /// The agent's capacity row.
    fn knapsack(&self, agent: usize) -> Knapsack {
        let weights = self.weights[agent].iter().map(|weight| weight.0).collect();
        Knapsack { weights, capacity: self.capacities[agent].0 }
    }

    /// The agent's jobs, if they are too heavy. `agents` has the agent of each job.
    fn cover(&self, agent: usize, agents: &[usize]) -> Option<Cover> {
        let jobs: Vec<usize> = (0..agents.len()).filter(|&job| agents[job] == agent).collect();
        let load: Load = jobs.iter().map(|&job| self.weights[agent][job]).sum();
        (load > self.capacities[agent]).then_some(Cover { agent, jobs })
    }

    /// The program with these costs, capacity rows and covers. Its columns go job by job, and
    /// within a job agent by agent.
    fn program(
        &self,
        cost: impl Fn(usize, usize) -> Cost,
        knapsack: impl Fn(usize) -> Knapsack,
        covers: &[Cover],
    ) -> CompactModel {
        let mut model = CompactModel::default();
        let mut takes: Vec<Vec<Variable>> = vec![Vec::new(); self.agents().len()];
        for job in 0..self.jobs.len() {
            for agent in self.agents() {
                let name = format!("x_{}_{}", agent + 1, job + 1);
                takes[agent].push(model.column(name, variable().binary(), cost(agent, job)));
            }
            let agents: Expression = takes.iter().map(|jobs| jobs[job]).sum();
            model.row(format!("job_{}", job + 1), constraint!(agents == 1));
        }
        for (agent, jobs) in takes.iter().enumerate() {
            let Knapsack { weights, capacity } = knapsack(agent);
            let load: Expression = weights.iter().zip(jobs).map(|(&w, &job)| w as f64 * job).sum();
            model.row(format!("agent_{}", agent + 1), constraint!(load <= capacity as f64));
        }
        for Cover { agent, jobs } in covers {
            let taken: Expression = jobs.iter().map(|&job| takes[*agent][job]).sum();
            model.row(String::new(), constraint!(taken <= jobs.len() as f64 - 1.0));
        }
        model
    }
}
