//! The generalised assignment problem: each job goes to one agent, within the agents' capacities.

use super::{Assignment, Check, Roster};
use crate::cost::{Cost, Decimal, Load, Unit};

/// Which problem to pose on a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Definition {
    pub(crate) is_maximising: bool,
    pub(crate) name: Option<String>,
}

impl Definition {
    /// The file's first matrix holds costs.
    pub fn minimize() -> Definition {
        Definition { is_maximising: false, name: None }
    }

    /// The file's first matrix holds profits.
    pub fn maximize() -> Definition {
        Definition { is_maximising: true, name: None }
    }

    /// In a file of several instances, the one at this position from 1.
    pub fn position(self, position: usize) -> Definition {
        Definition { name: Some(position.to_string()), ..self }
    }
}

/// An instance of the generalised assignment problem. Jobs and agents are numbered from 1.
#[derive(Clone, Debug)]
pub struct Instance {
    pub(crate) name: String,
    pub(crate) jobs: Roster,
    /// Giving job `j` to agent `a` costs or earns `values[a][j]`.
    pub(crate) values: Vec<Vec<Cost>>,
    /// It also takes `weights[a][j]` of the agent's capacity, which is `capacities[a]`.
    pub(crate) weights: Vec<Vec<Load>>,
    pub(crate) capacities: Vec<Load>,
    pub(crate) is_maximising: bool,
    /// The values are in `unit`, and the weights and the capacities in `load_unit`.
    pub(crate) unit: Unit,
    pub(crate) load_unit: Unit,
}

impl Instance {
    /// The name that it was built with, or its file's without folder and extension.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn agents(&self) -> std::ops::Range<usize> {
        0..self.capacities.len()
    }

    pub(crate) fn express(&self, load: Load) -> Decimal {
        self.load_unit.express(Cost(load.0))
    }

    /// Whether the assignment is feasible, and its cost or profit.
    pub fn check(&self, solution: &Assignment) -> Check {
        let mut violations = Vec::new();
        let agents = self.jobs.places(solution, ("agent", self.agents().len()), &mut violations);
        let is_complete = violations.is_empty();
        let mut total = Cost::ZERO;
        let mut loads = vec![Load::ZERO; self.agents().len()];
        for (job, agent) in agents.iter().enumerate().filter_map(|(job, a)| Some((job, (*a)?))) {
            total += self.values[agent][job];
            loads[agent] += self.weights[agent][job];
        }
        for agent in self.agents().filter(|&agent| loads[agent] > self.capacities[agent]) {
            let [load, capacity] = [loads[agent], self.capacities[agent]].map(|l| self.express(l));
            let agent = agent + 1;
            violations
                .push(format!("agent {agent} has load {load}, above its capacity {capacity}"));
        }
        Check { objective: is_complete.then(|| self.unit.express(total)), violations }
    }
}
