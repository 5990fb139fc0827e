//! Path scanning: each step takes a nearest task that fits, with ties broken at random.

use rand::Rng;

use super::Stagnation;
use crate::cost::{Cost, Load};
use crate::problem::trips::Trips;
use crate::run::team::{Heuristic, Work};
use crate::run::{Random, Scoreboard, Stopped};
use crate::solver::fleet::atlas::{Atlas, DEPOT};
use crate::solver::fleet::tasks::{Service, Task};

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
    atlas: &'a Atlas<'a>,
    rule: Rule,
    board: &'a Scoreboard<'a, Trips>,
    random: Random,
    runs: usize,
    stagnation: Stagnation,
}

impl<'a> PathScanning<'a> {
    pub fn new(atlas: &'a Atlas, rule: Rule, board: &'a Scoreboard<Trips>, random: Random) -> Self {
        PathScanning { atlas, rule, board, random, runs: 0, stagnation: Stagnation::default() }
    }
}

impl Heuristic for PathScanning<'_> {
    fn iterate(&mut self) -> Result<Work, Stopped> {
        self.atlas.offer(&scan(self.atlas, self.rule, self.board, &mut self.random)?, self.board);
        self.runs += 1;
        self.stagnation.record(self.board);
        Ok(self.atlas.ends.len().pow(2) as Work)
    }

    fn is_exhausted(&self) -> bool {
        match self.rule {
            Rule::Zhang => self.stagnation.iterations >= PATIENCE,
            Rule::Efficiency => self.runs * self.board.settings().threads >= EFFICIENCY_RUNS,
        }
    }
}

pub(super) fn scan(
    atlas: &Atlas,
    rule: Rule,
    board: &Scoreboard<Trips>,
    random: &mut Random,
) -> Result<Vec<Vec<Service>>, Stopped> {
    let fleet = atlas.fleet;
    let (mut unserved, mut routes): (Vec<Task>, _) = (fleet.tasks().collect(), Vec::new());
    let mean_cost = fleet.service_cost().as_f64() / unserved.len() as f64;
    let overall = mean_demand(atlas, fleet.tasks()).unwrap_or(0.0);
    while !unserved.is_empty() {
        let (mut route, mut load, mut driven) = (Vec::<Service>::new(), Load::ZERO, Cost::ZERO);
        let mut is_choosy = false;
        loop {
            board.poll()?;
            let (at, spare) = (route.last().copied(), fleet.capacity - load);
            if rule == Rule::Efficiency && load > Load::ZERO && !is_choosy {
                let is_near = |&task: &Task| {
                    Service::both(task)
                        .iter()
                        .any(|&s| atlas.link(at, Some(s)).as_f64() <= mean_cost)
                };
                let near = mean_demand(atlas, unserved.iter().copied().filter(is_near));
                is_choosy = spare.as_f64() <= ALPHA * near.unwrap_or(overall);
            }
            let home = atlas.link(at, None);
            let qualifies = |s: Service| {
                let demand = fleet.demands[s.task];
                let detour = || {
                    atlas.link(at, Some(s)) + atlas.costs[s.task] + atlas.link(Some(s), None) - home
                };
                let is_efficient = || {
                    detour().as_f64() * load.as_f64() <= (driven + home).as_f64() * demand.as_f64()
                };
                demand <= spare && (!is_choosy || is_efficient())
            };
            let Some(next) = take_nearest(atlas, at, &mut unserved, qualifies, random) else {
                break;
            };
            driven += atlas.link(at, Some(next)) + atlas.costs[next.task];
            load += fleet.demands[next.task];
            route.push(next);
            if rule == Rule::Zhang && atlas.end(next) == DEPOT {
                break;
            }
        }
        routes.push(route);
    }
    Ok(routes)
}

/// Removes from `unserved` one of the nearest tasks that qualify.
pub(super) fn take_nearest(
    atlas: &Atlas,
    at: Option<Service>,
    unserved: &mut Vec<Task>,
    qualifies: impl Fn(Service) -> bool,
    random: &mut Random,
) -> Option<Service> {
    let (mut best, mut ties) = (None::<(Cost, usize, Service)>, 0);
    for (position, &task) in unserved.iter().enumerate() {
        for service in Service::both(task) {
            let distance = atlas.link(at, Some(service));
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

fn mean_demand(atlas: &Atlas, tasks: impl Iterator<Item = Task>) -> Option<f64> {
    let add = |(sum, count), task: Task| (sum + atlas.fleet.demands[task], count + 1);
    let (sum, count): (Load, u32) = tasks.fold((Load::ZERO, 0), add);
    (count > 0).then(|| sum.as_f64() / f64::from(count))
}
