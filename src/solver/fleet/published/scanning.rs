//! Path scanning: each step takes a nearest task that fits, with ties broken at random.

use rand::Rng;

use super::Stagnation;
use crate::cost::{Cost, Load};
use crate::routing::distances::{DEPOT, DistanceMatrix, Distances};
use crate::routing::{ServedArcs, Service, Task};
use crate::run::team::{Heuristic, Work};
use crate::run::{Random, Scoreboard, Stopped};

/// The efficiency rule holds once the spare capacity is at most this many mean demands.
const ALPHA: f64 = 3.0;
const EFFICIENCY_RUNS: usize = 1000;
const PATIENCE: usize = 100_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::solver::fleet) enum Rule {
    /// Zhang's: a route also ends when a task brings it to the depot.
    Zhang,
    /// Arakaki and Usberti's: a vehicle that is nearly full takes only tasks that are worth their
    /// detour.
    Efficiency,
}

pub(in crate::solver::fleet) struct PathScanning<'a> {
    matrix: &'a DistanceMatrix<'a>,
    rule: Rule,
    board: &'a Scoreboard<'a, ServedArcs>,
    random: Random,
    runs: usize,
    stagnation: Stagnation,
}

impl<'a> PathScanning<'a> {
    pub fn new(
        matrix: &'a DistanceMatrix,
        rule: Rule,
        board: &'a Scoreboard<ServedArcs>,
        random: Random,
    ) -> Self {
        PathScanning { matrix, rule, board, random, runs: 0, stagnation: Stagnation::default() }
    }
}

impl Heuristic for PathScanning<'_> {
    fn iterate(&mut self) -> Result<Work, Stopped> {
        self.matrix.offer(&scan(self.matrix, self.rule, self.board, &mut self.random)?, self.board);
        self.runs += 1;
        self.stagnation.record(self.board);
        Ok(self.matrix.tasks.len().pow(2) as Work)
    }

    fn is_exhausted(&self) -> bool {
        match self.rule {
            Rule::Zhang => self.stagnation.iterations >= PATIENCE,
            Rule::Efficiency => self.runs * self.board.settings().threads >= EFFICIENCY_RUNS,
        }
    }
}

pub(super) fn scan(
    matrix: &DistanceMatrix,
    rule: Rule,
    board: &Scoreboard<ServedArcs>,
    random: &mut Random,
) -> Result<Vec<Vec<Service>>, Stopped> {
    let data = matrix.data;
    let (mut unserved, mut routes): (Vec<Task>, _) = (data.tasks().collect(), Vec::new());
    let mean_cost = data.service_cost().as_f64() / unserved.len() as f64;
    let overall = mean_demand(matrix, data.tasks()).unwrap_or(0.0);
    while !unserved.is_empty() {
        let (mut route, mut load, mut driven) = (Vec::<Service>::new(), Load::ZERO, Cost::ZERO);
        let mut is_choosy = false;
        loop {
            board.poll()?;
            let (at, spare) = (route.last().copied(), data.capacity - load);
            if rule == Rule::Efficiency && load > Load::ZERO && !is_choosy {
                let is_near = |&task: &Task| {
                    Service::both(task)
                        .iter()
                        .any(|&s| matrix.link(at, Some(s)).as_f64() <= mean_cost)
                };
                let near = mean_demand(matrix, unserved.iter().copied().filter(is_near));
                is_choosy = spare.as_f64() <= ALPHA * near.unwrap_or(overall);
            }
            let home = matrix.link(at, None);
            let qualifies = |s: Service| {
                let demand = data.demands[s.task];
                let detour = || {
                    matrix.link(at, Some(s)) + matrix.data.cost(s.task) + matrix.link(Some(s), None)
                        - home
                };
                let is_efficient = || {
                    detour().as_f64() * load.as_f64() <= (driven + home).as_f64() * demand.as_f64()
                };
                demand <= spare && (!is_choosy || is_efficient())
            };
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
    let (mut best, mut ties) = (None::<(Cost, usize, Service)>, 0);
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

fn mean_demand(matrix: &DistanceMatrix, tasks: impl Iterator<Item = Task>) -> Option<f64> {
    let add = |(sum, count), task: Task| (sum + matrix.data.demands[task], count + 1);
    let (sum, count): (Load, u32) = tasks.fold((Load::ZERO, 0), add);
    (count > 0).then(|| sum.as_f64() / f64::from(count))
}
