//! Path scanning: each step takes a nearest task that fits, with ties broken at random.
//!
//! It follows Zhang, *Heuristic search for capacitated arc routing problem*, or, with the efficiency
//! rule, Arakaki and Usberti.

use rand::Rng;

use super::Stagnation;
use crate::cost::{Cost, Load};
use crate::parameters::parameters;
use crate::routing::distances::{DEPOT, DistanceMatrix, Distances};
use crate::routing::{Service, ServiceLists, Task};
use crate::run::team::{Heuristic, Work};
use crate::run::{Random, Scoreboard, Stopped};

parameters! {
    /// The settings of path scanning.
    struct Parameters ("path_scanning") {
        /// The efficiency rule holds once the spare capacity is at most this many mean demands.
        alpha: f64 = 3.0, in 0.0..=1000.0;
        /// With that rule, the search is exhausted after this many runs on all threads together.
        efficiency_runs: usize = 1000, in 1..=1_000_000_000;
        /// With Zhang's, it is exhausted after this many runs without a better solution.
        patience: usize = 100_000, in 1..=1_000_000_000;
    }
}

/// The published variants.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::solver::fleet) enum Rule {
    /// In Zhang's, a route also ends when a task brings it to the depot.
    Zhang,
    /// In Arakaki and Usberti's, a vehicle that is nearly full takes only tasks that are worth
    /// their detour.
    Efficiency,
}

/// One thread's search. An iteration builds one solution from scratch.
pub(in crate::solver::fleet) struct PathScanning<'a> {
    matrix: &'a DistanceMatrix<'a>,
    rule: Rule,
    board: &'a Scoreboard<'a, ServiceLists>,
    random: Random,
    /// This thread has built this many.
    runs: usize,
    stagnation: Stagnation,
}

impl<'a> PathScanning<'a> {
    pub fn new(
        matrix: &'a DistanceMatrix,
        rule: Rule,
        board: &'a Scoreboard<ServiceLists>,
        random: Random,
    ) -> Self {
        PathScanning { matrix, rule, board, random, runs: 0, stagnation: Stagnation::default() }
    }
}

impl Heuristic for PathScanning<'_> {
    fn iterate(&mut self) -> Result<Work, Stopped> {
        let routes = scan(self.matrix, self.rule, self.board, &mut self.random)?;
        self.matrix.offer(&routes, self.board);
        self.runs += 1;
        self.stagnation.record(self.board);
        Ok(self.matrix.data.tasks().len().pow(2) as Work)
    }

    fn is_exhausted(&self) -> bool {
        let parameters = Parameters::get();
        match self.rule {
            Rule::Zhang => self.stagnation.iterations >= parameters.patience,
            Rule::Efficiency => {
                self.runs * self.board.settings().threads >= parameters.efficiency_runs
            }
        }
    }
}

/// Builds routes, one after the other, until all tasks are served. They may outnumber the fleet.
pub(super) fn scan(
    matrix: &DistanceMatrix,
    rule: Rule,
    board: &Scoreboard<ServiceLists>,
    random: &mut Random,
) -> Result<Vec<Vec<Service>>, Stopped> {
    let data = matrix.data;
    let alpha = Parameters::get().alpha;
    let mut unserved: Vec<Task> = data.tasks().collect();
    let mut routes = Vec::new();
    let mean_cost = data.service_cost().as_f64() / unserved.len() as f64;
    let overall_demand = mean_demand(matrix, data.tasks()).unwrap_or(0.0);
    while !unserved.is_empty() {
        let mut route = Vec::<Service>::new();
        let mut load = Load::ZERO;
        let mut driven = Cost::ZERO;
        let mut is_rule_active = false;
        loop {
            board.poll()?;
            let at = route.last().copied();
            let spare = data.capacity - load;
            if rule == Rule::Efficiency && load > Load::ZERO && !is_rule_active {
                let is_near = |&task: &Task| {
                    Service::both(task)
                        .iter()
                        .any(|&s| matrix.link(at, Some(s)).as_f64() <= mean_cost)
                };
                let near = mean_demand(matrix, unserved.iter().copied().filter(is_near));
                is_rule_active = spare.as_f64() <= alpha * near.unwrap_or(overall_demand);
            }
            let home = matrix.link(at, None);
            // A task is efficient if it adds no more length for its demand than the route has so far.
            let is_efficient = |s: Service| {
                let detour =
                    matrix.link(at, Some(s)) + data.cost(s.task) + matrix.link(Some(s), None)
                        - home;
                detour.as_f64() * load.as_f64()
                    <= (driven + home).as_f64() * data.demands[s.task].as_f64()
            };
            let qualifies =
                |s: Service| data.demands[s.task] <= spare && (!is_rule_active || is_efficient(s));
            let Some(next) = take_nearest(matrix, at, &mut unserved, qualifies, random) else {
                break;
            };
            driven += matrix.link(at, Some(next)) + matrix.data.cost(next.task);
            load += data.demands[next.task];
            route.push(next);
            if rule == Rule::Zhang && matrix.exit(next) == DEPOT {
                break;
            }
        }
        routes.push(route);
    }
    Ok(routes)
}

/// Removes from `unserved` one of the nearest tasks that qualify.
pub(super) fn take_nearest(
    matrix: &DistanceMatrix,
    at: Option<Service>,
    unserved: &mut Vec<Task>,
    qualifies: impl Fn(Service) -> bool,
    random: &mut Random,
) -> Option<Service> {
    let mut best: Option<(Cost, usize, Service)> = None;
    let mut ties = 0;
    for (position, &task) in unserved.iter().enumerate() {
        for service in Service::both(task) {
            let distance = matrix.link(at, Some(service));
            if best.is_none_or(|best| distance <= best.0) && qualifies(service) {
                ties = if best.is_some_and(|best| distance == best.0) { ties + 1 } else { 1 };
                if ties == 1 || random.random_ratio(1, ties) {
                    best = Some((distance, position, service));
                }
            }
        }
    }
    let (_, position, service) = best?;
    unserved.swap_remove(position);
    Some(service)
}

/// The mean demand of these tasks, if there are any.
fn mean_demand(matrix: &DistanceMatrix, tasks: impl Iterator<Item = Task>) -> Option<f64> {
    let mut sum = Load::ZERO;
    let mut count = 0_u32;
    for task in tasks {
        sum += matrix.data.demands[task];
        count += 1;
    }
    (count > 0).then(|| sum.as_f64() / f64::from(count))
}
