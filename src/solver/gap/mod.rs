//! Solves the generalised assignment problem. See `formulations/assignment.md`.
//!
//! The search minimises regrets: by how much each job's agent is worse than its best. So one search
//! serves costs and profits alike.

mod program;
mod relaxation;
#[cfg(test)]
pub(crate) mod tests;

use std::convert::identity;

use self::relaxation::{NoSeparator, Relaxation};
use super::NoCuts;
use super::run_solver::Halt;
use crate::choice::choices;
use crate::cost::{Cost, Load};
use crate::error::Result;
use crate::parameters::parameters;
use crate::problem::Assignment;
use crate::problem::gap::Instance;
use crate::proof::Kind;
use crate::run::team::{self, Heuristic, Pause, Work};
use crate::run::{Objective, Outcome, Random, Scoreboard, Settings};
use crate::search::vlsn::{
    Annealer, Capacity, CycleSearch, Exchanges, Linear, Model, Partition, Perturbation, Recipe,
};

choices! {
    /// A way to assign jobs. It parses from, and prints as, its name on the command line.
    pub enum Method ("method") {
        /// The neighbourhood search beside the integer program.
        Auto = "auto",
        /// The integer program, solved by HiGHS.
        Mip = "mip",
        /// Ejection chains and cyclic exchanges under annealing. It gives no bound.
        Vlsn = "vlsn",
    }
}

impl Method {
    pub(crate) fn has_bound(self) -> bool {
        self != Method::Vlsn
    }
}

/// The method for an assignment problem, and its options.
pub type Plan = super::Plan<Method, NoCuts, Assignment>;

impl Default for Plan {
    /// [`Method::Auto`].
    fn default() -> Plan {
        Plan::new(Method::Auto, &[])
    }
}

parameters! {
    /// The annealing of an assignment.
    struct Parameters ("gap") {
        /// An epoch starts at this share of the regret of a job's second agent as its temperature.
        first_heat: f64 = 0.5, in 0.0..=100.0;
        /// It ends at this share.
        last_heat: f64 = 0.05, in 0.0..=100.0;
        /// A unit of overload costs at least this share of the mean regret for a unit of weight.
        least_penalty: f64 = 0.02, in 0.001..=1.0;
        /// It costs at most this many times that mean, for each job.
        most_penalty: f64 = 100.0, in 1.0..=1e9;
        /// At the start of an epoch, the search aims for this share of a job's weight as the
        /// overload of each agent.
        leeway: f64 = 0.15, in 0.0..=100.0;
        /// A full epoch has this many steps for each job.
        sweeps: usize = 50_000, in 1..=100_000_000;
        /// On one thread, HiGHS is taken to do this much work for each pair of a job and an agent.
        mip_work: Work = 3_000_000, in 0..=1_000_000_000;
    }
}

impl Instance {
    /// Finds an assignment and, unless the plan names a heuristic alone, a bound.
    ///
    /// # Errors
    ///
    /// If the plan's initial assignment is infeasible.
    pub fn solve(&self, plan: &Plan, settings: &Settings) -> Result<Outcome<Assignment>> {
        let ideal: Cost = (0..self.jobs.len()).map(|job| self.best_value(job)).sum();
        let checker = |solution: &Assignment| {
            let value = self.check(solution).verdict(self.unit)?;
            Ok(if self.is_maximising { ideal - value } else { value - ideal })
        };
        let objective =
            if self.is_maximising { Objective::Profit(ideal) } else { Objective::CostLess(-ideal) };
        let board = Scoreboard::new(settings, self.unit, checker).reporting(objective);
        plan.run_certified(self, board, plan.method.has_bound(), identity, |board, certificate| {
            certificate.write(Kind::Reduce, Vec::new);
            self.infeasibility().map_or(Ok(()), |reason| Err(Halt::Infeasible(reason)))?;
            plan.offer_initial(board, |initial| self.check(initial), Clone::clone)?;
            let regrets = &self.regrets();
            let heuristic = |random| self.annealer(regrets, board, random);
            let exact = |pause: Pause| {
                let relaxation = &Relaxation { instance: self, costs: regrets };
                certificate.branch_and_cut(relaxation, || NoSeparator, board, pause)?;
                // HiGHS takes no turns, so on one thread the heuristic goes first.
                let pairs = self.jobs.len() * self.agents().len();
                pause(Parameters::get().mip_work * pairs as Work);
                self.prove(regrets, board)
            };
            match plan.method {
                Method::Auto => team::search_and_prove(board, heuristic, exact),
                Method::Mip => exact(&mut |_| ())?,
                Method::Vlsn => team::search(board, heuristic),
            }
            Ok(())
        })
    }

    /// Why there plainly is no solution, if that is so.
    pub(crate) fn infeasibility(&self) -> Option<String> {
        let mut needed = Load::ZERO;
        for job in 0..self.jobs.len() {
            match self.able_agents(job).map(|agent| self.weights[agent][job]).min() {
                Some(weight) => needed += weight,
                None => return Some(format!("job {} is above every agent's capacity", job + 1)),
            }
        }
        let [needed, offered] =
            [needed, self.capacities.iter().copied().sum()].map(|l| self.express(l));
        (needed > offered).then(|| {
            format!("the jobs weigh at least {needed}, and the capacities add up to {offered}")
        })
    }

    /// The agents that could take the job if they had no other.
    fn able_agents(&self, job: usize) -> impl Iterator<Item = usize> {
        self.agents().filter(move |&agent| self.weights[agent][job] <= self.capacities[agent])
    }

    /// The job's least cost, or its greatest profit.
    fn best_value(&self, job: usize) -> Cost {
        let values = self.agents().map(|agent| self.values[agent][job]);
        if self.is_maximising { values.max() } else { values.min() }.expect("there is an agent")
    }

    /// For each agent and job, by how much the agent is worse than the job's best.
    fn regrets(&self) -> Vec<Vec<Cost>> {
        let best: Vec<Cost> = (0..self.jobs.len()).map(|job| self.best_value(job)).collect();
        let regret = |(value, best): (&Cost, &Cost)| Cost((*value - *best).0.abs());
        self.values.iter().map(|row| row.iter().zip(&best).map(regret).collect()).collect()
    }

    /// One thread's search, with a group for each agent.
    fn annealer<'a>(
        &'a self,
        regrets: &'a [Vec<Cost>],
        board: &'a Scoreboard<Assignment>,
        random: Random,
    ) -> impl Heuristic {
        let parameters = Parameters::get();
        let jobs = self.jobs.len();
        let agents = self.agents().len();
        let start =
            board.best().map(|best| self.jobs.places(&best, ("agent", agents), &mut vec![]));
        let partition = Partition::from_labels(agents, &start.unwrap_or(vec![None; jobs]));
        let graph = Exchanges::singles(&partition);
        let capacities = self.capacities.iter().map(|capacity| capacity.0).collect();
        let model = Model::new(
            partition,
            Capacity::new(capacities, |agent, job| self.weights[agent][job].0),
            Linear::new(|agent, job| regrets[agent][job].0),
        );
        let regret = regrets.iter().flatten().map(|regret| regret.as_f64()).sum::<f64>().max(1.0);
        let weight = self.weights.iter().flatten().map(|load| load.as_f64()).sum::<f64>().max(1.0);
        // About how much worse a job's second agent is than its first.
        let step = regret / (jobs * agents * agents) as f64 * 2.0;
        let recipe = Recipe {
            perturbation: Perturbation::Ejection,
            temperatures: [parameters.first_heat * step, parameters.last_heat * step],
            penalties: [parameters.least_penalty, parameters.most_penalty * jobs as f64]
                .map(|factor| factor * regret / weight),
            leeway: parameters.leeway * weight / jobs as f64,
            sweeps: parameters.sweeps,
        };
        Annealer::new(CycleSearch::new(model, graph), recipe, board, random, |partition| {
            board.offer(self.jobs.assignment(&partition.labels()))
        })
    }
}
